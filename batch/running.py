"""Run an experiment: on either engine, here or on a cluster, in memory or into a folder."""

import os
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ..inputs.errors import InputError, warn
from ..models import EpidemicModel, Parameter, ShortfallWarning
from .bundles import Bundle, Stage, bundled
from .cluster import connect, run_on_cluster
from .design import Parameters
from .engines.chunks import ENGINES
from .engines.compiled import is_compilable, require_compilable
from .experiment import NETWORKS, OUTBREAKS, SEED, Experiment
from .failures import Attempt, list_failures, name_failures, run_what_can_be, run_whole
from .progress import Progress, Watcher
from .storage.folder import FAILED
from .storage.manifest import MANIFEST
from .storage.results import Results, gather, read_folder
from .storage.store import Store
from .workers import Parcels, Work, count_jobs, run_locally

ENGINE = Parameter("engine", "mesa", "What runs the outbreaks.", "choice", choices=tuple(ENGINES))


def run_experiment(
    model: type[EpidemicModel],
    parameters: Parameters | None = None,
    *,
    networks: int = NETWORKS.default,
    outbreaks: int = OUTBREAKS.default,
    seed: int = SEED.default,
    engine: str = ENGINE.default,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    progress: bool | Watcher = True,
) -> Results:
    """Run `networks` times `outbreaks` runs for each combination of the parameters.

    Args:
        model: `CountrySEIR`, `TwoGenerationSIR` or a subclass.
        parameters: a dict, in which a list is swept and any other value is held fixed; or a table
            with a row for each combination, as a DataFrame or a list of dicts.
        networks: how many networks to build for each combination.
        outbreaks: how many outbreaks to run on each.
        seed: fixes every run. All combinations share their seeds, so comparisons are paired.
        engine: "mesa" runs `mesa.batch_run`; "compiled" gives the same tables much sooner.
        jobs: how many processes to use; all cores if left out.
        out: a folder to store the results in. The same call resumes it, and one with more
            `networks` adds them. Combinations that cannot be run are listed in an `InputError`
            once the others are stored.
        scheduler: a Dask `Client` or a scheduler's address, to run there instead.
        progress: whether to show a progress bar on standard error; or a function, which is called
            with the runs done and the runs in all after each network, and may raise to cancel.

    >>> from interage.models import CountrySEIR
    >>> results = run_experiment(
    ...     CountrySEIR, {"population_size": 200, "degree": ["IT", "DE"]},
    ...     networks=2, outbreaks=3, jobs=1, progress=False)
    >>> results.runs.groupby("degree").size().to_dict()
    {'DE': 6, 'IT': 6}
    """
    experiment = Experiment(
        model, {} if parameters is None else parameters, networks, outbreaks, seed
    )
    return Runner(engine, jobs, scheduler, progress).run(experiment, out)


