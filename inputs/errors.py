"""The one error that bad input raises anywhere in the package, and the way to warn."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches

_collected: ContextVar[list[Warning] | None] = ContextVar("collected", default=None)


class InputError(ValueError):
    """A mistake in a parameter or a file. The message names the cause and the remedy."""


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known words, or lists them if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    near = get_close_matches(str(word).lower(), by_lower_case, n=3)
    if near:
        return f"Did you mean {' or '.join(repr(by_lower_case[name]) for name in near)}?"
    return f"Choose from {', '.join(by_lower_case.values())}."


def warn(warning: Warning) -> None:
    """Give a warning now, unless it is being collected."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(warning, stacklevel=3)
    else:
        collected.append(warning)


@contextmanager
def collected_warnings() -> Iterator[list[Warning]]:
    """Hold back this thread's calls of `warn`, so that an experiment can warn once for all runs."""
    collected: list[Warning] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
