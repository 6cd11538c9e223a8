"""Run the studies, check a sample of each as agents, and judge the papers' claims by them."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ...inputs.errors import InputError, did_you_mean, warn
from ...inputs.saving import check_writable
from ...models import Parameter
from ..bundles import Stage
from ..engines.chunks import run_task
from ..experiment import SEED, Experiment
from ..running import Runner
from .catalogue import STUDIES
from .claims import CLAIMS
from .claims.verdicts import TEST, VERDICTS, Claim
from .keeping import KeptStudy, finished_plans
from .planner import PAPER, QUICK, SCALES, Planner

SCALE = Parameter("scale", QUICK, "How many runs to make.", "choice", choices=SCALES)

_SAMPLED_NETWORKS, _SAMPLED_OUTBREAKS = 4, 2  # of each experiment
# A bundle of compiled tasks takes under a second. As agents, one task takes that long.
_TASKS_TOGETHER = 24


@dataclass(frozen=True)
class Reproduction:
    """The finished studies that a report's folder holds, in the catalogue's order."""

    studies: dict[str, KeptStudy]

    @cached_property
    def claims(self) -> dict[str, list[Claim]]:
        """By study."""
        judged = (study for study in self.studies.values() if study.name in CLAIMS)
        return {study.name: list(CLAIMS[study.name](study.results())) for study in judged}

    @property
    def previews(self) -> list[str]:
        """The studies that were run at the quick scale."""
        return [name for name, study in self.studies.items() if study.plan.scale == QUICK]

    def claims_table(self) -> pd.DataFrame:
        rows = [
            (claim.statement, claim.paper, claim.ours, claim.verdict, claim.kind)
            for claims in self.claims.values()
            for claim in claims
        ]
        return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict", "kind"])

    def verdicts(self) -> dict[str, int]:
        """How many tests got each. Fitted figures and slips do not count."""
        table = self.claims_table()
        counts = Counter(table.loc[table["kind"] == TEST, "verdict"])
        return {verdict: counts[verdict] for verdict in VERDICTS}


def reproduce(
    names: Iterable[str],
    scale: str,
    seed: int,
    runner: Runner,
    report: Path,
    on_finish: Callable[[KeptStudy], object] = lambda study: None,
) -> Reproduction:
    """Finish the named studies, or all if none is named, and add those that the folder holds.

    `on_finish` is given each study that had runs left, while the workers go on to the next.
    """
    plan, chosen = Planner(SCALE.check(scale), SEED.check(seed)), _choose(names)
    check_writable(report)
    studies = {name: KeptStudy(report, name, plan, STUDIES[name](plan)) for name in chosen}
    with closing(_finish(list(studies.values()), runner)) as finished:
        for study in finished:
            on_finish(study)
    found = (studies.get(name) or _earlier(report, name, plan) for name in STUDIES)
    return Reproduction({study.name: study for study in found if study})


def _choose(names: Iterable[str]) -> list[str]:
    chosen = [name.lower().replace("_", "-") for name in names] or list(STUDIES)
    for name in chosen:
        if name not in STUDIES:
            raise InputError(f"There is no study {name!r}. {did_you_mean(name, STUDIES)}")
    return [name for name in STUDIES if name in chosen]


def _finish(studies: list[KeptStudy], runner: Runner) -> Generator[KeptStudy, None, None]:
    """Each study is checked as soon as it is whole, so that a fault stops the rest."""
    cases = [(study, case, done) for study in studies for case, done in study.open().items()]
    stages = [Stage(study.name, study.experiments[case], done) for study, case, done in cases]
    left: Counter[str] = Counter()
    for name, experiment, done in stages:
        left[name] += experiment.tasks - len(done)
    for study in studies:
        if not (left[study.name] or study.checked):
            _check(study)
    together = _TASKS_TOGETHER if runner.engine == "compiled" else 1
    with closing(runner.stream(stages, together)) as parts:
        for stage, task, tables in parts:
            study, case, _ = cases[stage]
            study.add(case, task, tables, runner.engine)
            left[study.name] -= 1
            if not left[study.name]:
                _check(study)
                yield study


def _check(study: KeptStudy) -> None:
    """Run a sample of every experiment again under `mesa.batch_run`."""
    checked = 0
    for case, results in study.results().items():
        for run, summary in _sample_as_agents(study.experiments[case]):
            kept = results.runs.iloc[run]
            for name, value in summary.items():
                if kept[name] != value and not (pd.isna(kept[name]) and pd.isna(value)):
                    study.clear()
                    raise InputError(
                        f"Run {run} of {study.name} {case} has {name} {kept[name]}, but {value} "
                        "when run again as agents, so the study was dropped and no report is "
                        "written. If you have edited a model, use --engine mesa. If not, this is "
                        "a fault in interage: please report it."
                    )
            checked += 1
    study.note(checked=checked)


def _sample_as_agents(experiment: Experiment) -> Iterator[tuple[int, dict[str, float]]]:
    """One combination from each of a few stretches of the tasks."""
    rng = np.random.default_rng(experiment.seed)
    stretches = min(_SAMPLED_NETWORKS, experiment.tasks)
    for numbers in np.array_split(np.arange(experiment.tasks), stretches):
        task = experiment.task(int(rng.choice(numbers)))
        member = int(rng.integers(len(task.combinations)))
        sample = replace(
            task,
            combinations=[task.combinations[member]],
            outbreaks=min(task.outbreaks, _SAMPLED_OUTBREAKS),
            detailed=False,
        )
        first = experiment.numbering.runs_of(task.number)[member * task.outbreaks]
        for run, row in enumerate(run_task(sample, "mesa").tables["runs"].to_pylist(), first):
            yield run, {name: value for name, value in row.items() if name != "run"}


def _earlier(report: Path, name: str, wanted: Planner) -> KeptStudy | None:
    """The study as an earlier command left it: at this scale and seed, or else the larger scale."""
    plans = finished_plans(report, name)
    for plan in sorted(plans, key=lambda plan: (plan != wanted, plan.scale != PAPER)):
        study = KeptStudy(report, name, plan, STUDIES[name](plan))
        if study.is_whole():
            return study
    if plans:
        warn(
            UserWarning(
                f"The runs of {name} in {report} are incomplete or of an older design, so the "
                f"report leaves them out. Run `interage reproduce {name}` again."
            )
        )
    return None
