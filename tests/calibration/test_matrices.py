"""Contact matrices out of calibrations and networks."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from interage.calibration import InputError, load_calibration
from interage.calibration.counts import Counts
from interage.networks import country_network, two_generation_network

LIMITS = st.sets(st.integers(1, 120), max_size=12).map(lambda ages: [0, *sorted(ages)])


def test_the_british_matrix_is_the_one_in_socialmixrs_manual():
    printed = [
        [0.40000000, 0.8000000, 1.266667, 5.933333],
        [0.11250000, 1.9375000, 1.462500, 5.450000],
        [0.02450980, 0.5049020, 7.946078, 6.215686],
        [0.03230337, 0.3581461, 1.290730, 9.594101],
    ]
    matrix = load_calibration("GB").contact_matrix(age_limits=[0, 1, 5, 15])
    assert list(matrix.index) == list(matrix.columns) == ["0", "1-4", "5-14", "15+"]
    np.testing.assert_allclose(matrix[:3], printed[:3], atol=1e-6)
    # socialmixr leaves out one adult, who had contacts of unknown age.
    np.testing.assert_allclose(matrix.loc["15+"], printed[3], atol=0.01)
    assert round(matrix.loc["15+", "15+"], 3) == 9.585


def test_ranges_of_age_unknown_ages_and_empty_groups():
    # Ten people aged 10 to 29 have 4 contacts each, a quarter of them of unknown age.
    counts = Counts([[10, 29, 4, 10]], [[10, 29, 14.5, 10], [10, 29, 40, 20]], None, 0, 1)
    calibration = replace(load_calibration("IT"), survey=counts)
    expected = np.array([[1, 0, 2], [1, 0, 2], [np.nan] * 3])
    np.testing.assert_allclose(calibration.contact_matrix([0, 15, 30]), expected)
    shared = calibration.contact_matrix([0, 15, 30], share_unknown=True)
    np.testing.assert_allclose(shared, expected * 4 / 3)


def test_those_below_the_lowest_limit_are_left_out():
    for source in (load_calibration("DE"), country_network(population_size=300, seed=1)):
        assert source.contact_matrix([18, 66]).equals(
            source.contact_matrix([0, 18, 66]).iloc[1:, 1:]
        )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(LIMITS)
def test_a_networks_matrix_is_networkxs_mixing_matrix_per_person(limits):
    network = country_network(population_size=200, seed=1)
    graph = network.to_networkx()
    group = {node: sum(age >= np.array(limits)) - 1 for node, age in graph.nodes(data="age")}
    nx.set_node_attributes(graph, group, "group")
    places = {place: place for place in range(len(limits))}
    ends = nx.attribute_mixing_matrix(graph, "group", mapping=places, normalized=False)
    people = np.bincount(list(group.values()), minlength=len(limits))
    matrix = network.contact_matrix(limits)
    np.testing.assert_allclose(matrix.fillna(0).mul(people, axis=0), ends)
    assert matrix.isna().all(axis=1).tolist() == (people == 0).tolist()


def test_a_network_without_ages_has_a_matrix_of_generations():
    network = two_generation_network(
        population_size=200, ties=500, intergenerational_ties=50, seed=1
    )
    assert network.contact_matrix().loc["elderly", "young"] == 0.5
    with pytest.raises(InputError, match="no ages"):
        network.contact_matrix([0, 66])


@pytest.mark.parametrize("limits", [[], [5, 0], [0, 0], [0, 2.5], [-1], [0, 121], "0,5", 5, [None]])
def test_bad_limits_are_refused(limits):
    with pytest.raises(InputError, match="first age of each group"):
        load_calibration("IT").contact_matrix(limits)
