"""Write a folder of results, network by network, so that it survives a crash at any moment."""

import copy
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
from filelock import FileLock, Timeout

from ...inputs.errors import InputError, warn
from ...inputs.saving import UNFINISHED, save_bytes, save_text, saving, to_csv, writing
from ..experiment import Experiment
from ..own_code import OwnCode
from .folder import (
    CHECKSUMS,
    FAILED,
    TABLES,
    Folder,
    as_parquet,
    checksum,
    checksum_lines,
    join,
    part_name,
)
from .growth import RUNS_CSV, finish_growing, grow
from .manifest import GROWING, INPUTS, MANIFEST, VERSION, describe, save_manifest, spread_at_zero
from .sameness import (
    Rerun,
    digests_compare,
    keep_labels,
    refuse_another_experiment,
    refuse_other_outcomes,
)

_LOCK = ".lock"
_ROWS_AT_ONCE, _PARTS_AT_ONCE = 20_000, 200


class Store:
    """The writing side of a folder. Nothing is written to a new one until a run has finished."""

    def __init__(self, path: Path, experiment: Experiment) -> None:
        self.path, self._experiment = path, experiment
        self.manifest, self._inputs = describe(experiment)
        self._unsaved_failures: dict[int, str] = {}
        self._older_columns: set[str] = set()

    @contextmanager
    def claim(self, rerun: Rerun) -> Iterator[list[int]]:
        """Hold the folder against other processes, and yield the parts that are finished."""
        if not (self.path / GROWING).exists():
            self._open()  # a folder that is refused does not even get a lock
        lock = FileLock(self.path / _LOCK, blocking=False)
        with writing(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except Timeout:
                raise InputError(
                    f"Another process is writing to {self.path}. "
                    "Wait for it, or use another folder."
                ) from None
        try:
            with writing(self.path):
                finish_growing(self.path)
                for place in (".", INPUTS, FAILED, *TABLES):
                    for leftover in (self.path / place).glob(f"{UNFINISHED}*"):
                        leftover.unlink()
            folder = self._open()
            finished = [] if folder is None else self._take_over(folder, rerun)
            try:
                yield finished
            finally:
                if self._forget_running_state() and (self.path / MANIFEST).exists():
                    save_manifest(self.manifest, self.path)
        finally:
            lock.release()

    def write(self, number: int, tables: Mapping[str, pa.Table], failures: str) -> None:
        """Store a task's tables, if any of it ran, and the reasons for what did not."""
        if failures:
            self._unsaved_failures[number] = failures
        if not (self.path / MANIFEST).exists():
            if not tables:
                return
            self._forget_running_state()
            save_manifest(self.manifest, self.path)
            self._save_inputs(Folder(self.path))
        with writing(self.path):
            # `runs` goes first and comes back last, so that a part with it is whole.
            (self.path / part_name("runs", number)).unlink(missing_ok=True)
            (self.path / part_name(FAILED, number)).unlink(missing_ok=True)
        while self._unsaved_failures:
            failed, text = self._unsaved_failures.popitem()
            save_text(text, self.path / part_name(FAILED, failed))
        if tables:
            self._warn_of_new_columns(tables["runs"])
            self._save({part_name(table, number): as_parquet(tables[table]) for table in TABLES})

    def write_runs_csv(self) -> None:
        """A few rows at a time, so that memory stays flat, under the columns of all parts."""
        folder = Folder(self.path)
        parts, columns = folder.parts(), pa.table({})
        step = _ROWS_AT_ONCE * self.manifest["parts"] // self.manifest["runs"]
        step = min(max(step, 1), _PARTS_AT_ONCE)
        while True:
            begun_with = None
            with (
                saving(self.path / RUNS_CSV) as scratch,
                scratch.open("w", encoding="utf-8", newline="") as file,
            ):
                for first in range(0, len(parts), step):
                    pieces = [folder.read("runs", n) for n in parts[first : first + step]]
                    rows = join([columns, *pieces])
                    columns = rows.schema.empty_table()
                    begun_with = begun_with or rows.column_names
                    file.write(to_csv(rows.to_pandas(), header=first == 0))
            if begun_with in (None, columns.column_names):
                return

    def _save(self, files: dict[str, bytes]) -> None:
        lines = checksum_lines({name: checksum(content) for name, content in files.items()})
        with writing(self.path / CHECKSUMS), (self.path / CHECKSUMS).open("ab") as file:
            file.write(lines.encode())
            file.flush()
            os.fsync(file.fileno())
        for name, content in files.items():
            save_bytes(content, self.path / name)

    def _save_inputs(self, folder: Folder) -> None:
        for file, save in self._inputs.items():
            if not folder.is_intact(name := f"{INPUTS}/{file}"):
                scratch = self.path / INPUTS / f"{UNFINISHED}{file}"
                save(scratch)
                self._save({name: scratch.read_bytes()})
                scratch.unlink()

    def _open(self) -> Folder | None:
        """The folder, if it holds this experiment, or None if it holds nothing of ours yet."""
        with writing(self.path):
            held = [
                name
                for name in (MANIFEST, RUNS_CSV, CHECKSUMS, INPUTS, FAILED, *TABLES)
                if (self.path / name).exists()
            ]
        if MANIFEST in held:
            folder = Folder(self.path)
            refuse_another_experiment(folder, self.manifest)
            return folder
        for name in held:
            raise InputError(
                f"{self.path} already holds {name}, but no {MANIFEST} to show that it "
                "belongs to this experiment. Use another folder."
            )
        return None

    def _take_over(self, folder: Folder, rerun: Rerun) -> list[int]:
        """Bring the folder to this experiment's size, and give the parts that need no redoing."""
        theirs, numbering = folder.manifest, self._experiment.numbering
        intact = self._intact_parts(folder)
        keep_labels(folder, self._experiment, intact)
        kept = sorted({*intact} - {*folder.failed_parts(), *self._spread_at_zero(folder, intact)})
        if digests_compare(theirs, self.manifest):
            self.manifest["code"] = copy.deepcopy(theirs["code"])
        elif kept and self.manifest["code"]["digests"]:
            refuse_other_outcomes(folder, self._experiment, kept[0], rerun)
        if 0 < len(kept) < numbering.tasks:
            self._warn_of_other_versions(theirs["packages"])
        if kept and theirs["version"] < VERSION:
            self._older_columns = set(folder.read("runs", kept[0]).column_names)
        self.manifest["packages"] = theirs["packages"]
        self.manifest["experiment"] = theirs["experiment"] | {"networks": numbering.networks}
        if theirs["version"] < VERSION or folder.numbering.networks != numbering.networks:
            with writing(self.path):
                grow(folder, kept, self.manifest, numbering)
        else:
            if theirs["code"] != self.manifest["code"]:
                save_manifest(self.manifest, self.path)
            # Without the lines of what will be redone, or one that a crash cut short.
            stay = {part_name(table, number) for number in intact for table in TABLES}
            stay |= {f"{INPUTS}/{file}" for file in self._inputs}
            lines = {name: one for name, one in (folder.checksums or {}).items() if name in stay}
            save_text(checksum_lines(lines), self.path / CHECKSUMS)
        self._save_inputs(Folder(self.path))
        return [numbering.same_task(folder.numbering, number) for number in kept]

    def _intact_parts(self, folder: Folder) -> list[int]:
        parts = folder.parts()
        names = {part_name(table, number): number for number in parts for table in TABLES}
        damaged = [name for name in names if not folder.is_intact(name)]
        if damaged:
            others = f", as are {len(damaged) - 1:,} more files" if len(damaged) > 1 else ""
            warn(UserWarning(f"{self.path / damaged[0]} is damaged{others}. Its runs are redone."))
        return sorted({*parts} - {names[name] for name in damaged})

    def _spread_at_zero(self, folder: Folder, parts: list[int]) -> list[int]:
        if not spread_at_zero(folder.manifest):
            return []
        wrong = [n for n in parts if 0 in folder.read("runs", n)["transmission"].to_pylist()]
        if wrong:
            message = (
                f"{self.path} was begun with a release in which transmission=0 still spread. "
                "The networks with such runs are redone."
            )
            warn(UserWarning(message))
        return wrong

    def _warn_of_other_versions(self, theirs: dict[str, str]) -> None:
        ours = self.manifest["packages"]
        for package in ("interage", "numpy"):  # the only ones that can change a draw
            if theirs.get(package) != ours[package]:
                message = (
                    f"{self.path} was begun with {package} {theirs.get(package)}, and is "
                    f"resumed with {ours[package]}."
                )
                warn(UserWarning(message))

    def _warn_of_new_columns(self, runs: pa.Table) -> None:
        if self._older_columns and (new := sorted({*runs.column_names} - self._older_columns)):
            self._older_columns = set()
            message = (
                f"{self.path} was begun with an earlier release, so its earlier runs have no "
                f"{', '.join(new)}. To have that for every run, use another folder."
            )
            warn(UserWarning(message))

    def _forget_running_state(self) -> bool:
        """What the runs themselves change, such as a cache or a counter, is not a setting."""
        digests, now = self.manifest["code"]["digests"], OwnCode(self._experiment).digests
        changed = [
            name for name in digests | now if digests.get(name, "") not in (now.get(name), None)
        ]
        digests |= dict.fromkeys(changed)
        return bool(changed)
