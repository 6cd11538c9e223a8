"""Refuse changes to a model that would have no effect, and say what would."""

from collections.abc import Mapping
from typing import Any

from ...agents import Person
from ...inputs.errors import InputError, warn

_READ_EACH_DAY = ("exposed_days", "infectious_days")
_SCALE = (
    "Set each person.transmission, or schedule "
    "model.measures.add(ReduceTransmission(0.5, start_day=model.day + 1))."
)
_EDIT_GRAPH = "To change the ties, edit model.grid.G or assign another graph to it."
_INSTEAD = {
    **dict.fromkeys(("transmission", "transmission_sd", "duration_factor", "r0"), _SCALE),
    **dict.fromkeys(("network", "grid"), _EDIT_GRAPH),
    **{name: f"Set model.{name}, which holds for the next cases." for name in _READ_EACH_DAY},
    "initial_cases": "Call person.infect() for each further case.",
    "interventions": "Use model.measures.add.",
    "population_size": "Create a Person and place them on the grid, or call person.remove().",
}


def _too_late(name: str) -> str:
    instead = _INSTEAD.get(name, f"Pass {name}= to a new model.")
    return f"{name} was used when the model was made, so setting it now changes nothing. {instead}"


def _same(first: Any, second: Any) -> bool:
    return first is second or (first == second) is True


class Settings(dict[str, Any]):
    """The parameters of a run. A subclass may add its own, but those in `fixed` have been used."""

    fixed: frozenset[str] = frozenset()

    def __init__(self, settings: Mapping[str, Any], fixed: frozenset[str]) -> None:
        super().__init__(settings)
        self.fixed = fixed

    def __setitem__(self, name: str, value: Any) -> None:
        if name in self.fixed and name in self and not _same(value, self[name]):
            raise InputError(_too_late(name))
        super().__setitem__(name, value)

    def update(self, *others: Any, **more: Any) -> None:
        for name, value in dict(*others, **more).items():
            self[name] = value

    def __ior__(self, others: Any) -> "Settings":  # type: ignore[override, misc]
        self.update(others)
        return self


def check_assignment(model: Any, name: str, value: Any) -> None:
    """A subclass may mean an attribute of its own by a parameter's name. It is then only warned."""
    attributes = vars(model)
    if "grid" not in attributes or "settings" not in attributes or name in _READ_EACH_DAY:
        return
    if name not in _INSTEAD and name not in model.settings.fixed:
        return
    if _same(value, attributes.get(name, model.settings.get(name))):
        return
    built_in = type(model).__module__.startswith("interage.")
    if built_in or name in ("network", "grid"):
        raise InputError(_too_late(name))
    if _INSTEAD.get(name) is _SCALE and model.day > 0:
        if name not in attributes:
            raise InputError(_too_late(name))
        if model.person_class.spread is Person.spread and name == "transmission":
            warn(UserWarning(_too_late(name)))
    elif name not in attributes and name in model.settings.fixed:
        warn(UserWarning(f"{_too_late(name)} Set your own attributes before super().__init__."))
