"""Give a folder a new manifest, with more networks or in today's format, safely against a crash.

More networks shift the numbers of parts and runs. What changes is first written to a folder of its
own, the manifest last. Until then the old results stand; from then on the move can be finished.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path

from ...inputs.saving import save_bytes, save_text
from ..experiment import Numbering
from .folder import (
    CHECKSUMS,
    FAILED,
    PARTS,
    TABLES,
    Folder,
    as_parquet,
    checksum,
    checksum_lines,
    part_name,
    read_checksums,
)
from .manifest import GROWING, MANIFEST, Manifest, save_manifest

RUNS_CSV = "runs.csv"


def grow(old: Folder, kept: Iterable[int], manifest: Manifest, numbering: Numbering) -> None:
    stage = old.path / GROWING
    checksums = {}
    for stored in kept:
        number = numbering.same_task(old.numbering, stored)
        for table in TABLES:
            name = part_name(table, number)
            if number == stored:
                content = old.verified(name)
            else:
                content = as_parquet(old.read_as(numbering, table, number))
                save_bytes(content, stage / name)
            checksums[name] = checksum(content)
    inputs = {name: one for name, one in (old.checksums or {}).items() if name.startswith("inputs")}
    save_text(checksum_lines(inputs | checksums), stage / CHECKSUMS)
    save_manifest(manifest, stage)
    finish_growing(old.path)


def finish_growing(folder: Path) -> None:
    """Complete a move that was begun, or clear away one that was only being prepared."""
    stage = folder / GROWING
    if (stage / MANIFEST).exists():
        for file in [*stage.glob(f"*/{PARTS}.parquet"), *stage.glob(CHECKSUMS)]:
            file.replace(folder / file.relative_to(stage))
        kept = read_checksums(folder)
        outdated = [folder / RUNS_CSV, *folder.glob(f"{FAILED}/{PARTS}.txt")]
        outdated += [file for table in TABLES for file in folder.glob(f"{table}/{PARTS}.parquet")]
        for file in outdated:
            if file.relative_to(folder).as_posix() not in kept:
                file.unlink(missing_ok=True)
        (stage / MANIFEST).replace(folder / MANIFEST)
    if stage.exists():
        shutil.rmtree(stage)
