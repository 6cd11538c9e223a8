"""Figures of surveys and outbreaks. The app, which needs Solara, is in `interage.viz.app`."""

from .figures.animation import save_animation
from .figures.explanation import plot_explanation
from .figures.survey import plot_respondents, plot_survey
from .figures.tracing import (
    plot_infection_matrix,
    plot_reproduction_by_day,
    plot_share_from_young,
    plot_transmission_tree,
)

__all__ = [
    "plot_explanation",
    "plot_infection_matrix",
    "plot_reproduction_by_day",
    "plot_respondents",
    "plot_share_from_young",
    "plot_survey",
    "plot_transmission_tree",
    "save_animation",
]
