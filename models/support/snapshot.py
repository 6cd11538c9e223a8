"""The people as they stand now, as arrays: who they are and whom they meet."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from ...agents import Person
from ...inputs.errors import InputError
from ...networks import ContactNetwork
from .grid import ContactGrid


def names_of(first: ContactNetwork, everyone: Sequence[Person]) -> dict[Person, Hashable]:
    """Each person's name in tables: the node on which they began, or the next free number."""
    names: list[Any] = list(first.nodes)
    if newcomers := len(everyone) - len(names):
        free = max((int(name) + 1 for name in names if isinstance(name, Integral)), default=0)
        names += range(free, free + newcomers)
    return dict(zip(everyone, names, strict=True))


def without_ties(first: ContactNetwork, people: Iterable[Person]) -> ContactNetwork:
    """These people's ages and generations, in a world whose network began as `first`."""
    people = list(people)
    ages = None
    if first.ages is not None:
        if None in (years := [person.age for person in people]):
            raise InputError("A person's age is None. In a world with ages, give everyone one.")
        ages = np.array(years, np.int64)
    elderly = np.array([person.elderly for person in people], np.bool_)
    return ContactNetwork(np.zeros((0, 2), np.int32), elderly, ages)


def network_now(
    first: ContactNetwork, everyone: dict[Person, bool], grid: ContactGrid, with_cut_ties: bool
) -> ContactNetwork:
    """Those still there and the ties between them; `first` itself if that is the same."""
    people = [person for person, there in everyone.items() if there]
    if grid.untouched:
        ties = first.ties if with_cut_ties else np.delete(first.ties, grid.cut_ties, 0)
    else:
        number = {person: place for place, person in enumerate(people)}
        met = (
            (number[person], number[other])
            for person in people
            for other in grid.neighbours(person.pos, with_cut_ties)
            if other is not person
        )
        ties = np.array(list({(min(pair), max(pair)) for pair in met}), np.int32)
    now = replace(without_ties(first, people), ties=ties, labels=first.labels)
    if len(everyone) != first.size or len(people) != first.size:
        names = names_of(first, list(everyone))
        return replace(now, labels=[names[person] for person in people])
    arrays = ("ties", "elderly", "ages")
    return first if all(np.array_equal(vars(now)[n], vars(first)[n]) for n in arrays) else now


def ties_changed(first: ContactNetwork, everyone: dict[Person, bool], grid: ContactGrid) -> bool:
    """Whether those still there meet others than at the start, leaving aside removals and cuts."""
    if grid.untouched:
        return False
    there = np.array(list(everyone.values()))
    ties = np.flatnonzero(there)[network_now(first, everyone, grid, with_cut_ties=True).ties]
    return not np.array_equal(ties, first.ties[there[first.ties].all(axis=1)])
