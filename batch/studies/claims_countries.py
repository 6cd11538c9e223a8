"""The claims of Sage, Albertini and Scherer (2021) about outbreaks, study by study."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from ..storage.results import Results
from .catalogue import THREE
from .claims_tables import table_1_claims, table_2_claims
from .estimates import ByNetwork, by_network, estimate, select
from .verdicts import SMALL, Check, Claim, positive

Cases = Mapping[str, Results]

OTHERS = ("GB", "DE")
ELDERLY, EVERYONE = "attack_rate_elderly", "attack_rate"
_MOST = 0.75  # how we read "largely"
_LOWEST_P = 0.02  # below it, German networks are at or under their epidemic threshold


def effect(
    table: pd.DataFrame, column: str, swap: list[str], to: str, base: str = "IT", **where: Any
) -> ByNetwork:
    """What falls away when the `swap` ingredients go from the base country to another."""
    own = {"degree": base, "age_mix": base}
    swapped = own | dict.fromkeys(swap, to)
    return by_network(table, column, **own, **where) - by_network(table, column, **swapped, **where)


def degree_over_mix(runs: pd.DataFrame, other: str, **where: Any) -> ByNetwork:
    """By how much the elderly's rate moves more with the degrees than with the age mix."""
    mix = effect(runs, ELDERLY, ["age_mix"], other, **where)
    return effect(runs, ELDERLY, ["degree"], other, **where) - mix * (-1 if mix.mean() < 0 else 1)


def countries(cases: Cases) -> Iterator[Claim]:
    (results,) = cases.values()
    runs, by_age = results.runs, results.by_age
    both, ranked = ["degree", "age_mix"], (("IT", "GB"), ("GB", "DE"))
    groups = select(by_age, run=0).query("people > 0")["age_group"]
    yield Claim(
        "How many people Italians meet largely accounts for their elderly's higher attack rate",
        f"“largely” (degrees alone make at least {_MOST:.0%} of the gap)",
        [
            Check(
                f"gap to {other}",
                estimate(
                    effect(runs, ELDERLY, ["degree"], other), effect(runs, ELDERLY, both, other)
                ),
                at_least=_MOST,
            )
            for other in OTHERS
        ],
        digits=0,
        unit="%",
    )
    yield Claim(
        "Whom they meet makes only a minor difference to the elderly",
        "“minor” (within 5 points)",
        [
            Check(
                f"IT less {other} mix",
                estimate(effect(runs, ELDERLY, ["age_mix"], other)),
                -SMALL,
                SMALL,
            )
            for other in OTHERS
        ],
    )
    yield Claim(
        "The age mix matters as little with British or German degrees",
        "no significant change (within 5 points)",
        [
            Check(
                f"{base} less {other} mix",
                estimate(effect(runs, ELDERLY, ["age_mix"], other, base)),
                -SMALL,
                SMALL,
            )
            for base in OTHERS
            for other in THREE
            if other != base
        ],
    )
    yield Claim(
        "Fig 2: most are infected in Italy, then Great Britain, then Germany",
        "IT > GB > DE",
        [
            positive(f"{a} less {b}", estimate(effect(runs, EVERYONE, both, b, a)))
            for a, b in ranked
        ],
    )
    yield Claim(
        "Fig 2: the epidemic is fastest in Italy, then Great Britain, then Germany",
        "the peak comes in that order",
        [
            positive(f"{b} after {a}", estimate(-effect(runs, "peak_day", both, b, a)))
            for a, b in ranked
        ],
        scale=1,
        unit=" days",
    )
    yield Claim(
        "Fig 3: national networks make large differences in every age group",
        "“large” (IT at least 5 points above DE)",
        [
            Check(group, estimate(effect(by_age, EVERYONE, both, "DE", age_group=group)), SMALL)
            for group in groups
        ],
    )
    oldest = select(by_age, age_group=["80-89", "90+"])
    oldest = oldest.groupby(["run", "network_seed", *both], as_index=False)[
        ["infected", "people"]
    ].sum()
    oldest[EVERYONE] = oldest["infected"] / oldest["people"]
    yield Claim(
        "Fig 4: the Italian age mix infects slightly more of those aged 80 or more",
        "“slightly” (0 to 5 points)",
        [
            positive(
                f"IT less {other} mix",
                estimate(effect(oldest, EVERYONE, ["age_mix"], other)),
                SMALL,
            )
            for other in OTHERS
        ],
    )
    yield Claim(
        "Fig 5: Italian degrees infect more people in every age group",
        "“for all age groups, elderly included”; later, “almost all”",
        [
            positive(
                f"{group}, IT less {other}",
                estimate(effect(by_age, EVERYONE, ["degree"], other, age_group=group)),
            )
            for other in OTHERS
            for group in groups
        ],
    )
    yield from table_1_claims()
    yield from table_2_claims(results.networks)


