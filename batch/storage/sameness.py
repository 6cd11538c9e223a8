"""Whether a folder holds the experiment that is about to be run in it."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyarrow as pa

from ...inputs.errors import InputError
from ..axes import distinct_labels
from ..experiment import Experiment
from .folder import Folder
from .manifest import Manifest

#: Runs a task of the experiment, and gives its tables, or none if it fails.
Rerun = Callable[[int], dict[str, pa.Table]]
_MOST_NAMED = 8


def refuse_another_experiment(folder: Folder, ours: Manifest) -> None:
    """Only the number of networks may differ, and not so that a stored one would be lost."""
    theirs = folder.manifest
    by_digests = digests_compare(theirs, ours)
    differing = _differing(*(_settings(side, by_digests) for side in (theirs, ours)))
    if by_digests and not differing:
        digests = theirs["code"]["digests"], ours["code"]["digests"]
        differing = [name for name in _differing(*digests) if digests[0].get(name, "") is not None]
    if differing:
        named = ", ".join(differing[:_MOST_NAMED]) + ", …" * (len(differing) > _MOST_NAMED)
        raise InputError(
            f"{folder.path} holds another experiment, which differs in {named}. Use another folder."
        )
    had, wanted = folder.numbering.networks, ours["experiment"]["networks"]
    if wanted < had and any(number % had >= wanted for number in folder.parts()):
        raise InputError(
            f"{folder.path} holds another experiment, which differs in networks: {had:,}, not "
            f"{wanted:,}. A folder can only grow. Ask for {had:,} or more, or use another folder."
        )


def digests_compare(theirs: Manifest, ours: Manifest) -> bool:
    """Version 1 has none, and each version of Python has its own bytecode."""
    return bool(theirs.get("code", {}).get("python") == ours["code"]["python"])


def refuse_other_outcomes(folder: Folder, experiment: Experiment, part: int, rerun: Rerun) -> None:
    """Where digests cannot vouch for the user's code, it must repeat a stored network's runs."""
    number = experiment.numbering.same_task(folder.numbering, part)
    stored = folder.read_as(experiment.numbering, "runs", number)
    again = rerun(number).get("runs")
    differing = _other_outcomes(stored, again) if again else ["whether they can be run"]
    # Code that does not even repeat its own runs cannot be held to the stored ones.
    if differing and not (again and _other_outcomes(again, rerun(number)["runs"])):
        raise InputError(
            f"{folder.path} holds another experiment: run again with your code as it is now, its "
            f"runs differ in {', '.join(differing[:_MOST_NAMED])}. Use another folder."
        )


def keep_labels(folder: Folder, experiment: Experiment, parts: list[int]) -> None:
    """Call each file what the stored runs call it, however its path is spelt this time."""
    one_a_group = {number // folder.numbering.networks: number for number in parts}
    for at, axis in enumerate(experiment.axes):
        if all(isinstance(value, int | float | str | None) for value in axis.values):
            continue
        stored: dict[int, Any] = {}
        for group, number in one_a_group.items():
            places = experiment.design.places(group)[axis.name].tolist()
            if not stored.keys() >= set(places):
                runs = folder.read("runs", number)
                members = runs["run"].to_numpy() - folder.numbering.runs_of(number).start
                rows = zip(members // experiment.outbreaks, runs[axis.name], strict=True)
                stored |= {places[member]: label.as_py() for member, label in rows}
        labels = (stored.get(place, label) for place, label in enumerate(axis.labels.to_pylist()))
        experiment.axes[at] = replace(axis, labels=distinct_labels(labels))


def _settings(manifest: Manifest, by_digests: bool) -> dict[str, Any]:
    described = manifest["experiment"]
    settings = {key: described[key] for key in described.keys() - {"networks", "parameters"}}
    for name, values in described["parameters"].items():
        by_text = name == "interventions" or not by_digests
        # The space keeps a parameter apart from a setting of the same name.
        settings[f"{name} "] = [_comparable(value, by_text) for value in values]
    return settings


def _comparable(value: Any, by_text: bool) -> Any:
    """An object's text may hold its address, which differs in each process."""
    if isinstance(value, dict) and "python" in value:
        return {"python": re.sub(r" at 0x\w+", "", value["python"]) if by_text else None}
    return value


def _differing(theirs: dict[str, Any], ours: dict[str, Any]) -> list[str]:
    names = (key for key in ours | theirs if ours.get(key, ...) != theirs.get(key, ...))
    return sorted(name.strip() for name in names)


def _other_outcomes(first: pa.Table, second: pa.Table) -> list[str]:
    outcomes = first.column_names[first.column_names.index("network_seed") :]
    return [
        name
        for name in outcomes
        if name not in second.column_names or not _alike(first[name], second[name])
    ]


def _alike(first: pa.ChunkedArray, second: pa.ChunkedArray) -> bool:
    """To ten digits, since sums may round otherwise with other libraries."""
    cells = (
        [
            f"{cell:.10g}" if isinstance(cell, int | float) else repr(cell)
            for cell in one.to_pylist()
        ]
        for one in (first, second)
    )
    return next(cells) == next(cells)
