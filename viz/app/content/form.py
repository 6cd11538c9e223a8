"""The sidebar's fields, made from the parameters' declarations, and what sets A apart from B."""

from collections.abc import Sequence
from typing import Any

from ....calibration import load_calibration
from ....models import Intervention, Parameter
from ....models.interventions.kinds import BUILT_IN
from ....models.parameters import SEEDS
from ...playback.recording import title_of
from ..runs.launch import Launch
from ..runs.session import Session
from .pages import CONTRASTS, Contrast

_QUESTION = ("age_mix", "degree", "age_structure", "elderly_tie_share", "intergenerational_ties")
_PLAYED_WITH = ("transmission", "infectious_days", "initial_cases", "population_size")
# Lowest, highest and step. The box beside a slider takes any value that the model does.
_SLIDERS = {
    "elderly_tie_share": (0, 0.5, 0.01),
    "intergenerational_ties": (0, 1500, 10),
    "transmission": (0, 0.2, 0.005),
    "infectious_days": (1, 30, 1),
    "initial_cases": (1, 50, 1),
    "population_size": (100, 5000, 100),
}
_LABELS = {"r0": "R0"}
_BLANKS = {"start_day": "tomorrow", "end_day": "never"}


def fields(launch: Launch, session: Session) -> dict[str, list[dict[str, Any]]]:
    """Every parameter's field, in three groups: the question, the usual sliders, and the rest."""
    rest = {}
    for one in session.recipes[0].adjustable:
        worlds = [0] if one.name in SEEDS else range(len(session.recipes))
        values = [_shown(session, world, one.name) for world in worlds]
        rest[one.name] = _field(launch, one, values)
    question = [rest.pop(name) for name in _QUESTION if name in rest]
    played_with = [rest.pop(name) for name in _PLAYED_WITH if name in rest]
    return {"question": question, "usual": played_with, "rest": list(rest.values())}


def intervention_forms(launch: Launch) -> list[dict[str, Any]]:
    return [
        {
            "kind": name,
            "title": title_of(kind),
            "fields": [
                _field(launch, one, [None if one.name in _BLANKS else one.default])
                for one in sorted(kind.parameters.values(), key=lambda one: one.name in _BLANKS)
            ],
        }
        for name, kind in BUILT_IN.items()
    ]


def intervention_title(intervention: Intervention) -> str:
    own = [
        f"{name} {value}"
        for name, value in intervention.settings.items()
        if name not in Intervention.parameters
    ]
    first, last = intervention.start_day, intervention.end_day
    when = f"from day {first}" if last is None else f"days {first} to {last}"
    return f"{title_of(type(intervention))}: {', '.join([*own, when])}"


def differences(launch: Launch, session: Session) -> list[tuple[str, list[str]]]:
    """A label and both values for all that differs between A and B, chosen or not."""
    rows = [
        (_label(one.name), [_in_words(launch, session, world, one) for world in (0, 1)])
        for one in session.recipes[0].adjustable
    ]
    measures = [", ".join(map(intervention_title, one.interventions)) for one in session.recipes]
    rows.append(("Interventions", [text or "none" for text in measures]))
    return [(label, values) for label, values in rows if values[0] != values[1]]


def longer_contacts(session: Session) -> bool | None:
    """Whether the degree countries' unequal duration factors apply; None if there are none."""
    worlds = range(len(session.recipes))
    if "duration_factor" not in session.recipes[0].model_class.parameters:
        return None
    if len({_own_factor(session, world) for world in worlds}) == 1:
        return None
    if any(_follows_r0(session, world) for world in worlds):
        return None
    return {(None,): True, (1,): False}.get(
        tuple({session.value(world, "duration_factor") for world in worlds})
    )


def contrast_shown(launch: Launch, session: Session) -> Contrast | None:
    """The papers' contrast that A and B make, if nothing else but the duration sets them apart."""
    if len(session.recipes) == 1:
        return None
    differing = {label for label, _ in differences(launch, session)} - {_label("duration_factor")}
    for contrast in CONTRASTS:
        sides = list(contrast.worlds.values())
        if differing <= set(map(_label, sides[0])) and all(
            session.value(world, name) == value
            for world, side in enumerate(sides)
            for name, value in side.items()
        ):
            return contrast
    return None


def world_titles(launch: Launch, session: Session) -> list[str]:
    """For two worlds, their names in the papers, or else what sets them apart."""
    if len(session.recipes) == 1:
        return []
    if contrast := contrast_shown(launch, session):
        return list(contrast.worlds)
    rows = differences(launch, session)
    titles = ("; ".join(f"{label}: {values[world]}" for label, values in rows) for world in (0, 1))
    return [title or "The same settings" for title in titles]


def _field(launch: Launch, parameter: Parameter, values: Sequence[Any]) -> dict[str, Any]:
    options = [[word, choice.label] for word, choice in launch.choices(parameter).items()]
    if options and parameter.default is None:
        options.insert(0, ["", "auto"])
    return {
        "name": parameter.name,
        "label": _label(parameter.name),
        "help": parameter.help,
        "blank": _BLANKS.get(parameter.name, "auto"),
        "options": options or None,
        "slider": _SLIDERS.get(parameter.name),
        # As text, since JavaScript would round a long seed.
        "values": [launch.write(parameter, value) for value in values],
    }


def _label(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").capitalize()


def _follows_r0(session: Session, world: int) -> bool:
    return session.recipes[world].has_r0 and session.value(world, "r0") is not None


def _shown(session: Session, world: int, name: str) -> Any:
    idle = name == "transmission" and _follows_r0(session, world)
    return None if idle else session.value(world, name)


def _own_factor(session: Session, world: int) -> float:
    return load_calibration(session.value(world, "degree")).duration_factor


def _in_words(launch: Launch, session: Session, world: int, parameter: Parameter) -> str:
    value = session.value(world, parameter.name)
    if _follows_r0(session, world):
        if parameter.name == "duration_factor":
            return "no effect"
        if parameter.name == "transmission":
            chances = [person.transmission for person in session.models[world].census.everyone]
            return f"about {sum(chances) / len(chances):.3f}, from R0"
    if parameter.name == "duration_factor" and value is None:
        value = round(_own_factor(session, world), 3)
    word = launch.write(parameter, value)
    choice = launch.choices(parameter).get(word)
    return choice.label if choice else word or "auto"
