"""A study: one or more experiments, at two scales."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..experiment import Experiment

SCALES = ("quick", "paper")


@dataclass(frozen=True)
class Scale:
    """The counts, and any parameters that take other values at this scale."""

    networks: int
    outbreaks: int
    parameters: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """Each of the `cases` is an experiment: its own parameters, and the `parameters` of all.

    Cases are for values that go together, such as a country and its assortativity.
    """

    name: str
    model: str
    parameters: Mapping[str, Any]
    paper: Scale
    quick: Scale
    cases: Mapping[str, Mapping[str, Any]] = field(default_factory=lambda: {"": {}})
    detailed: bool = False

    def experiments(self, scale: str, seed: int) -> dict[str, Experiment]:
        """By case."""
        counts: Scale = getattr(self, scale)
        return {
            case: Experiment(
                self.model,
                {**self.parameters, **counts.parameters, **own},
                counts.networks,
                counts.outbreaks,
                seed,
                detailed=self.detailed,
            )
            for case, own in self.cases.items()
        }
