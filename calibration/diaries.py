"""A survey respondent by respondent, which an exact bootstrap needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ..inputs.tables.cells import OLDEST
from .ages import AGE, spread_over_ages
from .counts import CONTACT_AGE, DEGREE, HIGHEST_DEGREE, MINUTES_A_DAY, WEIGHT, Counts, share_kept
from .stored import Document, Floats, Integers, checked_part, checked_rows, freeze, table

_PEOPLE = {"age_min": AGE, "age_max": AGE, "weight": WEIGHT, "timed": WEIGHT, "minutes": WEIGHT}
_DAYS = {"respondent": (0, 1e9, 1), "degree": DEGREE}
_CONTACTS = {"respondent": (0, 1e9, 1), "contact_age": CONTACT_AGE, "contacts": WEIGHT}


class Kind(NamedTuple):
    """How many contacts are of one kind, in each row of `days` and of `contacts`."""

    degrees: Floats
    contacts: Floats


@dataclass(frozen=True, eq=False)
class Diaries:
    """What each respondent reported. A respondent is known only by their row in `people`."""

    people: Floats
    """Ages, weight, and the number and total minutes of the contacts that have a duration."""
    days: Floats
    contacts: Floats
    kinds: Mapping[str, Kind] = field(default_factory=dict)

    def __post_init__(self) -> None:
        freeze(self, "people", "days", "contacts")

    @cached_property
    def counts(self) -> Counts:
        """The totals, in which a respondent's diary days share that respondent's weight."""
        weight = self.people[:, 2] / np.bincount(self.days[:, 0].astype(np.int64))
        day_of, contact_of = self.days[:, 0].astype(np.int64), self.contacts[:, 0].astype(np.int64)
        contact_age, contacts = self.contacts[:, 1], self.contacts[:, 2] * weight[contact_of]
        ages = self.people[:, :2]
        return Counts(
            _totals(ages[day_of], self.days[:, 1], weight[day_of]),
            _totals(ages[contact_of], contact_age, contacts),
            *_duration(weight * self.people[:, 3], weight * self.people[:, 4]),
            _design_effect(contact_of, ages.mean(axis=1)[contact_of], contact_age, contacts),
            self.respondents_in_age_mix,
        )

    @property
    def respondents_in_age_mix(self) -> int:
        reporters = self.contacts[self.contacts[:, 2] > 0, 0].astype(np.int64)
        return int(np.count_nonzero(np.bincount(reporters)))

    def counts_with_kinds(self) -> Counts:
        """The totals, of all contacts and of each kind."""
        rows = pd.MultiIndex.from_arrays(list(self.counts.ties[:, :3].T))
        kinds = {}
        for name in self.kinds:
            kind = self.of_kind(name).counts
            ties = pd.Series(kind.ties[:, 3], pd.MultiIndex.from_arrays(list(kind.ties[:, :3].T)))
            aligned = ties.reindex(rows, fill_value=0)
            kinds[name] = replace(kind, ties=np.column_stack([self.counts.ties[:, :3], aligned]))
        return replace(self.counts, kinds=kinds)

    def of_kind(self, kind: str) -> Self:
        """Only the contacts of one kind, or "all"."""
        return replace(self, kinds={}) if kind == "all" else self._with(*self.kinds[kind])

    def capped(self, most: int) -> Self:
        """No degree above `most`, and a capped respondent's contacts shrunk to match."""
        day_of, contact_of = self.days[:, 0].astype(np.int64), self.contacts[:, 0].astype(np.int64)
        degrees = self.days[:, 1].clip(max=most)
        before, after = (np.bincount(day_of, each) for each in (self.days[:, 1], degrees))
        return self._with(degrees, self.contacts[:, 2] * share_kept(before, after)[contact_of])

    def _with(self, degrees: Floats, contacts: Floats) -> Self:
        return replace(
            self,
            days=np.column_stack([self.days[:, 0], degrees]),
            contacts=np.column_stack([self.contacts[:, :2], contacts]),
            kinds={},
        )

    def respondents_by_age(self, *, weighted: bool = False) -> Floats:
        """The number of respondents of each age, a range being spread over its years."""
        first, last, weight = self.people[:, :3].T
        column = np.zeros(len(first), dtype=np.int64)
        return spread_over_ages(first, last, column, weight if weighted else np.ones(len(first)))[
            :, 0
        ]

    def resampled(self, respondents: int, rng: np.random.Generator) -> Self:
        """Respondents drawn with replacement, each with all their days and contacts."""
        people = self.people.copy()
        people[:, 2] *= np.bincount(rng.integers(len(people), size=respondents), None, len(people))
        return replace(self, people=people)

    def in_format_1(self) -> Self:
        return replace(self, kinds={})

    def document(self) -> Document:
        kinds = {name: kind._asdict() for name, kind in self.kinds.items()}
        return {
            "people": table(_PEOPLE, self.people),
            "days": table(_DAYS, self.days),
            "contacts": table(_CONTACTS, self.contacts),
        } | ({"kinds": kinds} if kinds else {})

    @classmethod
    def from_document(cls, document: Document) -> Self:
        people = checked_rows(document, "people", _PEOPLE)
        days = checked_rows(document, "days", _DAYS)
        contacts = checked_rows(document, "contacts", _CONTACTS)
        everyone = np.arange(len(people))
        if (
            not np.array_equal(np.unique(days[:, 0]), everyone)
            or contacts[:, 0].max() > everyone[-1]
        ):
            raise ValueError("days and contacts must refer to the rows of people")
        if np.any(people[:, 4] > people[:, 3] * MINUTES_A_DAY):
            raise ValueError("no contact can last longer than a day")
        kinds = {
            name: Kind(
                np.floor(checked_part(kind, "degrees", days[:, 1])),
                checked_part(kind, "contacts", contacts[:, 2]),
            )
            for name, kind in dict(document.get("kinds", {})).items()
        }
        return cls(people, days, contacts, kinds)


def _totals(ages: Floats, value: Floats, weight: Floats) -> Floats:
    # One key groups several times faster than three. A value may end in a half.
    shape = (OLDEST + 1, OLDEST + 1, 2 * HIGHEST_DEGREE + 1)
    key = np.ravel_multi_index(tuple(np.array([*ages.T, 2 * value], np.int64)), shape)
    totals = pd.Series(weight).groupby(key).sum()
    totals = totals[totals > 0]
    first, last, doubled = np.unravel_index(totals.index.to_numpy(), shape)
    return np.column_stack([first, last, doubled / 2, totals])


def _duration(timed: Floats, minutes: Floats) -> tuple[float | None, float]:
    """The mean minutes of a contact, and its standard error as a ratio over respondents."""
    if not timed.any():
        return None, 0.0
    mean = minutes.sum() / timed.sum()
    return float(mean), round(float(np.linalg.norm(minutes - mean * timed) / timed.sum()), 3)


def _design_effect(respondent: Integers, own: Floats, other: Floats, weight: Floats) -> float:
    """One respondent's contacts are alike, so they tell less than as many independent ones."""
    if not weight.any():
        return 1.0
    mean = np.average((own + other) / 2, weights=weight)
    product, square = (own - mean) * (other - mean), ((own - mean) ** 2 + (other - mean) ** 2) / 2
    # Each contact's pull on the assortativity, up to a factor that cancels.
    pull = product * np.sum(weight * square) - square * np.sum(weight * product)
    independent = np.sum(weight * pull**2)
    clustered = np.sum(np.bincount(respondent, weight * pull) ** 2)
    return max(1.0, round(float(clustered / independent), 3)) if independent > 0 else 1.0
