"""Rewire, keeping every degree, so that people meet the ages that they want to meet."""

import numpy as np
from numpy.typing import NDArray

from .bits import list_set
from .compiling import compiled, inlined
from .network import Integers
from .wiring import Wiring, can_tie

SWAP_PROPOSALS_PER_TIE = 200
_BATCH = 512


def age_distances(wiring: Wiring, ages: Integers, wanted: Integers) -> Integers:
    """For each tie, |wanted by i - age of j| + |wanted by j - age of i| (Sage et al., Fig 1)."""
    missed_by = np.abs(wanted.astype(np.int16) - ages.astype(np.int16).take(wiring.contacts))
    distances: Integers = np.add(*missed_by.take(wiring.tie_ends()).T)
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
    ends = ends.take(rng.permutation(len(ends)), axis=0)
    shifts = rng.integers(1, len(ends), SWAP_PROPOSALS_PER_TIE)
    # Whole numbers, so that every machine's rounding leads to the same network.
    cost = np.rint(4096 * np.arange(256.0) ** power).astype(np.int32)
    people = wiring.owner.take(ends)
    profile = np.stack([ages.take(people.T), wanted.take(ends.T)], axis=1)
    profile = np.ascontiguousarray(profile, np.uint8)
    _sweep(wiring.starts, wiring.contacts, ends, people, profile, cost, _reach(power), shifts)
    wiring.partner.put(ends, ends[:, ::-1])


def _reach(power: float) -> NDArray[np.int16]:
    """By distance: no swap pays if its two distances add up to more than the two ties' reaches."""
    stretch = 2 ** (abs(1 - power) / power)  # between an even and a one-sided split of one cost
    return np.minimum(stretch * np.arange(256) + 1, 512).astype(np.int16)


@compiled
def _sweep(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    ends: NDArray[np.int32],
    people: NDArray[np.int32],
    profile: NDArray[np.uint8],
    cost: NDArray[np.int32],
    reach: NDArray[np.int16],
    shifts: NDArray[np.int64],
) -> int:
    """`ends` and `people` go by tie and side; `profile` by side, own or wanted age, and tie.

    Promising swaps are gathered in batches, and their people's contacts are read ahead, so that
    cache misses overlap. The sum of what was read is returned only so that the reads stay.
    """
    ties = len(ends)
    current, allowed = np.empty(ties, np.int32), np.empty(ties, np.int16)
    for tie in range(ties):
        distance = _distance(profile, tie, 0, tie, 1)
        current[tie], allowed[tie] = cost[distance], reach[distance]
    near, after = np.empty(_BATCH, np.uint8), np.empty((2, _BATCH), np.uint8)
    near_as_words = near.view(np.uint64)
    batch = np.empty(_BATCH, np.uint64)
    read_ahead = 0
    for sweep, shift in enumerate(shifts):
        side = sweep & 1  # tie i would trade its second end for the end of tie j on this side
        for first in range(0, ties, _BATCH):
            last = min(first + _BATCH, ties)
            turn = min(max(ties - shift, first), last)  # from here, j has wrapped round
            for start, stop, step in ((first, turn, shift), (turn, last, shift - ties)):
                if start < stop:
                    slots = start - first, stop - first
                    _screen(profile, allowed, side, start, start + step, slots, near, after)
            near[last - first :] = 0
            found = 0
            for place in range(list_set(near_as_words, batch)):
                slot = batch[np.uint64(place)]
                batch[np.uint64(found)] = i = slot + np.uint64(first)
                j = _shifted(i, shift, ties)
                found += cost[after[0, slot]] + cost[after[1, slot]] < current[i] + current[j]
            for place in range(found):
                i = batch[place]
                j = _shifted(i, shift, ties)
                for k in range(2):
                    person = people[i, k]
                    read_ahead += contacts[starts[person]] + contacts[starts[person + 1] - 1]
                    read_ahead += contacts[ends[j, k]] + people[j, k]
            for place in range(found):
                i = batch[place]
                j = _shifted(i, shift, ties)
                # An earlier swap of this batch may have changed either tie.
                new_i = _distance(profile, i, 0, j, side)
                new_j = _distance(profile, i, 1, j, 1 - side)
                if cost[new_i] + cost[new_j] >= current[i] + current[j]:
                    continue
                a, b, c, d = people[i, 0], people[i, 1], people[j, side], people[j, 1 - side]
                if can_tie(starts, contacts, a, c) and can_tie(starts, contacts, b, d):
                    contacts[ends[i, 0]], contacts[ends[j, side]] = c, a
                    contacts[ends[i, 1]], contacts[ends[j, 1 - side]] = d, b
                    ends[i, 1], ends[j, side] = ends[j, side], ends[i, 1]
                    people[i, 1], people[j, side] = c, b
                    for k in range(2):
                        profile[1, k, i], profile[side, k, j] = (
                            profile[side, k, j],
                            profile[1, k, i],
                        )
                    current[i], current[j] = cost[new_i], cost[new_j]
                    allowed[i], allowed[j] = reach[new_i], reach[new_j]
    return read_ahead


@inlined
def _screen(
    profile: NDArray[np.uint8],
    allowed: NDArray[np.int16],
    side: int,
    first_i: int,
    first_j: int,
    slots: tuple[int, int],
    near: NDArray[np.uint8],
    after: NDArray[np.uint8],
) -> None:
    """Rule out most swaps by distance alone. With no table to look in, this runs on vectors.

    Fills these slots of `near` with 0 or 1, and of `after` with the two ties' new distances.
    """
    a, wanted_a = profile[0, 0, first_i:], profile[0, 1, first_i:]
    b, wanted_b = profile[1, 0, first_i:], profile[1, 1, first_i:]
    c, wanted_c = profile[side, 0, first_j:], profile[side, 1, first_j:]
    d, wanted_d = profile[1 - side, 0, first_j:], profile[1 - side, 1, first_j:]
    allowed_i, allowed_j = allowed[first_i:], allowed[first_j:]
    passes, after_i, after_j = near[slots[0] :], after[0, slots[0] :], after[1, slots[0] :]
    for k in range(slots[1] - slots[0]):
        after_i[k] = one = np.uint8(_apart(wanted_a[k], c[k]) + _apart(wanted_c[k], a[k]))
        after_j[k] = other = np.uint8(_apart(wanted_b[k], d[k]) + _apart(wanted_d[k], b[k]))
        passes[k] = np.int16(one + other) <= np.int16(allowed_i[k] + allowed_j[k])


@inlined
def _shifted(tie: np.uint64, shift: int, ties: int) -> np.uint64:
    other = np.int64(tie) + shift
    return np.uint64(other if other < ties else other - ties)


@inlined
def _distance(
    profile: NDArray[np.uint8], i: int | np.uint64, side_i: int, j: int | np.uint64, side_j: int
) -> np.uint8:
    missed_by_i = _apart(profile[side_i, 1, i], profile[side_j, 0, j])
    return np.uint8(missed_by_i + _apart(profile[side_j, 1, j], profile[side_i, 0, i]))


@inlined
def _apart(one: np.uint8, other: np.uint8) -> np.uint8:
    return np.uint8(max(one, other) - min(one, other))
