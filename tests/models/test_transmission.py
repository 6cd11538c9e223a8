import networkx as nx
import numpy as np
import pytest
from worlds import chain, finished, small

from interage.batch import run_experiment
from interage.models import CountrySEIR


def regular(degree, size):
    graph = nx.random_regular_graph(degree, size, seed=1)
    nx.set_node_attributes(graph, 40, "age")
    return graph


@pytest.mark.parametrize("engine", ["mesa", "compiled"])
@pytest.mark.parametrize("zero", ["transmission", "r0"])
def test_zero_spreads_to_no_one(zero, engine):
    parameters = {"population_size": 200, "initial_cases": 20, zero: 0}
    results = run_experiment(
        CountrySEIR, parameters, networks=1, outbreaks=5, engine=engine, jobs=1, progress=False
    )
    assert set(results.runs["attack_rate"]) == {0.1}


def test_r0_by_hand():
    """Four onward ties, each crossed with a chance of 1 - 0.5 ** 2."""
    fixed = {"network": regular(5, 20), "transmission_sd": 0, "infectious_days": 2}
    assert CountrySEIR(**fixed, transmission=0.5).r0 == pytest.approx(3)
    assert CountrySEIR(**fixed, r0=3).population[0].transmission == pytest.approx(0.5)


@pytest.mark.parametrize(("r0", "sd"), [(0.1, 0.05), (2, 0.02), (3, 0.5)])
def test_r0_holds_for_the_chances_that_people_draw(r0, sd):
    model = CountrySEIR(network=regular(5, 6000), r0=r0, transmission_sd=sd, outbreak_seed=1)
    chances = np.array(model.agents.get("transmission"))
    onward = 4 * (1 - (1 - chances) ** model.infectious_days)
    assert onward.mean() == pytest.approx(r0, abs=3 * onward.std() / np.sqrt(6000))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"r0": 2, "transmission": 0.1}, "Leave out one"), ({"r0": 4.5}, "only 4.00")],
)
def test_an_r0_that_cannot_be_given_is_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        CountrySEIR(network=regular(5, 20), **parameters)


def test_expected_deaths_by_hand():
    """Levin et al.'s line gives 0.067% at 40 and 8.4% at 80. The last person is not reached."""
    graph = chain(40, 80, 90)
    graph.remove_edge(1, 2)
    model = finished(CountrySEIR, network=graph, initial_cases=1, transmission=1, outbreak_seed=1)
    assert model.summary()["expected_deaths"] == pytest.approx(0.00067 + 0.08356, abs=1e-5)


def test_both_engines_expect_the_same_deaths_at_a_given_r0():
    parameters = {"population_size": 200, "r0": 2.5}
    mesa, compiled = (
        run_experiment(
            CountrySEIR, parameters, networks=2, outbreaks=3, engine=engine, jobs=1, progress=False
        ).runs
        for engine in ("mesa", "compiled")
    )
    assert mesa.equals(compiled)
    seeds = mesa[["network_seed", "outbreak_seed"]].to_dict("records")[0]
    assert (
        mesa["expected_deaths"][0] == small(CountrySEIR, r0=2.5, **seeds).outcomes.expected_deaths
    )
