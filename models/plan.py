"""All that is settled before day 1. Both engines start from the same plan."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.parameter import Parameter, check_all
from ..networks import ContactNetwork
from ..networks.files.reading import as_network
from ..networks.network import Integers
from .parameters import R0
from .seeds import Seeds

OUTBREAK = "outbreak"  # the stream of the plan's draws


class World(Protocol):
    """What a plan needs of a model's class. `EpidemicModel` describes each."""

    parameters: ClassVar[dict[str, Parameter]]
    generate_network: ClassVar[Callable[..., ContactNetwork]]

    @staticmethod
    def can_start_outbreak(network: ContactNetwork) -> NDArray[np.bool_]: ...

    @staticmethod
    def draw_transmission(
        settings: Mapping[str, Any], network: ContactNetwork, rng: np.random.Generator
    ) -> NDArray[np.float64]: ...


@dataclass
class Plan:
    """Checked settings, and the draws made from them.

    Attributes:
        fixed: the settings that were used here, so that changing them later would do nothing.
        eligible: who may be an index case.
        daily_seed: seeds the transmissions.
    """

    world: type[World]
    settings: dict[str, Any]
    fixed: frozenset[str]
    seeds: Seeds
    network: ContactNetwork
    eligible: Integers
    daily_seed: int = field(init=False)
    transmission: NDArray[np.float64] = field(init=False)
    index_cases: Integers = field(init=False)

    def __post_init__(self) -> None:
        self.draw(self.seeds.stream(OUTBREAK))

    def draw(self, draws: np.random.Generator) -> None:
        self.daily_seed = int(draws.integers(2**63))
        self.transmission = self.world.draw_transmission(self.settings, self.network, draws)
        cases = self.settings["initial_cases"]
        self.index_cases = draws.choice(self.eligible, cases, replace=False)

    @property
    def exposed_days(self) -> int:
        return int(self.settings.get("exposed_days", 0))  # SIR is SEIR without the E


def make_plan(
    world: type[World], given: Mapping[str, Any], own_network: Any, rng: Any = None
) -> Plan:
    parameters, fixed = world.parameters, frozenset(given)
    if parameters.get("r0", R0) is not R0 and given.get("r0", 0) is None:
        parameters, fixed = parameters | {"r0": R0}, fixed - {"r0"}  # a subclass has its own r0
    settings = check_all(parameters, given)
    network_seed = settings["network_seed"]
    if own_network is not None:
        network = as_network(own_network)
        _refuse_idle_settings(world, settings, network)
        # Not from entropy: on a given network, outbreak_seed alone must repeat a run.
        network_seed = (network.seed or 0) if network_seed is None else network_seed
    seeds = Seeds.complete(network_seed, settings["outbreak_seed"], rng)
    settings |= {"network_seed": seeds.network, "outbreak_seed": seeds.outbreak}
    if own_network is None:
        recipe = tuple(
            (name, parameters[name].load(settings[name])) for name in network_names(world)
        )
        network = _generate(world.generate_network, recipe, seeds.network)

    eligible = np.flatnonzero(world.can_start_outbreak(network))
    if settings["initial_cases"] > len(eligible):
        raise InputError(
            f"initial_cases is {settings['initial_cases']}, but must be from 1 to the number of "
            f"people who can be index cases, and this network has {len(eligible)}. "
            f"{parameters['initial_cases'].help}"
        )
    return Plan(world, settings, fixed, seeds, network, eligible)


def network_names(world: type[World]) -> list[str]:
    """The model's parameters that shape its network."""
    return [name for name in _arguments(world.generate_network) if name in world.parameters]


@lru_cache
def _arguments(function: Callable[..., object]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


@lru_cache(maxsize=4)  # a batch runs many outbreaks on one network, and the app compares two
def _generate(
    generator: Callable[..., ContactNetwork], recipe: tuple[tuple[str, Any], ...], seed: int
) -> ContactNetwork:
    return generator(**dict(recipe), seed=seed)


def _refuse_idle_settings(
    world: type[World], settings: Mapping[str, Any], network: ContactNetwork
) -> None:
    # `degree` still sets the contact-duration factor.
    harmless = {
        "population_size": network.size,
        "ties": len(network.ties),
        "degree": settings.get("degree"),
    }
    for name in network_names(world):
        default = world.parameters[name].default
        if settings[name] not in (default, harmless.get(name, default)):
            raise InputError(
                f"{name} is {settings[name]!r}, but it shapes only a generated network, and "
                f"network gives your own. Leave out one of the two."
            )
