"""Keep a study's runs beside its report, so that a reproduction resumes and grows study by study.

A folder of results has files for each network, which is too slow for the studies' tens of
thousands. Here a file holds a block of them.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ... import agents, calibration, models, networks
from ...inputs.errors import InputError
from ...inputs.saving import save_text, saving
from .. import engines
from ..storage.folder import join
from ..storage.manifest import describe
from ..storage.results import Results
from .planner import Cases, Experiments, Planner

RUNS = "runs"
FORMAT, VERSION = "interage study", 1
_ABOUT = "study.json"
_TASKS_A_BLOCK = 25


class KeptStudy:
    """One study at one scale and seed. What its folder holds counts only for these experiments."""

    def __init__(self, report: Path, name: str, plan: Planner, experiments: Experiments) -> None:
        self.name, self.plan, self.experiments = name, plan, experiments
        self.folder = report / RUNS / f"{name}-{plan.scale}-{plan.seed}"
        designs = {case: describe(one)[0]["experiment"] for case, one in experiments.items()}
        self._design = _digest(json.dumps(designs).encode())
        about = _read_about(self.folder)
        self._about = about if about.get("design") == self._design else {}
        self._waiting: dict[tuple[str, int], dict[int, dict[str, pa.Table]]] = defaultdict(dict)

    @property
    def engines(self) -> list[str]:
        """Those that made its runs."""
        return list(self._about.get("engines", []))

    @property
    def checked(self) -> int:
        """How many runs came out the same as agents; none until the study is finished."""
        return int(self._about.get("checked", 0))

    def open(self) -> dict[str, set[int]]:
        """Drop what other experiments or other code made, and give each case's finished tasks."""
        if self._about.get("code") != _code_digest():
            self.clear()
        return {case: self._finished(case) for case in self.experiments}

    def clear(self) -> None:
        self._about = {"design": self._design, "code": _code_digest()}
        (self.folder / _ABOUT).unlink(missing_ok=True)
        for path in self.folder.glob("*.parquet"):
            path.unlink()

    def is_whole(self) -> bool:
        finished = (len(self._finished(case)) == e.tasks for case, e in self.experiments.items())
        return self.checked > 0 and all(finished)

    def add(self, case: str, task: int, tables: dict[str, pa.Table], engine: str) -> None:
        block = task // _TASKS_A_BLOCK
        self._waiting[case, block][task] = tables
        if len(self._waiting[case, block]) < len(self._tasks_of(case, block)):
            return
        if self.checked or engine not in self.engines:
            self.note(engines=sorted({*self.engines, engine}), checked=0)
        parts = [part for _, part in sorted(self._waiting.pop((case, block)).items())]
        for table in self._tables_of(case):
            with saving(self._path(case, block, table)) as scratch:
                rows = join([part[table] for part in parts]).combine_chunks()
                pq.write_table(rows, scratch, compression="zstd", write_page_checksum=True)

    def note(self, **facts: Any) -> None:
        self._about |= facts
        heading = {"format": FORMAT, "version": VERSION, "study": self.name, **vars(self.plan)}
        save_text(json.dumps(heading | self._about, indent=2) + "\n", self.folder / _ABOUT)

    def results(self) -> Cases:
        """Tables are read when first used, and held only as long as the caller holds these."""
        return {case: self._results(case) for case in self.experiments}

    def _results(self, case: str) -> Results:
        return Results(partial(self._read, case), lambda: self.experiments[case])

    def _read(self, case: str, table: str) -> Iterator[pa.Table]:
        for block in self._blocks(case):
            path = self._path(case, block, table)
            try:
                with pq.ParquetFile(path, page_checksum_verification=True) as file:
                    yield file.read(use_threads=False)
            except (OSError, pa.ArrowException):
                raise InputError(f"{path} is damaged. Delete it, and run again.") from None

    def _finished(self, case: str) -> set[int]:
        return {
            task
            for block in self._blocks(case)
            if all(self._path(case, block, table).is_file() for table in self._tables_of(case))
            for task in self._tasks_of(case, block)
        }

    def _blocks(self, case: str) -> range:
        return range(-(-self.experiments[case].tasks // _TASKS_A_BLOCK))

    def _tasks_of(self, case: str, block: int) -> range:
        return range(self.experiments[case].tasks)[block * _TASKS_A_BLOCK :][:_TASKS_A_BLOCK]

    def _tables_of(self, case: str) -> tuple[str, ...]:
        details = ("networks", "by_age", "by_day") if self.experiments[case].detailed else ()
        return *details, "runs"

    def _path(self, case: str, block: int, table: str) -> Path:
        return self.folder / f"{case or self.name}-{table}-{block:04d}.parquet"


def finished_plans(report: Path, name: str) -> list[Planner]:
    """The scales and seeds at which a report's folder holds a study."""
    abouts = map(_read_about, sorted((report / RUNS).glob(f"{name}-*")))
    return [Planner(about["scale"], about["seed"]) for about in abouts if about.get("checked")]


def _read_about(folder: Path) -> dict[str, Any]:
    """Nothing if it is missing or damaged, so that the study is run again."""
    try:
        about: dict[str, Any] = json.loads((folder / _ABOUT).read_bytes())
        newer = about["version"] > VERSION
        whole = about["format"] == FORMAT and {"scale", "seed"} <= about.keys()
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if newer:
        raise InputError(
            f"{folder} is in format version {about['version']}, and this release reads up to "
            f"{VERSION}. Upgrade interage, or use another folder."
        )
    return about if whole else {}


@cache
def _code_digest() -> str:
    """Of everything that decides an outbreak, so that an edit to a model is never passed over."""
    folders = [Path(p.__path__[0]) for p in (agents, calibration, models, networks, engines)]
    files = (path for folder in folders for path in sorted(folder.rglob("*")))
    return _digest(b"".join(path.read_bytes() for path in files if path.suffix in (".py", ".json")))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
