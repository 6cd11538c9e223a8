"""What differs between Mesa's versions, so that the models need not know."""

import inspect
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from functools import partial
from typing import Any

import mesa

_BEFORE_3_5 = tuple(map(int, mesa.__version__.split(".")[:2])) < (3, 5)


class _IdCounters(dict[Any, Iterator[int]]):
    """Early versions keep each model's counter of agent ids here, and so never free a model."""

    def __missing__(self, model: Any) -> Iterator[int]:
        try:
            counter: Iterator[int] = model._agent_ids
        except AttributeError:
            counter = model._agent_ids = itertools.count(1)
        return counter


if hasattr(mesa.Agent, "_ids"):
    mesa.Agent._ids = _IdCounters(mesa.Agent._ids)  # type: ignore[assignment, unused-ignore]


class _StepsWithLast(list[float]):
    """From 3.5 on, `batch_run` takes every nth of these steps, which can lose the final one."""

    def __getitem__(self, index: Any) -> Any:
        taken = super().__getitem__(index)
        every_nth = isinstance(index, slice) and index.start is None and index.stop is None
        return [*taken, self[-1]] if every_nth and self and self[-1] not in taken else taken


class Collector(mesa.DataCollector):
    """A `DataCollector` that does not copy plain numbers, and whose last row is never lost."""

    def __init__(self, readers: Mapping[str, Callable[[Any], object]]) -> None:
        reporters = {name: partial(read) for name, read in readers.items()}
        super().__init__(reporters)  # type: ignore[no-untyped-call]
        self._own = dict(self.model_reporters)
        self._collection_steps = _StepsWithLast()

    def collect(self, model: Any) -> None:
        if self.model_reporters != self._own or self.agent_reporters or self.agenttype_reporters:
            super().collect(model)  # type: ignore[no-untyped-call]
            return
        self._collection_steps.append(getattr(model, "time", model.steps))
        for name, read in self._own.items():
            value = read(model)
            self.model_vars[name].append(value if type(value) in (int, float) else deepcopy(value))


def stop(model: Any) -> None:
    """End a run so that `batch_run` reports its final state."""
    model.running = False
    if _BEFORE_3_5:
        model.steps += 1  # these versions read the row before `steps`


def batch_run_to_the_end(build: Callable[..., Any], swept: Mapping[str, Sequence[Any]]) -> None:
    """`mesa.batch_run` in this process, with no limit on steps to cut a run short silently."""
    once = {"rng": [None]} if "rng" in inspect.signature(mesa.batch_run).parameters else {}
    run: Callable[..., object] = mesa.batch_run
    run(build, swept, max_steps=2**62, display_progress=False, **once)
