"""An experiment: which runs there are, in which order, and on which seeds."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..inputs.errors import InputError, did_you_mean
from ..inputs.parameter import defaults_of
from ..models import WORLDS, EpidemicModel, Parameter, TwoGenerationSIR
from ..networks.generations import split_generations
from ..networks.streams import DRAWN_SEEDS, stream
from .design import Parameters, Rows, make_design

MAX_RUNS = 100_000_000
MAX_RUNS_A_NETWORK = 100_000  # one network's results are held in memory together

NETWORKS = Parameter("networks", 50, "Networks for each combination.", "integer", 1, 1_000_000)
OUTBREAKS = Parameter("outbreaks", 50, "Outbreaks on each.", "integer", 1, MAX_RUNS_A_NETWORK)
SEED = Parameter("seed", 0, "Fixes every network and outbreak.", "integer", 0, 2**63 - 1)


@dataclass(frozen=True)
class Task:
    """One network and all its runs: what a worker does in one go, and what is stored in one go."""

    number: int
    world: type[EpidemicModel]
    network_seed: int
    combinations: list[dict[str, Any]]
    outbreaks: int
    detailed: bool


class Numbering:
    """Tasks are numbered group by group, and runs task by task.

    `sizes` has, for each group of combinations, the number of runs on one of its networks.
    """

    def __init__(self, sizes: NDArray[np.intp], networks: int) -> None:
        self.sizes, self.networks = sizes, networks
        self._starts = (np.cumsum(sizes) - sizes) * networks
        self.tasks = len(sizes) * networks

    def runs_of(self, task: int) -> range:
        group, replicate = divmod(task, self.networks)
        size = int(self.sizes[group])
        first = int(self._starts[group]) + replicate * size
        return range(first, first + size)

    def same_task(self, other: "Numbering", task: int) -> int:
        """Our number for a task of the same experiment with another number of networks."""
        group, replicate = divmod(task, other.networks)
        return group * self.networks + replicate

    def task_of(self, run: int) -> int:
        group = int(np.searchsorted(self._starts, run, "right")) - 1
        return group * self.networks + int((run - self._starts[group]) // self.sizes[group])


class Experiment:
    """Combinations of parameters, each on `networks` networks with `outbreaks` runs on each.

    All combinations use the same seeds, so comparisons between them are paired. Those that differ
    only in the disease or the interventions share each network. Paths are relative to `folder`;
    `detailed=False` keeps only the table `runs`.
    """

    def __init__(
        self,
        world: type[EpidemicModel] | str,
        parameters: Parameters,
        networks: int,
        outbreaks: int,
        seed: int,
        *,
        detailed: bool = True,
        folder: Path | None = None,
    ) -> None:
        self.world = find_world(world)
        self.networks: int = NETWORKS.check(networks)
        self.outbreaks: int = OUTBREAKS.check(outbreaks)
        self.seed: int = SEED.check(seed)
        self.detailed = detailed
        self.design = make_design(self.world, parameters, folder)
        self.axes = self.design.axes
        self.runs = self.design.combinations * self.networks * self.outbreaks
        self._check_size()
        self.numbering = Numbering(self.design.group_sizes() * self.outbreaks, self.networks)
        self.tasks = self.numbering.tasks
        self._first_seed = int(stream(self.seed, "experiment").integers(DRAWN_SEEDS))
        self._check_generations()

    def task(self, number: int) -> Task:
        group, replicate = divmod(number, self.networks)
        places = self.design.places(group)
        combinations = [
            {axis.name: axis.values[places[axis.name][member]] for axis in self.axes}
            for member in range(self.numbering.sizes[group] // self.outbreaks)
        ]
        network_seed = (self._first_seed + replicate) % DRAWN_SEEDS
        return Task(number, self.world, network_seed, combinations, self.outbreaks, self.detailed)

    def parameters_of(self, run: int) -> dict[str, Any]:
        """The model's arguments that repeat a run."""
        run = Parameter("run", 0, "", "integer", 0, self.runs - 1).check(run)
        task = self.task(self.numbering.task_of(run))
        member, outbreak = divmod(self.numbering.runs_of(task.number).index(run), self.outbreaks)
        seeds = {"network_seed": task.network_seed, "outbreak_seed": outbreak}
        return {**task.combinations[member], **seeds}

    def labels_of(self, number: int) -> dict[str, pa.Array]:
        """The parameters of a task's combinations, as columns."""
        group = number // self.networks
        places = self.design.places(group)
        columns = {axis.name: axis.labels.take(places[axis.name]) for axis in self.axes}
        if isinstance(self.design, Rows):
            return {"combination": pa.array(self.design.members[group]), **columns}
        return columns

    @property
    def interventions(self) -> list[Any]:
        swept = [axis.values for axis in self.axes if axis.name == "interventions"]
        return [one for values in swept for several in values for one in several]

    def _check_size(self) -> None:
        most = self.design.largest_group * self.outbreaks
        if self.runs > MAX_RUNS or most > MAX_RUNS_A_NETWORK:
            raise InputError(
                f"The experiment has {self.runs:,} runs, {most:,} on one network; the limits are "
                f"{MAX_RUNS:,} and {MAX_RUNS_A_NETWORK:,}. Use fewer values, networks or outbreaks."
            )

    def _check_generations(self) -> None:
        """Ties that cannot be shared out show without building anything, so say so at once."""
        if self.world is TwoGenerationSIR:
            for number in range(0, self.tasks, self.networks):
                combination = self.task(number).combinations[0]
                if combination.get("network") is None:
                    split_generations(defaults_of(self.world.parameters) | combination)


def find_world(world: object) -> type[EpidemicModel]:
    if isinstance(world, type) and issubclass(world, EpidemicModel):
        return world
    if not isinstance(world, str):
        raise InputError(
            f"model is {world!r}, but must be CountrySEIR, TwoGenerationSIR or a subclass."
        )
    for name, built_in in WORLDS.items():
        if world.strip().lower() in (name, built_in.__name__.lower()):
            return built_in
    raise InputError(f"There is no model {world!r}. {did_you_mean(world, WORLDS)}")


def name_of(world: type[EpidemicModel]) -> str:
    """What files call a model: a built-in one's short name, or a subclass's full one."""
    names = {built_in: name for name, built_in in WORLDS.items()}
    return names.get(world, f"{world.__module__}.{world.__qualname__}")
