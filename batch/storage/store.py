"""A folder of results, written network by network, that survives a crash at any moment."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from ...inputs.errors import InputError
from ...inputs.saving import UNFINISHED, save_text, saving, to_csv
from ..experiment import Experiment
from .manifest import INPUTS, MANIFEST, describe, read_manifest

TABLES = ("networks", "by_age", "by_day", "runs")
RUNS_CSV = "runs.csv"
_LOCK = ".lock"
_ROWS_AT_ONCE, _PARTS_AT_ONCE = 20_000, 200


def part_path(folder: Path, table: str, number: int) -> Path:
    return folder / table / f"{number:08d}.parquet"


def finished_parts(folder: Path, parts: int) -> list[int]:
    """Those of which every table is there, and ends as a whole Parquet file does."""
    stems = (path.stem for path in (folder / TABLES[-1]).glob("*.parquet"))
    numbers = sorted(int(stem) for stem in stems if stem.isdecimal() and int(stem) < parts)
    return [n for n in numbers if all(_is_whole(part_path(folder, table, n)) for table in TABLES)]


def read_part(folder: Path, table: str, number: int) -> pa.Table:
    path = part_path(folder, table, number)
    try:
        with pq.ParquetFile(path) as file:
            return file.read(use_threads=False)
    except (OSError, pa.ArrowException):
        raise InputError(f"{path} is damaged. Delete it, and run the sweep again.") from None


def join(parts: Iterable[pa.Table]) -> pa.Table:
    """A subclass's own column may be whole numbers in one part and fractions in another."""
    return pa.concat_tables(parts, promote_options="permissive")


def _is_whole(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            file.seek(-4, os.SEEK_END)
            return file.read() == b"PAR1"
    except OSError:
        return False


class Store:
    """The writing side of a folder. Nothing is written until a network has finished."""

    def __init__(self, folder: Path, experiment: Experiment) -> None:
        self.folder = folder
        self.manifest, self._inputs = describe(experiment)

    @contextmanager
    def claim(self) -> Iterator[list[int]]:
        """Hold the folder against other processes, and yield the parts that are finished."""
        self._refuse_other_content()
        lock = FileLock(self.folder / _LOCK, blocking=False)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(
                f"Another process is writing to {self.folder}. Wait for it, or use another folder."
            ) from None
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.folder}: {error.strerror}. Use another folder."
            ) from None
        try:
            self._refuse_other_content()  # it may have been written before we had the lock
            for place in (".", INPUTS, *TABLES):
                for leftover in (self.folder / place).glob(f"{UNFINISHED}*"):
                    leftover.unlink()
            finished = finished_parts(self.folder, self.manifest["parts"])
            if 0 < len(finished) < self.manifest["parts"]:
                self._warn_of_other_versions()
            yield finished
        finally:
            lock.release()

    def write(self, number: int, tables: Mapping[str, pa.Table]) -> None:
        if not (self.folder / MANIFEST).exists():
            save_text(json.dumps(self.manifest, indent=2) + "\n", self.folder / MANIFEST)
        for name, save in self._inputs.items():
            if not (self.folder / INPUTS / name).exists():
                save(self.folder / INPUTS / name)
        for table in TABLES:
            with saving(part_path(self.folder, table, number)) as scratch:
                pq.write_table(tables[table], scratch, compression="zstd")

    def write_runs_csv(self) -> None:
        """A few rows at a time, so that memory stays flat."""
        parts = self.manifest["parts"]
        step = min(max(_ROWS_AT_ONCE * parts // self.manifest["runs"], 1), _PARTS_AT_ONCE)
        with (
            saving(self.folder / RUNS_CSV) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            for first in range(0, parts, step):
                numbers = range(first, min(first + step, parts))
                pieces = [read_part(self.folder, "runs", number) for number in numbers]
                rows = join(pieces).to_pandas()
                file.write(to_csv(rows, header=first == 0))

    def _refuse_other_content(self) -> None:
        if (self.folder / MANIFEST).exists():
            theirs, ours = read_manifest(self.folder)["experiment"], self.manifest["experiment"]
            theirs, ours = (
                side | side["parameters"] | {"parameters": 0} for side in (theirs, ours)
            )
            differing = [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
            if differing or ours.keys() != theirs.keys():
                raise InputError(
                    f"{self.folder} holds another experiment, which differs in "
                    f"{', '.join(differing or ours.keys() ^ theirs.keys())}. Use another folder."
                )
            return
        for name in (RUNS_CSV, INPUTS, *TABLES):
            if (self.folder / name).exists():
                raise InputError(
                    f"{self.folder} already holds {name}, but no {MANIFEST} to show that it "
                    "belongs to this experiment. Use another folder."
                )

    def _warn_of_other_versions(self) -> None:
        theirs, ours = read_manifest(self.folder)["packages"], self.manifest["packages"]
        for package in ("interage", "numpy"):  # the only ones that can change a draw
            if theirs.get(package) != ours[package]:
                warnings.warn(
                    f"{self.folder} was begun with {package} {theirs.get(package)}, and is "
                    f"resumed with {ours[package]}.",
                    stacklevel=2,
                )
