"""Split the gap in the elderly's attack rate between two countries into its causes."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...calibration import Country, load_calibration
from ...inputs.errors import InputError
from ..experiment import Experiment
from ..running import Runner
from ..storage.results import Results
from .estimates import Estimate, estimate

INGREDIENTS = ("age_structure", "degree", "age_mix")
SWAPPED = (*INGREDIENTS, "duration_factor")
NETWORKS, OUTBREAKS = 10, 10


@dataclass(frozen=True)
class Explanation:
    """The first country's attack rate among the elderly less the second's, and its parts.

    `parts` has "gap"; "age_structure", "degree" and "age_mix", which add up to it; and
    "duration_factor", which is how much of "degree" comes from the length of contacts.
    """

    first: str
    second: str
    first_rate: float
    second_rate: float
    parts: dict[str, Estimate]

    def as_dict(self) -> dict[str, Any]:
        """The numbers, with each interval under the key `<part>_interval`."""
        values = {name: part.value for name, part in self.parts.items()}
        intervals = {f"{name}_interval": [part.low, part.high] for name, part in self.parts.items()}
        countries = {name: value for name, value in vars(self).items() if name != "parts"}
        return countries | values | intervals

    def table(self) -> pd.DataFrame:
        """A row a part, with its `value`, `low` and `high`."""
        rows = [(self.first, self.second, name, *part) for name, part in self.parts.items()]
        return pd.DataFrame(rows, columns=["first", "second", "part", *Estimate._fields])


def explain(
    first: Country,
    second: Country,
    *,
    networks: int = NETWORKS,
    outbreaks: int = OUTBREAKS,
    seed: int = 0,
    engine: str = "mesa",
    jobs: int | None = None,
    progress: bool = True,
    **parameters: Any,
) -> Explanation:
    """Shapley values over the eight ways to mix two countries' ages, degrees and age mix.

    Further keywords are parameters of `CountrySEIR`, held fixed; the rest are `run_experiment`'s.
    """
    for name, value in parameters.items():
        if name in (*SWAPPED, "network") or isinstance(value, list):
            raise InputError(f"{name} cannot be {value!r} here: explain swaps countries itself.")
    swaps = swaps_between(first, second)
    experiment = Experiment(
        "countries", parameters | swaps, networks, outbreaks, seed, detailed=False
    )
    return split_gap(first, second, Runner(engine, jobs, progress=progress).run(experiment))


def swaps_between(first: Country, second: Country) -> dict[str, Any]:
    factors = [load_calibration(country).duration_factor for country in (first, second)]
    return {name: [first, second] for name in INGREDIENTS} | {"duration_factor": factors}


def split_gap(first: Country, second: Country, results: Results) -> Explanation:
    """From the results of `swaps_between`, whose runs come in the order of this array."""
    networks = results.runs["network_seed"].nunique()
    rates = results.runs["attack_rate_elderly"].to_numpy().reshape(2, 2, 2, networks, 2, -1)
    rates = np.moveaxis(rates.mean(axis=-1), -1, 3)
    return Explanation(
        first=load_calibration(first).name,
        second=load_calibration(second).name,
        first_rate=float(rates[0, 0, 0, 0].mean()),
        second_rate=float(rates[1, 1, 1, 1].mean()),
        parts={name: estimate(values) for name, values in shapley_parts(rates).items()},
    )


def shapley_parts(rates: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
    """Each swap's effect, averaged over every order of swapping, for each network.

    `rates` has an axis for each of `SWAPPED` (0 the first country, 1 the second), then networks.
    The duration factor is swapped just before or just after the degrees (an Owen value), so that
    the two together are the Shapley value of "degree".
    """
    effects: dict[str, list[NDArray[np.float64]]] = {name: [] for name in SWAPPED}
    for order in itertools.permutations(INGREDIENTS):
        for offset in (0, 1):
            steps = list(order)
            steps.insert(order.index("degree") + offset, "duration_factor")
            sides = dict.fromkeys(SWAPPED, 1)
            for name in steps:
                before = rates[tuple(sides.values())]
                sides[name] = 0
                effects[name].append(rates[tuple(sides.values())] - before)
    parts = {name: np.mean(effect, axis=0) for name, effect in effects.items()}
    parts["degree"] = parts["degree"] + parts["duration_factor"]
    return {"gap": rates[0, 0, 0, 0] - rates[1, 1, 1, 1]} | parts
