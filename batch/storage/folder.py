"""Read a folder of results: which parts it holds, and whether they are as they were written."""

import hashlib
import io
import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...inputs.errors import InputError
from ..experiment import Numbering
from .manifest import read_manifest

TABLES = ("networks", "by_age", "by_day", "runs")
CHECKSUMS = "checksums.txt"
FAILED = "failed"
PARTS = "[0-9]" * 8
_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})  (\w+/\w+\.\w+)$", re.MULTILINE)


class Folder:
    """A part is one task's four tables. Version 1 has no checksums, and its files are trusted."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = manifest = read_manifest(path)
        networks, parts = manifest["experiment"]["networks"], manifest["parts"]
        sizes = manifest.get("part_sizes") or np.full(parts // networks, manifest["runs"] // parts)
        self.numbering = Numbering(np.asarray(sizes), networks)
        self.checksums = read_checksums(path) if manifest["version"] > 1 else None

    def parts(self) -> list[int]:
        """Those of which every table is there, and ends as a whole Parquet file does."""
        return [
            number
            for number in self._numbers(TABLES[-1], "parquet")
            if all(_is_whole(self.path / part_name(table, number)) for table in TABLES)
        ]

    def failed_parts(self) -> list[int]:
        """Those in which some combination, or every one, could not be run."""
        return self._numbers(FAILED, "txt")

    def is_intact(self, name: str) -> bool:
        return self._content(name) is not None

    def verified(self, name: str) -> bytes:
        content = self._content(name)
        if content is None:
            raise InputError(
                f"{self.path / name} is damaged: it is missing, or does not match {CHECKSUMS}. "
                "Run the same sweep again, which redoes what is damaged."
            )
        return content

    def read(self, table: str, number: int) -> pa.Table:
        name = part_name(table, number)
        content = self.verified(name)
        try:
            with pq.ParquetFile(pa.BufferReader(content)) as file:
                return file.read(use_threads=False)
        except (OSError, ValueError, pa.ArrowException):
            raise InputError(
                f"{self.path / name} is damaged. Delete it, and run the sweep again."
            ) from None

    def read_as(self, numbering: Numbering, table: str, number: int) -> pa.Table:
        """A part as it is numbered in the same experiment with more networks, or fewer."""
        stored = self.numbering.same_task(numbering, number)
        part = self.read(table, stored)
        shift = numbering.runs_of(number).start - self.numbering.runs_of(stored).start
        if table == "networks" or not shift:
            return part
        return part.set_column(0, "run", pa.array(part["run"].to_numpy() + shift))

    def _numbers(self, place: str, suffix: str) -> list[int]:
        numbers = (int(path.stem) for path in (self.path / place).glob(f"{PARTS}.{suffix}"))
        return sorted(number for number in numbers if number < self.numbering.tasks)

    def _content(self, name: str) -> bytes | None:
        try:
            content = (self.path / name).read_bytes()
        except OSError:
            return None
        intact = self.checksums is None or self.checksums.get(name) == checksum(content)
        return content if intact else None


def part_name(table: str, number: int) -> str:
    return f"{table}/{number:08d}.{'txt' if table == FAILED else 'parquet'}"


def as_parquet(table: pa.Table) -> bytes:
    file = io.BytesIO()
    pq.write_table(table, file, compression="zstd")
    return file.getvalue()


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def checksum_lines(checksums: dict[str, str]) -> str:
    """As `sha256sum` writes them."""
    return "".join(f"{digest}  {name}\n" for name, digest in checksums.items())


def read_checksums(folder: Path) -> dict[str, str]:
    """A file's last line counts, and a line that was cut short does not."""
    try:
        text = (folder / CHECKSUMS).read_text("ascii", "replace")
    except OSError:
        return {}
    return {name: digest for digest, name in _CHECKSUM_LINE.findall(text)}


def join(parts: Iterable[pa.Table]) -> pa.Table:
    """Keep every column, though a subclass's own may be missing from a part or of another type."""
    parts = list(parts)
    try:
        return pa.concat_tables(parts, promote_options="permissive")
    except (pa.ArrowTypeError, pa.ArrowInvalid):
        for name in {name for part in parts for name in part.column_names}:
            holders = [place for place, part in enumerate(parts) if name in part.column_names]
            columns = _of_one_type([parts[place].select([name]) for place in holders])
            for place, column in zip(holders, columns, strict=True):
                at = parts[place].column_names.index(name)
                parts[place] = parts[place].set_column(at, name, column)
        return pa.concat_tables(parts, promote_options="permissive")


def _of_one_type(tables: list[pa.Table]) -> list[pa.Array]:
    """Flags among numbers become numbers, and any other mixture becomes text."""
    columns = [table.column(0) for table in tables]
    try:
        pa.concat_tables(tables, promote_options="permissive")
    except (pa.ArrowTypeError, pa.ArrowInvalid):
        numeric = re.compile("bool|null|u?int|float|double")
        if all(numeric.match(str(column.type)) for column in columns):
            return [column.cast(pa.float64(), safe=False) for column in columns]
        cells = (column.to_pylist() for column in columns)
        return [pa.array([c if c is None else str(c) for c in one], pa.string()) for one in cells]
    return columns


def _is_whole(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            file.seek(-4, os.SEEK_END)
            return file.read() == b"PAR1"
    except OSError:
        return False
