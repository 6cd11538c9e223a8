"""An experiment as JSON, with copies of its input files, so that a folder stands on its own."""

import hashlib
import io
import json
import math
import sys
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
from ...inputs.saving import save_text, saving
from ...inputs.text import MEGABYTE, check_size, decode
from ...models import WORLDS
from ...models.interventions.kinds import BUILT_IN
from ...models.interventions.notation import describe_interventions, parse_interventions
from ...networks import ContactNetwork
from ..design import Rows
from ..experiment import Experiment, name_of
from ..own_code import OwnCode

MANIFEST = "manifest.json"
INPUTS = "inputs"
GROWING = ".growing"
FORMAT, VERSION = "interage results", 2

Manifest = dict[str, Any]
Inputs = dict[str, Callable[[Path], None]]


def package_versions() -> dict[str, str]:
    packages = ("interage", "mesa", "numpy", "numba", "networkx", "pandas", "pyarrow")
    return {"python": python_version()} | {name: version(name) for name in packages}


def describe(experiment: Experiment) -> tuple[Manifest, Inputs]:
    """The manifest, and a function to save each input file that it names."""
    inputs: Inputs = {}
    world = experiment.world
    by_kind = any(axis.name == "contact_kind" for axis in experiment.axes)

    def needed(value: Any) -> Any:
        """Without kinds of contact, a survey is the same input as in folders that predate them."""
        return value.in_format_1() if isinstance(value, Calibration) and not by_kind else value

    described = {
        "model": name_of(world),
        "networks": experiment.networks,
        "outbreaks": experiment.outbreaks,
        "seed": experiment.seed,
        "parameters": {
            axis.name: [_encode(axis.name, needed(value), inputs) for value in axis.values]
            for axis in experiment.axes
        },
    }
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "experiment": described,
        "parts": experiment.tasks,
        "runs": experiment.runs,
        "code": {"python": sys.implementation.cache_tag, "digests": OwnCode(experiment).digests},
        "packages": package_versions(),
    }
    if isinstance(experiment.design, Rows):
        columns = experiment.design.columns
        described["rows"] = {name: places.tolist() for name, places in columns.items()}
        manifest["part_sizes"] = experiment.numbering.sizes.tolist()
    return json.loads(json.dumps(manifest)), inputs


def save_manifest(manifest: Manifest, folder: Path) -> None:
    sealed = manifest | {"checksum": _checksum(manifest)}
    save_text(json.dumps(sealed, indent=2) + "\n", folder / MANIFEST)


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        check_size(str(path), path.stat().st_size, 200 * MEGABYTE)
        text = decode(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(
            f"{folder} holds no results: cannot read its {MANIFEST} ({error.strerror}). "
            "Give the folder that `interage sweep --out` wrote."
        ) from None
    if (folder / GROWING / MANIFEST).exists():
        raise InputError(f"{folder} was stopped while it grew. Run the same sweep again.")
    try:
        manifest: Manifest = json.loads(text)
        ours = manifest["format"] == FORMAT
        newer = ours and manifest["version"] > VERSION
        whole = newer or _is_whole(manifest)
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


def spread_at_zero(manifest: Manifest) -> bool:
    """Whether it has runs of version 1, in which the scatter around a mean of 0 still infected."""
    model, parameters = (manifest["experiment"][key] for key in ("model", "parameters"))
    scattered = model != "generations" and any(parameters.get("transmission_sd", [True]))
    return manifest["version"] == 1 and scattered and 0 in parameters.get("transmission", [])


def rebuild(manifest: Manifest, folder: Path, verified: Callable[[str], bytes]) -> Experiment:
    """The experiment of a folder, if it uses none of its author's own Python."""
    described = manifest["experiment"]
    if described["model"] not in WORLDS:
        raise _needs_python(f"the class {described['model']}")
    parameters: Any = {
        name: [_decode(value, folder, verified) for value in values]
        for name, values in described["parameters"].items()
    }
    if spread_at_zero(manifest):  # the least number above 0 repeats those runs
        parameters["transmission"] = [one or math.ulp(0) for one in parameters["transmission"]]
    if "rows" in described:
        cells = ([parameters[name][at] for at in described["rows"][name]] for name in parameters)
        parameters = [dict(zip(parameters, row, strict=True)) for row in zip(*cells, strict=True)]
    counts = (described[key] for key in ("networks", "outbreaks", "seed"))
    return Experiment(described["model"], parameters, *counts)


def _checksum(manifest: Manifest) -> str:
    """Of what decides the runs."""
    decisive = [manifest.get(key) for key in ("experiment", "parts", "runs", "part_sizes")]
    return hashlib.sha256(json.dumps(decisive).encode()).hexdigest()


def _is_whole(manifest: Manifest) -> bool:
    if manifest["version"] > 1:
        sealed = manifest["checksum"] == _checksum(manifest)
        return sealed and {"python", "digests"} <= {*manifest["code"]} and "packages" in manifest
    described = manifest["experiment"]
    counted = 0 < described["networks"] <= manifest["parts"] <= manifest["runs"]
    return counted and {"model", "parameters"} <= {*described} and "packages" in manifest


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


def _decode(value: Any, folder: Path, verified: Callable[[str], bytes]) -> Any:
    match value:
        case {"interventions": text}:
            return parse_interventions(text)
        case {"calibration": file} | {"ages": file} | {"network": file}:
            name = f"{INPUTS}/{Path(file).name}"
            content = verified(name)
            if "network" in value:
                return _load_network(content, folder / name)
            return (load_age_structure if "ages" in value else load_calibration)(folder / name)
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


def _load_network(content: bytes, path: Path) -> ContactNetwork:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            labels = json.loads(arrays["labels"].tobytes()) if "labels" in arrays else None
            return ContactNetwork(arrays["ties"], arrays["elderly"], arrays.get("ages"), labels)
    except (ValueError, KeyError, EOFError, BadZipFile):
        raise InputError(f"{path} is damaged. Restore it from a copy.") from None