@dataclass(frozen=True)
class Runner:
    """How to run, which never changes the results."""

    engine: str = ENGINE.default
    jobs: int | None = None
    scheduler: Any = None
    progress: bool | Watcher = True

    def __post_init__(self) -> None:
        ENGINE.check(self.engine)
        count_jobs(self.jobs)

    def run(self, experiment: Experiment, out: str | os.PathLike[str] | None = None) -> Results:
        if out is None:
            with closing(self.stream([Stage("", experiment)])) as parts:
                return gather(experiment, (part[1:] for part in parts))
        store = Store(Path(out), experiment)
        failures: list[tuple[str, str]] = []

        def rerun(number: int) -> dict[str, pa.Table]:
            return _labelled(experiment, run_what_can_be(experiment.task(number), self.engine))

        with ExitStack() as stack:
            client = self._prepare([experiment], stack)
            stages = [Stage("", experiment, set(stack.enter_context(store.claim(rerun))))]
            attempts = self._attempts(run_what_can_be, stages, client)
            for _, attempt in stack.enter_context(closing(attempts)):
                failed = name_failures(experiment, attempt)
                failures += failed
                reasons = "".join(f"{combination}: {reason}\n" for combination, reason in failed)
                store.write(attempt.number, _labelled(experiment, attempt), reasons)
            if stored := (store.path / MANIFEST).exists():
                store.write_runs_csv()
        if failures:
            rest = f"The others are stored in {out}, and every reason in {store.path / FAILED}."
            raise InputError(
                f"These runs failed:\n{list_failures(sorted(failures), experiment.networks)}\n"
                + (rest if stored else "No run could be done.")
            )
        return read_folder(store.path, experiment)

    def stream(
        self, stages: Sequence[Stage], together: int = 1
    ) -> Generator[tuple[int, int, dict[str, pa.Table]], None, None]:
        """Run the stages under one progress bar, and up to `together` tasks in one go.

        Yields the stage's place, the task's number and its tables.
        """
        with ExitStack() as stack:
            client = self._prepare([stage.experiment for stage in stages], stack)
            attempts = self._attempts(run_whole, stages, client, together)
            for place, attempt in stack.enter_context(closing(attempts)):
                yield place, attempt.number, _labelled(stages[place].experiment, attempt)

    def _prepare(self, experiments: list[Experiment], stack: ExitStack) -> Any:
        if self.engine == "compiled":
            for experiment in experiments:
                require_compilable(experiment.world, experiment.interventions)
        return None if self.scheduler is None else stack.enter_context(connect(self.scheduler))

    def _announce(self, stages: Sequence[Stage]) -> Progress:
        experiments = [stage.experiment for stage in stages]
        done = sum(len(e.numbering.runs_of(n)) for _, e, finished in stages for n in finished)
        runs = sum(experiment.runs for experiment in experiments)
        networks = sum(experiment.tasks for experiment in experiments)
        watcher = self.progress if callable(self.progress) else None
        shown = bool(self.progress) and watcher is None
        if shown:
            stored = f" {done:,} are already stored." if done else ""
            built = f"{networks:,} networks" if networks > 1 else "one network"
            print(
                f"{runs:,} runs on {built}, on the {self.engine} engine.{stored}", file=sys.stderr
            )
        could_compile = self.engine == "mesa" and all(
            is_compilable(one.world, one.interventions) for one in experiments
        )
        return Progress(runs, shown=shown, watcher=watcher, could_compile=could_compile, done=done)

    def _attempts(
        self,
        attempt_task: Callable[..., Attempt],
        stages: Sequence[Stage],
        client: Any,
        together: int = 1,
    ) -> Generator[tuple[int, Attempt], None, None]:
        """Each with its stage's place. Workers go on to the next stage without a pause."""
        here = client is None and (
            count_jobs(self.jobs) == 1 or sum(stage.experiment.tasks for stage in stages) == 1
        )

        def work() -> Iterator[Work]:
            for place, stage in enumerate(stages):
                pack = None if here else Parcels(stage.experiment).pack
                for tasks in bundled(stage, together):
                    bundle = Bundle(place, tasks, partial(attempt_task, engine=self.engine))
                    yield pack(bundle) if pack else bundle

        if here:
            done = (bundle() for bundle in work())
        elif client is None:
            done = run_locally(work(), count_jobs(self.jobs), 1 + together)
        else:
            done = run_on_cluster(work(), client)
        given: dict[type[Warning], list[Warning]] = {}
        with self._announce(stages) as bar, closing(done):
            for place, attempts in done:
                name, experiment, _ = stages[place]
                bar.describe(name)
                for attempt in attempts:
                    yield place, attempt
                    bar.advance(len(experiment.numbering.runs_of(attempt.number)), attempt.part)
                    for warning in attempt.part.warnings if attempt.part else ():
                        given.setdefault(type(warning), []).append(warning)
        for kind, alike in given.items():
            message = str(alike[0])
            if kind is ShortfallWarning:
                message += (
                    f" That happened {len(alike):,} times; "
                    "the columns ties_cut and vaccines have each run's numbers."
                )
            warn(kind(message))


def _labelled(experiment: Experiment, attempt: Attempt) -> dict[str, pa.Table]:
    """Put the run's number, its parameters and its seeds before its outcomes."""
    if (part := attempt.part) is None:
        return {}
    labels, numbers = experiment.labels_of(part.number), experiment.numbering.runs_of(part.number)
    runs = part.tables["runs"]
    within = np.arange(len(numbers))
    if attempt.reasons:
        within = within[~np.isin(within // experiment.outbreaks, list(attempt.reasons))]
    members = pa.array(within // experiment.outbreaks)
    keys = {"run": numbers.start + within}
    keys |= {name: column.take(members) for name, column in labels.items()}
    keys |= {name: runs[name] for name in ("network_seed", "outbreak_seed")}
    outcomes = {
        f"{name}_outcome" if name in labels else name: runs[name]
        for name in runs.column_names
        if name in labels or name not in keys
    }
    tables = {"runs": pa.table(keys | outcomes)}
    if not experiment.detailed:
        return tables
    networks = part.tables["networks"]
    # A target and the statistic that it steers have one name.
    shaping = {
        f"target_{name}" if name in networks.column_names else name: column[:1]
        for name, column in labels.items()
        if name in experiment.design.shaping
    }
    measured = {name: networks[name] for name in networks.column_names}
    tables["networks"] = pa.table(shaping | measured)
    for name in part.tables.keys() - tables.keys():
        numbered = pa.array(keys["run"][part.tables[name]["run"].to_numpy()])
        tables[name] = part.tables[name].set_column(0, "run", numbered)
    return tables
