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
assert tally["infections"] > tally["people ever infected"] and tally["people left"] < 1500
""",
    "2": """
assert (attack_rates - attack_rates.mean()).abs().min() > 0.05
assert abs(died_out.mean() - q) < 1.96 * died_out.sem()
assert 1.5 < honest_error / naive_error < 3
assert (extinction["simulated"] - extinction["predicted"]).abs().max() < 0.04
assert paired_error < unpaired_error / 2
assert high - low > 5 * 2 * 1.96 * honest_error
""",
    "3": """
assert (shuffled.degrees == network.degrees).all()
before, after = measures.loc["assortativity"]
assert abs(before) < 0.05 and after > italy.assortativity
assert by_population["mean degree"].is_monotonic_decreasing
assert of_a_contact > 1.3 * of_a_person
assert segregated.statistics()["assortativity"] > 0.9
ratio = by_reading["IT"] / by_reading["DE"]
assert 1.35 < ratio["every contact"] < 1.7
assert (ratio[["physical", "at home"]] - 1).abs().max() < 0.15
""",
    "4": """
assert (runs["exposed"] + runs["infectious"]).eq(0).all()
of_mix, of_degrees, _ = effects["effect"]
assert abs(of_mix) < 0.03 and -0.25 < of_degrees < -0.15
assert degrees_alone["effect"] < of_degrees < mixing.loc[0.9, "effect"]
assert mixing.loc[0.9, "high"] < 0
assert mean_curves.idxmax()["DE"] > mean_curves.idxmax()["IT"]
of_surveys = survey_intervals.loc["German degrees"]
assert of_surveys.max() < -0.05 < survey_intervals.loc["German age mix"].min()
assert of_surveys.diff().max() > 0.15 and at_same_r0["low"] > 0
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
assert frail.running and infections > 3 and year["dead"].iloc[-1] > 50
""",
    "7": """
homogeneous, age_matrix, message_passing, agents = italy.loc["attack_rate"]
assert homogeneous > age_matrix > agents + 0.05
assert abs(solved["homogeneous"][0].sum() / 1500 - homogeneous) < 0.001
assert (italy["network"] - italy["agents"]).abs().max() < 0.01
assert (shares > rates).sum() >= 9 and np.corrcoef(shares, rates)[0, 1] > 0.9
assert by_degree[17] - by_degree[7] > 2 * (by_degree[27] - by_degree[17])
fall = by_clustering.iloc[0] - by_clustering.iloc[-1]
assert abs(fall["age_matrix"]) < 0.005 and 0.02 < fall["network"] < fall["agents"] - 0.02
assert errors["new contacts"] > errors["lasting ties"] > errors["new contacts"] / 2
assert weak.loc["attack_rate", "agents"] > 1.5 * weak.loc["attack_rate", METHODS[:2]].max()
assert round(network.degrees.mean()) == 17
assert (elderly < 0.1).mean() > 0.5 and abs(elderly[elderly > 0.1].mean() - promised) < 0.01
""",
    "8": """
severe, mild = swings.loc["degree_cap"]
assert severe > 0.5 and mild < 0.02
assert (elderly["ST"] - elderly["S1"]).iloc[:3].min() > 0.05 > elderly["ST"].iloc[3:].max()
assert timing.loc["exposed_days", "ST"] > 10 * elderly.loc["exposed_days", "ST"]
assert (timing["ST"] > 5 * timing["S1"]).iloc[:3].all()
assert (hasty["ST_conf"] > 3 * elderly["ST_conf"]).iloc[:3].all()
assert (hasty["ST"] - hasty["ST_conf"]).max() < (hasty["ST"] + hasty["ST_conf"]).iloc[:3].min()
assert later["S1"].idxmax() == "infectious_days" and later.loc["transmission", "ST"] < 0.05
""",
    "9": """
low, high = interval(kept["transmission"])
assert low < TRUTH < high < low + 0.01
assert 0.9 < np.mean(hits) < 0.98
assert interval(kept["elderly"])[0] < held_back < interval(kept["elderly"])[1]
assert np.ptp(interval(ridge["transmission"])) > 5 * (high - low)
assert ridge["tie_risk"].max() < 1.5 * ridge["tie_risk"].min()
assert np.ptp(by_keep[500]) > 5 * (high - low)
assert np.ptp(interval(guesses["transmission"][early])) > 3 * (high - low)
assert guesses["transmission"][early].median() < low
assert interval(misfit["transmission"])[0] > 1.5 * TRUTH
assert interval(misfit["elderly"])[0] > held_back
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
