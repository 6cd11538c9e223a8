"""What the papers say, and the rule by which our results judge it."""

from collections.abc import Callable, Iterator

from ..planner import Cases
from . import appendices, countries, generations
from .verdicts import Claim

#: By the study whose results judge them.
CLAIMS: dict[str, Callable[[Cases], Iterator[Claim]]] = {
    "countries": countries.main_results,
    "age-structures": appendices.age_structures,
    "clustering": countries.clustering,
    "assortativity": appendices.assortativity,
    "transmission": appendices.transmission,
    "generations": generations.generations,
}
