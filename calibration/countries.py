"""The bundled countries, and the names by which people know them."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pycountry

from ..inputs.tables.cells import without_accents
from .ages import AgeStructure
from .stored import Document

DATA = Path(__file__).parent / "data"

_SURVEYED = {
    "BE": "Belgium",
    "DE": "Germany",
    "FI": "Finland",
    "GB": "Great Britain",
    "IT": "Italy",
    "LU": "Luxembourg",
    "NL": "Netherlands",
    "PL": "Poland",
}
_EVERYDAY_NAMES = {
    "UK": "GB",
    "Britain": "GB",
    "Holland": "NL",
    "Russia": "RU",
    "Ivory Coast": "CI",
    "DR Congo": "CD",
    "Democratic Republic of the Congo": "CD",
    "Palestine": "PS",
}


def surveyed_countries() -> dict[str, str]:
    """The countries with a bundled contact survey: names by ISO code.

    >>> surveyed_countries()["GB"]
    'Great Britain'
    """
    return dict(_SURVEYED)


def populated_countries() -> dict[str, str]:
    """The countries with a bundled age structure: the UN's names by ISO code.

    The Channel Islands have no ISO code, and go by the UN's number, 830.
    """
    return {code: entry["name"] for code, entry in _populations()["countries"].items()}


def country_code(name: str) -> str | None:
    """The code of a country given by any of its codes or names, or None if there is none.

    >>> country_code("great britain"), country_code("PER"), country_code("Atlantis")
    ('GB', 'PE', None)
    """
    return name if name in _populations()["countries"] else _codes().get(_plain(name))


def country_name(code: str) -> str:
    """The short name of a country that `country_code` knows."""
    return _SURVEYED.get(code) or populated_countries()[code]


@cache
def un_age_structure(code: str) -> AgeStructure:
    """The bundled age structure of a country."""
    bundle = _populations()
    entry = bundle["countries"][code]
    bands = np.column_stack([bundle["bands"], entry["shares"]])
    return AgeStructure(country_name(code), bundle["source"], bundle["licence"], bands)


@cache
def _populations() -> Document:
    return dict(json.loads((DATA / "populations.json").read_bytes()))


@cache
def _codes() -> dict[str, str]:
    codes = dict(_EVERYDAY_NAMES)
    for code, name in [*populated_countries().items(), *_SURVEYED.items()]:
        iso = pycountry.countries.get(alpha_2=code)
        keys = ("alpha_3", "name", "common_name", "official_name")
        codes |= dict.fromkeys([code, name, *(getattr(iso, key, name) for key in keys)], code)
    return {_plain(name): code for name, code in codes.items()}


def _plain(name: str) -> str:
    letters = without_accents(name).strip().removeprefix("the ")
    # Slashes stay, since "./uk" is a path.
    return re.sub(r"[^\w/\\]|_", "", letters)
