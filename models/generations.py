"""The two-generation world of Albertini, Sage and Scherer (2020)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.parameter import defaults_of
from ..networks import ContactNetwork, two_generation_network
from ..networks.files.reading import NetworkSource
from .epidemic import EpidemicModel
from .interventions.kinds import Intervention
from .parameters import TWO_GENERATION_SIR

_DEFAULT = defaults_of(TWO_GENERATION_SIR)


class TwoGenerationSIR(EpidemicModel):
    """An SIR outbreak that starts among the young, and reaches the elderly only over bridges.

    >>> model = TwoGenerationSIR(intergenerational_ties=0, network_seed=1, outbreak_seed=1)
    >>> model.run_model()
    >>> model.summary()["attack_rate_elderly"]
    0.0
    """

    parameters = TWO_GENERATION_SIR
    generate_network = staticmethod(two_generation_network)

    def __init__(
        self,
        *,
        population_size: int = _DEFAULT["population_size"],
        ties: int = _DEFAULT["ties"],
        elderly_tie_share: float = _DEFAULT["elderly_tie_share"],
        intergenerational_ties: int = _DEFAULT["intergenerational_ties"],
        transmission: float = _DEFAULT["transmission"],
        infectious_days: int = _DEFAULT["infectious_days"],
        initial_cases: int = _DEFAULT["initial_cases"],
        network: "NetworkSource | None" = None,
        interventions: Iterable[Intervention] | Intervention | None = None,
        network_seed: int | None = None,
        outbreak_seed: int | None = None,
        rng: Any = None,
    ) -> None:
        super().__init__(
            population_size=population_size,
            ties=ties,
            elderly_tie_share=elderly_tie_share,
            intergenerational_ties=intergenerational_ties,
            transmission=transmission,
            infectious_days=infectious_days,
            initial_cases=initial_cases,
            network=network,
            interventions=interventions,
            network_seed=network_seed,
            outbreak_seed=outbreak_seed,
            rng=rng,
        )

    @staticmethod
    def can_start_outbreak(network: ContactNetwork) -> NDArray[np.bool_]:
        """Index cases are young."""
        return ~network.elderly

    @staticmethod
    def draw_transmission(
        settings: Mapping[str, Any], network: ContactNetwork, rng: np.random.Generator
    ) -> NDArray[np.float64]:
        """The same for everyone."""
        return np.full(network.size, settings["transmission"])
