"""Inputs for any parameters, made from their declarations."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import solara

from ...models import Parameter
from .launch import Launch
from .markup import label_for
from .session import WORLD_NAMES


@solara.component
def Form(
    launch: Launch,
    values: Mapping[Parameter, Sequence[Any]],
    on_change: Callable[[int, str, Any], None],
    blanks: Mapping[str, str] | None = None,
    refusals: int = 0,
) -> None:
    """A row for each parameter, with its help text and an input for each of its values.

    Args:
        on_change: gets the input's place in its row, the name, and a choice or unchecked text.
        blanks: by name, what an empty input stands for.
        refusals: a change in it puts back the values that were typed over.
    """
    parameters = {parameter.name: parameter for parameter in values}

    def entered(entry: dict[str, Any]) -> None:
        name, text = entry["name"], entry["text"].strip()
        choices = launch.choices(parameters[name])
        on_change(entry["world"], name, choices[int(text)][1] if choices else text)

    rows = [_row(launch, one, row, (blanks or {}).get(one.name)) for one, row in values.items()]
    _Form(rows=rows, refusals=refusals, event_entered=entered)


def _row(
    launch: Launch, parameter: Parameter, values: Sequence[Any], blank: str | None
) -> dict[str, Any]:
    label, options = label_for(parameter.name), [text for text, _ in launch.choices(parameter)]
    shown = [launch.position(parameter, value) if options else value for value in values]
    paired = len(values) > 1
    return {
        "name": parameter.name,
        "label": label,
        "help": parameter.help,
        "blank": blank or ("auto" if parameter.default is None else ""),
        "options": options or None,
        "kind": {"paired": paired, "differs": shown[0] != shown[-1]},
        "inputs": [
            # As text, since JavaScript would round a long seed.
            {"label": f"{label} {name}" if paired else label, "value": "" if x is None else str(x)}
            for name, x in zip(WORLD_NAMES, shown, strict=False)
        ],
    }


@solara.component_vue("form.vue")
def _Form(
    rows: list[dict[str, Any]], refusals: int, event_entered: Callable[..., None]
) -> None: ...
