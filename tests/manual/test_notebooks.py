"""Each notebook runs, solutions included, and its results bear out what its text says."""

import json
import re

import nbformat
import pytest
from nbclient import NotebookClient
from pages import ROOT

pytestmark = pytest.mark.manual
NOTEBOOKS = sorted(ROOT.glob("examples/*.ipynb"))

# Run in each notebook after its last cell.
CLAIMS = {
    "1": """
assert counts["recovered"].iloc[-1] > 300 and counts["infectious"].max() < 80
assert days["peak_infected"].max() > 1500 / 3
assert reached == {"Village": 2, "HastyVillage": 30}
assert by_contacts.diff().min(axis=None) > 0
assert by_wait["peak_day"].diff().min() > 10
assert by_wait["attack_rate"].max() - by_wait["attack_rate"].min() < 0.02
""",
    "2": """
assert (attack_rates - attack_rates.mean()).abs().min() > 0.05
assert abs(died_out.mean() - q) < 1.96 * died_out.sem()
assert 1.5 < honest_error / naive_error < 3
assert (extinction["simulated"] - extinction["predicted"]).abs().max() < 0.04
assert paired_error < unpaired_error / 2
""",
    "3": """
assert (shuffled.degrees == network.degrees).all()
before, after = measures.loc["assortativity"]
assert abs(before) < 0.05 and after > italy.assortativity
assert by_population["mean degree"].is_monotonic_decreasing
assert of_a_contact > 1.3 * of_a_person
assert segregated.statistics()["assortativity"] > 0.9
""",
    "4": """
assert (runs["exposed"] + runs["infectious"]).eq(0).all()
of_mix, of_degrees, _ = effects["effect"]
assert abs(of_mix) < 0.03 and -0.25 < of_degrees < -0.15
assert degrees_alone["effect"] < of_degrees < mixing.loc[0.9, "effect"]
assert mixing.loc[0.9, "high"] < 0
assert mean_curves.idxmax()["DE"] > mean_curves.idxmax()["IT"]
""",
    "5": """
assert bowling.summary()["attack_rate_elderly"] > 2 * grannies.summary()["attack_rate_elderly"]
assert rates.loc[0.1, 20] < 0.05 and rates.loc[0.2, 20] > 0.3
assert abs(rates.loc[0.4, 20] - rates.loc[0.4, 1500]) < 0.03
assert done[100] > 2 / 3
assert abs(rates.loc[0, 1500] - T) < 0.02
assert masked.loc[0.25, 20] < 0.05 and masked.loc[0.5, 20] > 0.5
assert (escape["simulated"] - escape["predicted"]).abs().max() < 0.06
""",
    "6": """
from interage.viz.playback.recording import Recording

assert "isolated" in [look.name for look in Recording(CarefulCountry()).looks]

assert curves["brake"].max() > 1.5 * Brake.on_above
assert curves["brake"].max() < curves["no brake"].max() / 2
assert all(abs(one["gap"]) < 2.5 * one["error"] for one in checks.values())
assert abs(caught["gap"]) > 5 * caught["error"]
assert cuts["attack_rate_elderly"].idxmin() == "intergenerational"
assert beds["brake"]["mean peak"] < beds["no brake"]["mean peak"] / 2
""",
}

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@each_notebook
def test_it_runs_without_warnings_and_makes_its_points(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    pictures = count_pictures(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS[path.name[0]]))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    complaints = [one.text for one in outputs(notebook) if one.get("name") == "stderr"]
    assert not [text for text in complaints if "Warning" in text]
    assert count_pictures(notebook) == pictures > 0


@each_notebook
def test_it_is_stored_small_and_with_a_solution_to_each_exercise(path):
    notebook = nbformat.read(path, as_version=4)
    (exercises,) = (cell.source for cell in notebook.cells if "## Exercises" in cell.source)
    solutions = [
        cell.source for cell in notebook.cells if "solution" in cell.metadata.get("tags", [])
    ]
    solved = re.findall(r"(?m)^### (\d)\. ", "\n".join(solutions))
    assert re.findall(r"(?m)^(\d)\. ", exercises) == solved == ["1", "2", "3"]
    assert path.stat().st_size < 400_000
    assert "site-packages" not in json.dumps(notebook)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "markdown"):
        for link in re.findall(r"\]\(([^)#:]+)[)#]", cell.source):
            assert (path.parent / link).exists(), link


def test_the_new_state_takes_under_30_lines():
    cells = nbformat.read(NOTEBOOKS[5], as_version=4).cells
    (source,) = (cell.source for cell in cells if "class CarefulPerson" in cell.source)
    assert "class CarefulCountry" in source
    assert len(source.splitlines()) < 30


def outputs(notebook):
    return [one for cell in notebook.cells for one in cell.get("outputs", [])]


def count_pictures(notebook):
    return sum("image/png" in one.get("data", {}) for one in outputs(notebook))
