"""An experiment as JSON, with copies of its input files, so that a folder stands on its own."""

import hashlib
import io
import json
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import Any
from zipfile import BadZipFile

import numpy as np

from ...calibration import (
    AgeStructure,
    Calibration,
    InputError,
    load_age_structure,
    load_calibration,
)
from ...inputs.saving import saving
from ...inputs.text import MEGABYTE, read_bytes, read_text
from ...models import WORLDS
from ...models.interventions.kinds import BUILT_IN
from ...models.interventions.notation import describe_interventions, parse_interventions
from ...networks import ContactNetwork
from ..design import Rows
from ..experiment import Experiment, name_of

MANIFEST = "manifest.json"
INPUTS = "inputs"
FORMAT, VERSION = "interage results", 1

Manifest = dict[str, Any]
Inputs = dict[str, Callable[[Path], None]]


def package_versions() -> dict[str, str]:
    packages = ("interage", "mesa", "numpy", "numba", "networkx", "pandas", "pyarrow")
    return {"python": python_version()} | {name: version(name) for name in packages}


def describe(experiment: Experiment) -> tuple[Manifest, Inputs]:
    """The manifest, and a function to save each input file that it names."""
    inputs: Inputs = {}
    world = experiment.world
    described = {
        "model": name_of(world),
        "networks": experiment.networks,
        "outbreaks": experiment.outbreaks,
        "seed": experiment.seed,
        "parameters": {
            axis.name: [_encode(axis.name, value, inputs) for value in axis.values]
            for axis in experiment.axes
        },
    }
    if isinstance(experiment.design, Rows):
        columns = experiment.design.columns
        described["rows"] = {name: places.tolist() for name, places in columns.items()}
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "experiment": described,
        "parts": experiment.tasks,
        "runs": experiment.runs,
        "packages": package_versions(),
    }
    return json.loads(json.dumps(manifest)), inputs


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(
            f"{folder} holds no results: it has no {MANIFEST}. "
            "Give the folder that `interage sweep --out` wrote."
        )
    try:
        manifest: Manifest = json.loads(read_text(path, limit_bytes=50 * MEGABYTE))
        ours = manifest["format"] == FORMAT
        newer = ours and manifest["version"] > VERSION
        whole = newer or {"experiment", "parts", "runs", "packages"} <= manifest.keys()
    except (json.JSONDecodeError, KeyError, TypeError, RecursionError):
        ours = False
    if not (ours and whole):
        raise InputError(f"{path} is damaged, or not one of ours. Use another folder.")
    if newer:
        raise InputError(
            f"{folder} is in format version {manifest['version']}, and this release reads up to "
            f"{VERSION}. Upgrade interage."
        )
    return manifest


def rebuild(manifest: Manifest, folder: Path) -> Experiment:
    """The experiment of a folder, if it uses none of its author's own Python."""
    described = manifest["experiment"]
    if described["model"] not in WORLDS:
        raise _needs_python(f"the class {described['model']}")
    parameters: Any = {
        name: [_decode(value, folder / INPUTS) for value in values]
        for name, values in described["parameters"].items()
    }
    if "rows" in described:
        cells = ([parameters[name][at] for at in described["rows"][name]] for name in parameters)
        parameters = [dict(zip(parameters, row, strict=True)) for row in zip(*cells, strict=True)]
    counts = (described[key] for key in ("networks", "outbreaks", "seed"))
    return Experiment(described["model"], parameters, *counts)


def _encode(name: str, value: Any, inputs: Inputs) -> Any:
    if name == "interventions":
        built_in = all(type(one) in BUILT_IN.values() for one in value)
        return {"interventions" if built_in else "python": describe_interventions(value)}
    if isinstance(value, Calibration | AgeStructure):
        file = f"{value.fingerprint[:16]}.json"
        inputs[file] = value.save
        return {"calibration" if isinstance(value, Calibration) else "ages": file}
    if isinstance(value, ContactNetwork):
        arrays = _network_arrays(value)
        digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays.values()))
        file = f"{digest.hexdigest()[:16]}.npz"
        inputs[file] = lambda path: _save_arrays(arrays, path)
        return {"network": file}
    return value if isinstance(value, int | float | str | None) else {"python": repr(value)}


def _decode(value: Any, inputs: Path) -> Any:
    match value:
        case {"interventions": text}:
            return parse_interventions(text)
        case {"calibration": file}:
            return load_calibration(inputs / Path(file).name)
        case {"ages": file}:
            return load_age_structure(inputs / Path(file).name)
        case {"network": file}:
            return _load_network(inputs / Path(file).name)
        case {"python": text}:
            raise _needs_python(text)
    return value


def _needs_python(what: str) -> InputError:
    return InputError(
        f"These runs used {what}, which a folder does not store. Build the model in Python, "
        "with the parameters and both seeds from the run's row."
    )


def _network_arrays(network: ContactNetwork) -> dict[str, Any]:
    arrays: dict[str, Any] = {"ties": network.ties.astype("<i4"), "elderly": network.elderly}
    if network.ages is not None:
        arrays["ages"] = network.ages.astype("<i2")
    if network.labels is not None:
        labels = [label if isinstance(label, int) else str(label) for label in network.labels]
        arrays["labels"] = np.frombuffer(json.dumps(labels).encode(), np.uint8)
    return arrays


def _save_arrays(arrays: dict[str, Any], path: Path) -> None:
    with saving(path) as scratch:
        np.savez(scratch, **arrays)


def _load_network(path: Path) -> ContactNetwork:
    content = io.BytesIO(read_bytes(path, limit_bytes=200 * MEGABYTE))
    try:
        with np.load(content, allow_pickle=False) as arrays:
            labels = json.loads(arrays["labels"].tobytes()) if "labels" in arrays else None
            return ContactNetwork(arrays["ties"], arrays["elderly"], arrays.get("ages"), labels)
    except (ValueError, KeyError, EOFError, BadZipFile):
        raise InputError(f"{path} is damaged. Restore it from a copy.") from None
