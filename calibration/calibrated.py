"""A calibration: all that the network generator needs to know about a country."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..inputs.tables.cells import OLDEST
from .ages import AgeStructure
from .counts import Counts
from .diaries import Diaries
from .drawing import DistributionsByAge
from .matrices.making import checked_limits, survey_matrix
from .stored import Document, Integers, Stored, checked_credit, checked_number, heading

ITALIAN_MINUTES = 144
MOST_RESPONDENTS = 10_000_000


@dataclass(frozen=True, eq=False)
class Calibration(Stored):
    """A country's degrees, age mix and age structure. Get one from `load_calibration`."""

    name: str
    source: str = field(repr=False)
    licence: str = field(repr=False)
    respondents: int
    respondents_with_contacts: int = field(repr=False)
    duration_factor: float = field(repr=False)
    """What multiplies the probability of transmission: longer contacts transmit more."""
    age_structure: AgeStructure = field(repr=False)
    survey: Counts | Diaries = field(repr=False)

    @property
    def mean_degree(self) -> float:
        """Contacts a day, over all respondents."""
        return self.survey.counts.mean_degree

    @property
    def assortativity(self) -> float:
        """The correlation between the ages of two people in contact."""
        return self.survey.counts.assortativity

    @property
    def mean_duration(self) -> float | None:
        """Minutes a contact, or None if the survey has no durations."""
        return self.survey.counts.mean_duration

    def contact_matrix(
        self, age_limits: Iterable[int] | None = None, *, share_unknown: bool = False
    ) -> pd.DataFrame:
        """Mean contacts a day that each age group (rows) reports with each (columns).

        `age_limits` are the groups' first ages: by default 0, 5, … 75. A group without respondents
        has NaN. Contacts of unknown age are left out, unless `share_unknown` shares them among a
        row's cells in proportion, so that the row adds up to its mean degree.
        """
        return survey_matrix(self.survey.counts, checked_limits(age_limits), share_unknown)

    def draw_degrees(self, ages: ArrayLike, rng: np.random.Generator) -> Integers:
        """For each age, the degree of a random respondent of that age, else of the nearest."""
        return self._degrees.draw(ages, rng)

    def draw_contact_ages(self, ages: ArrayLike, rng: np.random.Generator) -> Integers:
        """For each age, one of the ages that people of that age meet."""
        return self._contact_ages.draw(ages, rng)

    @cached_property
    def _degrees(self) -> DistributionsByAge:
        return DistributionsByAge(*self.survey.counts.degrees_by_age())

    @cached_property
    def _contact_ages(self) -> DistributionsByAge:
        reported = self.survey.counts.contacts_by_age()
        return DistributionsByAge(np.arange(OLDEST + 1), reported + reported.T)

    def resampled(self, rng: np.random.Generator) -> Self:
        """The calibration as another sample of as many respondents might have given it.

        This is an exact bootstrap if the calibration holds diaries. If it holds only counts, as
        the bundled ones do, the degrees are exact, and the age mix and the duration get random
        errors of the size that the diaries showed.
        """
        survey = self.survey.resampled(self.respondents, rng)
        if not survey.counts.ties[:, 3].any():
            # A tiny survey can lose all its contacts, and with them its age mix.
            return self
        before, after = self.mean_duration, survey.counts.mean_duration
        change = after / before if before and after else 1.0
        return replace(self, survey=survey, duration_factor=self.duration_factor * change)

    def counts_only(self) -> Self:
        """The same figures with nothing about any one respondent, for sharing."""
        return replace(self, survey=self.survey.counts)

    def document(self) -> Document:
        return heading("calibration") | {
            "name": self.name,
            "source": self.source,
            "licence": self.licence,
            "respondents": self.respondents,
            "respondents_with_contacts": self.respondents_with_contacts,
            "duration_factor": self.duration_factor,
            "age_structure": self.age_structure.document(),
            "diaries" if isinstance(self.survey, Diaries) else "counts": self.survey.document(),
        }

    @classmethod
    def from_diaries(
        cls, name: str, source: str, licence: str, ages: AgeStructure, diaries: Diaries
    ) -> Self:
        """The calibration that a survey's diaries give."""
        with_contacts = len(np.unique(diaries.days[diaries.days[:, 1] > 0, 0]))
        minutes = diaries.counts.mean_duration
        factor = 1.0 if minutes is None else minutes / ITALIAN_MINUTES
        return cls(name, source, licence, len(diaries.people), with_contacts, factor, ages, diaries)

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Undo `document`, checking every value."""
        survey: Counts | Diaries
        if "diaries" in document:
            survey = Diaries.from_document(document["diaries"])
        else:
            survey = Counts.from_document(document["counts"])
        if not (survey.counts.degrees[:, 3].any() and survey.counts.ties[:, 3].any()):
            raise ValueError("it has no respondents or no contacts")
        respondents = int(checked_number(document, "respondents", 1, MOST_RESPONDENTS))
        with_contacts = int(checked_number(document, "respondents_with_contacts", 1, respondents))
        return cls(
            **checked_credit(document),
            respondents=respondents,
            respondents_with_contacts=with_contacts,
            duration_factor=checked_number(document, "duration_factor", 0, 100),
            age_structure=AgeStructure.from_document(document["age_structure"]),
            survey=survey,
        )
