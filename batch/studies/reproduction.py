"""Run the studies, and judge the papers' claims by them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ...inputs.errors import InputError, did_you_mean
from ...models import Parameter
from ..experiment import Experiment
from ..running import Runner
from . import claims_countries, claims_generations
from .catalogue import STUDIES
from .claims_countries import Cases
from .study import SCALES
from .verdicts import Claim

SCALE = Parameter("scale", "quick", "How many runs to make.", "choice", choices=SCALES)

_CLAIMS: dict[str, Callable[[Cases], Iterator[Claim]]] = {
    "countries": claims_countries.countries,
    "age-structures": claims_countries.age_structures,
    "clustering": claims_countries.clustering,
    "assortativity": claims_countries.assortativity,
    "transmission": claims_countries.transmission,
    "generations": claims_generations.generations,
}


@dataclass(frozen=True)
class Reproduction:
    """The experiments and their results, each by study and then by case."""

    scale: str
    seed: int
    engine: str
    experiments: dict[str, dict[str, Experiment]]
    results: dict[str, Cases]

    @cached_property
    def claims(self) -> dict[str, list[Claim]]:
        """By study."""
        return {
            study: list(_CLAIMS[study](cases))
            for study, cases in self.results.items()
            if study in _CLAIMS
        }

    def claims_table(self) -> pd.DataFrame:
        rows = [
            (claim.statement, claim.paper, claim.ours, claim.verdict)
            for claims in self.claims.values()
            for claim in claims
        ]
        return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict"])


def plan_studies(names: Iterable[str], scale: str, seed: int) -> dict[str, dict[str, Experiment]]:
    """The experiments of the named studies, or of all if none is named."""
    chosen = [name.lower().replace("_", "-") for name in names] or list(STUDIES)
    for name in chosen:
        if name not in STUDIES:
            raise InputError(f"There is no study {name!r}. {did_you_mean(name, STUDIES)}")
    return {
        name: study.experiments(SCALE.check(scale), seed)
        for name, study in STUDIES.items()
        if name in chosen
    }


def run_studies(
    experiments: dict[str, dict[str, Experiment]], scale: str, runner: Runner
) -> Reproduction:
    stages = [(study, one) for study, cases in experiments.items() for one in cases.values()]
    finished = iter(runner.run_all(stages))
    results: dict[str, Cases] = {
        study: {case: next(finished) for case in cases} for study, cases in experiments.items()
    }
    return Reproduction(scale, stages[0][1].seed, runner.engine, experiments, results)
