"""Sets of up to 64 things as the bits of a word. Only compiled functions can call these."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .compiling import inlined


def _population_count(_typing: Any, _bits: Any) -> Any:
    return types.int64(types.uint64), lambda _context, builder, _types, bits: builder.ctpop(*bits)


count_bits = cast(Callable[[np.uint64], int], intrinsic(_population_count))


@inlined
def below(place: np.uint64) -> np.uint64:
    """The bits before one of the 64."""
    return np.uint64(~(~np.uint64(0) << place))


@inlined
def list_set(flags: NDArray[np.uint64], places: NDArray[np.uint64]) -> int:
    """Write the places of the flags that are set, and return how many there are.

    The flags are bytes of 0 or 1, viewed as words, and a multiple of 64 in number. This is quicker
    than looking at each when few are set.
    """
    found = np.uint64(0)
    for first in range(len(flags) // 8):
        bits = np.uint64(0)
        for k in range(8):
            # The product gathers eight flags in its top byte.
            eight = flags[np.uint64(8 * first + k)] * np.uint64(0x0102040810204080) >> np.uint64(56)
            bits |= eight << np.uint64(8 * k)
        while bits:
            places[found] = 64 * first + count_bits(~bits & (bits - np.uint64(1)))
            bits &= bits - np.uint64(1)
            found += np.uint64(1)
    return int(np.int64(found))
