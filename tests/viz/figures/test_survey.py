from xml.etree import ElementTree

import pytest
from surveys import write_survey

from interage.calibration import read_survey
from interage.viz.figures.files import save_figure
from interage.viz.figures.survey import plot_respondents, plot_survey


def test_the_panels_hold_the_surveys_figures(tmp_path):
    degrees, by_age, matrix, _ = plot_survey(read_survey(write_survey(tmp_path)).calibration).axes
    assert {bar.get_center()[0]: bar.get_height() for bar in degrees.patches} == {0: 0.25, 2: 0.75}
    assert [by_age.patches[age // 5].get_height() for age in (8, 34, 71)] == [0, 2, 2]
    cells = matrix.collections[0].get_array()
    # The respondent of 71 met a child of 5; the one of 8 met nobody; no respondent is 20.
    assert (cells[1, 14], cells[14, 1]) == pytest.approx((1, 0))
    assert cells.mask[:, 4].all()


def test_respondents_stand_beside_the_agents_who_copy_them():
    (italy,) = plot_respondents("IT").axes
    assert sum(bar.get_height() for bar in italy.containers[0]) == 842
    assert italy.patches[-1].get_data().values.sum() == 1500
    assert "40 elderly respondents for 332 agents;\none diary supplies 89" in italy.get_title()


def test_a_name_stays_text(tmp_path):
    reading = read_survey(write_survey(tmp_path), name=r"<script>$\nonsense$ -->")
    save_figure(plot_survey(reading.calibration), tmp_path / "s.svg")
    tags = {
        element.tag.partition("}")[2] for element in ElementTree.parse(tmp_path / "s.svg").iter()
    }
    assert "path" in tags
    assert "script" not in tags
