"""Draw a value for each person from the distribution for their age."""

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.errors import InputError
from ..inputs.tables.cells import OLDEST
from .ages import product
from .stored import Floats, Integers

_STEPS = 2**32


class DistributionsByAge:
    """Inverse distribution functions for all ages, end to end, so that one search draws for all.

    An age without data borrows from the nearest age with some, or from both if two are as near.
    """

    def __init__(self, values: Integers, weights: Floats) -> None:
        ages = np.arange(OLDEST + 1)
        observed = np.flatnonzero(weights.any(axis=1))
        distance = np.abs(ages[:, None] - observed)
        nearest = distance == distance.min(axis=1, keepdims=True)
        running = np.cumsum(product(nearest.astype(float), weights[observed]), axis=1)
        steps = np.rint(running / running[:, -1:] * _STEPS).astype(np.int64)
        possible = np.diff(steps, prepend=0) > 0
        self._bounds = (steps + ages[:, None] * _STEPS)[possible]
        self._values = np.broadcast_to(values, steps.shape)[possible]

    def draw(self, ages: ArrayLike, rng: np.random.Generator) -> Integers:
        """One value for each age, rising with the one uniform number that it uses."""
        years = np.asarray(ages, dtype=np.int64)
        if years.size and not 0 <= years.min() <= years.max() <= OLDEST:
            raise InputError(
                f"Ages must be from 0 to {OLDEST}, not {years.min()} to {years.max()}."
            )
        steps = (rng.random(years.shape) * _STEPS).astype(np.int64)
        return self._values[np.searchsorted(self._bounds, years * _STEPS + steps, side="right")]
