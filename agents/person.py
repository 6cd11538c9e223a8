"""A person who can catch the disease and pass it on."""

from typing import Any, ClassVar

from mesa import Agent

from .state import EXPOSED, INFECTIOUS, RECOVERED, SUSCEPTIBLE, State
from .world import World


class Person(Agent):  # type: ignore[type-arg, unused-ignore]
    """One person, who stands on a node of the contact network and meets those on its neighbours.

    Attributes:
        age: in years, or None in a world that knows only generations.
        transmission: the chance of infecting one susceptible contact on one day.
        susceptible: whether the state is "susceptible".
        days_left: days until `progress` is called.
        infected_on: the day of the latest infection (0 for an index case), or None.
    """

    model: "World[Person]"
    pos: Any  # the name of a node

    #: Every state that a person can be in. A subclass may add its own, as plain strings.
    states: ClassVar[tuple[str, ...]] = tuple(State)
    #: People in these states count as infected, and the run goes on while there are any.
    active_states: ClassVar[tuple[str, ...]] = (EXPOSED, INFECTIOUS)

    def __init__(
        self, model: "World[Person]", age: int | None, elderly: bool, transmission: float
    ) -> None:
        self._state: str = SUSCEPTIBLE
        self._elderly = bool(elderly)
        super().__init__(model)  # Mesa registers the person, and the census counts them
        self.age = age
        self.transmission = transmission
        self.susceptible = True
        self.days_left = 0
        self.infected_on: int | None = None

    def step(self) -> None:
        """Live one day: spread if infectious, and move on once the state has run its course."""
        if not self.model.take_turn(self):
            return
        if self._state is INFECTIOUS:
            self.spread()
        if self.days_left > 0 or self._state in self.active_states:
            self.days_left -= 1
            if self.days_left <= 0:
                self.progress()

    def spread(self) -> None:
        """Try once to infect each susceptible contact."""
        chance = self.transmission * self.model.measures.transmission_factor
        draw = self.model.random.random
        for contact in self.model.grid.contacts[self.pos]:
            if contact.susceptible and draw() < chance:
                contact.infect(self)

    def infect(self, by: "Person | None" = None) -> None:
        """Catch the disease. An index case, infected by no one, is infectious at once."""
        self.infected_on, self.infected_by = self.model.day, by
        self.model.census.add_case(self)
        if by is not None and self.model.exposed_days > 0:
            self.become(EXPOSED, self.model.exposed_days)
        else:
            self.become(INFECTIOUS, self.model.infectious_days)

    def progress(self) -> None:
        """Move on from a state that has run its course."""
        if self._state is EXPOSED:
            self.become(INFECTIOUS, self.model.infectious_days)
        elif self._state in self.active_states:
            self.become(RECOVERED)

    def become(self, state: str, days: int = 0) -> None:
        """Enter a state, and call `progress` after so many days."""
        falls_ill = state in self.active_states and self._state not in self.active_states
        if falls_ill and self.infected_on != self.model.day:  # not through `infect`
            self.infected_on, self.infected_by = self.model.day, None
            days = days or self._usual_days(state)
        self._state = self.model.census.move(self, self._state, state)
        self.susceptible = self._state is SUSCEPTIBLE
        self.days_left = days

    def _usual_days(self, state: str) -> int:
        if state == EXPOSED:
            return self.model.exposed_days
        return self.model.infectious_days if state == INFECTIOUS else 0

    # These three are read and set like any attribute. As properties, they keep the census true.

    @property
    def state(self) -> str:
        """The health state. Setting it is `become`, for the days left or else the usual days."""
        return self._state

    @state.setter
    def state(self, state: str) -> None:
        self.become(state, self.days_left or self._usual_days(state))

    @property
    def elderly(self) -> bool:
        """Over 65, or of the older generation."""
        return self._elderly

    @elderly.setter
    def elderly(self, elderly: bool) -> None:
        self.model.census.count_elderly(self, bool(elderly) - self._elderly)
        self._elderly = bool(elderly)

    @property
    def infected_by(self) -> "Person | None":
        """Who passed on the latest infection, or None."""
        return self.model.census.infectors.get(self)

    @infected_by.setter
    def infected_by(self, infector: "Person | None") -> None:
        self.model.census.infectors[self] = infector
