"""Hand tasks to a worker several at a time, so that their networks can share some work."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .experiment import Experiment, Task
from .failures import Attempt


class Stage(NamedTuple):
    """An experiment, its name on the progress bar, and the tasks that need no running."""

    name: str
    experiment: Experiment
    finished: Collection[int] = ()


#: The place of a stage, and the attempts at one of its bundles.
Done = tuple[int, list[Attempt]]


@dataclass(frozen=True)
class Bundle:
    """Call it to attempt its tasks."""

    place: int
    tasks: list[Task]
    attempt: Callable[[Task], Attempt]

    def __call__(self) -> Done:
        return self.place, [self.attempt(task) for task in self.tasks]


def bundled(stage: Stage, most: int) -> Iterator[list[Task]]:
    """The unfinished tasks, in lists of one network seed and up to `most` neighbouring groups."""
    experiment = stage.experiment
    numbers, step = range(experiment.tasks), experiment.networks
    for first in numbers[:: most * step]:
        for replicate in range(step):
            alike = numbers[first + replicate :: step][:most]
            if tasks := [experiment.task(n) for n in alike if n not in stage.finished]:
                yield tasks
