"""The claims of Sage, Albertini and Scherer (2021) about their survey data and networks."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...calibration import load_calibration
from .estimates import by_network, estimate, exactly
from .published import TABLE_1, TABLE_2
from .verdicts import Check, Claim, positive

Plain = partial(Claim, scale=1, digits=2, unit="")


def our_table_1() -> pd.DataFrame:
    """Computed from the bundled POLYMOD counts."""
    surveys = map(load_calibration, TABLE_1.index)
    rows = [[getattr(survey, name) for name in TABLE_1.columns] for survey in surveys]
    return pd.DataFrame(rows, TABLE_1.index, TABLE_1.columns)


def table_1_claims() -> Iterator[Claim]:
    ours = our_table_1()
    for column, name, margin, digits in (
        ("mean_degree", "mean number of contacts a day", 0.005, 2),
        ("assortativity", "age assortativity", 0.015, 2),
        ("mean_duration", "mean duration of a contact, in minutes", 1, 0),
        ("respondents_with_contacts", "final sample (ours: respondents with a contact)", 0, 0),
    ):
        theirs = TABLE_1[column]
        yield Plain(
            f"Table 1: {name}",
            "; ".join(f"{country}: {value:,}" for country, value in theirs.items())
            + (f" (±{margin})" if margin else ""),
            [
                Check(country, exactly(own), paper - margin, paper + margin)
                for country, own, paper in zip(theirs.index, ours[column], theirs, strict=True)
            ],
            digits=digits,
        )
    assortativity = ours["assortativity"]
    yield Plain(
        "Italians mix more across ages: their assortativity is the lowest of the three",
        "lower than in GB and DE",
        [
            positive(f"{other} less IT", exactly(assortativity[other] - assortativity["IT"]))
            for other in ("GB", "DE")
        ],
        digits=3,
    )


def table_2_range(column: str, degree: str, paper: float) -> tuple[float, float]:
    """Looser with German degrees, which in the paper do not follow from the data."""
    german = degree == "DE"
    margin = {
        "mean_age_distance": paper * (0.15 if german else 0.05),
        "median_age_distance": 0,
        "mean_degree": paper * 0.06,
        "degree_sd": paper * 0.06,
        "assortativity": 0.10 if german else 0.07,
        "clustering": 0.015,
        "mean_path_length": 0.25,
    }[column]
    # A closer match to the wanted ages than the paper's is no failure.
    return -math.inf if column.endswith("age_distance") else paper - margin, paper + margin


def table_2_claims(networks: pd.DataFrame) -> Iterator[Claim]:
    for column, name, rule in (
        ("mean_age_distance", "mean age distance", "at most 5% above; 15% with DE degrees"),
        ("median_age_distance", "median age distance", "no higher"),
        ("mean_degree", "mean degree", "±6%"),
        ("degree_sd", "standard deviation of degree", "±6%"),
        ("assortativity", "age assortativity", "±0.07; ±0.10 with DE degrees"),
        ("clustering", "clustering", "±0.015"),
        ("mean_path_length", "mean shortest path", "±0.25"),
    ):
        theirs = TABLE_2[column]
        checks = [
            Check(
                f"{mix} mix, {degree} degrees",
                estimate(by_network(networks, column, age_mix=mix, degree=degree)),
                *table_2_range(column, degree, paper),
            )
            for (mix, degree), paper in zip(TABLE_2.index, theirs, strict=True)
        ]
        yield Plain(
            f"Table 2: {name} of the nine network types",
            f"{theirs.min():.2f} to {theirs.max():.2f} (each {rule})",
            checks,
        )

    def own(column: str, country: str) -> "pd.Series[float]":
        return by_network(networks, column, age_mix=country, degree=country)

    yield Plain(
        "Italian networks are less assortative than the others",
        "0.40 against 0.47 (GB) and 0.44 (DE)",
        [
            positive(
                f"{other} less IT",
                estimate(own("assortativity", other) - own("assortativity", "IT")),
            )
            for other in ("GB", "DE")
        ],
    )
    yield Plain(
        "The more ties a network has, the shorter its paths",
        "2.92 (IT), 3.36 (GB), 3.56 (DE)",
        [
            positive(
                f"{a} less {b}", estimate(own("mean_path_length", a) - own("mean_path_length", b))
            )
            for a, b in (("GB", "IT"), ("DE", "GB"))
        ],
    )
