"""An experiment: which runs there are, in which order, and on which seeds."""

import inspect
import itertools
import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ..calibration import AgeStructure, Calibration
from ..inputs.errors import InputError, did_you_mean
from ..inputs.parameter import check_names, defaults_of
from ..models import WORLDS, EpidemicModel, Parameter, TwoGenerationSIR
from ..models.interventions.kinds import as_interventions
from ..models.interventions.notation import describe_interventions, parse_interventions
from ..models.plan import network_names
from ..networks.files.reading import as_network
from ..networks.generations import split_generations
from ..networks.streams import DRAWN_SEEDS, stream

MAX_RUNS = 100_000_000
MAX_RUNS_A_NETWORK = 100_000  # one network's results are held in memory together

NETWORKS = Parameter("networks", 50, "Networks for each combination.", "integer", 1, 1_000_000)
OUTBREAKS = Parameter("outbreaks", 50, "Outbreaks on each.", "integer", 1, MAX_RUNS_A_NETWORK)
SEED = Parameter("seed", 0, "Fixes every network and outbreak.", "integer", 0, 2**63 - 1)
_SEEDING = ("network_seed", "outbreak_seed", "rng")


@dataclass(frozen=True)
class Axis:
    """One parameter's values, with files loaded, and how each is shown in the tables."""

    name: str
    values: list[Any]
    labels: pa.Array


@dataclass(frozen=True)
class Task:
    """One network and all its runs: what a worker does in one go, and what is stored in one go."""

    number: int
    world: type[EpidemicModel]
    network_seed: int
    combinations: list[dict[str, Any]]
    outbreaks: int
    detailed: bool


