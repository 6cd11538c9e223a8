"""Read an edge list, with ages beside each tie or in a second table of people."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...inputs.errors import InputError
from ...inputs.saving import from_text_cell
from ...inputs.tables.cells import OLDEST, plain_id
from ...inputs.tables.rows import Wanted
from ...inputs.tables.sources import read_tables
from ...inputs.tables.table import Column, Series, Table, described
from ..network import ELDERLY_OVER, ContactNetwork
from .graphs import check_limits, generation, numbered, simple_ties, years

_ENDS = [("source", "target"), ("from", "to"), ("ego", "alter"), ("u", "v"), ("i", "j"), ("a", "b")]
_ENDS += [(f"{word}1", f"{word}2") for word in ("node", "id", "person")]
_PERSON = ("id", "node", "person", "name", "label")
_TRAITS: dict[str, tuple[Callable[[str], int], str]] = {
    "age": (years, f"not an age from 0 to {OLDEST}"),
    "generation": (generation, "neither 'young' nor 'elderly'"),
}


def _names(end: str, trait: str) -> list[str]:
    return [f"{end} {trait}", f"{trait} {end}", f"{trait} {end[-1]}"][: 2 + end[-1].isdigit()]


_WANTED = Wanted(
    [
        *_PERSON,
        *_TRAITS,
        *(end for pair in _ENDS for end in pair),
        *(name for pair in _ENDS for end in pair for t in _TRAITS for name in _names(end, t)),
    ]
)


def read_edge_list(path: str) -> ContactNetwork:
    """The network in a table of ties, its people sorted so that the order of rows is immaterial."""
    tables = [table.without_totals() for table in read_tables(path, _WANTED)]
    lists = [(t, pair) for t in tables for pair in _ENDS if len(t.find_all(pair)) == 2]
    if len(lists) != 1:
        raise InputError(
            f"{path} must hold one edge list, with the columns source, target, source_age and "
            f"target_age, or be a .graphml or .gexf file. {described(tables)}"
        )
    table, pair = lists[0]
    trait, mentions = _mentions(table, pair, [other for other in tables if other is not table])
    people = _people(trait, mentions)
    source, target = table.find_all(pair)
    for column in dict.fromkeys([source, target, *(who for who, _ in mentions)]):
        unknown = (_places(column, people) < 0) & column.text().notna()
        column.refuse(unknown, f"this person has no {trait}", "Give one.")
    ends = pd.concat([_places(source, people), _places(target, people)], axis=1)
    tied = ends.iloc[:, 1] >= 0
    source.refuse(tied & (ends.iloc[:, 0] < 0), "this tie has no source", "Give one.")
    check_limits(path, len(people), tied.sum())

    values = people["value"].to_numpy(dtype=np.int64)
    ages = values if trait == "age" else None
    elderly = values.astype(bool) if ages is None else ages > ELDERLY_OVER
    ties = simple_ties(ends[tied].to_numpy(), path)
    return ContactNetwork(ties, elderly, ages, tuple(people["label"]))


def _mentions(
    ties: Table, pair: tuple[str, str], others: list[Table]
) -> tuple[str, list[tuple[Column, Column]]]:
    """The trait that the tables give, and each column of people with the column of that trait."""
    for trait in _TRAITS:
        found = [(ties.find([end]), ties.find(_names(end, trait))) for end in pair]
        found += [(table.find(_PERSON), table.find([trait])) for table in others]
        if mentions := [(who, what) for who, what in found if who and what]:
            return trait, mentions
    raise InputError(
        f"{ties.describe()}, but no ages. Add the columns {pair[0]}_age and {pair[1]}_age, or put "
        "it in a folder, zip or workbook with a second table that has the columns id and age."
    )


def _key(cell: str) -> str:
    return plain_id(from_text_cell(cell))


def _places(column: Column, people: pd.DataFrame) -> Series:
    """Each cell's place among the people, or -1."""
    codes, cells = pd.factorize(column.cells)
    places = people.index.get_indexer(pd.Index([_key(cell) for cell in cells], dtype=object))
    return pd.Series(places[codes], column.cells.index)


def _people(trait: str, mentions: list[tuple[Column, Column]]) -> pd.DataFrame:
    """Everyone's `label` and `value` of the trait, indexed by the plain spelling of their id."""
    parse, problem = _TRAITS[trait]
    people = pd.DataFrame({"cell": [], "value": []}, pd.Index([], dtype=object), dtype=object)
    for who, what in mentions:
        values = what.text(parse, float)
        what.refuse(values < 0, problem, "Correct these cells.")
        # Among names, "Nan" or "NA" may be one. Among numbers it is not.
        ids = who.ids()
        among_numbers = all(map(str.isdigit, ids.dropna().unique()))
        nameless = ids.isna() if among_numbers else who.cells == ""
        who.refuse(nameless & values.notna(), "this row's person has no id", "Give them one.")
        rows = pd.DataFrame({"cell": who.cells, "value": values}).dropna().drop_duplicates()
        keys = rows["cell"].map(_key).astype(object)
        people = pd.concat([people, rows.astype(object).set_axis(pd.Index(keys, dtype=object))])
        people = people[~people.index.duplicated()]
        differs = rows["value"] != keys.map(people["value"])
        who.refuse(
            differs.reindex(who.cells.index, fill_value=False),
            f"another row gives this person another {trait}",
            "Give each person one.",
        )
    labels = list(numbered(list(people.index)))
    if labels and isinstance(labels[0], str):
        labels = [from_text_cell(cell) for cell in people["cell"]]
    return people.assign(label=pd.Series(labels, people.index, dtype=object)).sort_values("label")
