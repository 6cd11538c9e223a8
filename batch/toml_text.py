"""TOML as people type it: mend what has one meaning, and refuse what has two."""

import re
import tomllib
from collections.abc import Collection
from itertools import pairwise
from typing import Any

from ..inputs.errors import InputError, warn
from ..models import WORLDS

_PARAMETERS = {name: one for world in WORLDS.values() for name, one in world.parameters.items()}
_EDITOR_MARKS = str.maketrans("\u201c\u201d\u2018\u2019\u00a0", "\"\"'' ")
_SETTING = r"(?m)^([ \t]*[\w-]+[ \t]*=[ \t]*)"
_LINE_END = r"(?=[ \t]*(#.*)?$)"
_NUMBER_LIST = re.compile(r"""(?m)^[ \t]*["']?([\w.-]+)["']?[ \t]*=[ \t]*\[([\d.,\s]+)\]""")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_DOTTED_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}\.\d{3}")
_VALUE = r"""[-+]?[.,]?\d[\d.,e%-]*|["'\[].*|(?i:true|false)"""
_MISWRITTEN = re.compile(r"\W*([A-Za-z][\w -]*?) ?(:=?|<-|->|[;,\t])[ \t]*(\S.*)")
_UNMARKED = re.compile(rf"\W*([A-Za-z][\w -]*?) ({_VALUE}|[A-Z]{{2}})")
_LONGEST_LINE = 300


def plain_name(key: str) -> str:
    return re.sub(r"[\s-]+", "_", key.strip().lower())


def parse_toml(text: str, top_keys: Collection[str]) -> dict[str, Any]:
    """A number such as 10.000 stays text, for its parameter to say whether it is ambiguous."""
    for name, items in _NUMBER_LIST.findall(re.sub(r"#.*", "", text.translate(_EDITOR_MARKS))):
        _check_commas(plain_name(name.rpartition(".")[2]), items)
    try:
        return tomllib.loads(text, parse_float=_float_or_text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError):
        text = _tidy(text, top_keys)
    try:
        return tomllib.loads(text, parse_float=_float_or_text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.strip().split("\n")[-1]
        advice = _how_to_write(line, top_keys) or (
            f"{error}. Write each setting once, as name = value, with text in quotes and numbers "
            'like 0.05 or 1500: degree = ["IT", "DE"]'
        )
        raise InputError(f"cannot read {line.strip()[:80]!r}: {advice}") from None


def _float_or_text(text: str) -> float | str:
    return text if _DOTTED_THOUSANDS.fullmatch(text) else float(text)


def _check_commas(name: str, items: str) -> None:
    """In a list, a comma with no space after it may lie within a number: [2,500, 5,500]."""
    whole = name in _PARAMETERS and _PARAMETERS[name].kind == "integer"
    spaced = [item.strip() for item in re.split(r",\s", items + " ") if item.strip()]
    if len(spaced) == 1:  # [100,200,300] is a list, but [2,500,5,500] does not rise as one would
        numbers = spaced[0].split(",")
        if not (whole and _THOUSANDS.search(spaced[0]) and all(map(str.isdecimal, numbers))):
            return
        padded = any(len(number) > 1 and number[0] == "0" for number in numbers)
        if not padded and all((len(a), a) < (len(b), b) for a, b in pairwise(numbers)):
            if len(numbers) == 2 and len(numbers[0]) == 1:
                message = (
                    f"{name} = [{spaced[0]}] is read as two values. Write [{''.join(numbers)}] "
                    f"for one, or [{', '.join(numbers)}] for two."
                )
                warn(UserWarning(message))
            return
        if not padded and len({*map(len, numbers)}) == 1:
            return
        spaced = re.split(r",(?!\d{3}\b)", spaced[0])
    within = _THOUSANDS if whole else re.compile(r"\d+,\d+")
    for doubtful in filter(within.fullmatch, spaced):
        joined = ", ".join(item.replace(",", "" if whole else ".") for item in spaced)
        apart = ", ".join(item.replace(",", ", ") for item in spaced)
        raise InputError(
            f"in {name}, {doubtful[:40]} may be one number or several. "
            f"Write [{joined[:200]}], or else [{apart[:200]}]."
        )


def _tidy(text: str, top_keys: Collection[str]) -> str:
    """Lines keep their numbers."""
    lines = text.translate(_EDITOR_MARKS).split("\n")
    for number, line in enumerate(lines):
        is_comment = line.lstrip().startswith("#")
        is_content = "=" in line or line.lstrip().startswith("[") or _how_to_write(line, top_keys)
        if is_content and not is_comment:
            break
        lines[number] = ""  # a title
    text = "\n".join("" if line.startswith("```") else line for line in lines)
    # 1,500 could be either, and stays an error.
    text = re.sub(_SETTING + r"(-?0|-?\d+(?!,\d{3}\b)),(\d+)" + _LINE_END, r"\1\2.\3", text)
    text = re.sub(_SETTING + r"0+(\d+)" + _LINE_END, r"\1\2", text)
    text = re.sub(_SETTING + r"(?i:true|false)" + _LINE_END, lambda m: m[0].lower(), text)
    return re.sub(_SETTING + r"(?i:na|n/a|none|null)" + _LINE_END, r'\1"none"', text)


def _how_to_write(line: str, top_keys: Collection[str]) -> str | None:
    """The remedy, if the line is a setting without its `=`."""
    line = line.partition("#")[0].strip()[:_LONGEST_LINE]
    if plain_name(line.removesuffix(":")) == "parameters":
        return "write [parameters]."
    found = _MISWRITTEN.fullmatch(line) or _UNMARKED.fullmatch(re.sub(" +", " ", line))
    if found is None:
        return None
    name, value = plain_name(found[1]), found.groups()[-1]
    is_value = re.fullmatch(_VALUE, value)
    # An unknown word before a colon and a number is more likely misspelt than a title; not a date.
    misspelt = found[2] == ":" and " " not in found[1] and re.fullmatch(r"[\d.,]+|\[.*", value)
    if not (name in (*top_keys, *_PARAMETERS, "network") or misspelt):
        return None
    setting = f"{name} = {value}" if is_value else f'{name} = "{value}"'
    place = "above" if name in top_keys and name != "interventions" else "under"
    return f"write {setting} {place} [parameters], or put # before a title."
