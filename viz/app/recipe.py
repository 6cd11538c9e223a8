"""A model class and its arguments: all that is needed to build one run again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ...models import EpidemicModel, Intervention, Parameter
from ...models.interventions.kinds import as_interventions
from ...models.parameters import SEEDS
from ...models.plan import network_names

#: A class then sees the run that the lecturer rehearsed.
OPENING_SEEDS = dict.fromkeys(SEEDS, 1)


@dataclass(frozen=True)
class Recipe:
    """`arguments` holds only what was chosen, so that a subclass keeps its own defaults."""

    model_class: type[EpidemicModel]
    arguments: Mapping[str, Any] = field(default_factory=OPENING_SEEDS.copy)

    @property
    def interventions(self) -> tuple[Intervention, ...]:
        return as_interventions(self.arguments.get("interventions"))

    @property
    def has_own_network(self) -> bool:
        return self.arguments.get("network") is not None

    @property
    def adjustable(self) -> list[Parameter]:
        """The parameters, but for those that shape a network when the user has brought one."""
        idle = network_names(self.model_class) if self.has_own_network else []
        return [one for name, one in self.model_class.parameters.items() if name not in idle]

    def changed(self, **changes: Any) -> Self:
        return replace(self, arguments={**self.arguments, **changes})

    def seeded(self, seeds: Mapping[str, int]) -> Self:
        """With both seeds fixed, and so without the `rng` that they may have come from."""
        kept = {name: value for name, value in self.arguments.items() if name != "rng"}
        return replace(self, arguments={**kept, **seeds})

    def build(self) -> EpidemicModel:
        return self.model_class(**self.arguments)
