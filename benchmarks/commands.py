"""Wall time and memory of whole commands, on all cores. Give a command to try another."""

import shlex
import subprocess
import sys
import tempfile
import time

import psutil

COMMANDS = ["--help", "run countries", "reproduce countries --scale paper"]


def resident_megabytes(process: psutil.Process) -> float:
    """Of the process and its workers together; shared libraries count once for each."""
    try:
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / 1e6
    except psutil.NoSuchProcess:
        return 0


def measure(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0.0
        command = [sys.executable, "-m", "interage.cli", *arguments]
        process = psutil.Popen(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process))
            time.sleep(min((time.perf_counter() - start) / 20, 0.25))
        taken = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            sys.exit(output.read())
    print(f"{taken:8.2f} s {peak:6.0f} MB  interage {shlex.join(arguments)}")


if __name__ == "__main__":
    for arguments in [sys.argv[1:]] if sys.argv[1:] else map(shlex.split, COMMANDS):
        measure(arguments)
