"""Plain HTML elements. Their text always stays text."""

from typing import Any

import solara


def tag(name: str, *children: Any, kind: str = "", **attributes: str) -> Any:
    """An element with the CSS class `kind`. Use it in a `with` block to fill it."""
    return solara.v.Html(tag=name, children=list(children), class_=kind, attributes=attributes)


def label_for(name: str) -> str:
    """A parameter's name as words."""
    return name.replace("_", " ").capitalize()
