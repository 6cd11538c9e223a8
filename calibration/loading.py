"""Turn whatever names a country into its calibration or its age structure."""

import os
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

from ..inputs.errors import InputError, did_you_mean, warn
from ..inputs.formats import format_of
from ..inputs.parameter import LOADERS
from ..inputs.tables.sources import TABLE_LIMIT
from ..inputs.text import file_stamp, read_bytes
from .age_tables.reading import read_age_table
from .ages import AgeStructure
from .calibrated import Calibration
from .countries import (
    DATA,
    country_code,
    country_name,
    populated_countries,
    surveyed_countries,
    un_age_structure,
)
from .matrices.assuming import calibration_of, implied_ages
from .matrices.files import find_matrix, holds_matrix
from .stored import Document, read_document

Country = str | os.PathLike[str] | Calibration
"""An ISO code or a name in any letter case, the path of a calibration or a contact matrix, or
a calibration."""

T = TypeVar("T")

_code = lru_cache(maxsize=1024)(country_code)


def load_calibration(country: Country) -> Calibration:
    """The contact figures of a bundled country, a calibration file or a contact matrix.

    >>> round(load_calibration("italy").mean_degree, 2)
    19.74
    """
    if isinstance(country, Calibration):
        return country
    if isinstance(country, str) and (code := _code(country)):
        return _bundled_calibration(code)
    return _calibration_file(*_identify(country, surveyed_countries))


def load_age_structure(country: Country | AgeStructure) -> AgeStructure:
    """The age structure of a country, of a calibration, or of an age table's file.

    >>> load_age_structure("Japan").apportion(5)
    array([12, 32, 47, 62, 77])
    """
    if isinstance(country, AgeStructure):
        return country
    if isinstance(country, Calibration):
        return country.age_structure
    if isinstance(country, str) and (code := _code(country)):
        return un_age_structure(code)
    return _age_file(*_identify(country, populated_countries))


LOADERS.update({"survey": load_calibration, "population": load_age_structure})


@cache
def _bundled_calibration(code: str) -> Calibration:
    if code not in surveyed_countries():
        raise InputError(
            f"No contact survey of {country_name(code)} is bundled, only its age structure. "
            f"Choose from {_listed(surveyed_countries())}, or calibrate a survey with "
            "`interage calibrate SURVEY --out FILE.json` and give that file as the country."
        )
    return load_calibration(DATA / f"{code}.json")


def _identify(country: object, known: Callable[[], dict[str, str]]) -> tuple[str, tuple[int, ...]]:
    """A file's path, and a stamp that changes when the file does."""
    if not isinstance(country, str | os.PathLike):
        raise InputError(f"A country is a code, a name or a file's path, not {country!r}.")
    path = os.fspath(country)
    stamp = file_stamp(path)
    if stamp is not None:
        return path, stamp
    if not isinstance(country, str) or Path(path).suffix or os.sep in path:
        raise InputError(f"There is no file {path}. Check the path.")
    raise InputError(f"Unknown country {path!r}. {_suggestion(path, known())}")


def _suggestion(word: str, countries: dict[str, str]) -> str:
    for names in ([*countries.values(), *countries], list(populated_countries().values())):
        if get_close_matches(word.lower(), [name.lower() for name in names]):
            return did_you_mean(word, names)
    if countries == surveyed_countries():
        return f"Choose from {_listed(countries)}, or give a calibration file's path."
    return "Give an ISO code such as IT, an English name, or a file's path."


def _listed(countries: dict[str, str]) -> str:
    return ", ".join(f"{name} ({code})" for code, name in countries.items())


@lru_cache(maxsize=32)
def _calibration_file(path: str, stamp: tuple[int, ...]) -> Calibration:
    if _is_json(path):
        return _checked(Calibration.from_document, read_document(path, "calibration"), path)
    if holds_matrix(path):
        return calibration_of(find_matrix(path))
    kind = format_of(read_bytes(path, limit_bytes=TABLE_LIMIT)) if Path(path).is_file() else None
    raise InputError(
        f"{path} {f'seems to be {kind.name}, and ' if kind else ''}is not a calibration file or a "
        "contact matrix. If it belongs to a survey, run `interage calibrate SURVEY --out "
        "FILE.json` and give that file."
    )


@lru_cache(maxsize=32)
def _age_file(path: str, stamp: tuple[int, ...]) -> AgeStructure:
    if not _is_json(path):
        return _ages_in_table(path)
    document = read_document(path, "calibration", "age structure")
    return _checked(AgeStructure.from_document, document.get("age_structure", document), path)


def _ages_in_table(path: str) -> AgeStructure:
    try:
        return read_age_table(path)
    except InputError as error:
        try:
            matrix = find_matrix(path)
        except InputError:
            raise error from None
    message = (
        f"{path} is a contact matrix, so the ages are only those that it implies. "
        "`interage calibrate FILE --country NAME --out FILE.json` gives it real ones."
    )
    warn(UserWarning(message))
    return implied_ages(matrix)


def _is_json(path: str) -> bool:
    if Path(path).suffix.lower() == ".json":
        return True
    content = read_bytes(path, limit_bytes=TABLE_LIMIT) if Path(path).is_file() else b""
    return content[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")  # any encoding


def _checked(parse: Callable[[Document], T], document: Document, path: str) -> T:
    try:
        return parse(document)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is damaged: {cause}. Make it again with `interage calibrate`."
        ) from None
