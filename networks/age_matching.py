"""Rewire, keeping every degree, so that people meet the ages that they want to meet."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from .network import Integers
from .wiring import Wiring, can_tie, swap

SWAP_PROPOSALS_PER_TIE = 200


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
    profile = np.stack(
        [ages.astype(np.uint8)[wiring.owner[ends]], wanted.astype(np.uint8)[ends]], 2
    )
    _sweep(*wiring, ends, profile, cost, shifts)


@njit(cache=True)
def _sweep(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    owner: NDArray[np.int32],
    partner: NDArray[np.int32],
    ends: NDArray[np.int32],
    profile: NDArray[np.uint8],
    cost: NDArray[np.int32],
    shifts: NDArray[np.int64],
) -> None:
    """`profile[tie, side]` holds the age of that end's owner, and the age that they want."""
    ties = len(ends)
    current = np.empty(ties, np.int32)
    for i in range(ties):
        current[i] = cost[_distance(profile, i, 0, i, 1)]
    for sweep, shift in enumerate(shifts):
        side = sweep % 2
        for i in range(ties):
            j = np.uint64(i + shift if i + shift < ties else i + shift - ties)
            # Tie i would trade its second end for the end of tie j on this side.
            cost_i = cost[_distance(profile, i, 0, j, side)]
            cost_j = cost[_distance(profile, i, 1, j, 1 - side)]
            if cost_i + cost_j >= current[i] + current[j]:
                continue
            a, b = owner[ends[i, 0]], owner[ends[i, 1]]
            c, d = owner[ends[j, side]], owner[ends[j, 1 - side]]
            if can_tie(starts, contacts, a, c) and can_tie(starts, contacts, b, d):
                swap(contacts, owner, partner, ends[i, 0], ends[j, side])
                ends[i, 1], ends[j, side] = ends[j, side], ends[i, 1]
                for k in range(2):
                    profile[i, 1, k], profile[j, side, k] = profile[j, side, k], profile[i, 1, k]
                current[i], current[j] = cost_i, cost_j


@njit(cache=True, inline="always")
def _distance(
    profile: NDArray[np.uint8], i: int, side_i: int, j: int | np.uint64, side_j: int
) -> np.uint64:
    age_i, wanted_i = np.int64(profile[i, side_i, 0]), np.int64(profile[i, side_i, 1])
    age_j, wanted_j = np.int64(profile[j, side_j, 0]), np.int64(profile[j, side_j, 1])
    return np.uint64(abs(wanted_i - age_j) + abs(wanted_j - age_i))
