"""Run one task on either engine, and turn its outbreaks into tables."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from ...inputs.errors import InputError, collected_warnings
from ..experiment import Task
from .agent_based import run_with_mesa
from .compiled import run_compiled
from .record import Record

ENGINES: dict[str, Callable[[Task], Iterator[Record]]] = {
    "mesa": run_with_mesa,
    "compiled": run_compiled,
}


@dataclass(frozen=True)
class Part:
    """One task's tables, without parameters and with runs counted from 0, and its timing."""

    number: int
    tables: dict[str, pa.Table]
    warnings: list[Warning]
    seconds: float
    outbreak_seconds: float

    def __getstate__(self) -> dict[str, Any]:
        """Pickle takes far longer over a table's many buffers than Arrow does."""
        return vars(self) | {"tables": {name: _packed(one) for name, one in self.tables.items()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        tables = {name: pa.ipc.open_stream(one).read_all() for name, one in state["tables"].items()}
        vars(self).update(state, tables=tables)


def _packed(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def run_task(task: Task, engine: str) -> Part:
    start = time.process_time()
    with collected_warnings() as warnings:
        records = list(ENGINES[engine](task))
    runs = np.arange(len(records))
    summary = dict.fromkeys(name for one in records for name in one.summary if name != "run")
    columns = {
        str(name): _column(name, [one.summary.get(name) for one in records]) for name in summary
    }
    tables = {"runs": pa.table({"run": runs, **columns})}
    if task.detailed:
        network = records[0].network
        measures = network.statistics() | {"unmatched_ends": network.unmatched_ends}
        tables["networks"] = pa.Table.from_pylist([{"network_seed": task.network_seed, **measures}])
        by_age = _stack(runs, [one.by_age for one in records])
        with np.errstate(invalid="ignore"):
            rates = by_age["infected"].to_numpy() / by_age["people"].to_numpy()
        tables["by_age"] = by_age.append_column("attack_rate", pa.array(rates))
        tables["by_day"] = _stack(runs, [one.by_day for one in records])
    # The first outbreak also built the network, so it does not count as an outbreak's time.
    outbreak_seconds = records[-1].finished - records[0].finished
    return Part(task.number, tables, warnings, time.process_time() - start, outbreak_seconds)


def _stack(runs: Any, pieces: Sequence[Mapping[str, Any]]) -> pa.Table:
    """Each run's columns, one below the other. What a run lacks is left empty."""
    lengths = [len(next(iter(piece.values()))) for piece in pieces]
    columns = {"run": np.repeat(runs, lengths)}
    for name in dict.fromkeys(name for piece in pieces for name in piece if name != "run"):
        parts: list[Any] = [
            piece[name] if name in piece else [None] * length
            for piece, length in zip(pieces, lengths, strict=True)
        ]
        if all(isinstance(part, np.ndarray) for part in parts):
            columns[str(name)] = pa.array(np.concatenate(parts))
        else:
            columns[str(name)] = _column(name, [value for part in parts for value in part])
    return pa.table(columns)


def _column(name: str, values: list[Any]) -> pa.Array:
    try:
        return pa.array([one.item() if isinstance(one, np.generic) else one for one in values])
    except (pa.ArrowException, OverflowError) as problem:
        raise InputError(
            f"Your model's {name!r} does not fit in one column ({problem}). "
            "Report numbers alone or text alone, and None where there is no value."
        ) from None
