"""Stata and SPSS files read like the same table in CSV."""

import gzip
import io
import sys

import pandas as pd
import pyreadstat
import pytest
from surveys import saved

from interage.inputs.errors import InputError
from interage.inputs.tables import frames
from interage.inputs.tables.rows import Wanted
from interage.inputs.tables.sources import read_tables

WANTED = Wanted(["id", "age", "town"], only=True)
FRAME = pd.read_csv(io.StringIO("id,age,town,other\n16777217,1,Zürich,0\n2,2,,0\n3,9,b,0\n4,,b,0"))
LABELS = {"age": {1: "0-17", 2: "18+", 8: "Don't know", 9: "Don't know"}}
WRITERS = {
    "old.dta": lambda path: FRAME.to_stata(path, write_index=False, value_labels=LABELS),
    "new.DTA": lambda path: pyreadstat.write_dta(FRAME, str(path), variable_value_labels=LABELS),
    "plain.sav": lambda path: pyreadstat.write_sav(FRAME, str(path), variable_value_labels=LABELS),
    "packed.zsav": lambda path: pyreadstat.write_sav(
        FRAME, str(path), variable_value_labels=LABELS, compress=True
    ),
}


@pytest.fixture(params=WRITERS)
def path(request, tmp_path):
    WRITERS[request.param](tmp_path / request.param)
    return tmp_path / request.param


def test_codes_are_kept_and_labels_give_the_ages(path):
    packed = saved(path.with_name(f"{path.name}.gz"), gzip.compress(path.read_bytes()))
    tables = read_tables(path.parent, WANTED)
    assert [table.name for table in tables] == [str(path), str(packed)]
    for table in tables:
        assert {column.name: list(column.cells) for column in table.columns} == {
            "id": ["16777217", "2", "3", "4"],
            "age": ["1", "2", "", ""],
            "town": ["Zürich", "", "b", "b"],
        }
        ages = table.find(["age"]).age_ranges("")
        assert ages.dropna().to_numpy().tolist() == [[0, 17], [18, 120]]


def test_a_file_that_is_cut_short(path):
    content = path.read_bytes()
    with pytest.raises(InputError, match=r"cannot be read as (a Stata|an SPSS) file.*cut short"):
        read_tables(saved(path, content[: len(content) // 2]), WANTED)


def test_a_file_that_crashes_the_spss_library(tmp_path):
    pyreadstat.write_sav(FRAME[["id", "age", "other"]], str(path := tmp_path / "s.sav"))
    content = bytearray(path.read_bytes())
    content[212] = 10  # the second variable claims to be text, and wider than its place
    with pytest.raises(InputError, match="cannot be read as an SPSS file"):
        read_tables(saved(path, bytes(content)), WANTED)


def test_too_many_cells(path, monkeypatch):
    monkeypatch.setattr(frames, "MOST_CELLS", 15)
    with pytest.raises(InputError, match="over 15 cells"):
        read_tables(path, WANTED)


def test_spss_without_its_library(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(InputError, match=r"pip install 'interage\[spss\]'"):
        read_tables(saved(tmp_path / "s.sav", "$FL2"), WANTED)
