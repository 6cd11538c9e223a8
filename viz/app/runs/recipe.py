"""A model class and its arguments: all that is needed to build one run again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ....models import EpidemicModel, Intervention, Parameter
from ....models.interventions.kinds import as_interventions
from ....models.parameters import R0, SEEDS
from ....models.plan import network_names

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
    def has_r0(self) -> bool:
        """Whether `r0` is our parameter, and not a subclass's own of that name."""
        return self.model_class.parameters.get("r0") is R0

    @property
    def adjustable(self) -> list[Parameter]:
        """The parameters, but for those that shape a network when the user has brought one."""
        idle = network_names(self.model_class) if self.has_own_network else []
        return [one for name, one in self.model_class.parameters.items() if name not in idle]

    @property
    def unseeded(self) -> dict[str, Any]:
        """The arguments that many runs of it share."""
        return {k: v for k, v in self.arguments.items() if k not in (*SEEDS, "rng")}

    def changed(self, **changes: Any) -> Self:
        return replace(self, arguments={**self.arguments, **changes})

    def seeded(self, seeds: Mapping[str, int]) -> Self:
        """With both seeds fixed, and so without the `rng` that they may have come from."""
        return replace(self, arguments={**self.unseeded, **seeds})

    def foreseen(self, name: str) -> Any:
        """A parameter's value before anything is built, unless a subclass's own default differs."""
        parameter = self.model_class.parameters.get(name)
        return self.arguments.get(name, parameter and parameter.default)

    def build(self) -> EpidemicModel:
        return self.model_class(**self.arguments)
