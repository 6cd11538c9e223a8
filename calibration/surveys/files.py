"""Tell which of a survey's tables is which, and look values up across them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

import pandas as pd

from ...inputs.errors import InputError
from ...inputs.tables.cells import name_key, plain_id
from ...inputs.tables.rows import Wanted
from ...inputs.tables.sources import read_tables
from ...inputs.tables.table import Column, Series, Table, described, some
from ...inputs.text import FilePath
from .columns import Names, age_roles, column_names

_ZENODO_NAME = re.compile(
    r"(.*?)((?:participant|contact|hh|household)s?_(?:common|extra)|sday)(\.\w+)", re.IGNORECASE
)


@dataclass
class SurveyFiles:
    """A table of respondents, a table of contacts, and the tables that add columns to each."""

    names: Names
    people: Table
    contacts: Table
    about_people: list[Table]
    about_contacts: list[Table]
    used: list[Table]

    def column(self, table: Table, role: str) -> Column | None:
        """The first of the table's columns for a role that is not empty."""
        columns = table.find_all(self.names[role])
        return next((column for column in columns if not column.is_empty), None)

    def id_column(self, table: Table) -> Column:
        """The respondents' ids, in a table that has them."""
        return table.find_all(self.names["id"])[0]

    def values(self, main: Table, role: str, parse: Callable[[Column], Series]) -> Series | None:
        """A role's value for each row of `people` or `contacts`, from whichever table has it."""

        def read(table: Table) -> pd.DataFrame | None:
            column = self.column(table, role)
            return parse(column).to_frame(role) if column else None

        found = self.gather(main, read)
        return None if found is None else found[role]

    def gather(
        self, main: Table, read: Callable[[Table], pd.DataFrame | None]
    ) -> pd.DataFrame | None:
        """What `read` finds in the main table or, failing that, in the first that adds to it."""
        if (found := read(main)) is not None:
            return found
        for side in self.about_people if main is self.people else self.about_contacts:
            keys = self._shared_keys(main, side)
            if keys and (found := read(side)) is not None:
                self.note_use(side)
                return self._joined(main, side, keys, found)
        return None

    def note_use(self, table: Table) -> None:
        """Record that a table played a part."""
        if table not in self.used:
            self.used.append(table)

    def _shared_keys(self, main: Table, side: Table) -> list[str]:
        def shared(*roles: str) -> list[str]:
            return [r for r in roles if main.find(self.names[r]) and side.find(self.names[r])]

        if main is self.contacts:
            return shared("id", "contact_id", "wave")
        return shared("id", "wave") if shared("id") else shared("household")

    def _joined(
        self, main: Table, side: Table, keys: list[str], found: pd.DataFrame
    ) -> pd.DataFrame:
        def columns(table: Table) -> list[Column]:
            return [table.find_all(self.names[role])[0] for role in keys]

        ours, theirs = (
            pd.DataFrame(
                {role: column.ids() for role, column in zip(keys, columns(t), strict=True)}
            )
            for t in (main, side)
        )
        if ours.reset_index(drop=True).equals(theirs.reset_index(drop=True)):
            return found.set_axis(ours.index)
        known = theirs.join(found).dropna(subset=keys[:1]).dropna(subset=found.columns, how="all")
        known = known.drop_duplicates()
        columns(side)[0].refuse(
            known.duplicated(keys).reindex(theirs.index, fill_value=False),
            f"this id is repeated with another {some(found.columns)}",
            "Keep one row for each id, or leave this file out.",
        )
        return ours.merge(known, "left", keys).set_axis(ours.index)[found.columns]


