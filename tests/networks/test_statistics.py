import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interage.networks import as_network, country_network, statistics, two_generation_network


@given(st.integers(8, 300), st.floats(0.6, 3), st.integers(0, 1000))
def test_statistics_equal_those_of_networkx(size, ties_a_person, seed):
    graph = nx.gnm_random_graph(size, int(size * ties_a_person), seed)
    nx.set_node_attributes(graph, {node: node * 37 % 101 for node in graph}, "age")
    ours = as_network(graph).statistics()
    degrees = [degree for _, degree in graph.degree]
    lengths = [
        n for _, found in nx.all_pairs_shortest_path_length(graph) for n in found.values() if n
    ]
    assert ours["mean_degree"] == pytest.approx(np.mean(degrees))
    assert ours["degree_sd"] == pytest.approx(np.std(degrees))
    assert ours["clustering"] == pytest.approx(nx.transitivity(graph))
    assert ours["mean_path_length"] == pytest.approx(np.mean(lengths))
    assert ours["assortativity"] == pytest.approx(
        nx.numeric_assortativity_coefficient(graph, "age")
    )


def test_generations_are_measured_by_generation():
    network = two_generation_network(seed=1)
    theirs = nx.attribute_assortativity_coefficient(network.to_networkx(), "generation")
    assert network.statistics()["assortativity"] == pytest.approx(theirs)


def test_sampled_path_length_is_close_to_the_exact_one(monkeypatch):
    network = country_network(population_size=4000, seed=1)
    exact = network.statistics()["mean_path_length"]
    monkeypatch.setattr(statistics, "_EXACT_PATHS_UP_TO", 2000)
    assert 0 < abs(network.statistics()["mean_path_length"] - exact) < 0.03


def test_a_network_without_ties_has_undefined_measures():
    found = two_generation_network(ties=0, intergenerational_ties=0).statistics()
    assert found["mean_degree"] == found["clustering"] == 0
    assert all(math.isnan(found[name]) for name in ("assortativity", "mean_path_length"))
