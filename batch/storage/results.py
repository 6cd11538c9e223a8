"""The tables of an experiment, in memory or read from a folder when first used."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ...inputs.errors import InputError, warn
from ...models import EpidemicModel
from ..experiment import Experiment
from .folder import FAILED, Folder, join
from .manifest import rebuild, spread_at_zero

_PARTS_A_BLOCK = 50


class Results:
    """What `run_experiment` and `load_results` return. Every table names its runs' parameters."""

    def __init__(
        self, read: Callable[[str], Iterable[pa.Table]], experiment: Callable[[], Experiment]
    ) -> None:
        self._read = read
        self._experiment = experiment

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row an outbreak: its number `run`, the parameters, both seeds and its summary."""
        return self._table("runs")

    @cached_property
    def networks(self) -> pd.DataFrame:
        """A row a network: the parameters that shape it, its seed and its statistics."""
        return self._table("networks")

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """A row for each outbreak and `age_group`: its `people`, `infected` and `attack_rate`."""
        return self._with_parameters(self._table("by_age"))

    @cached_property
    def by_day(self) -> pd.DataFrame:
        """A row for each outbreak and `day` until it ended: the number in each state."""
        return self._with_parameters(self._table("by_day"))

    def model(self, run: int) -> EpidemicModel:
        """The Mesa model of one run, at day 0."""
        world, parameters = self.recipe(run)
        return world(**parameters)

    def recipe(self, run: int) -> tuple[type[EpidemicModel], dict[str, Any]]:
        """The model class and the arguments that repeat one run."""
        experiment = self._experiment()
        return experiment.world, experiment.parameters_of(run)

    def _table(self, name: str) -> pd.DataFrame:
        table: pd.DataFrame = join(self._read(name)).to_pandas()
        return table

    def _with_parameters(self, table: pd.DataFrame) -> pd.DataFrame:
        keys = self._table("runs").loc[:, :"outbreak_seed"]
        return keys.merge(table, on="run", suffixes=("_parameter", ""))


def gather(experiment: Experiment, parts: Iterable[tuple[int, dict[str, pa.Table]]]) -> Results:
    """Hold numbered parts in memory, joined in blocks: small tables cost more than their data."""
    waiting: dict[int, dict[int, dict[str, pa.Table]]] = defaultdict(dict)
    blocks: dict[int, dict[str, pa.Table]] = {}
    for number, tables in parts:
        block = number // _PARTS_A_BLOCK
        waiting[block][number] = tables
        if len(waiting[block]) == min(_PARTS_A_BLOCK, experiment.tasks - block * _PARTS_A_BLOCK):
            ordered = [part for _, part in sorted(waiting.pop(block).items())]
            blocks[block] = {
                name: join([part[name] for part in ordered]).combine_chunks() for name in tables
            }
    return Results(lambda name: (blocks[n][name] for n in sorted(blocks)), lambda: experiment)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read what `interage sweep` or `run_experiment(out=...)` stored, and warn if unfinished."""
    return read_folder(Path(folder), None)


def read_folder(path: Path, experiment: Experiment | None) -> Results:
    path = path.absolute()  # tables are read later, perhaps from another working directory
    folder = Folder(path)
    manifest, numbers = folder.manifest, folder.parts()
    _warn_of_gaps(folder, numbers)
    if spread_at_zero(manifest):
        message = (
            f"{path} was begun with a release in which transmission=0 still spread, and holds "
            "such runs. Run the same sweep again to correct them."
        )
        warn(UserWarning(message))

    def read(table: str) -> Iterator[pa.Table]:
        now, any_size = Folder(path), {"networks": None}  # it may have grown since
        if now.manifest["experiment"] | any_size != manifest["experiment"] | any_size:
            raise InputError(f"{path} now holds another experiment. Load it again.")
        return (now.read_as(folder.numbering, table, number) for number in numbers)

    return Results(read, lambda: experiment or rebuild(manifest, path, folder.verified))


def _warn_of_gaps(folder: Folder, numbers: list[int]) -> None:
    failed, parts = folder.failed_parts(), folder.manifest["parts"]
    if not numbers or len({*numbers, *failed}) < parts:
        problem = (
            f"{folder.path} holds {len(numbers):,} of its {parts:,} networks. "
            "Run the same sweep again to finish it."
        )
        if not numbers:
            raise InputError(problem)
        warn(UserWarning(problem))
    if failed:
        problem = (
            f"{folder.path} lacks the runs that failed on {len(failed):,} of its {parts:,} "
            f"networks. The reasons are in {folder.path / FAILED}."
        )
        warn(UserWarning(problem))
