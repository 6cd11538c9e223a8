"""`predict`, against closed forms, NetworkX and the simulation."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import brentq, fsolve
from scipy.special import lambertw
from worlds import Shielding, worlds

from interage.batch import run_experiment
from interage.calibration import InputError
from interage.models import CountrySEIR, CutTies, TwoGenerationSIR, predict, theory
from interage.networks import country_network

METHODS = ["homogeneous", "age_matrix", "network"]


def on(graph, risk, **others):
    """A model of young people, in which a tie transmits with this chance."""
    nx.set_node_attributes(graph, "young", "generation")
    return TwoGenerationSIR(network=graph, transmission=risk, infectious_days=1, **others)


@pytest.mark.parametrize("risk", [0.6, 0.75, 0.9])
def test_a_regular_graph_has_its_closed_form(risk):
    model = on(nx.random_regular_graph(3, 4000, seed=1), risk)
    assert predict(model)["attack_rate"] == pytest.approx(1 - (1 / risk - 1) ** 3, abs=0.002)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("r0", [0.5, 1.5, 3])
def test_a_poisson_graph_has_the_classic_final_size(method, r0):
    model = on(nx.gnm_random_graph(4000, 16000, seed=1), r0 / 8)
    expected = 1 + lambertw(-r0 * math.exp(-r0)).real / r0
    assert predict(model, method)["attack_rate"] == pytest.approx(expected, abs=0.005)


def test_unequal_degrees_follow_newmans_generating_functions():
    degrees = np.array([2, 2, 2, 14] * 1000)
    graph = nx.Graph(nx.configuration_model(degrees, seed=1))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    spared = brentq(
        lambda u: 0.7 + 0.3 * np.average(u ** (degrees - 1), None, degrees) - u, 0, 0.99
    )
    expected = 1 - np.mean(spared**degrees)
    assert predict(on(graph, 0.3))["attack_rate"] == pytest.approx(expected, abs=0.005)


def test_the_age_matrix_solves_the_equations_of_two_groups():
    model = TwoGenerationSIR(elderly_tie_share=0.1, intergenerational_ties=900, network_seed=1)
    risk = model.settings["transmission"] * model.infectious_days
    contacts = model.network.contact_matrix().to_numpy()
    young, elderly = fsolve(lambda z: 1 - np.exp(-risk * contacts @ z) - z, [1, 1])
    expected = {"attack_rate": (young + elderly) / 2, "attack_rate_elderly": elderly}
    assert predict(model, "age_matrix") == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("world", "parameters"),
    [
        (CountrySEIR, {}),
        (CountrySEIR, {"degree": "DE", "age_mix": "GB", "transmission_sd": 0.08}),
        (CountrySEIR, {"degree": "PL", "r0": 2.5, "initial_cases": 60}),
        (TwoGenerationSIR, {"elderly_tie_share": 0.1, "intergenerational_ties": 500}),
    ],
)
def test_it_gives_the_mean_of_large_simulated_outbreaks(world, parameters):
    runs = run_experiment(
        world, parameters, networks=1, outbreaks=150, engine="compiled", jobs=1, progress=False
    ).runs
    predicted = predict(world(**parameters, network_seed=int(runs["network_seed"][0])))
    simulated = runs.loc[runs["attack_rate"] > 0.1, list(predicted)].mean().to_dict()
    assert predicted == pytest.approx(simulated, abs=0.01)


@pytest.mark.parametrize("method", ["age_matrix", "network"])
def test_no_one_beyond_the_reach_of_an_index_case_is_infected(method):
    model = TwoGenerationSIR(elderly_tie_share=0.5, intergenerational_ties=0, network_seed=1)
    assert predict(model, method)["attack_rate_elderly"] == 0


@settings(max_examples=20, derandomize=True, deadline=None)
@given(worlds)
def test_it_lies_between_the_index_cases_and_everyone_and_rises_with_the_days(case):
    world, parameters = case
    models = [world(**parameters | {"infectious_days": n}, network_seed=1) for n in (2, 5)]
    least = parameters["initial_cases"] / parameters["population_size"]
    for method in METHODS:
        short, long = (predict(model, method)["attack_rate"] for model in models)
        assert least - 1e-9 <= short <= long + 1e-6 <= 1 + 1e-6
        assert parameters["transmission"] or long == pytest.approx(least)


def test_it_changes_no_outbreak_and_no_outbreak_changes_it():
    asked, other = (CountrySEIR(population_size=200, network_seed=1, rng=2) for _ in range(2))
    before = predict(asked)
    asked.run_model()
    other.run_model()
    assert asked.summary() == other.summary()
    assert predict(asked) == before


def test_a_users_graph_is_predicted_as_the_network_that_it_came_from():
    network = country_network(population_size=200, seed=1)
    graph = nx.relabel_nodes(network.to_networkx(), "p{}".format)
    for method in METHODS:
        expected = predict(CountrySEIR(network=network), method)
        assert predict(CountrySEIR(network=graph), method) == pytest.approx(expected)


def test_without_ties_or_elderly():
    predicted = predict(on(nx.empty_graph(10), 0.5))
    assert predicted["attack_rate"] == pytest.approx(0.1)
    assert math.isnan(predicted["attack_rate_elderly"])


def test_it_says_when_it_has_not_settled(monkeypatch):
    monkeypatch.setattr(theory, "_MOST_ROUNDS", 2)
    with pytest.warns(UserWarning, match="still falling"):
        predict(CountrySEIR(population_size=200))


def a_susceptible(model):
    return next(one for one in model.population if one.susceptible)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda model: model.measures.add(CutTies(0.1, "random")), "interventions"),
        (lambda model: model.measures.scale_transmission(0.5), "transmission"),
        (lambda model: setattr(model.population[0], "transmission", 1), "transmission"),
        (lambda model: setattr(model, "infectious_days", 9), "infectious_days"),
        (lambda model: a_susceptible(model).infect(), "index cases"),
        (lambda model: a_susceptible(model).become("recovered"), "immunity"),
        (lambda model: a_susceptible(model).remove(), "people or ties"),
        (lambda model: model.grid.G.remove_edge(*model.network.ties[0]), "people or ties"),
    ],
)
def test_it_refuses_a_model_that_was_changed(change, message):
    model = CountrySEIR(population_size=200, network_seed=1)
    change(model)
    with pytest.raises(InputError, match=message):
        predict(model)


def test_it_refuses_other_behaviour_other_methods_and_other_things():
    with pytest.raises(InputError, match="Shielding"):
        predict(Shielding(population_size=200))
    with pytest.raises(InputError, match="one of homogeneous"):
        predict(CountrySEIR(population_size=200), "ode")
    with pytest.raises(InputError, match="takes a model"):
        predict(CountrySEIR)
