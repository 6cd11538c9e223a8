import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from worlds import countries, seeds

from interage.batch.studies.claims.published import TABLE_2
from interage.calibration import load_calibration
from interage.networks import country_network
from interage.networks.age_matching import age_distances, match_ages
from interage.networks.wiring import Wiring, wire


def assert_simple(ties):
    assert (ties[:, 0] != ties[:, 1]).all()
    assert len({frozenset(tie) for tie in ties.tolist()}) == len(ties)


@pytest.mark.parametrize(("age_mix", "degree"), TABLE_2.index)
def test_networks_match_table_2(age_mix, degree):
    networks = (country_network(age_mix=age_mix, degree=degree, seed=seed) for seed in range(12))
    ours = pd.DataFrame(network.statistics() for network in networks).mean()
    paper, german = TABLE_2.loc[age_mix, degree], degree == "DE"
    assert ours.mean_age_distance <= paper.mean_age_distance * (1.15 if german else 1.05)
    assert ours.median_age_distance <= paper.median_age_distance
    assert ours.mean_degree == pytest.approx(paper.mean_degree, rel=0.06)
    assert ours.assortativity == pytest.approx(paper.assortativity, abs=0.1 if german else 0.07)
    assert ours.clustering == pytest.approx(paper.clustering, abs=0.015)
    assert ours.mean_path_length == pytest.approx(paper.mean_path_length, abs=0.25)


@given(st.integers(2, 200), countries, countries, seeds)
def test_no_loops_or_repeats_and_the_age_mix_changes_no_age_or_degree(size, degree, mix, seed):
    network = country_network(population_size=size, degree=degree, age_mix=mix, seed=seed)
    other = country_network(population_size=size, degree=degree, age_mix="PL", seed=seed)
    assert_simple(network.ties)
    assert (network.ages == other.ages).all()
    assert (network.degrees == other.degrees).all()
    assert (network.elderly == (network.ages > 65)).all()


@given(st.lists(st.integers(0, 40), min_size=2, max_size=60), st.floats(0.1, 2), seeds)
def test_matching_ages_keeps_every_degree_and_never_raises_the_cost(wanted_degrees, power, seed):
    rng = np.random.default_rng(seed)
    wiring = wire(np.array(wanted_degrees), rng)
    degrees = np.diff(wiring.starts)
    assert (degrees <= wanted_degrees).all()
    ages, wanted = rng.integers(0, 121, len(degrees)), rng.integers(0, 121, len(wiring.owner))
    before = (age_distances(wiring, ages, wanted) ** power).sum()
    match_ages(wiring, ages, wanted, power, rng)
    ties = wiring.owner[wiring.tie_ends()]
    assert_simple(ties)
    assert (np.bincount(ties.ravel(), minlength=len(degrees)) == degrees).all()
    assert (wiring.contacts == wiring.owner[wiring.partner]).all()
    assert (age_distances(wiring, ages, wanted) ** power).sum() <= before + 0.1


def test_age_distance_is_that_of_the_papers_fig_1():
    one_tie = Wiring(*(np.array(x, np.int32) for x in ([0, 1, 2], [1, 0], [0, 1], [1, 0])))
    assert age_distances(one_tie, np.array([40, 20]), np.array([17, 34])).tolist() == [9]


def test_matching_finds_a_perfect_match_where_there_is_one():
    rng = np.random.default_rng(1)
    wiring, ages = wire(np.ones(40, int), rng), np.arange(40)
    match_ages(wiring, ages, 39 - ages, 0.9, rng)
    assert (wiring.contacts == 39 - ages).all()


def test_unmatched_ends_are_reported():
    tiny = country_network(population_size=5, seed=1)
    assert nx.density(tiny.to_networkx()) > 0.5
    assert tiny.unmatched_ends > 20  # five Italians want far more than four contacts each
    assert country_network(seed=1).unmatched_ends < 10


def test_the_plain_sum_matches_ages_as_well_but_is_less_assortative():
    default, plain = (country_network(age_distance_power=p, seed=1).statistics() for p in (0.9, 1))
    assert plain["mean_age_distance"] == pytest.approx(default["mean_age_distance"], rel=0.03)
    assert plain["assortativity"] < default["assortativity"] - 0.05


def test_resampling_the_survey_widens_the_spread_between_networks():
    def spread(resample):
        survey = load_calibration("NL")
        networks = (
            country_network(degree=survey, resample_survey=resample, seed=seed)
            for seed in range(20)
        )
        return np.std([network.degrees.mean() for network in networks])

    assert spread(True) > 1.5 * spread(False)


def test_a_seed_repeats_a_network_and_one_is_reported_if_left_out():
    first = country_network(population_size=100)
    assert (country_network(population_size=100, seed=first.seed).ties == first.ties).all()
    assert country_network(population_size=100).seed != first.seed


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"degree": "Itly"}, "degree.*Itly.*Italy"),
        ({"population_size": 10**9}, "population_size is 1000000000.*2 to 500,000"),
        ({"population_size": 20.5}, "whole number"),
        ({"clustering": 1.5}, "clustering is 1.5.*0 to 1"),
        ({"assortativity": float("nan")}, "assortativity is nan"),
        ({"seed": -1}, "seed is -1"),
        ({"resample_survey": "no"}, "true or false"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        country_network(**parameters)
