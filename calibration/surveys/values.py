"""The ages, durations and weights of a survey's rows."""

from functools import partial

import numpy as np
import pandas as pd

from ...inputs.errors import InputError
from ...inputs.tables.table import Column, Series, Table, some
from ..counts import MINUTES_A_DAY
from .files import SurveyFiles
from .log import Log

# The middle of each class of `duration_multi`, with "over four hours" as six (Sage et al. 2021).
MINUTES = {"1": 2.5, "2": 10, "3": 37.5, "4": 150, "5": 360}

_OPEN_FROM, _OPEN_ENDS_AT, _OPEN_SPAN = 100, 85, 10
_AGE_REMEDY = "Correct it or, if it is a code for 'unknown', say so with --missing CODE."


def reported_ages(files: SurveyFiles, main: Table, role: str) -> pd.DataFrame:
    """The `first` and `last` possible age in each row: the exact age, else the range, else NaN."""
    ages = files.gather(main, partial(_ages_in, files, role))
    if ages is None:
        raise InputError(
            f"{main.name} gives no ages: its column {files.names[role][0]!r} and its ranges are "
            f"empty or absent. If they are in another column, name it with --column {role}=NAME."
        )
    return ages


def _ages_in(files: SurveyFiles, role: str, table: Table) -> pd.DataFrame | None:
    if not table.columns:
        return None
    ages = pd.DataFrame(np.nan, table.columns[0].cells.index, ["first", "last"])

    def still_unknown(column: Column) -> pd.DataFrame:
        return column.only(ages["first"].isna()).age_ranges(_AGE_REMEDY)

    for column in table.find_all(files.names[role]):
        ages = ages.fillna(still_unknown(column))
    least, most = (files.column(table, f"{role}_{end}") for end in ("min", "max"))
    if least:
        ends = still_unknown(least)
        # With no upper end the range is open; so a lone 0, as in POLYMOD, says nothing.
        ends["last"] = still_unknown(most)["last"] if most else np.nan
        ages = ages.fillna(ends.dropna(subset="first").fillna(_OPEN_FROM))
    for column in table.find_all(files.names[f"{role}_group"]):
        ages = ages.fillna(still_unknown(column))
    return ages if ages["first"].notna().any() else None


def settled_ages(ages: pd.DataFrame, noun: str, log: Log) -> pd.DataFrame:
    """The ranges in order and closed. One that spans a whole life is unknown."""
    first, last = np.minimum(ages["first"], ages["last"]), np.maximum(ages["first"], ages["last"])
    log.assume(
        (ages["first"] > ages["last"]).sum(),
        noun,
        "with an age range written backwards: turned round",
    )
    is_open = (last >= _OPEN_FROM) & (first < last)
    log.assume(
        (is_open & (first > 0)).sum(),
        noun,
        f"with an open age range: closed at {_OPEN_ENDS_AT}, or {_OPEN_SPAN} years on if later",
    )
    closed = np.minimum(last, np.maximum(_OPEN_ENDS_AT, first + _OPEN_SPAN))
    settled = pd.DataFrame({"first": first, "last": np.where(is_open, closed, last)})
    return settled.mask(pd.Series(is_open & (first == 0)), axis=0)


def durations(files: SurveyFiles) -> pd.DataFrame:
    """Each contact's `minutes`, or NaN, and any `odd_code` that stands for no duration."""
    index = files.id_column(files.contacts).cells.index
    minutes = files.values(files.contacts, "minutes", _minutes)
    if minutes is not None:
        return pd.DataFrame({"minutes": minutes, "odd_code": None})
    codes = files.values(files.contacts, "duration", Column.ids)
    if codes is None:
        return pd.DataFrame({"minutes": np.nan, "odd_code": None}, index)
    minutes = codes.map(MINUTES).astype(float)
    return pd.DataFrame({"minutes": minutes, "odd_code": codes.where(minutes.isna())})


def _minutes(column: Column) -> Series:
    minutes = column.numbers()
    column.refuse(minutes > MINUTES_A_DAY, "more minutes than a day has", _AGE_REMEDY)
    return minutes


def log_durations(contacts: pd.DataFrame, log: Log) -> None:
    """Say which contacts the mean duration leaves out."""
    odd = contacts["odd_code"].dropna()
    codes = some(sorted(odd.unique()))
    log.assume(
        len(odd),
        "contact",
        f"with a duration code other than 1 to 5 ({codes}): left out of the mean duration",
    )
    if contacts["minutes"].isna().all():
        log.assumed.append("no durations: transmission is as for Italy's 144 minutes")
    else:
        untimed = contacts["minutes"].isna().sum() - len(odd)
        log.assume(untimed, "contact", "without a duration: left out of the mean duration")


def survey_weights(files: SurveyFiles) -> Series:
    """Each respondent's weight, or NaN."""
    weights = files.values(files.people, "weight", Column.numbers)
    if weights is None:
        raise InputError(
            f"Found no survey weights: {files.people.describe()}. "
            "Name their column with --column weight=NAME."
        )
    return weights