def age_structures(cases: Cases) -> Iterator[Claim]:
    (results,) = cases.values()
    yield Claim(
        "S3: degrees matter more than the age mix under each of the three age structures",
        "“fully confirmed” (the degrees' effect on the elderly less the mix's is above 0)",
        [
            positive(
                f"{ages} ages, to {other}",
                estimate(degree_over_mix(results.runs, other, age_structure=ages)),
            )
            for ages in THREE
            for other in OTHERS
        ],
    )


def clustering(cases: Cases) -> Iterator[Claim]:
    low, high = cases["IT"].runs["clustering"].agg(["min", "max"])

    def gap(italian: float, german: float) -> ByNetwork:
        rate = by_network(cases["IT"].runs, ELDERLY, clustering=italian)
        return rate - by_network(cases["DE"].runs, ELDERLY, clustering=german)

    yield Claim(
        "Fig 6: the elderly's gap between Italy and Germany grows when both are more clustered",
        "grows along the diagonal",
        [positive(f"{low} to {high}", estimate(gap(high, high) - gap(low, low)))],
    )
    yield Claim(
        "Fig 6: the gap narrows slightly when only Italy is more clustered",
        "“slightly” (0 to 5 points)",
        [positive(f"{low} to {high}", estimate(gap(low, low) - gap(high, low)), SMALL)],
    )
    yield Claim(
        "Fig 6: with Italy most and Germany least clustered, the gap remains",
        "“about 20%” (15 to 25 points)",
        [Check("", estimate(gap(high, low)), 0.2 - SMALL, 0.2 + SMALL)],
    )
    yield Claim(
        "German degrees allow no more clustering than 0.35",
        "0.35 (+0.01)",
        [Check("asked for 0.40", estimate(cases["beyond"].networks["clustering"]), at_most=0.36)],
        scale=1,
        digits=2,
        unit="",
    )


def assortativity(cases: Cases) -> Iterator[Claim]:
    (results,) = cases.values()
    runs = results.runs
    degrees, levels = runs["degree"].unique(), runs["clustering"].unique()

    def fall(column: str, knob: str, ends: tuple[float, ...] = (), **where: Any) -> ByNetwork:
        """From the lowest to the highest value of one knob, averaged over the other."""
        rate = partial(by_network, runs, column, **where)
        low, high = ends or runs[knob].agg(["min", "max"])
        return rate(**{knob: low}) - rate(**{knob: high})

    yield Claim(
        "S5: the same clustering prevents more cases with German than with Italian degrees",
        "a larger reduction",
        [
            positive(
                "DE's fall less IT's",
                estimate(
                    fall(EVERYONE, "clustering", degree="DE")
                    - fall(EVERYONE, "clustering", degree="IT")
                ),
            )
        ],
    )
    yield Claim(
        "S5: clustering reduces the spread more than age assortativity does",
        "“much more” (over our ranges, its fall less assortativity's is above 0)",
        [
            positive(
                f"{degree} degrees",
                estimate(
                    fall(EVERYONE, "clustering", degree=degree)
                    - fall(EVERYONE, "assortativity", degree=degree)
                ),
            )
            for degree in degrees
        ],
    )
    yield Claim(
        "S5: age assortativity protects the elderly at every level of clustering",
        "“a hampering effect” (a fall from assortativity 0 to 0.8)",
        [
            positive(
                f"{degree}, clustering {level}",
                estimate(fall(ELDERLY, "assortativity", degree=degree, clustering=level)),
            )
            for degree in degrees
            for level in levels
        ],
    )
    yield Claim(
        "S5: the countries' assortativities are too alike for that to show",
        "no effect from 0.39 to 0.47 (within 5 points)",
        [
            Check(
                f"{degree} degrees",
                estimate(fall(ELDERLY, "assortativity", (0.39, 0.47), degree=degree)),
                -SMALL,
                SMALL,
            )
            for degree in degrees
        ],
    )
    yield Claim(
        "S5: likewise, clustering delays the peak more than assortativity does",
        "“similar” (its delay less assortativity's is above 0)",
        [
            positive(
                f"{degree} degrees",
                estimate(
                    fall("peak_day", "assortativity", degree=degree)
                    - fall("peak_day", "clustering", degree=degree)
                ),
            )
            for degree in degrees
        ],
        scale=1,
        unit=" days",
    )


def transmission(cases: Cases) -> Iterator[Claim]:
    (results,) = cases.values()
    yield Claim(
        "S6: degrees matter more than the age mix at other probabilities of transmission",
        f"“no noteworthy difference” (as S3, for each p from {_LOWEST_P})",
        [
            positive(f"p = {p}", estimate(degree_over_mix(results.runs, "DE", transmission=p)))
            for p in results.runs["transmission"].unique()
            if p >= _LOWEST_P
        ],
    )
