"""The network of Sage, Albertini and Scherer (2021), from three ingredients that can be swapped."""

from copy import deepcopy
from functools import lru_cache

from ..calibration import AgeStructure, Calibration, Country, load_age_structure, load_calibration
from ..calibration.thinness import ThinDataWarning, check_pool, thin_data_message
from ..inputs.errors import InputError, warn
from ..inputs.parameter import check_all, defaults_of
from .age_matching import age_distances, match_ages
from .network import ELDERLY_OVER, ContactNetwork, Integers
from .parameters import COUNTRY_NETWORK, MAX_TIES
from .streams import seed_or_fresh, stream
from .tuning import tune
from .wiring import Wiring, wire

_DEFAULT = defaults_of(COUNTRY_NETWORK)
_restricted = lru_cache(maxsize=16)(Calibration.restricted)


def country_network(
    *,
    population_size: int = _DEFAULT["population_size"],
    age_structure: Country = _DEFAULT["age_structure"],
    degree: Country = _DEFAULT["degree"],
    age_mix: Country = _DEFAULT["age_mix"],
    clustering: float | None = _DEFAULT["clustering"],
    assortativity: float | None = _DEFAULT["assortativity"],
    age_distance_power: float = _DEFAULT["age_distance_power"],
    resample_survey: bool = _DEFAULT["resample_survey"],
    seed: int | None = None,
    contact_kind: str = _DEFAULT["contact_kind"],
    degree_cap: int | None = None,
    pool_from_age: int | None = None,
) -> ContactNetwork:
    """Build a network with one country's ages, another's degrees and a third's age mix.

    Each step draws on a stream of its own, so with one seed a change of `age_mix` leaves every
    person their age and degree. The method is that of doi:10.1371/journal.pone.0256036.

    >>> italian = country_network(population_size=300, seed=1)
    >>> german_mix = country_network(population_size=300, age_mix="DE", seed=1)
    >>> bool((italian.degrees == german_mix.degrees).all())
    True
    """
    given = check_all(
        COUNTRY_NETWORK,
        {
            "population_size": population_size,
            "age_structure": age_structure,
            "degree": degree,
            "age_mix": age_mix,
            "clustering": clustering,
            "assortativity": assortativity,
            "age_distance_power": age_distance_power,
            "resample_survey": resample_survey,
            "contact_kind": contact_kind,
            "degree_cap": degree_cap,
            "pool_from_age": pool_from_age,
        },
    )
    seed = seed_or_fresh(seed)
    how_many, whom = (
        _restricted(load_calibration(country), given["contact_kind"], given["degree_cap"])
        for country in (degree, age_mix)
    )
    population, pool = load_age_structure(age_structure), given["pool_from_age"]
    check_pool(how_many, pool)
    size = given["population_size"]
    if message := thin_data_message(how_many, population, size, ELDERLY_OVER, pool):
        warn(ThinDataWarning(message))
    if resample_survey:
        how_many, whom = _resampled(how_many, seed), _resampled(whom, seed)

    recipe = population, size, how_many, whom, pool, given["age_distance_power"], seed
    if given["clustering"] is None and given["assortativity"] is None:
        wiring, ages, wanted, unmatched_ends = _matched(*recipe)
    else:
        wiring, ages, wanted, unmatched_ends = deepcopy(_last_matched(*recipe))
        tune(
            wiring,
            ages,
            clustering=given["clustering"],
            assortativity=given["assortativity"],
            rng=stream(seed, "tuning"),
        )
    return ContactNetwork(
        ties=wiring.owner.take(wiring.tie_ends()),
        elderly=ages > ELDERLY_OVER,
        ages=ages,
        age_distances=age_distances(wiring, ages, wanted),
        unmatched_ends=unmatched_ends,
        seed=seed,
    )


@lru_cache(maxsize=2)
def _resampled(survey: Calibration, seed: int) -> Calibration:
    """A survey that gives both degrees and age mix gives one resample."""
    return survey.resampled(stream(seed, "survey"))


def _matched(
    population: AgeStructure,
    size: int,
    how_many: Calibration,
    whom: Calibration,
    pool: int | None,
    power: float,
    seed: int,
) -> tuple[Wiring, Integers, Integers, int]:
    """The wiring, the ages, the age that each end wants, and how many ends found no partner."""
    ages = population.apportion(size)
    degrees = how_many.draw_degrees(ages, stream(seed, "degrees"), pool)
    if degrees.sum() > 2 * MAX_TIES:
        raise InputError(
            f"population_size is {len(ages):,}, which with these degrees makes "
            f"{degrees.sum() // 2:,} ties; the limit is {MAX_TIES:,}. Use fewer people."
        )
    wiring = wire(degrees, stream(seed, "wiring"))
    wanted = whom.draw_contact_ages(ages.take(wiring.owner), stream(seed, "wanted ages"), pool)
    match_ages(wiring, ages, wanted, power, stream(seed, "age matching"))
    return wiring, ages, wanted, int(degrees.sum()) - len(wiring.owner)


_last_matched = lru_cache(maxsize=1)(_matched)  # a sweep tunes one wiring to many targets
