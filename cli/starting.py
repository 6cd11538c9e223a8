"""Load a command's libraries sooner, when the process is our own."""

import gc
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

_search_for_module = inspect.getmodule


@contextmanager
def starting_up() -> Iterator[None]:
    """Libraries are never garbage, yet the collector would walk them on import and on exit."""
    if "numpy" in sys.modules or not gc.isenabled():  # called from someone else's program
        yield
        return
    gc.disable()
    inspect.getmodule = _module_of  # type: ignore[assignment]
    try:
        yield
    finally:
        inspect.getmodule = _search_for_module
        gc.freeze()
        gc.enable()


def _module_of(thing: object, filename: str | None = None) -> ModuleType | None:
    """Mesa's import inspects the stack, and `inspect` searches every module for each frame."""
    if inspect.isframe(thing):
        return sys.modules.get(thing.f_globals.get("__name__", ""))
    return _search_for_module(thing, filename)
