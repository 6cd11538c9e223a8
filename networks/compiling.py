"""Compile a loop with Numba, and keep the machine code for next time where that is possible."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Other threads, such as the app's other tabs, go on while it runs."""
    try:
        return cast(Function, njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder can be written, so each process compiles afresh
        return cast(Function, njit(nogil=True)(function))


def inlined(function: Function) -> Function:
    """For a small function that only compiled ones call."""
    return cast(Function, njit(inline="always")(function))
