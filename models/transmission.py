"""From a day's chance of infection to R0, and back.

R0 is `tie_risk` times `onward_ties`, as in Newman (2002), Phys. Rev. E 66, 016128.
"""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.errors import InputError
from ..networks import ContactNetwork

_TAIL = 9  # standard deviations, past which a normal distribution holds nothing


def tie_risk(chances: ArrayLike, days: int) -> NDArray[np.float64]:
    """The chance of infecting one contact on any of so many days."""
    return 1 - (1 - np.asarray(chances, np.float64)) ** days


def onward_ties(network: ContactNetwork) -> float:
    """How many other ties a person has who was reached along a random tie: ⟨k(k-1)⟩/⟨k⟩."""
    degrees = network.degrees
    return float((degrees * (degrees - 1)).sum() / max(degrees.sum(), 1))


def mean_tie_risk(mean: float, sd: float, days: int) -> float:
    """The mean of `tie_risk` when people's chances are normal, and clipped to [0, 1]."""
    low, high = max(mean - _TAIL * sd, 0), min(mean + _TAIL * sd, 1)
    if low >= high:
        return float(tie_risk(min(max(mean, 0), 1), days))
    nodes, weights = _quadrature()
    chances = low + (high - low) * (nodes + 1) / 2
    density = np.exp(-(((chances - mean) / sd) ** 2) / 2) / (sd * math.sqrt(2 * math.pi))
    certain = math.erfc((1 - mean) / (sd * math.sqrt(2))) / 2
    return float((high - low) / 2 * weights @ (density * tie_risk(chances, days))) + certain


def mean_for_r0(r0: float, network: ContactNetwork, sd: float, days: int) -> float:
    """The mean before clipping that gives this R0. For a small R0 it lies below 0."""
    if r0 == 0:
        return -math.inf
    onward = onward_ties(network)
    if r0 > onward:
        raise InputError(
            f"r0 is {r0:g}, but this network gives only {onward:.2f} even if every contact is "
            "infected. Give a lower r0, or more contacts."
        )
    return _mean_for_risk(r0 / onward, sd, days)


@lru_cache
def _mean_for_risk(risk: float, sd: float, days: int) -> float:
    low, high = -_TAIL * sd, 1 + _TAIL * sd
    while high - low > 1e-13:
        middle = (low + high) / 2
        low, high = (middle, high) if mean_tie_risk(middle, sd, days) < risk else (low, middle)
    return round(high, 11)  # so that a machine's last digit changes no outbreak


@cache
def _quadrature() -> Any:
    return np.polynomial.legendre.leggauss(96)
