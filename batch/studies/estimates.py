"""Means with intervals. The network, not the outbreak, is the unit of replication."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

ByNetwork: TypeAlias = "pd.Series[float]"

_RESAMPLES = 2_000


class Estimate(NamedTuple):
    """A value and its 95% interval, which is NaN if there is only one network."""

    value: float
    low: float
    high: float


def exactly(value: float) -> Estimate:
    return Estimate(value, value, value)


def select(table: pd.DataFrame, **where: Any) -> pd.DataFrame:
    """The rows in which each named column has the value, or one of a list of values."""
    for column, wanted in where.items():
        table = table[table[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return table


def by_network(table: pd.DataFrame, column: str, **where: Any) -> ByNetwork:
    """A mean for each network seed. Subtracting two such series pairs them by seed."""
    return select(table, **where).groupby("network_seed")[column].mean()


def estimate(values: ArrayLike, over: ArrayLike | None = None) -> Estimate:
    """The mean of a value for each network, or its ratio to the mean of `over`.

    The interval is the expanded percentile bootstrap (Hesterberg 2015), which widens the plain
    one for few networks.

    >>> estimate([0.5, 0.5, 0.5])
    Estimate(value=0.5, low=0.5, high=0.5)
    """
    above = np.asarray(values, float)
    below = np.ones_like(above) if over is None else np.asarray(over, float)
    known = ~(np.isnan(above) | np.isnan(below))
    above, below, n = above[known], below[known], int(known.sum())
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(above.sum() / below.sum())
        if n < 2:
            return Estimate(value, math.nan, math.nan)
        picks = np.random.default_rng(0).integers(n, size=(_RESAMPLES, n))
        resampled = above[picks].sum(axis=1) / below[picks].sum(axis=1)
        tail = ndtr(math.sqrt(n / (n - 1)) * stdtrit(n - 1, 0.025))
        low, high = np.quantile(resampled, [tail, 1 - tail]).tolist()
    return Estimate(value, low, high)


def estimates(table: pd.DataFrame, column: str, by: list[str]) -> pd.DataFrame:
    """A row for each combination of `by`, with the `value`, `low` and `high` of a column."""
    means = table.groupby([*by, "network_seed"], sort=False)[column].mean()
    cells = means.groupby(by, sort=False)
    rows = [(*key, *estimate(networks)) for key, networks in cells]
    return pd.DataFrame(rows, columns=[*by, *Estimate._fields])
