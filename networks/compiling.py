"""Compile a loop with Numba, and keep the machine code for next time where that is possible."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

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


def _population_count(_typing: Any, _bits: Any) -> Any:
    return types.int64(types.uint64), lambda _context, builder, _types, bits: builder.ctpop(*bits)


#: The number of ones in a word, as one instruction. Only compiled functions can call it.
count_bits = cast(Callable[[np.uint64], int], intrinsic(_population_count))
