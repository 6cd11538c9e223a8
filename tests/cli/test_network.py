import json

import networkx as nx
import pytest
from click.testing import CliRunner

from interage.cli import main
from interage.networks import country_network


def network(line, out):
    return CliRunner().invoke(main, ["network", *line.split(), "--out", str(out)])


def test_the_file_is_the_network_that_python_gives(tmp_path):
    out = tmp_path / "n.graphml"
    result = network("countries --population-size 80 --degree DE --network-seed 4 --json", out)
    expected = country_network(population_size=80, degree="DE", seed=4)
    graph = nx.read_graphml(out, node_type=int)
    assert list(dict(graph.nodes(data="age")).values()) == expected.ages.tolist()
    assert nx.utils.edges_equal(graph.edges(), expected.to_networkx().edges())
    assert json.loads(result.stdout)["mean_degree"] == expected.statistics()["mean_degree"]


def test_a_seed_that_was_drawn_is_printed_and_repeats_the_file(tmp_path):
    line = "generations --population-size 40 --ties 60 --intergenerational-ties 5"
    printed = network(line, tmp_path / "a.csv").stdout
    seed = printed.partition("network_seed")[2].split()[0]
    network(f"{line} --seed {seed}", tmp_path / "b.csv")
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()


@pytest.mark.parametrize(
    ("line", "name", "message"),
    [("countries", "n.txt", ".graphml"), ("countries --degree Itlay", "n.csv", "'Italy'")],
)
def test_a_mistake_exits_with_2_and_writes_nothing(tmp_path, line, name, message):
    result = network(line, tmp_path / name)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not any(tmp_path.iterdir())
