"""What a person needs of their model. It is here for editors and type checkers: nothing runs.

`EpidemicModel` has all of it, and cannot be named here because it imports `Person`.
"""

from collections.abc import Hashable, Mapping, Sequence
from random import Random
from typing import Protocol, TypeVar

P = TypeVar("P")  # a person


class Census(Protocol[P]):
    infectors: dict[P, P | None]

    def move(self, person: P, old: str, new: str) -> str: ...
    def add_case(self, person: P) -> None: ...
    def count_elderly(self, person: P, change: int) -> None: ...


class Grid(Protocol[P]):
    contacts: Mapping[Hashable, Sequence[P]]


class Measures(Protocol):
    transmission_factor: float


class World(Protocol[P]):
    day: int
    exposed_days: int
    infectious_days: int
    random: Random
    running: bool

    @property
    def census(self) -> Census[P]: ...
    @property
    def grid(self) -> Grid[P]: ...
    @property
    def measures(self) -> Measures: ...

    def take_turn(self, person: P) -> bool: ...
