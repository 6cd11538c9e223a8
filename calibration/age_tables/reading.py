"""Read a population by age, as the UN or a statistics office publishes it."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from ...inputs.errors import InputError, did_you_mean
from ...inputs.tables.cells import OLDEST, age_range, name_key
from ...inputs.tables.sources import read_tables
from ...inputs.tables.table import Column, Series, Table, described, some
from ...inputs.text import FilePath
from ..ages import AgeStructure
from ..countries import country_code
from ..stored import Floats
from . import columns as names

_AGE_REMEDY = "Correct these cells. A spreadsheet may have turned a range into a date."


def read_age_table(
    path: FilePath, *, country: str | None = None, year: int | None = None
) -> AgeStructure:
    """The age structure in a table of counts or shares, by single years or bands.

    `country` and `year` choose among several in the table.
    """
    tables = read_tables(path, names.WANTED)
    usable = [
        table for table in tables if len(table) and (table.find(names.AGE) or _ages_across(table))
    ]
    if not usable:
        raise InputError(
            f"{path} is not an age table: it needs a column 'age' and a column 'population', with "
            f"rows under them. {described(tables)}"
        )
    if len(usable) > 1:
        warnings.warn(f"{path} holds several age tables: using {usable[0].name}.", stacklevel=2)
    table = usable[0]
    if table.columns[0] not in table.find_all(names.AGE + names.SEX):
        table = table.without_totals()
    table, place = _chosen(table, names.COUNTRY, "country", country)
    table, _ = _chosen(table, names.YEAR, "year", None if year is None else str(year))
    return AgeStructure(place or Path(path).stem, Path(path).name, "not stated", age_bands(table))


def _chosen(
    table: Table, titles: list[str], what: str, choice: str | None
) -> tuple[Table, str | None]:
    column = table.find(titles)
    values = column.ids() if column else pd.Series([], dtype=object)
    found = list(values.dropna().unique())
    if column is None or not found:
        return table, None
    if choice is not None:
        same = [value for value in found if _identity(value) == _identity(choice)]
        if same:
            return table.only(values.isin(same)), same[0]
        # A town's own table may go with a survey of its country.
        if len(found) > 1 or what == "year" or country_code(found[0]):
            raise InputError(
                f"{table.name} has no {what} {choice!r}. {did_you_mean(choice, found[:300])}"
            )
    column.refuse(
        values.notna() & (values != found[0]),
        f"the table has more than one {what} ({some(found)})",
        f"Keep the rows of one, or choose it: --{what} in `interage calibrate --ages`, "
        f"{what}= in `read_age_table`.",
    )
    return table, found[0]


def _identity(name: str) -> str:
    return country_code(name) or name.casefold()


def age_bands(table: Table) -> Floats:
    """The first age, last age and share of each band, in the table of one place and year."""
    if table.find(names.AGE) is None:
        table = _turned(table)
    table = _both_sexes(table)
    age = table.find(names.AGE)
    assert age is not None
    people = _people(table, age)
    is_total = age.cells.map(name_key).isin(names.ALL)
    age.refuse(
        (age.cells == "") & people.notna(), "a number has no age", "Give it one, or delete it."
    )
    bands = age.only(~is_total).age_ranges(_AGE_REMEDY).dropna().assign(people=people)
    if upper := table.find(names.UPPER_LIMIT):
        bands["last"] = upper.only(~is_total).age_ranges(_AGE_REMEDY)["last"].fillna(OLDEST)
    age = age.only(pd.Series(age.cells.index.isin(bands.index), age.cells.index))
    age.refuse(bands["people"].isna(), "this age has no number", "Write 0 if there is nobody.")
    age.refuse(bands["first"] > bands["last"], "the range runs backwards", _AGE_REMEDY)
    if not bands["people"].sum() > 0:
        raise InputError(f"{table.name} counts nobody. Check its column of people.")
    if is_total.any():
        _check_total(table, people[~is_total].sum(), people[is_total].sum())
    elif table.find(names.SHARE) and not table.find(names.COUNT):
        _check_total(table, people.sum(), 100 if people.sum() > 2 else 1)
    sex = table.find(names.SEX)
    if sex and bands.groupby(["first", "last"]).size().nunique() > 1:
        alone = ~bands.duplicated(["first", "last"], keep=False)
        age.refuse(alone, "this age lacks a sex", "If the file is cut short, fetch it again.")
    repeated = bands.assign(sex=sex.cells if sex else "").duplicated(["first", "last", "sex"])
    age.refuse(repeated, "this age is repeated", "Keep the rows of one place, year and variant.")
    return _joined(age, bands)


def _ages_across(table: Table) -> list[Column]:
    def is_age(name: str) -> bool:
        try:
            return bool(age_range(name))
        except ValueError:
            return False

    columns = [column for column in table.columns if is_age(column.name)]
    return columns if len(columns) > 2 else []


def _turned(table: Table) -> Table:
    """A table with a column for each age, as the UN's workbooks have, as a row for each age."""
    across = _ages_across(table)
    sex = table.find(names.SEX)
    sexes = list(sex.cells) if sex else [""] * len(table)
    rows = [(c.name, *pair) for c in across for pair in zip(c.cells, sexes, strict=True)]
    cells = pd.DataFrame(rows, columns=["age", "population", "sex"], dtype="string")
    cells.index += 1
    file, delimiter = f"{table.name} (turned on its side)", across[0].delimiter
    return Table(file, table.header, [Column(file, str(n), cells[n], delimiter) for n in cells])


