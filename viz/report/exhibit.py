"""A figure or table of the report, and the marks that its figures share."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ...calibration import surveyed_countries
from ..figures.style import BLUE, GREEN, INK, VERMILION

NAMES = surveyed_countries()
COLOURS = {"IT": BLUE, "GB": GREEN, "DE": VERMILION}
MARKERS = {"IT": "o", "GB": "s", "DE": "^"}
ELDERLY_LABEL = "Elderly infected (%)"


@dataclass(frozen=True)
class Exhibit:
    """`data` is saved as `name`.csv. The page shows the `figure`, or else the `table`."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame
    figure: Figure | None = None
    table: pd.DataFrame | None = None


def draw_line(
    panel: Axes, x: ArrayLike, rows: pd.DataFrame, scale: float = 100, **style: Any
) -> None:
    """A line through estimates, with their intervals as a band."""
    (line,) = panel.plot(x, scale * rows["value"], markersize=4, **style)
    low, high = scale * rows["low"], scale * rows["high"]
    panel.fill_between(x, low, high, color=line.get_color(), alpha=0.18, linewidth=0)


def draw_bars(
    panel: Axes, x: ArrayLike, rows: pd.DataFrame, scale: float = 100, **style: Any
) -> None:
    """A bar for each estimate, with its interval as a whisker."""
    panel.bar(x, scale * rows["value"], **style)
    panel.vlines(x, scale * rows["low"], scale * rows["high"], color=INK, linewidth=1)


def side_by_side(place: int, count: int) -> tuple[float, float]:
    """The offset and the width of one of several bars that share a tick."""
    width = 0.8 / count
    return (place - (count - 1) / 2) * width, width
