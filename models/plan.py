"""All that is settled before day 1. Both engines start from the same plan."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.parameter import check_all
from ..networks import ContactNetwork
from ..networks.files.reading import as_network
from ..networks.network import Integers
from .seeds import Seeds

if TYPE_CHECKING:
    from .epidemic import EpidemicModel


@dataclass(frozen=True)
class Plan:
    """Checked settings, and the draws made from them. `daily_seed` seeds the transmissions."""

    settings: dict[str, Any]
    seeds: Seeds
    network: ContactNetwork
    transmission: NDArray[np.float64]
    index_cases: Integers
    daily_seed: int

    @property
    def exposed_days(self) -> int:
        return int(self.settings.get("exposed_days", 0))  # SIR is SEIR without the E


def make_plan(
    world: type["EpidemicModel"], given: Mapping[str, Any], own_network: Any, rng: Any = None
) -> Plan:
    settings = check_all(world.parameters, given)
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
            (name, world.parameters[name].load(settings[name])) for name in network_names(world)
        )
        network = _generate(world.generate_network, recipe, seeds.network)

    eligible = np.flatnonzero(world.can_start_outbreak(network))
    if settings["initial_cases"] > len(eligible):
        raise InputError(
            f"initial_cases is {settings['initial_cases']}, but must be from 1 to the number of "
            f"people who can be index cases, and this network has {len(eligible)}. "
            f"{world.parameters['initial_cases'].help}"
        )
    draws = seeds.stream("outbreak")
    daily_seed = int(draws.integers(2**63))
    transmission = world.draw_transmission(settings, network, draws)
    index_cases = draws.choice(eligible, settings["initial_cases"], replace=False)
    return Plan(settings, seeds, network, transmission, index_cases, daily_seed)


def network_names(world: type["EpidemicModel"]) -> list[str]:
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
    world: type["EpidemicModel"], settings: Mapping[str, Any], network: ContactNetwork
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
