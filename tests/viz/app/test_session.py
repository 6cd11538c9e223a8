from dataclasses import replace

import numpy as np
import pytest
from isolating import IsolatingModel, village_run

from interage.agents import Person
from interage.calibration import InputError, load_calibration
from interage.models import CountrySEIR, CutTies, ReduceTransmission, TwoGenerationSIR, Vaccinate
from interage.viz.app.launch import Launch
from interage.viz.app.lessons import CONTRASTS
from interage.viz.app.recipe import Recipe
from interage.viz.app.script import python_for
from interage.viz.app.session import Session
from interage.viz.app.titles import world_titles

SMALL = Recipe(CountrySEIR).changed(population_size=300)


def advanced(session, day=None):
    while session.running and session.day != day:
        session.step()
    return session


def executed(session, **names):
    exec(python_for(session), names)
    return names


@pytest.mark.parametrize("kind", [CutTies, ReduceTransmission, Vaccinate])
def test_the_python_repeats_a_run_with_an_intervention_switched_on_in_the_middle(kind):
    session = advanced(Session(SMALL), day=9)
    session.intervene(0, kind)
    assert session.day == 9
    people = advanced(session).people()
    assert people.equals(executed(session)["model"].people().reset_index())
    assert not people.equals(advanced(Session(SMALL)).people())


def test_an_intervention_in_the_past_or_withdrawn_restarts_the_run():
    session = advanced(Session(SMALL), day=9)
    session.intervene(0, Vaccinate, start_day="4")
    assert session.day == 0
    assert advanced(session, day=4).frames[0].today("vaccines") == 60
    session.withdraw(0, session.recipes[0].interventions[0])
    assert advanced(session).days().equals(advanced(Session(SMALL)).days())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda session: session.set(0, "transmission", "much"), "transmission is 'much'"),
        (lambda session: session.set(1, "initial_cases", "299"), "initial_cases is 299"),
        (lambda session: session.intervene(1, CutTies, share="2"), "share is '2'"),
        (lambda session: session.intervene(1, CutTies, end_day="1"), "end_day is 1"),
    ],
)
def test_a_refused_change_leaves_the_run_going(change, cause):
    session = advanced(Session(SMALL, SMALL), day=3)
    change(session)
    assert cause in session.error
    assert session.recipes == [SMALL, SMALL]
    assert advanced(session, day=4).day == 4


def test_the_second_world_follows_the_first_only_where_they_agreed():
    session = Session(SMALL, SMALL.changed(transmission=0.1))
    session.set(0, "exposed_days", "2")
    session.set(0, "transmission", "0.2")
    session.set(1, "infectious_days", "6")
    names = ("exposed_days", "transmission", "infectious_days")
    assert [session.value(0, name) for name in names] == [2, 0.2, 4]
    assert [session.value(1, name) for name in names] == [2, 0.1, 6]


def test_drawn_seeds_are_shared_and_kept_by_a_reset():
    session = Session(SMALL, SMALL)
    session.draw_seeds()
    assert session.seeds != {"network_seed": 1, "outbreak_seed": 1}
    days = advanced(session).days()
    a, b = (days[days["world"] == name].drop(columns="world") for name in "AB")
    assert a.equals(b)
    session.restart()
    assert advanced(session).days().equals(days)


def test_a_subclass_keeps_its_own_defaults_and_is_imported_by_the_python():
    class Village(TwoGenerationSIR):
        def __init__(self, population_size=400, ties=900, **others):
            super().__init__(population_size=population_size, ties=ties, **others)

    launch = Launch(Village, {"rng": np.random.default_rng(1)})
    assert launch.opening == "generations"
    assert Session(launch.worlds["generations"]).value(0, "ties") == 900

    session = advanced(Session(Recipe(IsolatingModel, village_run())))
    repeated = executed(session, network=village_run()["network"])["model"]
    assert session.people().equals(repeated.people().reset_index())


def test_a_mistake_in_a_subclass_stops_the_run_with_its_message():
    class Forgetful(Person):
        def progress(self):
            self.state = "undeclared"

    class Model(CountrySEIR):
        person_class = Forgetful

    session = advanced(Session(replace(SMALL, model_class=Model)))
    assert "'undeclared' is not a known state" in session.error


def test_a_files_name_stays_text_in_the_python(tmp_path):
    path = tmp_path / "it's\n=1+1 <script>.json"
    load_calibration("DE").save(path)
    model = executed(Session(SMALL.changed(degree=path)))["model"]
    assert model.settings["degree"] == str(path)


def test_boxes_offer_the_bundled_countries_and_what_the_launch_named(tmp_path):
    degree, ages = CountrySEIR.parameters["degree"], CountrySEIR.parameters["age_structure"]
    own = replace(load_calibration("DE"), name="Ruritania")
    own.save(tmp_path / "r.json")
    launch = Launch(None, {"age_mix": own, "degree": "united kingdom"}, [tmp_path / "r.json"])
    labels = [label for label, _ in launch.choices(degree)]
    assert labels[:3] == ["Ruritania (r.json)", "Ruritania (your own)", "Belgium"]
    assert labels[launch.position(degree, "united kingdom")] == "Great Britain"
    assert {("Japan", "JP"), launch.choices(degree)[0]} <= set(launch.choices(ages))


def test_a_launch_needs_a_class():
    with pytest.raises(InputError, match="must be a class"):
        Launch(SMALL.build())


def test_the_contrasts_bear_out_the_lessons():
    launch, elderly = Launch(), {}
    for contrast in CONTRASTS:
        recipes = launch.recipes_for(contrast, Session(SMALL).seeds)
        assert world_titles(launch, Session(*recipes)) == list(contrast.worlds)
        for name, recipe in zip(contrast.worlds, recipes, strict=True):
            model = recipe.build()
            model.run_model()
            elderly[name] = model.summary()["attack_rate_elderly"]
    whom, how_many = (
        abs(elderly["Italy"] - elderly[f"Italy with German {what}"])
        for what in ("age mix", "degrees")
    )
    assert how_many > 2 * whom
    assert elderly["Bowling together"] > 0.5 > elderly["Omnipresent grannies"]