def find_survey_files(
    paths: Sequence[FilePath], own_columns: Mapping[str, str], missing: Collection[object]
) -> SurveyFiles:
    """Read the tables and sort them by the columns that they have."""
    names = column_names(own_columns)
    wanted = Wanted([name for usual in names.values() for name in usual], only=True)
    tables = [table for path in _with_companions(paths) for table in read_tables(path, wanted)]
    seen = described(tables)
    for role, columns in own_columns.items():
        keys = {name_key(name) for name in (columns, *columns.split(","))}
        if not any(keys & set(map(name_key, table.header)) for table in tables):
            raise InputError(f"No table has the column {columns!r}, given for {role}. {seen}")
    tables = [_blanked(table.without_totals(), names, missing) for table in _distinct(tables)]

    def having(role: str) -> list[Table]:
        ages = [name for each in age_roles(role) for name in names[each]]
        return [table for table in tables if table.find(names["id"]) and table.find(ages)]

    def best(role: str, candidates: list[Table], what: str, hint: str) -> Table:
        if not candidates:
            raise InputError(
                f"Found no table of {what}s, with the columns {names['id'][0]!r} and "
                f"{names[role][0]!r} or a range of ages. {seen} Give the survey's folder, and "
                f"name columns of your own with --column id=NAME --column {role}=NAME."
            )
        ranks = [_rank(table, hint, names) for table in candidates]
        top = [table for table, rank in zip(candidates, ranks, strict=True) if rank == max(ranks)]
        if len(top) > 1:
            raise InputError(
                f"Found several tables of {what}s: {some(PurePath(t.name).name for t in top)}. "
                "Give the files of one survey."
            )
        if not len(top[0]):
            raise InputError(f"{top[0].name} has a header but no rows. Fetch it again.")
        return top[0]

    contacts = best("contact_age", having("contact_age"), "contact", "contact")
    others = [table for table in having("age") if table is not contacts]
    people = best("age", others, "respondent", "participant|respondent")
    files = SurveyFiles(names, people, contacts, [], [], [people, contacts])
    for table in tables:
        if table not in files.used and len(table) and "timeuse" not in _file_key(table):
            per_contact = table.find(names["contact_id"]) or "contactextra" in _file_key(table)
            (files.about_contacts if per_contact else files.about_people).append(table)
    return files


def _file_key(table: Table) -> str:
    return name_key(PurePath(table.name).name)


def _rank(table: Table, hint: str, names: Names) -> tuple[bool, ...]:
    """Where the columns do not settle which table it is, its name does, or its repeated ids."""
    name = _file_key(table)
    kinds = re.findall("participant|respondent|contact", name)
    named = bool(kinds and re.match(hint, kinds[-1]))
    repeats = not table.find_all(names["id"])[0].cells.is_unique
    return named, "common" in name, "extra" not in name, repeats and hint == "contact"


def _with_companions(paths: Sequence[FilePath]) -> list[Path]:
    """The rest of a Zenodo record, which may hold the country or the diary day."""
    files = [Path(path) for path in paths]
    given = [m for file in files if file.is_file() and (m := _ZENODO_NAME.fullmatch(file.name))]
    parts = {match[2].lower() for match in given}
    for file in files[:]:
        if file.is_file() and (own := _ZENODO_NAME.fullmatch(file.name)):
            for other in sorted(file.parent.iterdir()):
                match = _ZENODO_NAME.fullmatch(other.name)
                if match and match.group(1, 3) == own.group(1, 3) and match[2].lower() not in parts:
                    parts.add(match[2].lower())
                    files.append(other)
    return files


def _distinct(tables: list[Table]) -> list[Table]:
    """Some records hold a file twice, under names that differ in case."""
    kept: list[Table] = []
    for table in tables:
        if not any(_same(table, other) for other in kept):
            kept.append(table)
    return kept


def _same(one: Table, other: Table) -> bool:
    pairs = zip(one.columns, other.columns, strict=True)
    return one.header == other.header and all(a.cells.equals(b.cells) for a, b in pairs)


def _blanked(table: Table, names: Names, missing: Collection[object]) -> Table:
    """The table with the user's codes for a missing age or duration made empty."""
    if not missing:
        return table
    codes = {plain_id(str(code)) for code in missing}
    roles = [*age_roles("age"), *age_roles("contact_age"), "duration", "minutes"]
    roles += ["physical", "home", "work"]
    coded = table.find_all(name for role in roles for name in names[role])
    columns = [
        replace(c, cells=c.cells.mask(c.ids().isin(codes), "")) if c in coded else c
        for c in table.columns
    ]
    return replace(table, columns=columns)
