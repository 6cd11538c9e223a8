"""Results on standard output, for people or as JSON."""

import json
import math
from collections.abc import Mapping
from typing import Any

import click


def to_json(values: Mapping[str, Any]) -> str:
    """Strict JSON, in which an undefined number is null."""
    return json.dumps(_without_nan(values), indent=2, allow_nan=False)


def print_values(values: Mapping[str, Any], *, as_json: bool) -> None:
    if as_json:
        click.echo(to_json(values))
        return
    width = max(map(len, values))
    for name, value in values.items():
        click.echo(
            f"{name:<{width}}  {value:.3f}"
            if isinstance(value, float)
            else f"{name:<{width}}  {value}"
        )


def _without_nan(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nan(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(inner) for inner in value]
    return None if isinstance(value, float) and math.isnan(value) else value
