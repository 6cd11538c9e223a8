"""Keep a command from writing over a file that it reads, under whatever name."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

Outputs = Callable[[], Iterable[Path]]

_guard: ContextVar[tuple[set[Path], Outputs] | None] = ContextVar("guard", default=None)


@contextmanager
def inputs_protected(outputs: Outputs) -> Iterator[None]:
    """`outputs` gives the files known to be coming, so that a clash shows before any work."""
    token = _guard.set((set(), outputs))
    try:
        yield
    finally:
        _guard.reset(token)


def note_input(path: str | os.PathLike[str]) -> None:
    if (guard := _guard.get()) and Path(path) not in guard[0]:
        guard[0].add(Path(path))
        for output in guard[1]():
            check_output(output)


def check_output(path: Path) -> None:
    guard = _guard.get()
    for read in guard[0] if guard else ():
        with suppress(OSError):  # there is no such file yet
            if path.resolve().samefile(read):  # resolved, for a path through a folder to be made
                raise InputError(
                    f"Writing {path} would overwrite {read}, which this command reads. "
                    "Write to another file or folder."
                )
