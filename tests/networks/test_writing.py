import csv

import networkx as nx
import numpy as np
import pytest

from interage.calibration import InputError
from interage.networks import as_network, country_network, two_generation_network, write_network

SUFFIXES = [".graphml", ".gexf", ".csv"]
LABELS = ["<script>", "=1+1", "'@x", 'a, "b"', "Zoë", "NA", "007", "-3", "# 5"]


def awkward():
    graph = nx.path_graph(LABELS[1:])
    graph.add_node(LABELS[0])
    nx.set_node_attributes(graph, {label: 10 * n for n, label in enumerate(LABELS)}, "age")
    return graph


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_generated_network_comes_back_person_by_person(tmp_path, suffix):
    sparse = two_generation_network(population_size=40, ties=15, intergenerational_ties=3, seed=1)
    assert 0 in sparse.degrees
    for network in (country_network(population_size=60, degree="DE", seed=1), sparse):
        write_network(network, path := tmp_path / f"n{suffix}")
        again = as_network(path)
        assert list(again.nodes) == list(network.nodes)
        assert again.traits() == network.traits()
        assert np.array_equal(again.ties, network.ties)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_labels_survive(tmp_path, suffix):
    write_network(awkward(), path := tmp_path / f"n{suffix}")
    assert nx.utils.graphs_equal(as_network(path).to_networkx(), awkward())


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)]
)
def test_networkx_reads_it_whole_with_other_attributes(tmp_path, suffix, read):
    graph = awkward()
    graph.add_node("Zoë", ward=np.int64(3), place=(1, 2), note=None)
    write_network(graph, path := tmp_path / f"n{suffix}")
    again = read(path)
    assert dict(again.nodes(data="age")) == dict(graph.nodes(data="age"))
    assert nx.utils.edges_equal(again.edges(), graph.edges())
    assert (again.nodes["Zoë"]["ward"], again.nodes["Zoë"]["place"]) == (3, "(1, 2)")


def test_no_cell_of_the_csv_is_a_formula(tmp_path):
    write_network(awkward(), path := tmp_path / "n.csv")
    cells = {cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row}
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_what_cannot_be_written_leaves_no_file(tmp_path):
    with pytest.raises(InputError, match=r"\.graphml or \.gexf or \.csv"):
        write_network(awkward(), tmp_path / "n.png")
    with pytest.raises(InputError, match="same as another"):
        write_network(nx.relabel_nodes(awkward(), {"Zoë": -3}), tmp_path / "n.gexf")
    assert not any(tmp_path.iterdir())
