"""Who is in which state, kept as people change, so that a day never rescans everyone."""

from ...agents import Person, State
from ...inputs.errors import InputError


class Census:
    """`counts` holds the number in each state, and `active` the infected in order of infection."""

    def __init__(self, person_class: type[Person], size: int) -> None:
        self._states = {state: state for state in person_class.states}
        self._active_states = frozenset(person_class.active_states)
        self.counts = dict.fromkeys(person_class.states, 0) | {State.SUSCEPTIBLE: size}
        self.active: dict[Person, None] = {}  # a set that keeps its order

    def move(self, person: Person, old: str, new: str) -> str:
        """Record a change. Returns the state as declared: `State.EXPOSED` for "exposed"."""
        try:
            new = self._states[new]
        except KeyError:
            raise InputError(
                f"{new!r} is not a known state. Declare it in your subclass of Person: "
                f"states = (*Person.states, {new!r})."
            ) from None
        self.counts[old] -= 1
        self.counts[new] += 1
        if new in self._active_states:
            self.active[person] = None
        elif person in self.active:
            del self.active[person]
        return new
