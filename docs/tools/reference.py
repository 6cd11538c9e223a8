"""Write the manual's three reference pages from the code. `make manual` runs this."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from pathlib import Path

import click

from interage.cli import main
from interage.models import WORLDS, Parameter
from interage.models.interventions.kinds import BUILT_IN

PACKAGES = ("models", "agents", "networks", "calibration", "batch", "viz", "viz.app")
_NOTE = "<!-- Written by docs/tools/reference.py. Change the code, then run `make manual`. -->"


def parameters_page() -> Iterator[str]:
    yield "# Parameters"
    yield (
        "Each is a keyword in Python, a key in an [experiment file](experiments.md), a field in "
        "the [app](app.md) and, with hyphens, an option of `interage run`. A country is an ISO "
        "code or a name in any letter case. Both models also take [`network`](files.md#networks), "
        "[`interventions`](interventions.md) and Mesa's [`rng`](country-model.md#seeds)."
    )
    for kind in (*WORLDS.values(), *BUILT_IN.values()):
        yield f"## {kind.__name__}"
        yield _first_line(kind)
        yield _parameter_table(kind.parameters)


def commands_page() -> Iterator[str]:
    yield "# Command line"
    yield (
        "Results go to standard output, and progress to standard error. A mistake in the input "
        "exits with status 2 and one message, as do a lack of memory and a sweep with failed "
        "combinations. No command writes over a file that it reads. Each prints the text below "
        "with `--help`."
    )
    top = click.Context(main, info_name="interage", terminal_width=92, help_option_names=[])
    yield from _commands(top)


def api_page() -> Iterator[str]:
    yield "# Python API"
    yield (
        "These names are public, and any other may change. `help(name)` gives the details, as "
        "does this page on the site that `make manual` builds."
    )
    for package in (import_module(f"interage.{name}") for name in PACKAGES):
        exported = {name: getattr(package, name) for name in package.__all__}
        yield f"## {package.__name__}"
        yield _first_line(package)
        rows = ((f"`{name}`", _first_line(value)) for name, value in exported.items())
        yield _table(("Name", "What it is"), rows)
        yield from (f"::: {package.__name__}.{name}" for name in exported)


def pages() -> dict[Path, str]:
    """Each page's path, and the text that it should have."""
    writers = {"parameters": parameters_page, "commands": commands_page, "api": api_page}
    return {
        Path(__file__).parents[1] / f"{name}.md": "\n\n".join([*write(), _NOTE]) + "\n"
        for name, write in writers.items()
    }


def _commands(context: click.Context) -> Iterator[str]:
    group = context.command
    if not isinstance(group, click.Group):
        yield f"## {context.command_path}"
        yield f"```text\n{context.get_help()}\n```"
        return
    for name in group.list_commands(context):
        if command := group.get_command(context, name):
            yield from _commands(click.Context(command, context, name))


def _parameter_table(parameters: Mapping[str, Parameter]) -> str:
    rows = (
        (f"`{name}`", f"`{one.default!r}`", one.help, one.allowed)
        for name, one in parameters.items()
    )
    return _table(("Name", "Default", "Meaning", "Takes"), rows)


def _table(heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (heads, ("---",) * len(heads), *rows)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _first_line(value: object) -> str:
    if not (inspect.ismodule(value) or callable(value)):
        return "A type, for annotations."
    described = getattr(value, "f", value)  # a Solara component keeps its function here
    return str(inspect.getdoc(described)).splitlines()[0]


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