class Experiment:
    """Every combination of the parameters, on `networks` networks with `outbreaks` runs on each.

    All combinations use the same seeds, so comparisons between them are paired. Those that differ
    only in the disease or the interventions share each network. Runs are numbered network by
    network. Paths are relative to `folder`; `detailed=False` leaves out `by_age` and `by_day`.
    """

    def __init__(
        self,
        world: type[EpidemicModel] | str,
        parameters: Mapping[str, Any],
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
        self.axes = _axes(self.world, parameters, folder)
        shaping = {*network_names(self.world), "network"}
        self.network_axes = [axis for axis in self.axes if axis.name in shaping]
        self.outbreak_axes = [axis for axis in self.axes if axis.name not in shaping]
        self.tasks = math.prod(_shape(self.network_axes)) * self.networks
        self.runs_a_task = math.prod(_shape(self.outbreak_axes)) * self.outbreaks
        self.runs = self.tasks * self.runs_a_task
        self._first_seed = int(stream(self.seed, "experiment").integers(DRAWN_SEEDS))
        self._check_size()

    def task(self, number: int) -> Task:
        shape, replicate = divmod(number, self.networks)
        shared = {
            axis.name: axis.values[place]
            for axis, place in zip(
                self.network_axes, _places(self.network_axes, shape), strict=True
            )
        }
        combinations = [shared | own for own in _combinations(self.outbreak_axes)]
        network_seed = (self._first_seed + replicate) % DRAWN_SEEDS
        return Task(number, self.world, network_seed, combinations, self.outbreaks, self.detailed)

    def parameters_of(self, run: int) -> dict[str, Any]:
        """The model's arguments that repeat a run."""
        run = Parameter("run", 0, "", "integer", 0, self.runs - 1).check(run)
        number, within = divmod(run, self.runs_a_task)
        combination, outbreak = divmod(within, self.outbreaks)
        task = self.task(number)
        seeds = {"network_seed": task.network_seed, "outbreak_seed": outbreak}
        return {**task.combinations[combination], **seeds}

    def labels_of(self, number: int) -> dict[str, pa.Array]:
        """The parameters of a task's runs, as columns."""
        within = np.arange(self.runs_a_task)
        shape = np.full_like(within, number // self.networks)
        axes = self.network_axes + self.outbreak_axes
        places = _places(self.network_axes, shape)
        places += _places(self.outbreak_axes, within // self.outbreaks)
        columns = {axis.name: axis.labels.take(at) for axis, at in zip(axes, places, strict=True)}
        return {axis.name: columns[axis.name] for axis in self.axes}

    @property
    def interventions(self) -> list[Any]:
        swept = [axis.values for axis in self.axes if axis.name == "interventions"]
        return [one for values in swept for several in values for one in several]

    def _check_size(self) -> None:
        if self.runs > MAX_RUNS or self.runs_a_task > MAX_RUNS_A_NETWORK:
            raise InputError(
                f"The experiment has {self.runs:,} runs, {self.runs_a_task:,} on each network; the "
                f"limits are {MAX_RUNS:,} and {MAX_RUNS_A_NETWORK:,}. Use fewer values, networks "
                "or outbreaks."
            )
        if self.world is TwoGenerationSIR:  # so that no combination fails hours into the job
            for combination in _combinations(self.network_axes):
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


def _shape(axes: list[Axis]) -> list[int]:
    return [len(axis.values) for axis in axes]


def _places(axes: list[Axis], combination: Any) -> list[Any]:
    return list(np.unravel_index(combination, _shape(axes))) if axes else []


def _combinations(axes: list[Axis]) -> Iterator[dict[str, Any]]:
    for values in itertools.product(*(axis.values for axis in axes)):
        yield {axis.name: value for axis, value in zip(axes, values, strict=True)}


def _axes(world: type[EpidemicModel], given: Mapping[str, Any], folder: Path | None) -> list[Axis]:
    """In the model's own order, so that the order in which they were typed does not matter."""
    if not isinstance(given, Mapping):
        raise InputError(f'parameters is {given!r}, but must be a dict such as {{"degree": "DE"}}.')
    for name in given.keys() & _SEEDING:
        raise InputError(
            f"{name} cannot be set in an experiment, which seeds each run itself. "
            "Use seed, networks and outbreaks instead."
        )
    names = [name for name in _argument_names(world) if name not in _SEEDING]
    check_names(given, names)
    return [_axis(world, name, given[name], folder) for name in names if name in given]


def _argument_names(world: type[EpidemicModel]) -> list[str]:
    """Follows `**kwargs` up through the base classes."""
    names: list[str] = []
    for kind in world.__mro__[: world.__mro__.index(EpidemicModel)]:
        if "__init__" in vars(kind):
            _, *arguments = inspect.signature(vars(kind)["__init__"]).parameters.values()
            named = [a.name for a in arguments if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)]
            names = [*named, *(name for name in names if name not in named)]
            if not any(argument.kind == argument.VAR_KEYWORD for argument in arguments):
                return names
    return list(dict.fromkeys([*world.parameters, "network", "interventions", *names]))


def _axis(world: type[EpidemicModel], name: str, given: Any, folder: Path | None) -> Axis:
    swept = given if isinstance(given, list) else [given]
    if not swept and name != "interventions":
        raise InputError(f"{name} is an empty list. Give it at least one value, or leave it out.")
    if isinstance(given, range | np.ndarray) and name in world.parameters:
        raise InputError(f"{name} is a {type(given).__name__}. To sweep it, make it a list.")
    values, labels = zip(
        *(_load(world, name, value, folder) for value in swept or [()]), strict=True
    )
    seen: Counter[object] = Counter()
    distinct = []
    for label in labels:
        seen[label] += 1
        repeated = isinstance(label, str) and seen[label] > 1
        distinct.append(f"{label} ({seen[label]})" if repeated else label)
    try:
        return Axis(name, list(values), pa.array(distinct))
    except (pa.ArrowException, OverflowError):
        return Axis(name, list(values), pa.array(map(str, distinct)))


def _load(
    world: type[EpidemicModel], name: str, value: Any, folder: Path | None
) -> tuple[Any, Any]:
    """A checked value that needs no file, since workers share no disk, and its label."""
    if name == "interventions":
        several = parse_interventions(value) if isinstance(value, str) else as_interventions(value)
        return several, describe_interventions(several)
    parameter = world.parameters.get(name)
    if name != "network" and (parameter is None or parameter.kind not in ("survey", "population")):
        value = value if parameter is None else parameter.check(value)
        value = value.item() if isinstance(value, np.generic) else value
        return value, value if isinstance(value, int | float | str | None) else repr(value)

    label = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if label is not None and folder is not None and _is_file(folder / label):
        value = folder / label
    if parameter is None:
        network = None if value is None else as_network(value)
        return network, label or ("generated" if network is None else "own network")
    loaded = parameter.load(value)
    if isinstance(value, Calibration | AgeStructure):
        return loaded, loaded.name
    return (loaded if _is_file(value) else value), label


def _is_file(path: str | os.PathLike[str]) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on a name that is too long)
