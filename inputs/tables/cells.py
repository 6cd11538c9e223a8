"""What the text of one cell means: nothing, a name, an id, or an age."""

import math
import re
import unicodedata
from decimal import Decimal

OLDEST = 120

_MISSING = re.compile(
    r"|[-–—.?:…]+|#?n[./ ]?[ad]\.?|<na>|#null!|\\n|nan|null|nil|none|missing|unk(nown)?|dk"
    r"|do(n.?t| not) know|refused|no (answer|data)|prefer not to \w+"
    r"|not (known|stated|available|applicable|answered)",
    re.IGNORECASE,
)
_WHOLE_NUMBER = re.compile(r"[0-9]{1,30}([.,]0*)?|[1-9]([.,][0-9]{1,20})?[eE]\+[0-9]{2}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,\s][0-9]{3})+")
_EXPONENT = re.compile(r"\d(\.\d*)?[eE][-+]\d\d?")

# Statistics offices' words for ages, in English, French, German, Italian and Spanish.
_YEARS = r"\b(y|yrs?|years?|olds?|of|age[ds]?|ans?|jahren?|jahre?|jahrige|ann[io]|anos?|from|de)\b"
_WORDS = {
    r"(\b(and|or|et|ou|und|oder|e|o|y) +)?\b(over|above|older|more|up|plus|mehr|alter|piu|oltre"
    r"|mas)$": "+",
    r"\b(and|or) +(under|younger|less)$": "]",
    r"\b(under|below|less than|lt|moins de|unter|meno di|menos de)\b": "<",
    r"\b(over|above|more than|older than|gt)\b": ">",
    r"≥|\bge\b": ">=",
    r"≤|\b(le|up to|fino a)\b": "<=",
    r"\b(to|a|bis)\b|[–—−]|(?<=\d)_(?=\d)": "-",
    _YEARS: "",
    r"[\s_]": "",
}
_PER_YEAR = {"month": 12, "week": 365 / 7, "day": 365}
_N = r"(\d+(?:[.,]\d+)?)"


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or says so in one of the usual ways."""
    return not text.isdigit() and _MISSING.fullmatch(text) is not None


def without_accents(text: str) -> str:
    """The text in lower case and plain letters."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def name_key(name: str) -> str:
    """A column's name without its letter case, padding, punctuation or unit.

    >>> name_key(" Part ID "), name_key("Population (thousands)")
    ('partid', 'population')
    """
    return "".join(filter(str.isalnum, without_accents(re.sub(r"(?<=.)\(.*\)", "", name))))


def plain_id(text: str) -> str:
    """One spelling for an id that programs write in several.

    >>> {plain_id(text) for text in ("100000", "0100000", "100000.0", "1e+05")}
    {'100000'}
    """
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    if _GROUPED.fullmatch(text):
        return re.sub(r"\D", "", text)
    if _WHOLE_NUMBER.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        if number == int(number):
            return str(int(number))
    return text


def age_range(text: str) -> tuple[int, int]:
    """The first and last whole year of an age or an age group. An open group ends at 120.

    >>> [age_range(text) for text in ("34.5", "18-29", "[0,5)", "Under 1", "6 months", "85+")]
    [(34, 34), (18, 29), (0, 4), (0, 0), (0, 0), (85, 120)]
    """
    if _EXPONENT.fullmatch(text):
        text = f"{float(text):f}"
    form = re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)|(?<=[a-z])_", " ", without_accents(text))
    unit = next((unit for unit in _PER_YEAR if unit in form), None)
    if unit and "year" in form:
        raise ValueError(text)
    form = re.sub(rf"{unit}s?", "", form).strip() if unit else form
    for words, sign in _WORDS.items():
        form = re.sub(words, sign, form)
    first, last = _bounds(form, _PER_YEAR.get(unit or "", 1))
    if not (0 <= first <= OLDEST and 0 <= last <= OLDEST):
        raise ValueError(text)
    return first, last


def _bounds(form: str, per_year: float) -> tuple[int, int]:
    def years(number: str) -> float:
        return min(float(number.replace(",", ".")) / per_year, 2 * OLDEST)

    def below(number: str) -> int:
        return math.ceil(years(number)) - 1

    if match := re.fullmatch(rf"\+?{_N}", form):
        return int(years(match[1])), int(years(match[1]))
    if match := re.fullmatch(rf"{_N}-(<?){_N}", form):
        return int(years(match[1])), below(match[3]) if match[2] else int(years(match[3]))
    if match := re.fullmatch(r"([\[(])(\d+)[,;-](\d+|inf)([\])])", form):
        first = int(years(match[2])) + (match[1] == "(")
        if match[3] == "inf":
            return first, OLDEST
        return first, below(match[3]) if match[4] == ")" else int(years(match[3]))
    if match := re.fullmatch(rf"{_N}[+-]|>={_N}", form):
        return int(years(match[1] or match[2])), OLDEST
    if match := re.fullmatch(rf">{_N}", form):
        return int(years(match[1])) + 1, OLDEST
    if match := re.fullmatch(rf"<{_N}", form):
        return 0, below(match[1])
    if match := re.fullmatch(rf"<={_N}|{_N}\]", form):
        return 0, int(years(match[1] or match[2]))
    raise ValueError(form)
