"""The sidebar's inputs: every parameter of the model, for each world on the page."""

from functools import partial
from typing import Any

import solara
from mesa.visualization.utils import force_update

from ...models import Parameter
from ...models.parameters import SEEDS
from .fields import Field, field_row
from .launch import Launch
from .markup import tag
from .session import WORLD_NAMES, Session


@solara.component
def Parameters(launch: Launch, session: Session, starts: int) -> None:
    """`starts` is there to draw the inputs again with each start, but not with each day."""
    refusals, set_refusals = solara.use_state(0)
    worlds = range(len(session.recipes))

    def change(world: int, name: str, value: Any) -> None:
        if value != session.value(world, name):
            session.set(world, name, value)
            set_refusals(lambda count: count + bool(session.error))
            force_update()

    def row(parameter: Parameter) -> None:
        name, shared = parameter.name, len(worlds) == 1 or parameter.name in SEEDS
        values = [session.value(world, name) for world in worlds][: 1 if shared else None]
        fields = [
            # A new key empties an input of the value that was refused.
            Field(
                launch,
                parameter,
                value,
                partial(change, world, name),
                "" if shared else WORLD_NAMES[world],
            ).key(f"{name} {world} {refusals}")
            for world, value in enumerate(values)
        ]
        kind = "" if shared else "paired" if values[0] == values[1] else "paired differs"
        field_row(parameter, *fields, kind=kind)

    with tag("div", kind="fields"):
        if len(worlds) > 1:
            with tag("div", kind="field paired heads"):
                for world in worlds:
                    tag("b", WORLD_NAMES[world], kind=f"badge world-{world}")
        for parameter in session.recipes[0].adjustable:
            row(parameter)
