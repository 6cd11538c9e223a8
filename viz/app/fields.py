"""An input for any parameter, made from its declaration."""

from collections.abc import Callable
from typing import Any

import solara
from reacton.ipyvue import use_event

from ...models import Parameter
from .launch import Launch
from .markup import label_for, tag

_LOOK: dict[str, Any] = {"dense": True, "outlined": True, "hide_details": True}
_LONG_LIST = 20


@solara.component
def Field(
    launch: Launch,
    parameter: Parameter,
    value: Any,
    on_value: Callable[[Any], None],
    world: str = "",
    blank: str = "auto",
) -> None:
    """`on_value` gets one of the choices, or what was typed, which it must check."""
    attributes = {"aria-label": f"{label_for(parameter.name)} {world}".strip()}
    if parameter.kind == "flag":
        solara.v.Switch(
            v_model=value, on_v_model=on_value, attributes=attributes, dense=True, hide_details=True
        )
    elif parameter.kind in ("integer", "number"):
        _Number("" if value is None else str(value), on_value, blank, attributes)
    else:
        choices = launch.choices(parameter)

        def choose(position: object) -> None:
            if isinstance(position, int) and position in range(len(choices)):
                on_value(choices[position][1])

        box = solara.v.Autocomplete if len(choices) > _LONG_LIST else solara.v.Select
        box(
            items=[{"text": text, "value": number} for number, (text, _) in enumerate(choices)],
            v_model=launch.position(parameter, value),
            on_v_model=choose,
            attributes=attributes,
            **_LOOK,
        )


@solara.component
def _Number(
    shown: str, on_text: Callable[[str], None], blank: str, attributes: dict[str, str]
) -> None:
    # The text comes with the event, since the widget's own copy lags behind a quick typist.
    def enter(_widget: object, _event: str, data: object) -> None:
        text = data.strip() if isinstance(data, str) else ""
        if text != shown:
            on_text(text)

    box = solara.v.TextField(v_model=shown, placeholder=blank, attributes=attributes, **_LOOK)
    use_event(box, "change", enter)


def field_row(parameter: Parameter, *fields: Any, kind: str = "") -> Any:
    """A parameter's name, its inputs and its help text."""
    return tag(
        "div",
        tag("span", label_for(parameter.name), kind="name"),
        *fields,
        tag("small", parameter.help),
        kind=f"field {kind}",
        **{"data-parameter": parameter.name},
    )
