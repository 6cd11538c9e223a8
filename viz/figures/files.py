"""Save a figure, whole or not at all."""

import io
import os
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from ...inputs.errors import InputError
from ...inputs.saving import save_bytes

# Without a date or random ids, the same figure is the same file.
_METADATA = {".png": None, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def check_figure_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _METADATA:
        raise InputError(f"Cannot tell the format of {path}. End it in {', '.join(_METADATA)}.")


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    check_figure_path(path)
    save_bytes(figure_bytes(figure, Path(path).suffix), path)


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    file, suffix = io.BytesIO(), suffix.lower()
    with mpl.rc_context({"svg.hashsalt": "interage"}):
        figure.savefig(file, format=suffix[1:], dpi=160, metadata=_METADATA[suffix])
    return file.getvalue()
