"""Spare short-lived models the garbage collector's passes, which take a fifth of a run."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SMALL_WORLD = 10_000


@contextmanager
def collection_paused(people: int = 0) -> Iterator[None]:
    """Objects made meanwhile stay young, and so are cheap to free.

    Up to ten finished models may then await collection, so a large world is not paused for.
    """
    pause = gc.isenabled() and people <= _SMALL_WORLD
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
