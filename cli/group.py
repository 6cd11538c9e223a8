"""The top-level command: finds a subcommand, and turns mistakes into one message."""

import gc
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

# Each is the `command` of the module of that name, imported only when it is called, so that
# `interage --help` loads neither Mesa nor NumPy.
COMMANDS = {
    "run": "Run one outbreak and print its summary.",
    "app": "Watch outbreaks step by step in the browser.",
    "reproduce": "Run the papers' studies and write a report.",
    "explain": "Split the gap between two countries into its causes.",
    "sweep": "Run an experiment file and store the results.",
    "replay": "Open a stored run again.",
    "network": "Write a contact network to a file.",
    "calibrate": "Turn a contact survey into a calibration file.",
    "ages": "Read one population from a published age table.",
}


class _Mistake(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            from ..inputs.errors import did_you_mean

            ctx.fail(f"There is no command {cmd_name!r}. {did_you_mean(cmd_name, COMMANDS)}")
        with _starting_up():
            command: click.Command = import_module(f".{cmd_name}", __package__).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        from ..inputs.errors import InputError

        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except InputError as error:
            raise _Mistake(str(error)) from None
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


@contextmanager
def _starting_up() -> Iterator[None]:
    """Libraries are never garbage, yet the collector would walk them on import and on exit."""
    if "numpy" in sys.modules or not gc.isenabled():  # called from someone else's program
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group("interage", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="interage")
def main() -> None:
    """Does an epidemic reach the elderly because of whom people meet, or how many?"""
