"""The sidebar's interventions: those in force, and a form to add one, even in mid-run."""

from functools import partial
from typing import Any

import solara

from ...models import Intervention
from ..figures.style import BLUE
from .form import Form
from .launch import Launch
from .lessons import INTERVENTION_TITLES
from .markup import badge, tag
from .recipe import Recipe
from .session import WORLD_NAMES, Session
from .titles import intervention_title
from .updates import force_update

_BLANKS = {"start_day": "tomorrow", "end_day": "never"}


@solara.component
def Interventions(launch: Launch, session: Session, recipes: list[Recipe]) -> None:
    chosen, choose = solara.use_state(0)

    def withdraw(world: int, intervention: Intervention) -> None:
        session.withdraw(world, intervention)
        force_update()

    with tag("div", kind="fields"):
        with solara.v.RadioGroup(v_model=chosen, on_v_model=choose, dense=True, hide_details=True):
            for number, title in enumerate(INTERVENTION_TITLES.values()):
                solara.v.Radio(label=title, value=number, color=BLUE)
        _New(launch, session, list(INTERVENTION_TITLES)[chosen]).key(f"new {chosen}")
        for world, recipe in enumerate(recipes):
            for intervention in recipe.interventions:
                with tag("div", kind="intervention"):
                    if len(recipes) > 1:
                        badge(world)
                    tag("span", intervention_title(intervention))
                    solara.Button("Remove", partial(withdraw, world, intervention), text=True)
        tag("small", "Neither paper simulates interventions, and these are no basis for policy.")


@solara.component
def _New(launch: Launch, session: Session, kind: type[Intervention]) -> None:
    days_last = sorted(kind.parameters.values(), key=lambda one: one.name in _BLANKS)
    settings = solara.use_reactive(
        {one.name: None if one.name in _BLANKS else one.default for one in days_last}
    )

    def change(_: int, name: str, value: Any) -> None:
        settings.value = settings.value | {name: value}

    def add(world: int) -> None:
        session.intervene(world, kind, **settings.value)
        force_update()

    with tag("div"):
        Form(launch, {one: [settings.value[one.name]] for one in days_last}, change, _BLANKS)
        with tag("div", kind="actions"):
            if len(session.recipes) == 1:
                solara.Button("Switch on", partial(add, 0), color="primary")
            else:
                for world, name in enumerate(WORLD_NAMES):
                    solara.Button(f"Switch on in {name}", partial(add, world), color="primary")
