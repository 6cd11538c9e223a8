import itertools
import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from interage.batch.studies import claims_countries
from interage.batch.studies.estimates import Estimate, by_network, estimate, exactly
from interage.batch.studies.verdicts import Check, Claim, positive


@pytest.mark.parametrize(
    ("interval", "verdict"),
    [
        ((0.2, 0.8), "reproduced"),
        ((0.0, 1.0), "reproduced"),
        ((1.1, 1.5), "differs"),
        ((-0.5, -0.1), "differs"),
        ((0.8, 1.2), "inconclusive"),
        ((-1.0, 2.0), "inconclusive"),
        ((math.nan, math.nan), "inconclusive"),
    ],
)
def test_a_check_goes_by_the_whole_interval(interval, verdict):
    assert Check("", Estimate(np.mean(interval), *interval), 0, 1).verdict == verdict


def test_a_claim_is_as_good_as_its_worst_check():
    holds, fails = positive("a", exactly(1)), positive("b", exactly(0))
    unsure = positive("c", Estimate(0.1, -0.1, 0.3))
    cases = ([holds, holds], [holds, unsure], [holds, holds, unsure, fails], [])
    claims = [Claim("", "", checks) for checks in cases]
    assert [c.verdict for c in claims] == ["reproduced", "inconclusive", "differs", "inconclusive"]
    assert claims[2].ours == "4 cases, from 0.0 to 100.0 points. 1 outside the range: b: 0.0 points"


@pytest.mark.parametrize(
    ("degree_effect", "mix_effect", "verdict"),
    [
        (0.2, 0.01, "reproduced"),
        (0.01, 0.2, "differs"),
        (0.01, -0.2, "differs"),
        (0.1, 0.1, "inconclusive"),
    ],
)
def test_made_up_results_get_each_verdict(degree_effect, mix_effect, verdict):
    grid = itertools.product(["IT", "DE"], ["IT", "DE"], range(10))
    runs = pd.DataFrame(grid, columns=["degree", "age_mix", "network_seed"]).assign(
        transmission=0.05
    )
    runs["attack_rate_elderly"] = (
        np.random.default_rng(0).normal(0.6, 0.01, len(runs))
        - degree_effect * (runs["degree"] == "DE")
        - mix_effect * (runs["age_mix"] == "DE")
    )
    (claim,) = claims_countries.transmission({"": SimpleNamespace(runs=runs)})
    assert claim.verdict == verdict


def test_intervals_cover_the_truth_about_95_times_in_100():
    samples = np.random.default_rng(0).normal(size=(400, 12))
    assert 0.92 < np.mean([e.low < 0 < e.high for e in map(estimate, samples)]) < 0.98


def test_networks_are_the_unit_and_comparisons_are_paired():
    runs = pd.DataFrame({"network_seed": [1, 2, 3], "rate": [0.1, 0.5, 0.9]})
    once = by_network(runs, "rate")
    assert estimate(by_network(pd.concat([runs] * 100), "rate")) == pytest.approx(estimate(once))
    shifted = by_network(runs[::-1].assign(rate=runs["rate"] + 0.01), "rate")
    assert estimate(shifted - once) == pytest.approx((0.01, 0.01, 0.01))
    assert math.isnan(estimate([0.3]).low)
