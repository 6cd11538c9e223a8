import json

import pytest
from click.testing import CliRunner
from surveys import PEOPLE, write_survey

from interage.calibration import load_calibration
from interage.cli import main


def calibrate(*arguments):
    return CliRunner().invoke(main, ["calibrate", *map(str, arguments)])


def test_it_prints_its_account_and_writes_the_file_and_the_figure(tmp_path):
    out, plot = tmp_path / "c.json", tmp_path / "c.png"
    result = calibrate(write_survey(tmp_path / "s"), "--out", out, "--plot", plot, "--name", "=1+1")
    assert "mean degree        1.50" in result.stdout
    assert load_calibration(out).name == "=1+1"
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_json_with_own_columns_and_counts_only(tmp_path):
    survey = write_survey(tmp_path / "s", PEOPLE.replace("part_age", "Alter").replace("NA", "-9"))
    options = ["--column", "age=Alter", "--missing", "-9", "--counts-only", "--json"]
    figures = json.loads(calibrate(survey, *options, "--out", tmp_path / "c.json").stdout)
    assert (figures["respondents"], figures["mean_degree"], figures["mean_duration"]) == (
        4,
        1.5,
        112,
    )
    assert figures["assortativity"] == load_calibration(tmp_path / "c.json").assortativity
    assert "diaries" not in json.loads((tmp_path / "c.json").read_text())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--country", "Peru"], "no country 'Peru'"),
        (["--column", "age"], "ROLE=NAME"),
        (["--plot", "c.docx"], "End it in .png, .svg"),
        (["absent.csv"], "Cannot read absent.csv"),
    ],
)
def test_a_mistake_exits_with_2_and_writes_nothing(tmp_path, options, message):
    result = calibrate(write_survey(tmp_path / "s"), *options, "--out", tmp_path / "c.json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not (tmp_path / "c.json").exists()
