"""Show what makes the gap between two countries."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...batch import Explanation
from .style import BLUE, GREEN, GREY, INK, ORANGE, SKY, new_figure, plain

PARTS = {
    "gap": ("The whole gap", GREY),
    "age_structure": ("Age structure", GREEN),
    "age_mix": ("Age mix (whom)", ORANGE),
    "degree": ("Degree (how many)", BLUE),
    "duration_factor": ("of which contact duration", SKY),
}
_BAR_WIDTH = 20


def describe_explanation(explanation: Explanation) -> str:
    """A table for the terminal, with a bar for each part."""
    longest = max(abs(part.value) for part in explanation.parts.values())
    lines = [
        f"Attack rate among the elderly: {explanation.first} {explanation.first_rate:.1%}, "
        f"{explanation.second} {explanation.second_rate:.1%}",
        "",
        f"{'':<26}{'points':>7}  95% interval",
    ]
    for name, (label, _) in PARTS.items():
        value, low, high = (100 * number for number in explanation.parts[name])
        length = round(_BAR_WIDTH * abs(value) / 100 / longest) if longest > 0 else 0
        interval = f"[{low:+z.1f}, {high:+z.1f}]"
        bar = ("+" if value > 0 else "-") * length
        lines.append(f"{label:<26}{value:>+z7.1f}  {interval:<16}{bar}".rstrip())
    return "\n".join(lines)


def plot_explanation(*explanations: Explanation) -> Figure:
    """A bar for each part of the gap, with its 95% interval; a panel for each explanation."""
    columns = min(len(explanations), 4)
    rows = -(-len(explanations) // columns)
    size = (max(7, 2 + 1.9 * columns), 0.6 + 2.2 * rows)
    figure, panels = new_figure(rows, columns, size=size, share_x=True, share_y=True)
    labels, colours = zip(*PARTS.values(), strict=True)
    for panel, explanation in zip(panels, explanations, strict=False):
        value, low, high = 100 * np.array([explanation.parts[name] for name in PARTS]).T
        panel.barh(labels, value, color=colours, height=0.7)
        panel.hlines(range(len(PARTS)), low, high, color=INK, linewidth=1.2)
        panel.axvline(0, color=INK, linewidth=0.8)
        panel.set_title(plain(f"{explanation.first} less {explanation.second}"), fontsize=10)
        panel.tick_params(labelbottom=True, left=False)
        _write_values(panel, value, np.fmax(np.fmax(high, value), 0))
    for unused in panels[len(explanations) :]:
        unused.set_visible(False)
    panels[0].invert_yaxis()
    panels[0].margins(x=0.22)
    figure.supxlabel("Difference in the elderly's attack rate (percentage points)", fontsize=10)
    return figure


def _write_values(panel: Axes, values: Iterable[float], places: Iterable[float]) -> None:
    for row, (value, place) in enumerate(zip(values, places, strict=True)):
        text = f"{value:+z.1f}".replace("-", "−")
        panel.annotate(
            text, (place, row), (3, 0), textcoords="offset points", va="center", fontsize=8
        )