def _both_sexes(table: Table) -> Table:
    """Rows for both sexes together, if there are any, make those for each sex redundant."""
    sex = table.find(names.SEX)
    if sex is None:
        return table
    together = sex.cells.map(name_key).isin(names.ALL)
    return table.only(together) if together.sum() * 4 >= len(together) else table


def _people(table: Table, age: Column) -> Series:
    male, female = table.find(names.MALE), table.find(names.FEMALE)
    others = [column for column in table.columns if name_key(column.name) not in names.WANTED.keys]
    if total := table.find(names.COUNT):
        return total.numbers()
    if male and female:
        return male.numbers() + female.numbers()
    if share := table.find(names.SHARE):
        return share.numbers()
    if len(others) == 1:
        return others[0].numbers()
    raise InputError(
        f"{table.describe()}. Which counts the people of each {age.name!r}? Name it 'population'."
    )


def _check_total(table: Table, found: float, stated: float) -> None:
    if stated and abs(found / stated - 1) > 0.03:
        raise InputError(
            f"{table.name}: the ages add up to {found:g}, not to {stated:g}. "
            "Check for rows that are missing or counted twice."
        )


def _joined(age: Column, rows: pd.DataFrame) -> Floats:
    """Bands that follow one another without gap or overlap, an open one spread over its years."""
    bands = rows.groupby(["first", "last"], as_index=False)[["people"]].sum()
    first, last, people = bands.to_numpy(dtype=np.float64, copy=True).T
    steps = np.diff(first)
    lower_limits = (
        np.all(first[:-1] == last[:-1])
        and np.any(steps > 1)
        and (
            name_key(age.name) in map(name_key, names.LOWER_LIMIT)
            or (first[0] == 0 and set(steps) <= {1, 4, 5, 10} and np.sum(steps == 1) <= 1)
        )
    )
    if lower_limits:
        last = np.append(first[1:] - 1, OLDEST)
    elif np.all(last[:-1] == first[1:]) and np.all(steps > 0):  # 0-5, 5-10, …
        last[:-1] -= 1

    def after(wrong: np.ndarray) -> Series:
        return rows["first"].isin(first[1:][wrong])

    age.refuse(after(first[1:] <= last[:-1]), "the ages overlap", "Delete any subtotals.")
    gap = (first[1:] > last[:-1] + 1) & (last[:-1] < 99)
    age.refuse(
        after(gap), "the ages just below are missing", "Add them, with 0 if there is nobody."
    )
    result = np.column_stack([first, last, people / people.sum()])
    if last[-1] == OLDEST and first[-1] < OLDEST:
        result = np.vstack([result[:-1], _open_band(int(first[-1]), result[-1, 2])])
    result[:, 2] = result[:, 2].round(8)
    return result


def _open_band(first: int, share: float) -> Floats:
    """The oldest thin out steadily to nobody at 100, or else fill five years."""
    if first >= 95:
        return np.array([[first, min(first + 4, OLDEST), share]])
    ages = np.arange(first, 100)
    return np.column_stack([ages, ages, share * (100 - ages) / np.sum(100 - ages)])
