"""Read a population by age, as the UN or a statistics office publishes it."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...inputs.errors import InputError
from ...inputs.tables.cells import name_key
from ...inputs.tables.contents import content_of
from ...inputs.tables.sources import read_tables
from ...inputs.tables.table import Table, described
from ...inputs.text import FilePath
from ..ages import AgeStructure
from ..stored import Floats
from . import titles
from .bands import age_bands
from .choosing import Choices, choose_population, choose_sheet
from .layout import Layout, layout_of, turned, without_flags


class Population(NamedTuple):
    """What was read from an age table, and from where in it."""

    area: str | None
    table: str
    columns: list[str]
    people: float
    bands: Floats

    def structure(self, path: FilePath) -> AgeStructure:
        """The shares by age, under the name of the area or else of the file."""
        return AgeStructure(self.area or Path(path).stem, Path(path).name, "not stated", self.bands)


def read_age_table(
    path: FilePath,
    *,
    country: str | None = None,
    year: int | None = None,
    area: str | None = None,
    sheet: str | None = None,
    column: str | None = None,
) -> AgeStructure:
    """The age structure in a table of counts or shares, by single years or bands.

    Where the file holds several, the error lists them, and the other arguments choose one.

    Args:
        path: a table in any saved form.
        country: as `area`, but a table of a single town need not name it.
        year: a year in a column of years, in a column's title or in a sheet's name.
        area: a name or a code in any column, or several, as in "Portland, Maine".
        sheet: a workbook's sheet, or a file in a folder or a zip.
        column: the column that counts the people.
    """
    given = (sheet, column, area, country, year)
    choices = Choices(*(None if choice is None else str(choice) for choice in given))
    return read_population(path, choices).structure(path)


def read_population(path: FilePath, choices: Choices) -> Population:
    """The chosen population in a file."""
    tables = read_tables(path, titles.WANTED)
    layouts = list(filter(None, map(layout_of, filter(_may_count_people, tables))))
    if not layouts:
        raise InputError(
            f"{path} is not an age table: it needs a column 'age' and a column 'population', with "
            f"rows under them, or a column for each age. {described(tables, 'age table')}"
        )
    return _population(choose_sheet(str(path), layouts, choices), choices)


def _may_count_people(table: Table) -> bool:
    """A survey or a network has ages too, and a message about its areas would mislead."""
    keys = set(map(name_key, table.header))
    is_plain = not keys.isdisjoint(titles.AGE) and not keys.isdisjoint(titles.COUNT)
    return is_plain or content_of(table.header) in (None, "age table")


def population_in(table: Table) -> Population:
    """The population in an age table of one area and year."""
    layout = layout_of(table)
    assert layout is not None
    return _population(layout, Choices())


def _population(whole: Layout, choices: Choices) -> Population:
    layout, columns, area = choose_population(whole, choices)
    counted = columns
    if layout.age is None:
        layout, counted = turned(layout, columns), ["population"]
    # Rows that were not chosen may show whether a point separates thousands.
    like = [whole[name] for name in columns]
    parts = [without_flags(layout[name]).numbers(like) for name in counted]
    people = pd.concat(parts, axis=1).sum(axis=1, skipna=False)
    bands, total = age_bands(layout, people, shares=name_key(counted[0]) in titles.SHARE)
    return Population(area, whole.table.name, columns, total, bands)
