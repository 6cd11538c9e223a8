"""What to call each world on the page."""

from typing import Any

from ...models import Intervention, Parameter
from .launch import Launch
from .lessons import CONTRASTS, INTERVENTION_TITLES, Contrast
from .markup import label_for
from .session import Session


def world_titles(launch: Launch, session: Session) -> list[str]:
    """One world's size; for two, their names in the papers, or else what sets them apart."""
    if len(session.recipes) == 1:
        network = session.frames[0].network
        return [f"{network.size:,} people, {len(network.ties):,} ties"]
    if contrast := contrast_shown(launch, session):
        return list(contrast.worlds)
    differing = [
        parameter
        for parameter in session.recipes[0].adjustable
        if session.value(0, parameter.name) != session.value(1, parameter.name)
    ]
    return [
        "; ".join(
            [
                *(_setting(one, session.value(world, one.name)) for one in differing),
                *map(intervention_title, recipe.interventions),
            ]
        )
        or "No intervention"
        for world, recipe in enumerate(session.recipes)
    ]


def contrast_shown(launch: Launch, session: Session) -> Contrast | None:
    """The papers' contrast that the session holds, if it holds one unchanged."""
    for contrast in CONTRASTS:
        if launch.recipes_for(contrast, session.seeds) == session.recipes:
            return contrast
    return None


def intervention_title(intervention: Intervention) -> str:
    own = [
        f"{name} {value}"
        for name, value in intervention.settings.items()
        if name not in Intervention.parameters
    ]
    first, last = intervention.start_day, intervention.end_day
    when = f"from day {first}" if last is None else f"days {first} to {last}"
    kind = type(intervention)
    return f"{INTERVENTION_TITLES.get(kind, kind.__name__)}: {', '.join([*own, when])}"


def _setting(parameter: Parameter, value: Any) -> str:
    if parameter.kind in ("survey", "population"):
        value = parameter.load(value).name
    return f"{label_for(parameter.name)}: {'auto' if value is None else value}"
