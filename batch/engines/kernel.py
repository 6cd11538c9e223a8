"""The compiled loop over days, which makes the same draws in the same order as `Person.spread`."""

import numpy as np
from numpy.typing import NDArray

from ...networks.compiling import compiled, inlined

NEVER = -1
_WORDS, _OFFSET = 624, 397  # of the Mersenne Twister


@compiled
def twister_state(seed: int) -> NDArray[np.uint32]:
    """The state of Python's `random.Random(seed)`: its words, then how many are used up.

    This is MT19937's `init_by_array`, for a seed below 2**63. Asking Python takes far longer.
    """
    words = np.empty(_WORDS + 1, np.uint32)
    words[0], words[_WORDS] = 19650218, _WORDS
    for i in range(1, _WORDS):
        words[i] = 1812433253 * (words[i - 1] ^ (words[i - 1] >> 30)) + i
    at, two_halves = 1, int(seed >= 2**32)
    for step in range(2 * _WORDS - 1):
        before, half = words[at - 1] ^ (words[at - 1] >> 30), step & two_halves
        if step < _WORDS:
            words[at] = (words[at] ^ (before * 1664525)) + (seed >> (32 * half)) + half
        else:
            words[at] = (words[at] ^ (before * 1566083941)) - at
        at += 1
        if at == _WORDS:
            words[0], at = words[_WORDS - 1], 1
    words[0] = 0x80000000
    return words


@compiled
def run_days(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    chance: NDArray[np.float64],
    exposed_days: int,
    infectious_days: int,
    twister: NDArray[np.uint32],
    susceptible: NDArray[np.bool_],
    infected_on: NDArray[np.int32],
    infected_by: NDArray[np.int32],
    order: NDArray[np.int32],
    infected: int,
    day: int,
    last_day: int,
) -> tuple[int, int, bool]:
    """Run on from the end of `day` to `last_day`, or to the end of the outbreak if that is sooner.

    The first `infected` of `order` are the people infected so far, in order of infection; so the
    infectious of any day are one stretch of it. Their ties to the susceptible wait in one queue,
    since a short loop for each person costs more in mispredicted branches than in draws.
    Returns `infected`, `day` and whether it has ended.
    """
    sources, targets = np.empty(len(contacts), np.uint32), np.empty(len(contacts), np.uint32)
    # The day before each person's first chance to infect. Index cases are never exposed.
    eve = np.where(infected_by == NEVER, infected_on, infected_on + exposed_days)
    draws = np.empty(_WORDS // 2)
    used = np.uint64(twister[_WORDS] // 2)
    _temper(twister, draws)
    started = recovered = 0
    queued = np.uint64(0)
    while day < last_day and recovered < infected:
        day += 1
        while started < infected and eve[order[started]] < day:
            person = order[started]
            started += 1
            for end in range(np.uint32(starts[person]), np.uint32(starts[person + 1])):
                sources[queued], targets[queued] = person, contacts[end]
                queued += np.uint64(susceptible[np.uint32(contacts[end])])
        first = kept = np.uint64(0)
        while first < queued and eve[sources[first]] + infectious_days < day:
            first += np.uint64(1)
        for slot in range(first, queued):
            if used == len(draws):
                _twist(twister)
                _temper(twister, draws)
                used = np.uint64(0)
            sources[kept] = source = sources[slot]
            targets[kept] = target = targets[slot]
            tried = susceptible[target]
            caught = draws[used] < chance[source]
            used += np.uint64(tried)  # no branch to mispredict
            kept += np.uint64(tried)
            if caught & tried:
                order[infected] = target
                infected += 1
                susceptible[target] = False
                infected_on[target], infected_by[target] = day, source
                eve[target] = day + exposed_days
        queued = kept
        while recovered < started and eve[order[recovered]] + infectious_days <= day:
            recovered += 1
    twister[_WORDS] = 2 * used
    return infected, day, recovered == infected


@compiled
def count_states(
    infected_on: NDArray[np.int32],
    immunised_on: NDArray[np.int64],
    exposed_days: int,
    infectious_days: int,
    people: int,
    last_day: int,
) -> NDArray[np.int64]:
    """A row for each `State` and a column a day, from the day of each infection and vaccine."""
    counts = np.zeros((5, last_day + 1), np.int64)
    susceptible, exposed, infectious, recovered, vaccinated = 0, 1, 2, 3, 4
    counts[susceptible, 0] = people
    for day in infected_on:
        onset = day + exposed_days if day else 0
        _move(counts, susceptible, exposed, day)
        _move(counts, exposed, infectious, onset)
        _move(counts, infectious, recovered, onset + infectious_days)
    for day in immunised_on:
        _move(counts, susceptible, vaccinated, day)
    for state in range(5):
        for day in range(last_day):
            counts[state, day + 1] += counts[state, day]
    return counts


@inlined
def _move(changes: NDArray[np.int64], old: int, new: int, day: int) -> None:
    changes[old, day] -= 1
    changes[new, day] += 1


@compiled
def _twist(words: NDArray[np.uint32]) -> None:
    """The next block of MT19937 (Matsumoto and Nishimura 1998)."""
    for i in range(_WORDS - _OFFSET):
        words[i] = words[i + _OFFSET] ^ _mix(words[i], words[i + 1])
    for i in range(_OFFSET - 1):
        at = i + _WORDS - _OFFSET
        words[at] = words[i] ^ _mix(words[at], words[at + 1])
    words[_WORDS - 1] = words[_OFFSET - 1] ^ _mix(words[_WORDS - 1], words[0])


@inlined
def _mix(word: int, following: int) -> int:
    joined = (word & 0x80000000) | (following & 0x7FFFFFFF)
    return (joined >> 1) ^ ((joined & 1) * 0x9908B0DF)


@compiled
def _temper(words: NDArray[np.uint32], draws: NDArray[np.float64]) -> None:
    """Two words make one 53-bit draw, as in `random.random`."""
    for i in range(len(draws)):
        high, low = _scramble(words[2 * i]) >> 5, _scramble(words[2 * i + 1]) >> 6
        draws[i] = (np.int32(high) * 2.0**26 + np.int32(low)) * 2.0**-53


@inlined
def _scramble(word: int) -> int:
    word ^= word >> 11
    word ^= (word << 7) & 0x9D2C5680
    word ^= (word << 15) & 0xEFC60000
    return word ^ (word >> 18)
