"""Make each of Mesa's steps a day, however a subclass has written its `step`."""

from collections.abc import Callable
from typing import Any

from ...agents import Person
from ...inputs.errors import InputError
from . import mesa_versions
from .census import Census

_BETWEEN_STEPS, _BEFORE_DAY, _IN_DAY, _AFTER_DAY = range(4)


class Clock:
    """Mesa calls `run_step`, which calls the model's own `step`.

    Mesa's tutorial writes that as `self.agents.shuffle_do("step")`, with or without
    `super().step()` before or after. So the day begins with the first person who takes a turn, if
    not sooner, it ends with the step, if not sooner, and no one lives it twice.
    """

    def __init__(self, model: Any, record_day: Callable[[], None]) -> None:
        self._model = model
        self._record_day = record_day
        self._time = _BETWEEN_STEPS
        self._days_begun = 0
        model.step = self.run_step

    def run_step(self, *arguments: Any, **named: Any) -> None:
        model = self._model
        _require_whole_agent_set(model)
        mesa_versions.keep_a_row_a_day(model)
        first_day = model.day - self._days_begun
        self._time = _BEFORE_DAY
        try:
            type(model).step(model, *arguments, **named)
            if self._time == _IN_DAY:
                self.end_day()
        finally:
            self._time = _BETWEEN_STEPS
        if model.day != first_day + self._days_begun:
            raise InputError("step changed day, which the model counts itself. Leave day alone.")
        if not model.running:
            mesa_versions.finish(model)

    def begin_day(self) -> None:
        """Count the day, and let the interventions act before anyone meets."""
        if self._time != _IN_DAY:
            self._time = _IN_DAY
            self._days_begun += 1
            self._model.day += 1
            self._model.measures.begin_day(self._model)
            self._model.census.done_today.clear()

    def end_day(self) -> None:
        self._time = _AFTER_DAY
        self._record_day()

    def stop(self) -> None:
        """`running` has been set to False. Within a step, the step's end sees to that."""
        if self._time == _BETWEEN_STEPS and hasattr(self._model, "datacollector"):
            mesa_versions.finish(self._model)

    def take_turn(self, person: Person) -> bool:
        """Whether this person has yet to live today. Those infected today begin tomorrow."""
        if self._time == _BEFORE_DAY and self._model.running:
            self.begin_day()
        census: Census = self._model.census
        if person in census.done_today and self._time != _BETWEEN_STEPS:
            return False
        census.done_today.add(person)
        return census.everyone[person]


def _require_whole_agent_set(model: Any) -> None:
    if len(model.agents) != sum(map(len, model.agents_by_type.values())):
        raise InputError(
            "model.agents was changed in place, which Mesa tells no one about. Take someone out "
            "with person.remove(), and select without inplace=True."
        )
