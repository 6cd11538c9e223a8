"""Means with intervals. The network, not the outbreak, is the unit of replication.

A simulation interval is that of the mean over networks, and shrinks as they are added. A survey
interval is the spread over networks that were each built from a resample of the respondents, and
does not shrink.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

ByNetwork: TypeAlias = "pd.Series[float]"

ELDERLY, EVERYONE = "attack_rate_elderly", "attack_rate"
FEWEST_RESAMPLES = 40  # with fewer, not even the lowest and the highest take in 95%
_BOOTSTRAPS = 2_000


class Estimate(NamedTuple):
    """A value and its 95% interval, which is NaN if there are too few networks for one."""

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


def effect(
    table: pd.DataFrame, column: str, swap: list[str], to: str, base: str = "IT", **where: Any
) -> ByNetwork:
    """What falls away when the `swap` ingredients go from the base country to another."""
    own = {"degree": base, "age_mix": base}
    swapped = own | dict.fromkeys(swap, to)
    return by_network(table, column, **own, **where) - by_network(table, column, **swapped, **where)


def covers(resampled: bool) -> str:
    """What an interval covers, to print beside it."""
    if resampled:
        return "the surveys' sampling error, and chance in networks and outbreaks"
    return "chance in networks and outbreaks, but not the surveys' sampling error"


def estimate(
    values: ArrayLike, over: ArrayLike | None = None, *, resampled: bool = False
) -> Estimate:
    """The mean of a value for each network, or its ratio to the mean of `over`.

    The interval is the expanded percentile bootstrap (Hesterberg 2015), which widens the plain
    one for few networks. If the networks come from `resampled` surveys, it is the 2.5th to the
    97.5th percentile of the values themselves.

    >>> estimate([0.5, 0.5, 0.5])
    Estimate(value=0.5, low=0.5, high=0.5)
    >>> [round(number) for number in estimate(range(1, 200), resampled=True)]
    [100, 5, 195]
    """
    above = np.asarray(values, float)
    below = np.ones_like(above) if over is None else np.asarray(over, float)
    known = ~(np.isnan(above) | np.isnan(below))
    above, below, n = above[known], below[known], int(known.sum())
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(above.sum() / below.sum())
        if n < (FEWEST_RESAMPLES if resampled else 2):
            return Estimate(value, math.nan, math.nan)
        if resampled:
            # At ranks p(n + 1), which take in 95% for any n. NumPy's default takes in 90% of 40.
            ends = np.quantile(above / below, [0.025, 0.975], method="weibull")
        else:
            picks = np.random.default_rng(0).integers(n, size=(_BOOTSTRAPS, n))
            means = above[picks].sum(axis=1) / below[picks].sum(axis=1)
            tail = ndtr(math.sqrt(n / (n - 1)) * stdtrit(n - 1, 0.025))
            ends = np.quantile(means, [tail, 1 - tail])
    return Estimate(value, *ends.tolist())


def with_survey_interval(surveyed: ArrayLike, resamples: ArrayLike) -> Estimate:
    """The mean on the surveys as they are, with the interval over their resamples."""
    return estimate(resamples, resampled=True)._replace(value=estimate(surveyed).value)


def estimates(table: pd.DataFrame, column: str, by: list[str]) -> pd.DataFrame:
    """A row for each combination of `by`, with the `value`, `low` and `high` of a column."""
    means = table.groupby([*by, "network_seed"], sort=False)[column].mean()
    cells = means.groupby(by, sort=False)
    rows = [(*key, *estimate(networks)) for key, networks in cells]
    return pd.DataFrame(rows, columns=[*by, *Estimate._fields])
