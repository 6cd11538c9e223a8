"""The first release, to time beside today's code in one run and with the same libraries."""

import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "755806f"
FOLDERS = ["calibration", "networks", "agents", "models", "batch", "viz", "cli"]


@contextmanager
def released_environment() -> Iterator[dict[str, str]]:
    """Variables under which a new Python imports the release. Its first run compiles."""
    archive = subprocess.run(
        ["git", "archive", "--prefix=interage/", COMMIT, *FOLDERS],
        cwd=Path(__file__).parents[1],
        stdout=subprocess.PIPE,
        check=True,
    ).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        (Path(folder) / "interage" / "__init__.py").touch()
        yield os.environ | {"PYTHONPATH": folder}
