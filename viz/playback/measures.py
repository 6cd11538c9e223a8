"""What is shown of a network as it stands: how many people meet, whom, and its statistics."""

import math
from typing import Any

import numpy as np

from ...networks import ContactNetwork
from ...networks.network import ELDERLY_OVER, GENERATIONS, Integers
from .layout import crosses_generations

ELDERLY_FROM = ELDERLY_OVER + 1
# First ages: of the bands in the bar charts, and of the wider groups in the tables of who meets
# whom. In each, one starts where the elderly do, so that none mixes the generations.
BANDS = (0, *range(ELDERLY_FROM - 50, ELDERLY_FROM + 21, 10))
GROUPS = (0, 20, 35, 50, ELDERLY_FROM)


def names_of_bands(network: ContactNetwork) -> tuple[int, ...] | tuple[str, ...]:
    return GENERATIONS if network.ages is None else BANDS


def names_of_groups(network: ContactNetwork) -> tuple[str, ...]:
    if network.ages is None:
        return GENERATIONS
    spans = (f"{first}–{GROUPS[place + 1] - 1}" for place, first in enumerate(GROUPS[:-1]))
    return (*spans, f"{GROUPS[-1]}+")


def sorted_into(limits: tuple[int, ...], network: ContactNetwork) -> Integers:
    """Each person's place among `BANDS` or `GROUPS`; without ages, among the generations."""
    if network.ages is None:
        return network.elderly.astype(np.intp)
    return np.maximum(np.searchsorted(limits, network.ages, side="right") - 1, 0)


def measure(network: ContactNetwork, r0: float) -> dict[str, Any]:
    """Mean contacts in each band, tie ends from group to group, and the statistics as text."""
    band, bands = sorted_into(BANDS, network), len(names_of_bands(network))
    people, ends = np.bincount(band, minlength=bands), np.bincount(band, network.degrees, bands)
    groups = len(names_of_groups(network))
    first, second = sorted_into(GROUPS, network)[network.ties].T
    ties = np.bincount(first * groups + second, minlength=groups**2).reshape(groups, groups)
    return {
        "ties": len(network.ties),
        "contacts": [float(e / n) if n else None for e, n in zip(ends, people, strict=True)],
        "meetings": (ties + ties.T).tolist(),
        "statistics": _statistics(network, r0),
    }


def _statistics(network: ContactNetwork, r0: float) -> dict[str, str]:
    measured = network.statistics() if network.size else {}
    shown: dict[str, tuple[Any, str]] = {
        "Mean degree": (measured.get("mean_degree", math.nan), ".1f"),
        "Ties across generations": (crosses_generations(network, network.ties).sum(), ","),
        "Assortativity": (measured.get("assortativity", math.nan), ".2f"),
        "Clustering": (measured.get("clustering", math.nan), ".2f"),
        "Mean path length": (measured.get("mean_path_length", math.nan), ".2f"),
        "R0 at the start": (r0, ".1f"),
    }
    return {name: "–" if math.isnan(x) else format(x, form) for name, (x, form) in shown.items()}
