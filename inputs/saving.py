"""Write files whole or not at all, and keep text as text in spreadsheets."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from .errors import InputError
from .overwriting import check_output

UNFINISHED = ".unfinished-"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_FORMATS = re.compile(
    r"\.([ct]sv|json|toml|ya?ml|html?|xml|graphml|gexf|gml|xls[xm]?|ods|dta|sav|rds|parquet|npz"
    r"|zip|gz|png|gif|jpe?g|svg|pdf|mp4)"
)


@contextmanager
def saving(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path to write to. It replaces `path` only if the block ends well."""
    path = Path(path)
    check_output(path)
    scratch = path.parent / f"{UNFINISHED}{uuid.uuid4().hex[:8]}{path.suffix}"
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal into our error."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Check the path, its permissions and the free disk space, then try again."
        ) from error


def as_text_cell(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def from_text_cell(text: str) -> str:
    """Undo `as_text_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def to_csv(table: pd.DataFrame, *, header: bool = True) -> str:
    """The table as CSV, without its index, in which no cell is a formula."""
    safe = table.rename(columns=as_text_cell)
    for column in safe:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            safe[column] = safe[column].astype(object).map(as_text_cell)
    return safe.to_csv(index=False, header=header, lineterminator="\n")


def save_text(text: str, path: str | os.PathLike[str]) -> None:
    """Write UTF-8 text, whole or not at all."""
    save_bytes(text.encode(errors="backslashreplace"), path)


def check_suffix(path: str | os.PathLike[str], suffix: str) -> None:
    """Refuse a name that promises another format. One that promises none is fine."""
    given = Path(path).suffix.lower()
    if given != suffix and _FORMATS.fullmatch(given):
        raise InputError(
            f"{path} would hold {suffix[1:].upper()}, which its name does not say. "
            f"End the name with {suffix}."
        )


def save_bytes(content: bytes, path: str | os.PathLike[str]) -> None:
    with saving(path) as scratch:
        scratch.write_bytes(content)


def check_writable(folder: Path) -> None:
    """Fail before a long job, rather than after it, if its folder cannot be written."""
    probe = folder / f"{UNFINISHED}probe"
    save_text("", probe)
    probe.unlink()
