"""A person who can catch the disease and pass it on."""

from typing import Any, ClassVar

from mesa import Agent

from .state import EXPOSED, INFECTIOUS, RECOVERED, SUSCEPTIBLE, State


class Person(Agent):  # type: ignore[type-arg, unused-ignore]
    """One person, on one node of the contact network.

    Attributes:
        age: in years, or None in a world that knows only generations.
        elderly: over 65, or of the older generation.
        transmission: the chance of infecting one susceptible contact on one day.
        days_left: days until `progress` is called, while in an active state.
        infected_on: the day of infection (0 for an index case), or None.
        infected_by: the person who passed it on, or None.
    """

    model: Any  # an EpidemicModel, which this folder cannot import

    #: Every state that a person can be in. A subclass may add its own, as plain strings.
    states: ClassVar[tuple[str, ...]] = tuple(State)
    #: People in these states count as infected and take a step each day. The rest only wait.
    active_states: ClassVar[tuple[str, ...]] = (EXPOSED, INFECTIOUS)

    def __init__(self, model: Any, age: int | None, elderly: bool, transmission: float) -> None:
        super().__init__(model)
        self.age = age
        self.elderly = elderly
        self.transmission = transmission
        self._state: str = SUSCEPTIBLE
        self.susceptible = True
        self.days_left = 0
        self.infected_on: int | None = None
        self.infected_by: Person | None = None

    def step(self) -> None:
        """Live one day of the infection."""
        if self._state is INFECTIOUS:
            self.spread()
        self.days_left -= 1
        if self.days_left <= 0:
            self.progress()

    def spread(self) -> None:
        """Try once to infect each susceptible contact."""
        model = self.model
        chance = self.transmission * model.measures.transmission_factor
        draw = model.random.random
        for contact in model.grid.contacts[self.pos]:
            if contact.susceptible and draw() < chance:
                contact.infect(self)

    def infect(self, by: "Person | None" = None) -> None:
        """Catch the disease. An index case, infected by no one, is infectious at once."""
        model = self.model
        if self.infected_on is None:
            model.outcomes.count_infection(self.elderly)
        self.infected_on = model.day
        self.infected_by = by
        if by is not None and model.exposed_days > 0:
            self.become(EXPOSED, model.exposed_days)
        else:
            self.become(INFECTIOUS, model.infectious_days)

    def progress(self) -> None:
        """Move on from a state that has run its course."""
        if self._state is EXPOSED:
            self.become(INFECTIOUS, self.model.infectious_days)
        else:
            self.become(RECOVERED)

    def become(self, state: str, days: int = 0) -> None:
        """Enter a state, for a number of days if it is an active one, and tell the model."""
        self._state = state = self.model.census.move(self, self._state, state)
        self.susceptible = state is SUSCEPTIBLE
        self.days_left = days

    @property
    def state(self) -> str:
        """The health state. Setting it is `become`, with the days left unchanged."""
        return self._state

    @state.setter
    def state(self, state: str) -> None:
        self.become(state, self.days_left)
