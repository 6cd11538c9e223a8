"""The values that an experiment gives each parameter: checked, loaded and labelled."""

import inspect
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ..calibration import AgeStructure, Calibration
from ..inputs.errors import InputError
from ..inputs.parameter import check_names
from ..models import EpidemicModel
from ..models.interventions.kinds import as_interventions
from ..models.interventions.notation import describe_interventions, parse_interventions
from ..networks.files.reading import as_network

_SEEDING = ("network_seed", "outbreak_seed", "rng")


@dataclass(frozen=True)
class Axis:
    """One parameter's values, with files loaded, and how each is shown in the tables."""

    name: str
    values: list[Any]
    labels: pa.Array


def in_model_order(world: type[EpidemicModel], given: Iterable[str]) -> list[str]:
    """The names, checked, so that the order in which they were typed does not matter."""
    given = list(given)
    for name in set(given) & set(_SEEDING):
        raise InputError(
            f"{name} cannot be set in an experiment, which seeds each run itself. "
            "Use seed, networks and outbreaks instead."
        )
    names = [name for name in _argument_names(world) if name not in _SEEDING]
    check_names(given, names)
    return [name for name in names if name in given]


def make_axis(world: type[EpidemicModel], name: str, given: Any, folder: Path | None) -> Axis:
    """A list is swept, and any other value is held fixed."""
    swept = given if isinstance(given, list) else [given]
    if not swept and name != "interventions":
        raise InputError(f"{name} is an empty list. Give it at least one value, or leave it out.")
    if isinstance(given, range | np.ndarray) and name in world.parameters:
        raise InputError(f"{name} is a {type(given).__name__}. To sweep it, make it a list.")
    values, labels = zip(
        *(_load(world, name, value, folder) for value in swept or [()]), strict=True
    )
    return Axis(name, list(values), distinct_labels(labels))


def distinct_labels(labels: Iterable[Any]) -> pa.Array:
    seen: Counter[object] = Counter()
    distinct = []
    for label in labels:
        if isinstance(label, str):  # a file's name may hold bytes that are not UTF-8
            label = label.encode(errors="backslashreplace").decode()
        seen[label] += 1
        repeated = isinstance(label, str) and seen[label] > 1
        distinct.append(f"{label} ({seen[label]})" if repeated else label)
    try:
        return pa.array(distinct)
    except (pa.ArrowException, OverflowError):
        return pa.array(map(str, distinct))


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
