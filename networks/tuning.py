"""Rewire, keeping every degree, to a target age assortativity and a target clustering.

With the degrees fixed, assortativity is linear in the sum over ties of the product of the two
ages, and clustering in the number of triangles. So each swap's effect is cheap to find.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from . import statistics
from .compiling import compiled, inlined
from .network import Integers
from .wiring import Wiring, can_tie

TOLERANCE = 0.01
_DRIFT = 0.002  # how far assortativity may wander while clustering is tuned
_ROUNDS = 200
_PROPOSALS_PER_END = 5  # in each round


def tune(
    wiring: Wiring,
    ages: Integers,
    *,
    clustering: float | None,
    assortativity: float | None,
    rng: np.random.Generator,
) -> None:
    """Reach the targets within `TOLERANCE`, or raise an error with the value that was reached.

    Assortativity comes first, and is then held (with or without a target) while triangles change.
    """
    ages = ages.astype(np.int64)
    adjacency = statistics.Adjacency(wiring.starts, wiring.contacts)
    ends = len(wiring.owner)
    proposals = max(_PROPOSALS_PER_END * ends, 10_000) if ends else 0
    products_per_unit = ends / 2 * float(ages[wiring.owner].var()) if ends else 0.0

    def measure_assortativity() -> float:
        return statistics.assortativity(ages.take(wiring.owner.take(wiring.tie_ends())))

    def shift_assortativity(gap: float) -> None:
        _shift_products(*wiring, ages, gap * products_per_unit, proposals, rng)

    if assortativity is not None:
        _approach("assortativity", assortativity, measure_assortativity, shift_assortativity)
    if clustering is not None:
        held = measure_assortativity()

        def shift_clustering(gap: float) -> None:
            triangles = round(gap * statistics.count_triplets(adjacency) / 3)
            drift = np.nan_to_num(measure_assortativity() - held) * products_per_unit
            slack = _DRIFT * products_per_unit
            _shift_triangles(*wiring, ages, triangles, float(drift), slack, proposals, rng)

        _approach(
            "clustering", clustering, lambda: statistics.clustering(adjacency), shift_clustering
        )
        if assortativity is not None:
            _require("assortativity", assortativity, measure_assortativity())


def _approach(
    name: str, target: float, measure: Callable[[], float], shift: Callable[[float], None]
) -> None:
    gap = target - measure()
    for rounds_left in reversed(range(_ROUNDS)):
        if math.isnan(gap) or abs(gap) < TOLERANCE / 20:
            break
        shift(gap)
        before, gap = gap, target - measure()
        # Progress only slows, so give up once this pace could not close the gap.
        if (abs(before) - abs(gap)) * rounds_left < abs(gap):
            break
    _require(name, target, target - gap)


def _require(name: str, target: float, reached: float) -> None:
    if not abs(target - reached) <= TOLERANCE:
        raise InputError(
            f"{name} {target} is out of reach with these ages and degrees: rewiring reached "
            f"{reached:.3f}. Ask for a nearer value, or leave {name} out."
        )


@compiled
def _shift_products(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    owner: NDArray[np.int32],
    partner: NDArray[np.int32],
    ages: NDArray[np.int64],
    gap: float,
    proposals: int,
    rng: np.random.Generator,
) -> None:
    """Swap random ties whenever that narrows the gap in the sum of age products."""
    for _ in range(proposals):
        end, other_end = int(rng.random() * len(owner)), int(rng.random() * len(owner))
        a, b, c, d = owner[end], owner[other_end], contacts[end], contacts[other_end]
        change = (ages[a] - ages[d]) * (ages[b] - ages[c])
        if (
            abs(gap - change) < abs(gap)
            and can_tie(starts, contacts, a, b)
            and can_tie(starts, contacts, c, d)
        ):
            _swap(contacts, owner, partner, end, other_end)
            gap -= change


@compiled
def _shift_triangles(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    owner: NDArray[np.int32],
    partner: NDArray[np.int32],
    ages: NDArray[np.int64],
    gap: int,
    drift: float,
    slack: float,
    proposals: int,
    rng: np.random.Generator,
) -> None:
    """Turn ties a-c and b-d into a-b and c-d whenever that narrows the gap in triangles."""
    # The last proposal in which each person was a contact of a, or of d: nothing needs clearing.
    knows_a, knows_d = np.zeros(len(ages), np.int32), np.zeros(len(ages), np.int32)
    for now in range(1, proposals + 1):
        if gap == 0:
            break
        end, other_end = int(rng.random() * len(owner)), int(rng.random() * len(owner))
        if gap > 0:  # let b be a contact of a contact of a, so that a-b closes a triangle
            between = contacts[_any_end(starts, owner[end], rng.random())]
            b = contacts[_any_end(starts, between, rng.random())]
            other_end = _any_end(starts, b, rng.random())
        a, b, c, d = owner[end], owner[other_end], contacts[end], contacts[other_end]
        change = (ages[a] - ages[d]) * (ages[b] - ages[c])
        if abs(drift + change) > slack or a == b or c == d:
            continue
        _mark_contacts(starts, contacts, a, knows_a, now)
        if knows_a[b] == now:
            continue
        _mark_contacts(starts, contacts, d, knows_d, now)
        if knows_d[c] == now:
            continue
        knows_a[c] = knows_d[b] = 0  # the ties a-c and b-d are the ones that go
        # A contact of a or d who also knows b or c makes or breaks a triangle.
        gained = _leaning(starts, contacts, b, knows_a, knows_d, now)
        gained -= _leaning(starts, contacts, c, knows_a, knows_d, now)
        gained -= 2 * (knows_a[d] == now)  # were a and d tied, each would be miscounted as a third
        if abs(gap - gained) < abs(gap):
            _swap(contacts, owner, partner, end, other_end)
            gap -= gained
            drift += change


@inlined
def _swap(
    contacts: NDArray[np.int32],
    owner: NDArray[np.int32],
    partner: NDArray[np.int32],
    end: int,
    other_end: int,
) -> None:
    """Join two ends to each other, and their former partners likewise."""
    left, other_left = partner[end], partner[other_end]
    partner[end], partner[other_end] = other_end, end
    partner[left], partner[other_left] = other_left, left
    contacts[end], contacts[other_end] = owner[other_end], owner[end]
    contacts[left], contacts[other_left] = owner[other_left], owner[left]


@inlined
def _any_end(starts: NDArray[np.int32], person: int, draw: float) -> int:
    return int(starts[person] + draw * (starts[person + 1] - starts[person]))


@inlined
def _mark_contacts(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    person: int,
    marks: NDArray[np.int32],
    now: int,
) -> None:
    for end in range(np.uint32(starts[person]), np.uint32(starts[person + 1])):
        marks[np.uint32(contacts[end])] = now


@inlined
def _leaning(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    person: int,
    knows_a: NDArray[np.int32],
    knows_d: NDArray[np.int32],
    now: int,
) -> int:
    """How many more of a person's contacts know a than know d."""
    more = 0
    for end in range(np.uint32(starts[person]), np.uint32(starts[person + 1])):
        contact = np.uint32(contacts[end])
        more += int(knows_a[contact] == now) - int(knows_d[contact] == now)
    return more
