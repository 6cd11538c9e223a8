"""Plain HTML elements. Their text always stays text."""

from typing import Any

import solara

from ..figures.live_charts import WORLD_COLOURS
from .session import WORLD_NAMES


def tag(name: str, *children: Any, kind: str = "", **attributes: str) -> Any:
    """An element with the CSS class `kind`. Use it in a `with` block to fill it."""
    return solara.v.Html(tag=name, children=list(children), class_=kind, attributes=attributes)


def badge(world: int) -> Any:
    """A world's letter, in the colour that the charts give it."""
    return tag("b", WORLD_NAMES[world], kind="badge", style=f"background: {WORLD_COLOURS[world]}")


def label_for(name: str) -> str:
    """A parameter's name as words."""
    return name.replace("_", " ").capitalize()
