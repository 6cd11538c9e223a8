import copy
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from surveys import FORMS, damaged, saved, workbook

from interage.calibration import InputError
from interage.networks import as_network
from interage.networks.files import graphs

EDGES = "source,target,source_age,target_age\n12,1,34,70\n12,3,34,8\n4,NA,50,NA\n"


def content(network):
    graph = network.to_networkx()
    return dict(graph.nodes(data="age")), {frozenset(edge) for edge in graph.edges}


EXPECTED = {1: 70, 3: 8, 4: 50, 12: 34}, {frozenset((1, 12)), frozenset((3, 12))}


def aged(graph, **ages):
    nx.set_node_attributes(graph, ages, "age")
    return graph


def test_labels_and_attributes_survive_and_the_graph_is_untouched():
    graph = nx.Graph([(("a", 1), "b")])
    graph.add_node(("a", 1), Age="66", ward=3)
    graph.add_node("b", Age=65.9)
    before = copy.deepcopy(graph)
    network = as_network(graph)
    assert dict(network.to_networkx().nodes(data=True)) == {
        ("a", 1): {"age": 66, "ward": 3},
        "b": {"age": 65},
    }
    assert network.elderly.tolist() == [True, False]
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    ("graph", "warning"),
    [
        (nx.Graph(["ab", "aa"]), "themselves: dropped 1"),
        (nx.MultiGraph(["ab", "ba", "ab"]), "count once: dropped 2"),
        (nx.DiGraph(["ab", "ba"]), "both ways"),
    ],
)
def test_loops_repeats_and_directions_are_dropped_with_a_warning(graph, warning):
    with pytest.warns(UserWarning, match=warning):
        assert as_network(aged(graph, a=1, b=2)).ties.tolist() == [[0, 1]]
    assert graph.number_of_edges() > 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (nx.Graph(["ab"]), "no 'age' or 'generation'"),
        (aged(nx.Graph(["ab"]), a=3), "'b' has None"),
        (aged(nx.Graph(["ab"]), a=3, b=999), "from 0 to 120, but 'b' has 999"),
        (aged(nx.Graph(["ab"]), a=3, b=float("nan")), "'b' has nan"),
        (nx.Graph(), "0 people"),
        ([(1, 2)], "is a list"),
        ("absent.graphml", "no file absent.graphml"),
    ],
)
def test_a_bad_graph_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        as_network(source)


def test_a_graph_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(graphs, "MAX_TIES", 2)
    with pytest.raises(InputError, match="at most 2 ties"):
        as_network(nx.complete_graph(3))


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_edge_list(tmp_path, form):
    assert content(as_network(saved(tmp_path / "e.csv", FORMS[form](EDGES)))) == EXPECTED


def test_ages_in_a_second_table(tmp_path):
    ties, people = "from,to\n12,1\n3,12\n", "id,age\n1,70\n3,8\n4,50\n12,34\n"
    assert content(as_network(saved(tmp_path / "n.xlsx", workbook(a=ties, b=people)))) == EXPECTED
    (folder := tmp_path / "network").mkdir()
    saved(folder / "ties.csv", ties)
    saved(folder / "people.csv", people)
    assert content(as_network(folder)) == EXPECTED
    saved(folder / "people.csv", people + "13,2\n")
    assert as_network(folder).size == 5


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("e.csv", EDGES + "1,3,71,8\n", r"column 'target', row 2 \('1'\).*another age"),
        ("e.csv", EDGES + "1,5,70,\n", r"column 'target', row 5 \('5'\).*no age"),
        ("e.csv", EDGES + "1,5,70,999\n", r"column 'target_age', row 5 \('999'\)"),
        ("e.csv", EDGES + "NA,1,3,70\n", "row 5.*no id"),
        ("e.csv", EDGES + "1,3", "row 5.*cut short"),
        ("e.csv", "source,target\n1,2\n", "no ages"),
        ("e.csv", "1,2\n2,3\n", "without a header.*no ages"),
        ("e.graphml", "<graphml><graph>", "cannot be read as GraphML"),
        ("e.gexf", '<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "entities"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        as_network(saved(tmp_path / name, text))


GRAPHML = "\n".join(nx.generate_graphml(aged(nx.Graph(["ab", "bc"]), a=1, b=2, c=3)))


def test_graphml_saved_again_by_an_editor(tmp_path):
    text = f'\n<?xml version="1.0" encoding="utf-8"?>{GRAPHML}'
    assert as_network(saved(tmp_path / "g.graphml", text.encode("utf-16"))).nodes == ("a", "b", "c")


@settings(max_examples=50)
@pytest.mark.filterwarnings("ignore::UserWarning")
@given(edges=damaged(EDGES), graphml=damaged(GRAPHML))
def test_any_file_gives_a_network_or_our_error(tmp_path_factory, edges, graphml):
    folder = tmp_path_factory.mktemp("damaged")
    for path in saved(folder / "e.csv", edges), saved(folder / "g.graphml", graphml):
        with suppress(InputError):
            assert nx.number_of_selfloops(as_network(path).to_networkx()) == 0
