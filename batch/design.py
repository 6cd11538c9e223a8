"""Which combinations of values an experiment has: all of them, or the rows of a table.

Combinations that agree in every parameter of the network form a group, which shares its networks.
"""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..models import EpidemicModel
from ..models.interventions.kinds import BUILT_IN
from ..models.plan import network_names
from .axes import Axis, in_model_order, make_axis

Parameters = Mapping[str, Any] | pd.DataFrame | Sequence[Mapping[str, Any]]
#: By parameter, the place on its axis of each combination's value.
Places = dict[str, NDArray[np.intp]]


class Grid:
    """Every combination of the axes' values."""

    def __init__(self, axes: list[Axis], shaping: Collection[str]) -> None:
        self.axes, self.shaping = axes, shaping
        self._outer = {axis.name: len(axis.values) for axis in axes if axis.name in shaping}
        self._inner = {axis.name: len(axis.values) for axis in axes if axis.name not in shaping}
        self.largest_group = math.prod(self._inner.values())
        self.combinations = math.prod(self._outer.values()) * self.largest_group

    def group_sizes(self) -> NDArray[np.intp]:
        return np.full(self.combinations // self.largest_group, self.largest_group)

    def places(self, group: int) -> Places:
        lengths = self._outer | self._inner
        numbers = group * self.largest_group + np.arange(self.largest_group)
        places = np.unravel_index(numbers, tuple(lengths.values())) if lengths else ()
        return dict(zip(lengths, places, strict=True))


class Rows:
    """The listed combinations. `members` has the row numbers of each group."""

    def __init__(self, axes: list[Axis], shaping: Collection[str], columns: Places) -> None:
        self.axes, self.shaping, self.columns = axes, shaping, columns
        self.combinations = len(columns[axes[0].name])
        of_network = [places.tolist() for name, places in columns.items() if name in shaping]
        groups: dict[tuple[int, ...], list[int]] = {}
        for row in range(self.combinations):
            groups.setdefault(tuple(places[row] for places in of_network), []).append(row)
        self.members = [np.array(rows, np.int64) for rows in groups.values()]
        self.largest_group = max(map(len, self.members))

    def group_sizes(self) -> NDArray[np.intp]:
        return np.array([len(rows) for rows in self.members])

    def places(self, group: int) -> Places:
        return {name: places[self.members[group]] for name, places in self.columns.items()}


def make_design(world: type[EpidemicModel], given: Parameters, folder: Path | None) -> Grid | Rows:
    shaping = {*network_names(world), "network"}
    if isinstance(given, Mapping):
        names = in_model_order(world, given)
        return Grid([make_axis(world, name, given[name], folder) for name in names], shaping)
    cells = _columns(world, given)
    axes, columns = [], {}
    for name in in_model_order(world, cells):
        values, columns[name] = _distinct(cells[name])
        axes.append(make_axis(world, name, values, folder))
    return Rows(axes, shaping, columns)


def _columns(world: type[EpidemicModel], table: object) -> dict[str, list[Any]]:
    if isinstance(table, pd.DataFrame):
        for name in table.columns[table.columns.duplicated()]:
            raise InputError(f"The table has two columns named {name}. Keep one.")
        columns = {
            name: [None if pd.isna(cell) is True else cell for cell in table[name].tolist()]
            for name in table.columns
        }
    elif isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        names = in_model_order(world, {name: None for row in table for name in row})
        columns = {
            name: [row[name] if name in row else _default(world, name) for row in table]
            for name in names
        }
    else:
        raise InputError(
            f'parameters is {table!r:.80}, but must be a dict such as {{"degree": "DE"}}, or a '
            "DataFrame with a column for each parameter and a row for each combination."
        )
    if not any(columns.values()):
        raise InputError("The table of parameters is empty. Give it a row for each combination.")
    return columns


def _default(world: type[EpidemicModel], name: str) -> Any:
    if name in world.parameters:
        return world.parameters[name].default
    if name in ("network", "interventions"):
        return None
    raise InputError(f"Only some rows give {name}. Give it in every row, or in none.")


def _distinct(cells: list[Any]) -> tuple[list[Any], NDArray[np.intp]]:
    """Each value once, so that a file is loaded once, and every cell's place among them."""
    found: dict[Hashable, tuple[int, Any]] = {}
    places = [found.setdefault(_identity(cell), (len(found), cell))[0] for cell in cells]
    return [cell for _, cell in found.values()], np.array(places)


def _identity(cell: Any) -> Hashable:
    if isinstance(cell, list | tuple):
        return type(cell), *map(_identity, cell)
    if isinstance(cell, str | int | float | Path | np.generic | None):
        return isinstance(cell, bool), cell
    # Two interventions of one built-in kind and the same settings are one value.
    return repr(cell) if type(cell) in BUILT_IN.values() else id(cell)
