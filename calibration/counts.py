"""A survey as aggregate counts, from which no respondent can be told."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..inputs.tables.cells import OLDEST
from .ages import AGE, spread_over_ages
from .stored import Document, Floats, Integers, checked_number, checked_rows, freeze, table

HIGHEST_DEGREE = 100_000
MINUTES_A_DAY = 24 * 60
DEGREE = (0, HIGHEST_DEGREE, 1)
CONTACT_AGE = (0, OLDEST, 0.5)
WEIGHT = (0, 1e12, 0)
_DEGREES = {"age_min": AGE, "age_max": AGE, "degree": DEGREE, "respondents": WEIGHT}
_TIES = {"age_min": AGE, "age_max": AGE, "contact_age": CONTACT_AGE, "contacts": WEIGHT}


@dataclass(frozen=True, eq=False)
class Counts:
    """Respondents by age and degree, and a day's contacts by the two ages."""

    degrees: Floats
    ties: Floats
    mean_duration: float | None
    duration_standard_error: float
    design_effect: float
    """How many times the variance of the assortativity exceeds that for independent contacts."""

    def __post_init__(self) -> None:
        freeze(self, "degrees", "ties")

    @property
    def counts(self) -> Self:
        return self

    @property
    def mean_degree(self) -> float:
        return float(np.average(self.degrees[:, 2], weights=self.degrees[:, 3]))

    @property
    def assortativity(self) -> float:
        """Pearson's correlation of the ages at the two ends of a contact, taken both ways."""
        first, last, other, weight = self.ties[self.ties[:, 3] > 0].T
        own = (first + last) / 2
        if np.ptp([own, other]) == 0:
            return float("nan")
        mean = np.average((own + other) / 2, weights=weight)
        own, other = own - mean, other - mean
        return float(2 * np.sum(weight * own * other) / np.sum(weight * (own**2 + other**2)))

    def degrees_by_age(self) -> tuple[Integers, Floats]:
        """The degrees that occur, and the respondents with each: a row for each age."""
        first, last, degree, weight = self.degrees.T
        values, column = np.unique(degree.astype(np.int64), return_inverse=True)
        return values, spread_over_ages(first, last, column, weight)

    def contacts_by_age(self) -> Floats:
        """A day's contacts by the respondent's age (rows) and the contact's (columns)."""
        first, last, other, weight = self.ties.T
        matrix = np.zeros((OLDEST + 1, OLDEST + 1))
        # A midpoint such as 42.5 counts half for 42 and half for 43.
        for whole in (np.floor(other), np.ceil(other)):
            half = spread_over_ages(first, last, whole.astype(np.int64), weight / 2)
            matrix[:, : half.shape[1]] += half
        return matrix

    def resampled(self, respondents: int, rng: np.random.Generator) -> Self:
        """A bootstrap that is exact for the degrees, and matches the variance of the rest."""
        degrees, ties = self.degrees.copy(), self.ties.copy()
        degrees[:, 3] = rng.multinomial(respondents, degrees[:, 3] / degrees[:, 3].sum())
        ties[:, 3] = rng.gamma(ties[:, 3] / self.design_effect, self.design_effect)
        duration = self.mean_duration
        if duration:
            duration *= float(rng.lognormal(0, self.duration_standard_error / duration))
        return replace(self, degrees=degrees, ties=ties, mean_duration=duration)

    def document(self) -> Document:
        return {
            "mean_duration": self.mean_duration,
            "duration_standard_error": self.duration_standard_error,
            "design_effect": self.design_effect,
            "degrees": table(_DEGREES, self.degrees),
            "ties": table(_TIES, self.ties),
        }

    @classmethod
    def from_document(cls, document: Document) -> Self:
        timed = document["mean_duration"] is not None
        return cls(
            checked_rows(document, "degrees", _DEGREES),
            checked_rows(document, "ties", _TIES),
            checked_number(document, "mean_duration", 0, MINUTES_A_DAY) if timed else None,
            checked_number(document, "duration_standard_error", 0, MINUTES_A_DAY),
            checked_number(document, "design_effect", 1, WEIGHT[1]),
        )
