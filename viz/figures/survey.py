"""What a survey says: how many people its respondents meet, and whom."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...calibration import Country, load_calibration
from ...calibration.counts import Counts
from .style import BLUE, INK, PALE, SEQUENTIAL, new_figure, plain

_BAND, _TOP = 5, 85
_STARTS = np.arange(0, _TOP + 1, _BAND)
_EDGES = np.append(_STARTS, _TOP + _BAND)


def plot_survey(country: Country) -> Figure:
    """A calibration's degree distribution, its mean degree by age, and its contact matrix."""
    calibration = load_calibration(country)
    counts = calibration.survey.counts
    figure, (degrees, by_age, matrix) = new_figure(1, 3, size=(12, 3.9))
    figure.suptitle(f"{plain(calibration.name)}: {calibration.respondents:,} respondents")
    _draw_degrees(degrees, counts)
    _draw_degree_by_age(by_age, counts)
    _draw_matrix(figure, matrix, counts)
    return figure


def _draw_degrees(panel: Axes, counts: Counts) -> None:
    values, weights = counts.degrees_by_age()
    shares = weights.sum(axis=0) / weights.sum()
    # One respondent with hundreds of contacts would squeeze everyone else into a corner.
    shown = values <= values[np.searchsorted(np.cumsum(shares), 0.995)]
    panel.bar(values[shown], shares[shown], width=1, color=BLUE)
    panel.axvline(
        counts.mean_degree, color=INK, ls="--", lw=1, label=f"mean {counts.mean_degree:.1f}"
    )
    beyond = f"{shares[~shown].sum():.1%} have more, up to {values[-1]:,}"
    panel.legend(
        frameon=False,
        title=None if shown.all() else beyond,
        title_fontsize=9,
        fontsize=9,
        loc="upper right",
        alignment="right",
    )
    panel.margins(y=0.2)  # room for the legend
    panel.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    panel.yaxis.set_major_formatter(PercentFormatter(1))
    panel.set(title="How many", xlabel="Contacts a day", ylabel="Share of respondents")


def _respondents(counts: Counts) -> np.ndarray:
    """Respondents in each band, NaN where there are none."""
    respondents = np.add.reduceat(counts.degrees_by_age()[1].sum(axis=1), _STARTS)
    return np.where(respondents > 0, respondents, np.nan)


def _draw_degree_by_age(panel: Axes, counts: Counts) -> None:
    values, weights = counts.degrees_by_age()
    means = np.add.reduceat(weights @ values, _STARTS) / _respondents(counts)
    panel.bar(_STARTS, means, width=_BAND, align="edge", color=BLUE, edgecolor="white")
    panel.set(title="How many, by age", xlabel="Respondent's age", ylabel="Mean contacts a day")
    panel.set_xlim(0, _EDGES[-1])
    panel.set_xticks(*_age_ticks())


def _draw_matrix(figure: Figure, panel: Axes, counts: Counts) -> None:
    contacts = np.add.reduceat(np.add.reduceat(counts.contacts_by_age(), _STARTS), _STARTS, axis=1)
    mesh = panel.pcolormesh(
        _EDGES,
        _EDGES,
        contacts.T / _respondents(counts),
        cmap=SEQUENTIAL,
        norm=PowerNorm(0.5, vmin=0),
    )
    figure.colorbar(mesh, label="Contacts a day, for each respondent")
    panel.set(
        title="Whom",
        xlabel="Respondent's age",
        ylabel="Contact's age",
        aspect="equal",
        facecolor=PALE,
    )
    panel.set_xticks(*_age_ticks())
    panel.set_yticks(*_age_ticks())


def _age_ticks() -> tuple[list[float], list[str]]:
    decades = range(0, _TOP - _BAND, 20)
    return [*decades, _TOP], [*map(str, decades), f"{_TOP}+"]
