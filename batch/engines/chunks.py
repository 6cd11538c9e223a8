"""Run one task on either engine, and turn its outbreaks into columns."""

import gc
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...inputs.errors import collected_warnings
from ...models import EpidemicModel
from ...models.garbage import collection_paused
from ...models.support.mesa_versions import batch_run_to_the_end
from ...models.support.outcomes import OUTCOMES
from ...networks import ContactNetwork
from ..experiment import Task
from .compiled import CompiledOutbreak
from .kernel import NEVER


@dataclass(frozen=True)
class Part:
    """One task's tables, without the parameters, and what the progress display needs."""

    number: int
    tables: dict[str, pa.Table]
    warnings: list[Warning]
    seconds: float
    outbreak_seconds: float


class _Recorder:
    """Keeps the numbers of each outbreak, so that its model can be freed."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._summaries: list[Mapping[str, Any]] = []
        self._by_age: list[dict[str, Any]] = []
        self._by_day: list[dict[str, Any]] = []
        self.finish_times: list[float] = []

    def add(
        self,
        network: ContactNetwork,
        summary: Mapping[str, Any],
        infected: NDArray[np.bool_],
        by_day: Mapping[str, Any],
    ) -> None:
        task, (groups, group_of) = self._task, network.age_groups
        run = task.number * len(task.combinations) * task.outbreaks + len(self._summaries)
        self._network = network
        self._summaries.append(summary)
        self.finish_times.append(time.process_time())
        if not task.detailed:
            return
        self._by_age.append(
            {
                "run": np.full(len(groups), run),
                "age_group": np.array(groups, object),
                "people": np.bincount(group_of, minlength=len(groups)),
                "infected": np.bincount(group_of[infected], minlength=len(groups)),
            }
        )
        counts = {str(name): np.asarray(values) for name, values in by_day.items()}
        self._by_day.append({"run": np.full(len(counts["day"]), run), **counts})

    def tables(self) -> dict[str, pa.Table]:
        network = self._network
        described = {"network_seed": self._task.network_seed, **network.statistics()}
        described |= {"unmatched_ends": network.unmatched_ends}
        tables = {
            "runs": pa.Table.from_pylist(self._summaries),
            "networks": pa.Table.from_pylist([described]),
        }
        if not self._task.detailed:
            return tables
        by_age = _stacked(self._by_age)
        with np.errstate(invalid="ignore"):
            by_age["attack_rate"] = by_age["infected"] / by_age["people"]
        return tables | {"by_age": pa.table(by_age), "by_day": pa.table(_stacked(self._by_day))}


def _stacked(pieces: list[dict[str, Any]]) -> dict[str, Any]:
    shared = [name for name in pieces[0] if all(name in piece for piece in pieces)]
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in shared}


def _run_compiled(task: Task, recorder: _Recorder) -> None:
    for combination in task.combinations:
        for seed in range(task.outbreaks):
            outbreak = CompiledOutbreak(
                task.world, **combination, network_seed=task.network_seed, outbreak_seed=seed
            )
            recorder.add(
                outbreak.network,
                outbreak.outcomes.as_dict(),
                outbreak.infected_on != NEVER,
                {"day": np.arange(outbreak.day + 1), **outbreak.by_day},
            )


def _run_mesa(task: Task, recorder: _Recorder) -> None:
    """`mesa.batch_run` keeps only collected rows, so each model is read before the next."""
    latest: list[EpidemicModel] = []

    def record_latest() -> None:
        if latest:
            _record_model(latest.pop(), recorder)
            gc.collect(0)

    def build(combination: int, outbreak: int, rng: None = None) -> EpidemicModel:
        record_latest()
        seeds = {"network_seed": task.network_seed, "outbreak_seed": outbreak}
        latest.append(task.world(**task.combinations[combination] | seeds))
        return latest[0]

    with collection_paused():  # one young collection between models frees each
        swept = {"combination": range(len(task.combinations)), "outbreak": range(task.outbreaks)}
        batch_run_to_the_end(build, swept)
        record_latest()


def _record_model(model: EpidemicModel, recorder: _Recorder) -> None:
    by_day = {
        name: values
        for name, values in model.datacollector.model_vars.items()
        if name not in OUTCOMES and isinstance(values[-1], Real)
    }
    if "day" not in by_day:  # a subclass has put a collector of its own in place of ours
        rows = max(map(len, by_day.values()), default=0)
        by_day = {"day": list(range(model.day + 1 - rows, model.day + 1)), **by_day}
    infected = np.array([person.infected_on is not None for person in model.population])
    recorder.add(model.network, model.summary(), infected, by_day)


ENGINES: dict[str, Callable[[Task, _Recorder], None]] = {
    "mesa": _run_mesa,
    "compiled": _run_compiled,
}


def run_task(task: Task, engine: str) -> Part:
    start = time.process_time()
    recorder = _Recorder(task)
    with collected_warnings() as warnings:
        ENGINES[engine](task, recorder)
    tables = recorder.tables()
    # The first outbreak also built the network, so it does not count as an outbreak's time.
    outbreak_seconds = recorder.finish_times[-1] - recorder.finish_times[0]
    return Part(task.number, tables, warnings, time.process_time() - start, outbreak_seconds)
