import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from worlds import chain, finished, interventions, seeds, worlds

from interage.models import (
    TwoGenerationSIR,
    infection_matrix,
    reproduction_by_day,
    share_from_young,
)


@pytest.mark.filterwarnings("ignore::interage.models.ShortfallWarning")
@given(worlds, st.lists(interventions(), max_size=1), seeds)
def test_the_tree_has_a_tie_for_each_infection(world_and_parameters, measures, seed):
    world, parameters = world_and_parameters
    model = finished(world, **parameters, interventions=measures, rng=seed)
    tree, infected = model.transmission_tree(), model.people().dropna(subset="infected_on")
    assert set(tree) == set(infected.index)
    assert tree.number_of_edges() == len(infected) - parameters["initial_cases"]
    assert nx.is_branching(tree)
    for a, b in tree.edges:
        assert model.grid.G.has_edge(a, b)
        assert infected["infected_by"][b] == a
        assert infected["infected_on"][a] < infected["infected_on"][b]
    assert infection_matrix(tree).to_numpy().sum() == tree.number_of_edges()


def test_a_tree_worked_by_hand():
    graph = chain(70, 30, 80, 85)  # 30 infects 70 and 80 on day 1; 80 infects 85 on day 2
    tree = finished(TwoGenerationSIR, network=graph, transmission=1).transmission_tree()
    by_day = reproduction_by_day(tree)
    assert by_day.to_dict("list") == {"cases": [1, 2, 1], "reproduction_number": [2, 0.5, 0]}
    assert share_from_young(tree) == 2 / 3
    matrix = infection_matrix(tree).stack()
    assert matrix[matrix > 0].to_dict() == {
        ("30-39", "70-79"): 1,
        ("30-39", "80-89"): 1,
        ("80-89", "80-89"): 1,
    }


def test_no_elderly_infection_leaves_the_share_undefined():
    tree = finished(TwoGenerationSIR, network=chain(30, 70), transmission=0).transmission_tree()
    assert math.isnan(share_from_young(tree))
