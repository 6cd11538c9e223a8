"""The sidebar's inputs: every parameter of the model, for each world on the page."""

from typing import Any

import solara

from ...models.parameters import SEEDS
from .form import Form
from .launch import Launch
from .markup import badge, tag
from .session import Session
from .updates import force_update


@solara.component
def Parameters(launch: Launch, session: Session, starts: int) -> None:
    """`starts` is there to draw the inputs again with each start, but not with each day."""
    refusals = solara.use_reactive(0)
    worlds = range(len(session.recipes))

    def change(world: int, name: str, value: Any) -> None:
        session.set(world, name, value)
        refusals.value += bool(session.error)
        force_update()

    values = {
        one: [session.value(world, one.name) for world in ([0] if one.name in SEEDS else worlds)]
        for one in session.recipes[0].adjustable
    }
    with tag("div", kind="fields"):
        if len(worlds) > 1:
            tag("div", *map(badge, worlds), kind="field paired heads")
        Form(launch, values, change, refusals=refusals.value)
