"""Rewire, keeping every degree, so that people meet the ages that they want to meet."""

import numpy as np
from numpy.typing import NDArray

from .compiling import compiled, inlined
from .network import Integers
from .wiring import Wiring, can_tie

SWAP_PROPOSALS_PER_TIE = 200
_BATCH = 512


def age_distances(wiring: Wiring, ages: Integers, wanted: Integers) -> Integers:
    """For each tie, |wanted by i - age of j| + |wanted by j - age of i| (Sage et al., Fig 1)."""
    missed_by = np.abs(wanted.astype(np.int16) - ages.astype(np.int16)[wiring.contacts])
    distances: Integers = missed_by[wiring.tie_ends()].sum(axis=1, dtype=np.int16)
    return distances


def match_ages(
    wiring: Wiring, ages: Integers, wanted: Integers, power: float, rng: np.random.Generator
) -> None:
    """Swap the ends of two ties whenever that lowers the sum of their distances ** power.

    Memory access decides the cost. So the ties are shuffled once, their ages are held in bytes,
    and each sweep pairs tie i with tie i + shift, which reads the arrays in order.
    """
    ends = wiring.tie_ends()
    if len(ends) < 2:
        return
    ends = ends[rng.permutation(len(ends))]
    shifts = rng.integers(1, len(ends), SWAP_PROPOSALS_PER_TIE)
    # Whole numbers, so that every machine's rounding leads to the same network.
    cost = np.rint(4096 * np.arange(256.0) ** power).astype(np.int32)
    people = wiring.owner[ends]
    profile = np.stack([ages.astype(np.uint8)[people], wanted.astype(np.uint8)[ends]], axis=2)
    _sweep(wiring.starts, wiring.contacts, ends, people, profile, cost, shifts)
    wiring.partner[ends] = ends[:, ::-1]


@compiled
def _sweep(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    ends: NDArray[np.int32],
    people: NDArray[np.int32],
    profile: NDArray[np.uint8],
    cost: NDArray[np.int32],
    shifts: NDArray[np.int64],
) -> int:
    """By tie and side: the end, the person who owns it, and their own and their wanted age.

    Promising swaps are gathered in batches, and their people's contacts are read ahead, so that
    cache misses overlap. The sum of what was read is returned only so that the reads stay.
    """
    ties = len(ends)
    current = np.empty(ties, np.int32)
    for tie in range(ties):
        current[tie] = cost[_distance(profile, tie, 0, tie, 1)]
    batch = np.empty((_BATCH + 1, 2), np.uint64)
    read_ahead = 0
    for sweep, shift in enumerate(shifts):
        side = sweep % 2  # tie i would trade its second end for the end of tie j on this side
        for first in range(0, ties, _BATCH):
            found = 0
            for tie in range(first, min(first + _BATCH, ties)):
                other = tie + shift if tie + shift < ties else tie + shift - ties
                batch[found, 0], batch[found, 1] = i, j = np.uint64(tie), np.uint64(other)
                cost_i = cost[_distance(profile, i, 0, j, side)]
                cost_j = cost[_distance(profile, i, 1, j, 1 - side)]
                found += cost_i + cost_j < current[i] + current[j]
            for place in range(found):
                i, j = batch[place, 0], batch[place, 1]
                for k in range(2):
                    person = people[i, k]
                    read_ahead += contacts[starts[person]] + contacts[starts[person + 1] - 1]
                    read_ahead += contacts[ends[j, k]] + people[j, k]
            for place in range(found):
                i, j = batch[place, 0], batch[place, 1]
                # An earlier swap of this batch may have changed either tie.
                cost_i = cost[_distance(profile, i, 0, j, side)]
                cost_j = cost[_distance(profile, i, 1, j, 1 - side)]
                if cost_i + cost_j >= current[i] + current[j]:
                    continue
                a, b, c, d = people[i, 0], people[i, 1], people[j, side], people[j, 1 - side]
                if can_tie(starts, contacts, a, c) and can_tie(starts, contacts, b, d):
                    contacts[ends[i, 0]], contacts[ends[j, side]] = c, a
                    contacts[ends[i, 1]], contacts[ends[j, 1 - side]] = d, b
                    ends[i, 1], ends[j, side] = ends[j, side], ends[i, 1]
                    people[i, 1], people[j, side] = c, b
                    for k in range(2):
                        profile[i, 1, k], profile[j, side, k] = (
                            profile[j, side, k],
                            profile[i, 1, k],
                        )
                    current[i], current[j] = cost_i, cost_j
    return read_ahead


@inlined
def _distance(
    profile: NDArray[np.uint8], i: int | np.uint64, side_i: int, j: int | np.uint64, side_j: int
) -> np.uint64:
    age_i, wanted_i = np.int64(profile[i, side_i, 0]), np.int64(profile[i, side_i, 1])
    age_j, wanted_j = np.int64(profile[j, side_j, 0]), np.int64(profile[j, side_j, 1])
    return np.uint64(abs(wanted_i - age_j) + abs(wanted_j - age_i))
