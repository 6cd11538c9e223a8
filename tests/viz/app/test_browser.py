"""Each test is one sitting with the app, since loading the page is most of a test's time."""

import io
import itertools

import pandas as pd
import pytest
from browsing import expect, serving
from isolating import AWKWARD_LABELS, IsolatingModel, village_run

from interage.models import CountrySEIR, CutTies, TwoGenerationSIR, Vaccinate

pytestmark = pytest.mark.browser

SEEDS = {"network_seed": 1, "outbreak_seed": 1}


def run(model, days=None):
    while model.running and model.day != days:
        model.step()
    return model


def executed(code):
    names = {}
    exec(code, names)
    return names


def test_a_lecture_on_the_country_world(app, open_tab):
    tab = open_tab(app)
    tab.step_to(2)
    tab.expect_counts(run(CountrySEIR(**SEEDS), days=2))

    tab.type("Population size", "1")
    expect(tab.page.get_by_role("alert")).to_contain_text("population_size is '1', but must be")
    expect(tab.input("Population size")).to_have_value("1500")
    tab.step_to(3)

    tab.type("Population size", "300")
    tab.expect_day(0)
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    tab.type("Exposed days", "1")
    tab.type("Outbreak seed", "7")
    tab.step_to(2)

    tab.page.get_by_role("tab", name="Interventions").click()
    tab.input("Share").fill("0.9")
    tab.press("Switch on")
    expect(tab.page.locator(".intervention")).to_contain_text("from day 3")
    tab.play_to_the_end()
    expect(tab.page.get_by_role("status")).to_contain_text("its target has only")
    expect(tab.button("Step")).to_be_disabled()

    with pytest.warns(UserWarning, match="its target has only"):
        model = run(
            CountrySEIR(
                population_size=300,
                exposed_days=1,
                interventions=[CutTies(share=0.9, start_day=3)],
                network_seed=1,
                outbreak_seed=7,
            )
        )
    assert model.summary()["attack_rate"] > 0.3
    tab.expect_day(model.day)
    tab.expect_counts(model)
    days = pd.read_csv(io.StringIO(tab.download("Days CSV")))
    pd.testing.assert_frame_equal(days, model.datacollector.get_model_vars_dataframe())
    with pytest.warns(UserWarning, match="its target has only"):
        assert executed(tab.copy_python())["model"].people().equals(model.people())

    tab.press("Reset")
    tab.expect_day(0)
    assert len(pd.read_csv(io.StringIO(tab.download("Days CSV")))) == 1


def test_tabs_are_apart_and_each_page_fits_the_screen(app, open_tab):
    first, second = open_tab(app), open_tab(app, "generations")
    second.expect_counts(TwoGenerationSIR(**SEEDS))
    second.press("Play")
    expect(second.page.locator(".day b")).not_to_have_text("Day 0")
    second.press("Pause")
    second.go_to("Countries")
    second.expect_text("1,500 people")
    second.type("Initial cases", "40")
    second.expect_counts(CountrySEIR(initial_cases=40, **SEEDS))
    first.step_to(1)
    first.expect_counts(run(CountrySEIR(**SEEDS), days=1))
    second.expect_day(0)
    second.page.close()

    pages = [("Two generations", "3,000", 3), ("Compare", "Italy", 4), ("Countries", "1,500", 3)]
    for name, text, pictures in pages:
        first.go_to(name)
        first.expect_text(text)
        expect(first.page.locator("main img")).to_have_count(pictures)
        assert_fits(first.page)
    first.expect_day(1)
    first.page.set_viewport_size({"width": 1920, "height": 1080})
    assert_fits(first.page)


def assert_fits(page):
    width, height = page.viewport_size["width"], page.viewport_size["height"]
    parts = page.locator("aside, .player, .exports, .stage section, footer")
    boxes = parts.evaluate_all("parts => parts.map(part => part.getBoundingClientRect().toJSON())")
    assert all(box["right"] <= width + 1 and box["bottom"] <= height + 1 for box in boxes)
    for a, b in itertools.combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 1


def test_comparing_two_worlds(app, open_tab):
    tab = open_tab(app, "compare")
    tab.press("Omnipresent grannies or bowling together")
    expect(tab.page.locator(".world h2")).to_have_text(["Omnipresent grannies", "Bowling together"])
    tab.press("Italy with German degrees")
    tab.expect_text("Italy with German degrees")
    tab.type("Population size A", "200")
    expect(tab.input("Population size B")).to_have_value("200")
    tab.type("Exposed days A", "0")
    tab.type("Infectious days A", "2")
    tab.input("Degree B").select_option(label="<script>alert(1)</script> (=1+1.json)")
    expect(tab.page.locator(".world h2").last).to_have_text("Degree: <script>alert(1)</script>")
    tab.play_to_the_end()

    for world, degree in enumerate(["IT", "DE"]):
        shared = {"population_size": 200, "exposed_days": 0, "infectious_days": 2, **SEEDS}
        tab.expect_counts(run(CountrySEIR(degree=degree, **shared)), world)
    assert "degree='=1+1.json'" in tab.copy_python()


def test_a_stored_run_of_a_users_model_on_a_users_network(open_tab, tmp_path):
    code = """
from isolating import IsolatingModel, village_run
from interage.calibration import load_calibration
from interage.models import Vaccinate
from interage.viz.app import serve

stored = {"degree": load_calibration("DE"), "interventions": (Vaccinate(share=0.1),)}
serve(port=0, open_browser=False, model_class=IsolatingModel, parameters=village_run() | stored)
"""
    with serving(code, tmp_path) as address:
        tab = open_tab(address)
        expect(tab.input("Population size")).to_have_count(0)
        tab.play_to_the_end()
        model = run(IsolatingModel(**village_run(), interventions=[Vaccinate(share=0.1)]))
        assert set(model.people()["state"]) == {"recovered", "vaccinated", "isolated"}
        tab.expect_counts(model)
        people = pd.read_csv(io.StringIO(tab.download("People CSV")))
        assert list(people["node"][:3]) == ["'=1+1", *AWKWARD_LABELS[1:]]
        tab.page.close()
