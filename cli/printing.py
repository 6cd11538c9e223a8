"""Print for people or as JSON, on streams that take any text and outlive their reader."""

import codecs
import errno
import io
import json
import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TextIO

import click

_IN_ASCII = {"γ": "gamma", "−": "-", "–": "-", "×": "x", "≥": ">=", "≤": "<=", "→": "->", "’": "'"}
_SPELL_OUT = "interage.spell_out"
_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # the second on Windows


def to_json(values: Mapping[str, Any]) -> str:
    """Strict JSON, in which an undefined number is null."""
    return json.dumps(_without_nan(values), indent=2, allow_nan=False)


def print_values(values: Mapping[str, Any], *, as_json: bool) -> None:
    if as_json:
        click.echo(to_json(values))
        return
    width = max(map(len, values))
    for name, value in values.items():
        click.echo(
            f"{name:<{width}}  {value:.3f}"
            if isinstance(value, float)
            else f"{name:<{width}}  {value}"
        )


def _without_nan(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nan(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(inner) for inner in value]
    return None if isinstance(value, float) and math.isnan(value) else value


@contextmanager
def forgiving_streams() -> Iterator[None]:
    codecs.register_error(_SPELL_OUT, _spell_out)
    before = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = map(_forgiving, before)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before


class _Outlet(io.FileIO):
    """Once no one reads, the work goes on and its messages are dropped."""

    def write(self, content: Any) -> int:
        try:
            return super().write(content)
        except OSError as error:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self.fileno())  # so that later writes, also at exit, do not fail
            os.close(nowhere)
            if error.errno not in _READER_LEFT:
                raise
            return len(content)


def _forgiving(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper) or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    stream.reconfigure(errors=_SPELL_OUT)
    if stream.isatty():
        return stream
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, stream.encoding, _SPELL_OUT, line_buffering=True)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end
