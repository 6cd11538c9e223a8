"""Who is in which state, kept as people change, so that a day never rescans everyone."""

from collections.abc import Iterable
from random import Random

from mesa.agent import AgentSet  # type: ignore[attr-defined, unused-ignore]

from ..agents import Person, State
from ..calibration import InputError


class Census:
    """`counts` holds the number in each state, and `active` the infected in order of infection."""

    def __init__(self, states: Iterable[str], size: int, random: Random) -> None:
        self.counts = dict.fromkeys(states, 0) | {State.SUSCEPTIBLE: size}
        self.active: AgentSet[Person] = AgentSet([], random=random)

    def move(self, person: Person, old: str, new: str) -> None:
        if new not in self.counts:
            raise InputError(
                f"{new!r} is not a known state. Declare it in your subclass of Person: "
                f"states = (*Person.states, {new!r})."
            )
        self.counts[old] -= 1
        self.counts[new] += 1
        if old not in person.active_states:
            if new in person.active_states:
                self.active.add(person)
        elif new not in person.active_states:
            self.active.discard(person)
