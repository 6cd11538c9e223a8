"""The claims of Albertini, Sage and Scherer (2020)."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from ...models import TwoGenerationSIR
from ..storage.results import Results
from .estimates import ByNetwork, by_network, estimate, exactly
from .verdicts import SMALL, Check, Claim, positive

HALF = 0.5  # the paper's own mark for "a large share of the elderly"
_WEAK = 0.25

Share = partial(Claim, digits=0, unit="%")


def reaching_half(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["attack_rate_elderly"] >= HALF]


def _at(table: pd.DataFrame, column: str, gamma: Any, delta: int) -> ByNetwork:
    return by_network(table, column, elderly_tie_share=gamma, intergenerational_ties=delta)


def generations(cases: Mapping[str, Results]) -> Iterator[Claim]:
    (results,) = cases.values()
    runs = results.runs
    rate = partial(_at, runs, "attack_rate_elderly")
    path = partial(_at, results.networks, "mean_path_length", 0.5)
    duration = partial(_at, reaching_half(runs), "duration")
    gammas = list(runs["elderly_tie_share"].unique())
    lonely = [gamma for gamma in gammas if gamma <= 0.1]
    sociable = [gamma for gamma in gammas if gamma >= 0.3]
    most = runs["intergenerational_ties"].max()

    yield Claim(
        "Fig 1 (2020): more intergenerational ties infect more of the elderly",
        f"“clear” (a rise from δ = 1 to {most:,})",
        [
            positive(f"γ = {gamma}", estimate(rate(gamma, most) - rate(gamma, 1)))
            for gamma in gammas
        ],
    )
    yield Share(
        "Fig 1 (2020): those ties alone do not infect most of the elderly",
        "“not sufficient” (at most half, with a tie for each and γ = 0)",
        [Check("", estimate(rate(0.0, most)), at_most=HALF)],
    )
    for shares, words in (
        (sociable, "0.3 ≤ γ ≤ 0.5, as printed"),
        (lonely, "γ ≤ 0.1, as seems meant"),
    ):
        yield Share(
            f"Fig 1 (2020): with the most ties, the share “hardly exceeds 0.5” for {words}",
            "at most 55%",
            [
                Check(f"γ = {gamma}", estimate(rate(gamma, most)), at_most=HALF + SMALL)
                for gamma in shares
            ],
        )
    yield Share(
        "Fig 1 (2020): 10 to 20 such ties infect most of the elderly if γ ≥ 0.3",
        "“largely” (over half)",
        [Check(f"δ = {delta}", estimate(rate(sociable, delta)), HALF) for delta in (10, 20)],
    )
    yield Claim(
        "Fig 1 (2020): past that threshold, more such ties change little",
        f"no “significant increase” (within 5 points, δ = 20 to {most:,})",
        [
            Check(f"γ = {gamma}", estimate(rate(gamma, most) - rate(gamma, 20)), -SMALL, SMALL)
            for gamma in sociable
        ],
    )
    ties = TwoGenerationSIR.parameters["ties"].default
    yield Share(
        "Those 10 to 20 ties are 0.67% to 1.33% of all ties, as printed",
        "0.67% to 1.33%",
        [
            Check(f"δ = {delta}", exactly(delta / ties), printed - 5e-5, printed + 5e-5)
            for delta, printed in ((10, 0.0067), (20, 0.0133))
        ],
        digits=3,
    )
    yield Share(
        "Fig 2 (2020): a few such ties drastically shorten paths",
        "“only a few” (the first 20 make over half of the whole fall)",
        [Check("", estimate(path(1) - path(20), over=path(1) - path(most)), HALF)],
    )
    yield Share(
        "Fig 2 (2020): once there are enough, more go unnoticed",
        f"“unnoticeable” (under 5% shorter from δ = 500 to {most:,})",
        [Check("", estimate(path(500) - path(most), over=path(500)), at_most=SMALL)],
        digits=1,
    )
    before, after = duration(sociable, 20).align(duration(sociable, most))
    yield Share(
        "Fig 3 (2020): more such ties speed the epidemic up, but weakly",
        f"“weak” (0 to {_WEAK:.0%} shorter from δ = 20 to {most:,}, γ ≥ 0.3)",
        [positive("", estimate(before - after, over=before), _WEAK)],
    )
