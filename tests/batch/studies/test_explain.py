from dataclasses import replace

import numpy as np
import pytest
from experiments import run

from interage.batch import explain
from interage.batch.studies.explain import INGREDIENTS, shapley_parts
from interage.calibration import load_age_structure, load_calibration

SMALL = {"networks": 3, "outbreaks": 3, "jobs": 1, "progress": False, "engine": "compiled"}


def explained(first, second):
    return explain(first, second, population_size=300, **SMALL)


def test_the_parts_add_up_to_the_gap_between_the_two_countries():
    found = explained("IT", "DE").as_dict()
    italy, germany = (
        run(parameters=dict.fromkeys(INGREDIENTS, code) | {"population_size": 300}, **SMALL)
        .runs["attack_rate_elderly"]
        .mean()
        for code in ("IT", "DE")
    )
    assert found["gap"] == pytest.approx(italy - germany)
    assert found["gap"] == pytest.approx(sum(found[name] for name in INGREDIENTS))
    assert found["degree"] > 0.1 > abs(found["age_mix"])
    assert found["duration_factor"] < 0  # German contacts last longer


def test_a_country_against_itself_gives_zero():
    assert set(explained("GB", "uk").parts.values()) == {(0, 0, 0)}


def test_swapping_the_countries_changes_only_the_signs():
    there, back = explained("IT", "FI").parts, explained("FI", "IT").parts
    for name, (value, low, high) in there.items():
        assert back[name] == pytest.approx((-value, -high, -low), abs=1e-12)


def test_shapley_values_worked_by_hand():
    # 1 from ages alone, 4 from ages with the mix, 8 from degrees with durations, 12 from all.
    ages, degree, mix, duration = 1 - np.indices((2, 2, 2, 2))
    rates = ages + 4 * ages * mix + 8 * degree * duration + 12 * ages * degree * mix * duration
    parts = {name: float(value[0]) for name, value in shapley_parts(rates[..., None]).items()}
    assert parts == pytest.approx(
        {"gap": 25, "age_structure": 7, "age_mix": 6, "degree": 12, "duration_factor": 6}
    )


def test_an_ingredient_cannot_be_fixed():
    with pytest.raises(ValueError, match="degree cannot be 'GB'"):
        explain("IT", "DE", degree="GB")


def test_expected_deaths_are_split_like_any_outcome():
    found = explain("IT", "DE", outcome="expected_deaths", population_size=300, **SMALL)
    italy = run(parameters={"population_size": 300}, **SMALL).runs["expected_deaths"].mean()
    assert found.first_rate == pytest.approx(italy)
    assert sum(found.parts[name].value for name in INGREDIENTS) == pytest.approx(
        italy - found.second_rate
    )


def test_without_elderly_people_it_says_so_and_another_outcome_has_no_nan(tmp_path):
    (tmp_path / "ages.csv").write_text("age,people\n0-19,100\n20-39,100\n40-59,100\n")
    young = replace(load_calibration("DE"), age_structure=load_age_structure(tmp_path / "ages.csv"))
    with pytest.raises(ValueError, match="none of the 300 people is over 65"):
        explained("IT", young)
    found = explain("IT", young, outcome="attack_rate", population_size=300, **SMALL)
    assert np.isfinite(list(found.parts.values())).all()
