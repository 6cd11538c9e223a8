"""A person who can catch the disease and pass it on."""

from typing import Any, ClassVar

from mesa import Agent

from .state import State


class Person(Agent):  # type: ignore[type-arg, unused-ignore]
    """One person, on one node of the contact network.

    Attributes:
        age: in years, or None in a world that knows only generations.
        elderly: over 65, or of the older generation.
        transmission: the chance of infecting one susceptible contact on one day.
        infected_on: the day of infection (0 for an index case), or None.
        infected_by: the person who passed it on, or None.
    """

    #: Every state that a person can be in. A subclass may add its own, as plain strings.
    states: ClassVar[tuple[str, ...]] = tuple(State)
    #: People in these states count as infected and take a step each day. The rest only wait.
    active_states: ClassVar[tuple[str, ...]] = (State.EXPOSED, State.INFECTIOUS)

    def __init__(self, model: Any, age: int | None, elderly: bool, transmission: float) -> None:
        super().__init__(model)
        self.age = age
        self.elderly = elderly
        self.transmission = transmission
        self.infected_on: int | None = None
        self.infected_by: Person | None = None
        self.susceptible = True
        self._state: str = State.SUSCEPTIBLE
        self._state_since = 0

    @property
    def state(self) -> str:
        """The health state. Setting it keeps the model's counts up to date."""
        return self._state

    @state.setter
    def state(self, state: str) -> None:
        self.model.census.move(self, self._state, state)
        self._state = state
        self._state_since = self.model.day
        self.susceptible = state == State.SUSCEPTIBLE

    @property
    def days_in_state(self) -> int:
        """Days since the state last changed."""
        return int(self.model.day - self._state_since)

    def step(self) -> None:
        """Live one day of the infection."""
        if self.state == State.INFECTIOUS:
            self.spread()
        self.progress()

    def spread(self) -> None:
        """Try once to infect each susceptible contact."""
        chance = self.transmission * self.model.measures.transmission_factor
        draw = self.random.random
        for contact in self.model.grid.get_neighbors(self.pos):
            if contact.susceptible and draw() < chance:
                contact.infect(by=self)

    def progress(self) -> None:
        """Move on to the next state once this one has run its course."""
        if self.state == State.EXPOSED:
            if self.days_in_state >= self.model.exposed_days:
                self.state = State.INFECTIOUS
        elif self.state == State.INFECTIOUS and self.days_in_state >= self.model.infectious_days:
            self.state = State.RECOVERED

    def infect(self, by: "Person | None" = None) -> None:
        """Catch the disease. An index case, infected by no one, is infectious at once."""
        if self.infected_on is None:
            self.model.outcomes.count_infection(self.elderly)
        self.infected_on = self.model.day
        self.infected_by = by
        incubates = by is not None and self.model.exposed_days > 0
        self.state = State.EXPOSED if incubates else State.INFECTIOUS
