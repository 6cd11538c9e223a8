"""The Mesa engine: `mesa.batch_run` runs the model's class, and its rows become records."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from ...models import EpidemicModel
from ...models.support.mesa_versions import CLOSING, batch_run
from ...models.support.outcomes import OUTCOMES
from ...models.support.snapshot import without_ties
from ..experiment import Task
from .record import Record, count_by_age

_OUTBREAKS_A_CALL = 100  # `batch_run` holds every row until it returns


def run_with_mesa(task: Task) -> Iterator[Record]:
    report = partial(_closing_report, detailed=task.detailed)
    for combination in task.combinations:
        # Each in a list of its own, since `batch_run` sweeps whatever it can loop over.
        fixed = {name: [value] for name, value in combination.items()}
        for first in range(0, task.outbreaks, _OUTBREAKS_A_CALL):
            outbreaks = range(task.outbreaks)[first : first + _OUTBREAKS_A_CALL]
            seeds = {"network_seed": [task.network_seed], "outbreak_seed": outbreaks}
            rows = batch_run(task.world, fixed | seeds, report)
            for _, days in groupby(rows, itemgetter("RunId")):
                yield _with_days(list(days))


def _closing_report(model: EpidemicModel, detailed: bool) -> Record:
    """What the collector's rows do not hold. `by_day` names the columns to take from them."""
    if not detailed:
        return Record(model.network, model.summary())
    everyone = model.census.everyone
    infected = np.array([person in model.census.ever_infected for person in everyone])
    by_age = count_by_age(without_ties(model.network, everyone), infected)
    daily = [
        name
        for name, values in model.datacollector.model_vars.items()
        if name not in (*OUTCOMES, CLOSING)
        and not (name in model.outcome_names and values[-1] is getattr(model.outcomes, name))
        and all(value is None or isinstance(value, Real | str | np.bool_) for value in values)
    ]
    return Record(model.network, model.summary(), by_age, dict.fromkeys(daily))


def _with_days(rows: list[dict[str, Any]]) -> Record:
    record: Record = rows[-1][CLOSING]
    columns = {name: [row[name] for row in rows] for name in record.by_day}
    return replace(record, by_day={"day": range(len(rows)), **columns})  # a collector may lack it
