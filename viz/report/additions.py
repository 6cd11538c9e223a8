"""The studies that are ours and not the papers': the split of each gap, and the policies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...batch.studies.catalogue import START_DAYS, THREE
from ...batch.studies.claims_countries import Cases
from ...batch.studies.estimates import select
from ...batch.studies.explain import split_gap
from ...batch.studies.policies import infections_averted
from ..figures.explanation import plot_explanation
from ..figures.style import BLUE, GREEN, INK, ORANGE, PURPLE, new_figure
from .exhibit import NAMES, Exhibit, draw_bars, side_by_side

_TARGETS = {
    "intergenerational": ("Between generations", ORANGE),
    "among_elderly": ("Among the elderly", PURPLE),
    "elderly": ("The elderly", PURPLE),
    "random": ("At random", GREEN),
    "hubs": ("The best connected", BLUE),
}


def explain(cases: Cases) -> Iterator[Exhibit]:
    explanations = [split_gap("IT", code, results) for code, results in cases.items()]
    explanations.sort(key=lambda explanation: -explanation.parts["gap"].value)
    yield Exhibit(
        "explain",
        "Italy against each other POLYMOD country",
        "Each country has its own ages here. Age structure, age mix and degree add up to the gap; "
        "the last bar is the part of degree that comes from the length of contacts. Whiskers are "
        "95% intervals.",
        pd.concat(explanation.table() for explanation in explanations),
        plot_explanation(*explanations),
    )


def policies(cases: Cases) -> Iterator[Exhibit]:
    data = infections_averted(cases)
    yield _averted(
        select(data, policy="CutTies"),
        "policies-ties",
        "Cutting the same number of ties",
        "ties_cut",
        "ties",
    )
    yield _averted(
        select(data, policy="Vaccinate"),
        "policies-vaccines",
        "Giving the same number of vaccines",
        "vaccines",
        "doses",
    )


def _averted(data: pd.DataFrame, name: str, title: str, amount: str, unit: str) -> Exhibit:
    shares = data["share"].unique()
    figure, panels = new_figure(
        len(shares), len(THREE), size=(8, 0.9 + 2.3 * len(shares)), share_y=True
    )
    grid = np.reshape(np.array(panels, object), (len(shares), -1))
    for row, share in zip(grid, shares, strict=True):
        for panel, code in zip(row, THREE, strict=True):
            own = select(data, share=share, country=code)
            # An outbreak may end before a later starting day, and then takes none.
            taken = select(own, start_day=START_DAYS[0])[amount].mean()
            for place, (target, rows) in enumerate(own.groupby("target", sort=False)):
                offset, width = side_by_side(place, own["target"].nunique())
                label, colour = _TARGETS[str(target)]
                x = np.arange(len(rows)) + offset
                draw_bars(panel, x, rows, 1, width=width, color=colour, label=label)
            panel.axhline(0, color=INK, linewidth=0.8)
            panel.set_xticks(range(len(START_DAYS)), START_DAYS)
            panel.set_title(f"{NAMES[code]}: {taken:,.0f} {unit} ({share:.1%})", fontsize=9.5)
        row[0].set_ylabel("Elderly infections averted")
    for panel in grid[-1]:
        panel.set_xlabel("Starting day")
    figure.legend(
        *panels[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=4,
        frameon=False,
        fontsize=9,
    )
    without = data.groupby("country", sort=False)["infected_without"].first()
    baseline = ", ".join(
        f"{infected:.0f} in {NAMES[str(code)]}" for code, infected in without.items()
    )
    caption = (
        "People over 65 who are spared, against the same networks and seeds with no policy, where "
        f"the infected number {baseline}. Whiskers are 95% intervals. {_best_targets(data)}"
    )
    return Exhibit(name, title, caption, data, figure)


def _best_targets(data: pd.DataFrame) -> str:
    early = select(data, share=data["share"].max(), start_day=START_DAYS[0])
    best = early.sort_values("value").groupby("country").last().loc[THREE]
    findings = (
        f"“{_TARGETS[target][0].lower()}” in {NAMES[code]} ({value:.0f})"
        for code, target, value in zip(THREE, best["target"], best["value"], strict=True)
    )
    return f"At {data['share'].max():.1%} from day 1, the best target is {', '.join(findings)}."
