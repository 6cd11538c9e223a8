"""Wall time and memory of whole commands, on all cores, in turns with the first release.

Give a command to try another, such as `reproduce --scale paper --engine compiled`.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping

import pandas as pd
import psutil
from release import COMMIT, released_environment

COMMANDS = ["--help", "run countries"]
ROUNDS = 15


def resident_megabytes(process: psutil.Process) -> float:
    """Of the process and its workers together; shared libraries count once for each."""
    try:
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / 1e6
    except psutil.NoSuchProcess:
        return 0


def measure(arguments: list[str], environment: Mapping[str, str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0.0
        command = [sys.executable, "-m", "interage.cli", *arguments]
        process = psutil.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process))
            time.sleep(min((time.perf_counter() - start) / 100, 0.25))
        taken = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            sys.exit(output.read())
    return {"seconds": taken, "MB": peak}


def main() -> None:
    commands, rounds = ([sys.argv[1:]], 1) if sys.argv[1:] else (map(shlex.split, COMMANDS), ROUNDS)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with released_environment() as released:
        versions = {"today": dict(os.environ), COMMIT: released}
        for environment in versions.values():
            measure(["run", "countries"], environment)  # compiles
        for arguments in commands:
            turns = [
                pd.DataFrame({name: measure(arguments, one) for name, one in versions.items()})
                for _ in range(rounds)
            ]
            table = pd.concat(turns).assign(ratio=lambda both: both["today"] / both[COMMIT])
            print(f"interage {shlex.join(arguments)}: the median of {rounds}")
            print(table.groupby(level=0).median().round(2).to_string(), end="\n\n")


if __name__ == "__main__":
    main()
