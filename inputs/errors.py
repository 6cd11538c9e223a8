"""The one error that bad input raises, anywhere in the package."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in a parameter or a file. The message names the cause and the remedy."""


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known words, or lists them if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    near = get_close_matches(str(word).lower(), by_lower_case, n=3)
    if near:
        return f"Did you mean {' or '.join(repr(by_lower_case[name]) for name in near)}?"
    return f"Choose from {', '.join(by_lower_case.values())}."
