"""Kinds of contact, a cap and a pool, and the warning that calls for them."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from surveys import saved, write_survey

from interage.batch import run_experiment
from interage.calibration import (
    InputError,
    SurveyWarning,
    ThinDataWarning,
    load_calibration,
    read_survey,
    surveyed_countries,
)
from interage.inputs.errors import collected_warnings
from interage.models import CountrySEIR
from interage.networks import country_network

SAMPLES = Path(__file__).parents[1] / "released" / "samples"
PEOPLE = "part_id,part_age\n1,30\n2,70\n3,80\n"
CONTACTS = """\
part_id,cnt_age,phys_contact,duration_multi,cnt_home,cnt_work
1,31,1,5,TRUE,FALSE
1,40,2,2,FALSE,TRUE
1,50,2,3,FALSE,TRUE
1,NA,1,NA,FALSE,NA
2,72,NA,4,TRUE,FALSE
3,5,2,1,FALSE,FALSE
3,5,1,1,FALSE,FALSE
"""
DEGREES = {"physical": [2, 0, 1], "long": [2, 1, 0], "home": [1, 1, 0], "not_work": [2, 1, 2]}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return read_survey(write_survey(tmp_path_factory.mktemp("small"), PEOPLE, CONTACTS)).calibration


def degrees(calibration, ages=(30, 70, 80), pool=None):
    return calibration.draw_degrees(ages, np.random.default_rng(0), pool).tolist()


def met(calibration, age, pool=None):
    return set(calibration.draw_contact_ages([age] * 300, np.random.default_rng(0), pool))


def test_a_kind_selects_both_degrees_and_age_mix_in_every_form(small, tmp_path):
    forms = [small, small.counts_only(), pickle.loads(pickle.dumps(small))]
    for form in forms[:2]:
        form.save(path := tmp_path / f"{len(forms)}.json")
        forms.append(load_calibration(path))
        assert forms[-1] == form
    forms += [load_calibration(SAMPLES / f"{name}-2.json") for name in ("diaries", "counts")]
    for form in forms:
        assert {kind: degrees(form.restricted(kind)) for kind in DEGREES} == DEGREES
        assert met(form.restricted("long"), 30) == {31, 50}
        assert form.restricted("home").respondents_with_contacts == 2
        assert form.restricted("home").duration_factor == small.duration_factor


def test_places_may_be_one_column_and_an_odd_answer_costs_only_its_kind(tmp_path):
    contacts = "part_id,cnt_age,setting,physical\n1,5,At home,8\n1,9,work,Yes\n2,9,shop,no\n"
    folder = write_survey(tmp_path, PEOPLE, contacts)
    reading = read_survey(folder)
    assert reading.calibration.contact_kinds == ("all", "home", "not_work")
    assert degrees(reading.calibration.restricted("not_work")) == [1, 1, 0]
    assert "row 2 ('8'): neither yes nor no" in " ".join(reading.log.assumed)
    physical = read_survey(folder, missing=[8], contact_kind="physical")
    assert degrees(physical.calibration) == [1, 0, 0]


def test_a_cap_comes_after_the_kind_and_shrinks_the_diarys_part_in_the_age_mix(small):
    for form in (small, small.counts_only()):
        capped = form.restricted(degree_cap=2)
        assert degrees(capped) == [2, 1, 2]
        assert capped.contact_matrix([0, 60]).to_numpy().tolist() == [[1.5, 0], [1, 0.5]]
        assert degrees(form.restricted("physical", 1)) == [1, 0, 1]


def test_a_pool_shares_the_older_diaries_among_all_the_older(small):
    assert set(degrees(small, [95] * 100)) == {2}
    assert set(degrees(small, [95] * 100, 60)) == set(degrees(small, [60] * 100, 60)) == {1, 2}
    assert set(degrees(small, [45] * 100, 60)) == {4}
    assert met(small, 95, 60) == {5, 70, 72}
    with pytest.raises(InputError, match=r"oldest respondent .* is 80"):
        country_network(degree=small, pool_from_age=81)


def test_a_resample_keeps_its_kinds(small):
    for form in (small, load_calibration("IT")):
        rng = np.random.default_rng(0)
        means = [form.resampled(rng).survey.of_kind("long").counts.mean_degree for _ in range(50)]
        assert np.std(means) > 0
        assert np.mean(means) == pytest.approx(form.restricted("long").mean_degree, abs=0.2)


def test_both_engines_take_every_reading():
    readings = {"contact_kind": "long", "degree_cap": 9, "pool_from_age": 70}
    readings |= {"population_size": 200, "resample_survey": True}
    agents, compiled = (
        run_experiment(CountrySEIR, readings, networks=2, outbreaks=2, engine=engine, jobs=1).runs
        for engine in ("mesa", "compiled")
    )
    assert_frame_equal(agents, compiled)
    assert CountrySEIR(**readings, rng=1).network.degrees.max() == 9


def test_an_older_file_says_what_it_lacks_and_keeps_its_fingerprint():
    for name in ("diaries", "counts"):
        old = SAMPLES / f"{name}-1.json"
        with pytest.raises(InputError, match=r"which contacts were at home.*interage calibrate"):
            country_network(degree=old, contact_kind="home")
        network = country_network(population_size=50, degree=old, degree_cap=1, pool_from_age=30)
        assert network.degrees.max() == 1
    assert load_calibration("IT").in_format_1().fingerprint == "4c712d729f95328ca005035924af7e3e"


@pytest.mark.parametrize("form", ["diaries", "counts"])
@pytest.mark.parametrize("contacts", [[1], None, [-1] * 5, "x"])
def test_a_damaged_kind_is_refused(tmp_path, form, contacts):
    document = json.loads((SAMPLES / f"{form}-2.json").read_text())
    document[form]["kinds"]["home"]["contacts"] = contacts
    with pytest.raises(InputError, match="damaged"):
        load_calibration(saved(tmp_path / "c.json", json.dumps(document)))


def warnings_of(**parameters):
    with collected_warnings() as warnings:
        country_network(population_size=300, seed=1, **parameters)
    assert all(isinstance(warning, ThinDataWarning) for warning in warnings)
    return list(map(str, warnings))


def survey(folder, ages, degrees):
    people = "".join(f"{n},{age}\n" for n, age in enumerate(ages))
    contacts = "".join(f"{n},40\n" * degree for n, degree in enumerate(degrees))
    write_survey(folder, f"part_id,part_age\n{people}", f"part_id,cnt_age\n{contacts}")
    return read_survey(folder).calibration


def test_a_lone_old_diary_warns_with_its_numbers_and_a_remedy_that_works(tmp_path):
    lone = survey(tmp_path, [*range(53), *range(53), 74], [6] * 106 + [30])
    copying = np.sum(country_network(population_size=300, degree=lone).ages >= 64)
    for form in (lone, lone.counts_only()):
        (message,) = warnings_of(degree=form, age_mix=form)
        assert "one diary supplies 100% of the elderly's degrees (age 74, 30 contacts)" in message
        assert f"aged 64 and over, {copying} of the 300 people" in message
        assert "pool_from_age=38" in message
        assert not warnings_of(degree=form, pool_from_age=38)


def test_a_mass_diary_warns_until_it_is_capped(tmp_path):
    with pytest.warns(SurveyWarning, match="respondent 100 has 400 contacts, 50.0% of all"):
        crowd = survey(tmp_path, [*range(100), 30], [4] * 100 + [400])
    (message,) = warnings_of(degree=crowd)
    assert "of all contacts (age 30, 400 contacts)" in message
    assert not warnings_of(degree=crowd, degree_cap=30)


def test_the_bundled_countries_are_silent():
    for code in surveyed_countries():
        assert not warnings_of(degree=code) + warnings_of(degree=code, age_structure=code)
