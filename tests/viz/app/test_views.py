"""The components without a server, as Jupyter and Mesa's SolaraViz render them."""

import ipyvuetify
import ipywidgets
import pytest
import solara
from isolating import IsolatingModel, village_run

from interage.viz.app import AgeView, CurveView, Dashboard, NetworkView

BOX = {"width": 400, "height": 300, "font": 14, "density": 1}


@pytest.fixture
def render():
    contexts = []

    def render(element):
        contexts.append(solara.render(element, handle_error=False)[1])
        return contexts[-1]

    yield render
    for context in contexts:
        context.close()


def having(trait, page):
    return [widget for widget in within(page.container) if widget.has_trait(trait)]


def within(widget):
    yield widget
    for child in (*getattr(widget, "children", ()), *getattr(widget, "items", ())):
        if isinstance(child, ipywidgets.Widget):
            yield from within(child)


def test_the_views_follow_mesas_own_controls(render):
    from mesa.visualization import SolaraViz  # Mesa 3.3 warns if it is imported before the app

    model = IsolatingModel(**village_run())
    views = [NetworkView, CurveView, AgeView]
    viz = SolaraViz(model, components=views, model_params=village_run())
    page = render(solara.AppLayout(children=[viz]))
    pictures = having("source", page)
    for picture in pictures:
        picture.vue_resized(BOX)
    before = [picture.source for picture in pictures]
    assert len(set(before)) == 3

    while model.running:
        page.find(ipyvuetify.Btn, children=["Step"]).widget.click()
    assert not set(before) & {picture.source for picture in pictures}
    counts = {state["name"]: state["count"] for state in having("states", page)[0].states}
    assert (counts["recovered"], counts["isolated"]) == ("8", "4")

    page.find(ipyvuetify.Btn, children=["Reset"]).widget.click()
    assert [picture.source for picture in having("source", page)] == before


def test_the_dashboard_runs_in_a_notebook(render):
    page = render(Dashboard(IsolatingModel, village_run()))
    (player,) = having("running", page)
    player.vue_step({})
    assert player.day == 1
    player.vue_reset({})
    assert player.day == 0


def test_the_dashboard_shows_why_its_first_run_cannot_start(render):
    page = render(Dashboard(parameters={"transmission": 2}))
    assert "transmission is 2" in page.find(ipyvuetify.Html, class_="refusal").widget.children[0]
