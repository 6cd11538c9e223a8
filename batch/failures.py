"""Run what can be run of a task, and say why the rest cannot."""

import traceback
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..inputs.errors import InputError
from .engines.chunks import Part, run_task
from .experiment import Experiment, Task

_MOST_LISTED = 20


@dataclass(frozen=True)
class Attempt:
    """`reasons` has the failed combinations by their place in the task, and `part` the others."""

    number: int
    part: Part | None
    reasons: dict[int, str]


def run_whole(task: Task, engine: str) -> Attempt:
    return Attempt(task.number, run_task(task, engine), {})


def run_what_can_be(task: Task, engine: str) -> Attempt:
    """A `ValueError` refuses a combination. Any other error is a fault, and stops everything."""
    try:
        return run_whole(task, engine)
    except ValueError as error:
        if len(task.combinations) == 1 or _arose_in(task.world.generate_network, error):
            every = range(len(task.combinations))
            return Attempt(task.number, None, dict.fromkeys(every, _reason(error)))
    reasons = {}
    for place, combination in enumerate(task.combinations):
        try:
            run_task(replace(task, combinations=[combination]), engine)
        except ValueError as error:
            reasons[place] = _reason(error)
    sound = [one for place, one in enumerate(task.combinations) if place not in reasons]
    part = run_task(replace(task, combinations=sound), engine) if sound else None
    return Attempt(task.number, part, reasons)


def name_failures(experiment: Experiment, attempt: Attempt) -> list[tuple[str, str]]:
    """Each failed combination, by the values that set it apart, with its reason."""
    if not attempt.reasons:
        return []
    labels = experiment.labels_of(attempt.number)
    swept = [axis.name for axis in experiment.axes if len(axis.values) > 1]
    return [
        (", ".join(f"{name}={labels[name][place].as_py()}" for name in swept) or "all runs", reason)
        for place, reason in attempt.reasons.items()
    ]


def list_failures(failures: Iterable[tuple[str, str]], networks: int) -> str:
    """A line a combination, with the reason given on the first of its networks."""
    counts: Counter[str] = Counter()
    reasons: dict[str, str] = {}
    for combination, reason in failures:
        counts[combination] += 1
        reasons.setdefault(combination, reason)
    lines = [
        f"  {combination} (on {min(counts[combination], networks):,} of {networks:,} networks): "
        f"{reason}"
        for combination, reason in reasons.items()
    ]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"  and {len(lines) - _MOST_LISTED:,} more"]
    return "\n".join(lines)


def _arose_in(function: object, error: Exception) -> bool:
    code = getattr(function, "__code__", None)
    return any(frame.f_code is code for frame, _ in traceback.walk_tb(error.__traceback__))


def _reason(error: ValueError) -> str:
    if isinstance(error, InputError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
