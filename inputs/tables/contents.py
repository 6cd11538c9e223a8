"""Guess from a table's header what it holds, for the message when it is given as something else."""

import re
from collections.abc import Sequence

from .cells import is_age, name_key

USES = {
    "survey": "That seems to be a contact survey: `interage calibrate` reads one.",
    "edge list": "That seems to be a network's edge list: give it as --network.",
    "matrix": "That seems to be a contact matrix: `interage calibrate` reads one.",
    "age table": "That seems to be an age table: give it as --age-structure or --ages.",
    "people": "That seems to be a list of people: count them by age, or add a table of their ties.",
}

_SURVEY = re.compile(r"(part|participant|respondent)(id|age\w*)|(cnt|contact)\d*age\w*")
_COUNT = re.compile(r"pop\w*|obsvalue|total|count|n|share|(fe)?males?|ensemble")
_NUMBERED = re.compile(r"[XV]\d+|\d+[.,]\d+(e-\d+)?")


def content_of(header: Sequence[str]) -> str | None:
    """One of `USES`, or None.

    >>> content_of(["Source", "Target"]), content_of(["Age", "Population"])
    ('edge list', 'age table')
    """
    keys = set(map(name_key, header))
    if any(map(_SURVEY.fullmatch, keys)):
        return "survey"
    if any(keys >= ends for ends in ({"source", "target"}, {"ego", "alter"}, {"i", "j"})):
        return "edge list"
    if len(header) > 3 and all(map(_NUMBERED.fullmatch, header[1:])):
        return "matrix"
    by_age = any(key.startswith("age") for key in keys)
    bands = [title for title in header if is_age(title) and not re.fullmatch(r"[\d.,]+", title)]
    if len(bands) > 2 and len(bands) == len(header) - 1 and name_key(header[0]) in ("", "age"):
        return "matrix"
    if (bands and sum(map(is_age, header)) > 2) or (by_age and any(map(_COUNT.fullmatch, keys))):
        return "age table"
    return "people" if keys >= {"id", "age"} else None
