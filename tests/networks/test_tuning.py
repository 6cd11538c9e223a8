import re

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from worlds import seeds

from interage.networks import country_network


def measured(network):
    graph = network.to_networkx()
    assert graph.number_of_edges() == len(network.ties)
    assert nx.number_of_selfloops(graph) == 0
    return nx.transitivity(graph), nx.numeric_assortativity_coefficient(graph, "age")


@pytest.mark.parametrize("clustering", [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35])
@pytest.mark.parametrize(("country", "assortativity"), [("IT", 0.40), ("DE", 0.44)])
def test_both_targets_are_met_over_the_range_of_fig_6(country, assortativity, clustering):
    base = {"degree": country, "age_mix": country, "seed": 3}
    tuned = country_network(**base, clustering=clustering, assortativity=assortativity)
    assert measured(tuned) == pytest.approx((clustering, assortativity), abs=0.01)
    assert (tuned.degrees == country_network(**base).degrees).all()


@pytest.mark.parametrize("target", [-0.3, 0.0, 0.8])
def test_assortativity_alone(target):
    network = country_network(population_size=500, assortativity=target, seed=1)
    assert measured(network)[1] == pytest.approx(target, abs=0.01)


@pytest.mark.parametrize("target", [0.02, 0.3])
def test_clustering_alone_goes_down_or_up_and_holds_assortativity(target):
    _, natural = measured(country_network(population_size=600, seed=1))
    network = country_network(population_size=600, clustering=target, seed=1)
    assert measured(network) == pytest.approx((target, natural), abs=0.01)


def test_a_target_out_of_reach_names_the_value_reached():
    with pytest.raises(ValueError, match=r"clustering 0\.99 is out of reach") as error:
        country_network(degree="DE", clustering=0.99, seed=1)
    assert 0.35 < float(re.search(r"reached (\d\.\d+)", str(error.value))[1]) < 0.9


@given(st.integers(2, 80), st.floats(0, 1), st.floats(-1, 1), seeds)
def test_a_target_is_met_or_refused_never_missed(size, clustering, assortativity, seed):
    base = {"population_size": size, "degree": "DE", "seed": seed}
    try:
        network = country_network(**base, clustering=clustering, assortativity=assortativity)
    except ValueError as error:
        assert "out of reach" in str(error)
    else:
        assert measured(network) == pytest.approx((clustering, assortativity), abs=0.0101)
        assert (network.degrees == country_network(**base).degrees).all()


def test_a_tuned_network_does_not_depend_on_those_built_before_it():
    def build(seed=1, **targets):
        return country_network(population_size=300, seed=seed, **targets).ties.tolist()

    build(seed=2, clustering=0.2)
    first = build(clustering=0.2)
    assert build(clustering=0.3, assortativity=0.1) != first
    assert build(clustering=0.2) == first
