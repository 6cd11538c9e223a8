import subprocess
import sys

import networkx as nx
import pytest
from IPython.core.formatters import DisplayFormatter

from interage.calibration import InputError
from interage.models import CountrySEIR, TwoGenerationSIR
from interage.viz import (
    plot_infection_matrix,
    plot_reproduction_by_day,
    plot_share_from_young,
    plot_transmission_tree,
)

PLOTS = (
    plot_transmission_tree,
    plot_reproduction_by_day,
    plot_infection_matrix,
    plot_share_from_young,
)


def finished_tree(model):
    model.run_model()
    return model.transmission_tree()


@pytest.fixture(scope="module")
def family():
    """The mother infects her son and her parents on day 1, and her father his friend on day 2."""
    ages = {"mother": 40, "son": 10, "granny": 70, "grandad": 75, "friend": 80}
    graph = nx.star_graph(["mother", "son", "granny", "grandad"])
    graph.add_edge("grandad", "friend")
    nx.set_node_attributes(graph, ages, "age")
    certain = {"transmission": 1, "transmission_sd": 0, "exposed_days": 0, "initial_cases": 1}
    return finished_tree(CountrySEIR(network=graph, outbreak_seed=0, **certain))


def test_the_tree_joins_each_case_to_its_infector(family):
    lines, young, elderly = plot_transmission_tree(family).axes[0].collections
    assert sorted(young.get_offsets()[:, 0]) == [0, 1]
    assert sorted(elderly.get_offsets()[:, 0]) == [1, 1, 2]
    cases = {tuple(place) for dots in (young, elderly) for place in dots.get_offsets().tolist()}
    ends = [(tuple(line[0]), tuple(line[-1])) for line in lines.get_segments()]
    assert len(cases) == 5
    assert {place for pair in ends for place in pair} == cases
    assert sorted((start[0], end[0]) for start, end in ends) == [(0, 1), (0, 1), (0, 1), (1, 2)]


def test_the_reproduction_number_stands_above_its_cases(family):
    upper, lower = plot_reproduction_by_day(family).axes
    assert upper.lines[-1].get_xydata().tolist() == [[0, 3], [1, 1 / 3], [2, 0]]
    assert [bar.get_height() for bar in lower.patches] == [1, 3, 1]


def test_the_matrix_has_a_row_for_each_infectors_age(family):
    panel = plot_infection_matrix(family).axes[0]
    counts = panel.images[0].get_array()
    assert (counts[4, 1], counts[4, 7], counts[7, 8], counts.sum()) == (1, 2, 1, 4)
    assert (panel.get_ylabel(), panel.get_yticklabels()[4].get_text()) == ("Infector", "40-49")


def test_the_elderlys_infections_are_split_by_source(family):
    panel = plot_share_from_young(family).axes[0]
    heights = [[bar.get_height() for bar in bars] for bars in panel.containers]
    assert heights == [[0, 2, 0], [0, 0, 1]]
    assert panel.get_title().startswith("67% ")


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("world", "settings"),
    [
        (CountrySEIR, {"population_size": 200}),
        (TwoGenerationSIR, {"population_size": 400, "ties": 2000}),
        (TwoGenerationSIR, {"transmission": 0}),
    ],
)
def test_a_notebook_shows_it_without_pyplot(plot, world, settings):
    shown, _ = DisplayFormatter().format(plot(finished_tree(world(rng=1, **settings))))
    assert shown["image/png"].startswith(b"\x89PNG")


def test_a_circle_of_reinfections_is_drawn(family):
    circle = family.copy()
    circle.add_edge("friend", "mother", day=2)
    assert len(plot_transmission_tree(circle).axes[0].collections[0].get_segments()) == 5


@pytest.mark.parametrize("plot", PLOTS)
def test_a_model_in_place_of_its_tree_names_the_remedy(plot):
    with pytest.raises(InputError, match=r"model\.transmission_tree\(\)"):
        plot(TwoGenerationSIR(rng=1))


def test_the_figures_do_not_load_solara():
    check = "import sys, interage.viz; sys.exit('solara' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
