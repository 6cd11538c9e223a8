"""The traps that differ between Mesa's versions."""

import gc
import inspect

import mesa
import pandas as pd
import pytest
from mesa.space import NetworkGrid
from worlds import BOTH, SMALL, Shielding, chain, days, finished, small

from interage.agents import Person
from interage.models import CountrySEIR

ONCE = {"rng": [None]} if "rng" in inspect.signature(mesa.batch_run).parameters else {}


def batch_run(world, parameters, **options):
    return pd.DataFrame(
        mesa.batch_run(world, parameters, display_progress=False, **ONCE, **options)
    )


@pytest.mark.parametrize(("processes", "period"), [(1, -1), (1, 1), (1, 7), (2, -1)])
@pytest.mark.parametrize("world", [CountrySEIR, Shielding])
def test_plain_batch_run_ends_on_the_true_final_state(world, processes, period):
    parameters = {"population_size": 150, "network_seed": 1}
    rows = batch_run(
        world,
        parameters | {"outbreak_seed": range(4)},
        number_processes=processes,
        data_collection_period=period,
    )
    last_rows = rows.groupby("outbreak_seed").tail(1)
    assert len(last_rows) == 4
    for _, row in last_rows.iterrows():
        summary = finished(world, **parameters, outbreak_seed=row["outbreak_seed"]).summary()
        assert row[list(summary)].to_dict() == summary
        assert (row["exposed"], row["infectious"], row["day"]) == (0, 0, summary["duration"])
    assert not rows.duplicated(["RunId", "day"]).any()


def test_memory_stays_flat_over_2000_runs():
    def objects_after(runs):
        rows = batch_run(CountrySEIR, {"population_size": 30, "outbreak_seed": range(runs)})
        assert len(rows) == runs
        del rows
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(20)
    assert objects_after(2000) - before < 500  # one model that is kept holds over 100


@pytest.mark.parametrize("world", BOTH)
def test_it_is_a_mesa_model_on_a_network_grid(world):
    model = world(**SMALL[world])
    assert isinstance(model, mesa.Model)
    assert isinstance(model.grid, NetworkGrid)
    assert list(model.agents) == list(model.agents_by_type[Person]) == model.population
    assert [person.unique_id for person in model.agents] == list(range(1, 201))
    assert model.grid.get_all_cell_contents() == model.population
    for node in model.grid.G:
        assert model.grid.get_neighbors(node) == list(model.grid.contacts[node])


def test_other_agents_join_and_leave_as_in_any_model():
    model = CountrySEIR(population_size=20)
    doctor = mesa.Agent(model)
    assert (doctor.unique_id, len(model.agents)) == (21, 21)
    assert model.agent_types == [Person, mesa.Agent]
    doctor.remove()
    assert list(model.agents) == model.population


def test_looking_at_the_graph_changes_no_run_and_two_models_share_no_nodes():
    first, second = (
        CountrySEIR(population_size=200, network_seed=1, outbreak_seed=2) for _ in "12"
    )
    first.step()
    assert first.grid.G.nodes[0]["agent"] == [first.population[0]]
    assert second.grid.G.nodes[0]["agent"] == [second.population[0]]
    first.run_model()
    assert first.people().equals(small(CountrySEIR).people())


def test_a_change_to_the_graph_takes_effect_in_that_model_alone():
    parameters = {"network": chain(30, 70, 70), "transmission": 1, "initial_cases": 1}
    model = CountrySEIR(**parameters, transmission_sd=0)
    model.step()
    model.grid.G.remove_edge(1, 2)
    model.run_model()
    assert model.summary()["attack_rate_elderly"] == 0.5
    assert len(model.network.ties) == parameters["network"].number_of_edges() == 2


def test_a_step_after_the_end_changes_nothing():
    model = small(CountrySEIR)
    before = days(model)
    model.step()
    assert days(model).equals(before)


def test_own_reporters_are_collected_and_copied():
    class Model(CountrySEIR):
        def reporters(self):
            return super().reporters() | {"counts": lambda model: model.census.counts}

    table = days(finished(Model, population_size=100, rng=1))
    assert [counts["recovered"] for counts in table["counts"]] == table["recovered"].tolist()
