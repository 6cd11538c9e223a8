"""Standard output and error that take any text, and outlive a reader such as `head`."""

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

_IN_ASCII = {"γ": "gamma", "−": "-", "–": "-", "×": "x", "≥": ">=", "≤": "<=", "→": "->", "’": "'"}
_SPELL_OUT = "interage.spell_out"
_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # the second on Windows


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
