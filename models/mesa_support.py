"""What differs between Mesa's versions, so that the models need not know."""

import inspect
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import mesa

_BEFORE_3_5 = tuple(map(int, mesa.__version__.split(".")[:2])) < (3, 5)


class _IdCounters(WeakKeyDictionary[Any, Iterator[int]]):
    def __getitem__(self, model: Any) -> Iterator[int]:
        return self.setdefault(model, itertools.count(1))


# Early versions key their id counters by model, and so never free one. Weak keys do.
if hasattr(mesa.Agent, "_ids"):
    mesa.Agent._ids = _IdCounters(mesa.Agent._ids)


class _StepsWithLast(list[float]):
    """From 3.5 on, `batch_run` takes every nth of these steps, which can lose the final one."""

    def __getitem__(self, index: Any) -> Any:
        taken = super().__getitem__(index)
        every_nth = isinstance(index, slice) and index.start is None and index.stop is None
        return [*taken, self[-1]] if every_nth and self and self[-1] not in taken else taken


def data_collector(readers: Mapping[str, Callable[[Any], object]]) -> mesa.DataCollector:
    """A collector of model variables whose last row `batch_run` always returns."""
    collector = mesa.DataCollector({name: partial(read) for name, read in readers.items()})
    if not _BEFORE_3_5:
        vars(collector)["_collection_steps"] = _StepsWithLast()
    return collector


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
