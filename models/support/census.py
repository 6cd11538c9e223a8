"""Who is there and in which state, kept as people change, so that a day never rescans everyone."""

from collections.abc import Collection
from typing import NamedTuple

from ...agents import Person
from ...inputs.errors import InputError
from .outcomes import Outcomes


class Case(NamedTuple):
    """One infection. `source` is the place, among all cases, of the one that caused it."""

    person: Person
    day: int
    source: int | None


class Census:
    """The model tells it who joins and leaves, and people tell it when they change.

    Attributes:
        counts: the number of people in each state today.
        infected: the people in an active state, in order of infection.
        everyone: all who have ever been in the model, in order of joining.
        cases: every infection so far, in order.
    """

    def __init__(self, person_class: type[Person], outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        self._states = {state: state for state in person_class.states}
        self.counts = dict.fromkeys(person_class.states, 0)
        self.infected: dict[Person, None] = {}  # a set that keeps its order
        self.everyone: dict[Person, bool] = {}  # and whether they are still there
        self.cases: list[Case] = []
        # Not on each person, where `copy.deepcopy` would follow a long chain by recursion.
        self.infectors: dict[Person, Person | None] = {}
        self.done_today: set[Person] = set()
        self._latest_case: dict[Person, int] = {}
        self._present: list[Person] = []

    @property
    def active(self) -> dict[Person, None]:
        """Another name for `infected`."""
        return self.infected

    @property
    def ever_infected(self) -> Collection[Person]:
        """Those who have been infected at least once, removed or not."""
        return self._latest_case.keys()

    @property
    def present(self) -> list[Person]:
        """Those who have not been removed. A loop over it is safe from changes in the loop."""
        if len(self._present) != sum(self.counts.values()):
            self._present = [person for person, there in self.everyone.items() if there]
        return self._present

    def add(self, person: Person) -> None:
        if person not in self.everyone:
            self._outcomes.people += 1
            self._outcomes.elderly += person.elderly
        elif self.everyone[person]:
            return
        self.everyone[person] = True
        self._present = []
        self._enter(person, person.state)

    def remove(self, person: Person) -> None:
        self.everyone[person] = False
        self._present = []
        self.counts[person.state] -= 1
        self.infected.pop(person, None)

    def move(self, person: Person, old: str, new: str) -> str:
        """Record a change. Returns the state as declared: `State.EXPOSED` for "exposed"."""
        new = self._states.get(new) or self._declare(person, new)
        if self.everyone[person]:
            self.counts[old] -= 1
            self._enter(person, new)
        return new

    def add_case(self, person: Person) -> None:
        """Record today's infection of someone, whose course begins tomorrow."""
        if not self.everyone[person]:
            raise InputError("Someone who was removed cannot be infected. Use model.population.")
        if person not in self._latest_case:
            self._outcomes.count_first_case(person.elderly, person.age)
        source = self._latest_case.get(self.infectors.get(person))  # type: ignore[arg-type]
        self._latest_case[person] = len(self.cases)
        self.cases.append(Case(person, person.model.day, source))
        self.done_today.add(person)

    def count_elderly(self, person: Person, change: int) -> None:
        self._outcomes.elderly += change
        if person in self._latest_case:
            self._outcomes.elderly_ever_infected += change

    def _enter(self, person: Person, state: str) -> None:
        self.counts[state] += 1
        if state not in person.active_states:
            self.infected.pop(person, None)
        elif person not in self.infected:
            latest = self._latest_case.get(person)
            if latest is None or self.cases[latest].day != person.infected_on:
                self.add_case(person)
            if not self.infected:  # the outbreak may have been over
                person.model.running = True
            self.infected[person] = None

    def _declare(self, person: Person, state: str) -> str:
        """A newcomer's class may have states that the model's `person_class` lacks."""
        if state not in person.states:
            raise InputError(
                f"{state!r} is not a known state. Declare it in your subclass of Person: "
                f"states = (*Person.states, {state!r})."
            )
        self._states[state] = person.states[person.states.index(state)]
        self.counts[state] = 0
        return self._states[state]
