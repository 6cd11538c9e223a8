"""`interage run`."""

from pathlib import Path
from typing import Any

import click
import pandas as pd

from ...inputs.overwriting import check_output
from ...inputs.saving import save_text, to_csv
from ...models import WORLDS, EpidemicModel
from ...models.interventions.notation import parse_interventions
from ..options import json_option, parameter_options
from ..printing import print_values, to_json


@click.group("run")
def command() -> None:
    """Run one outbreak and print its summary."""


def _save(model: EpidemicModel, folder: Path) -> None:
    texts = {
        folder / "summary.json": to_json(model.summary()) + "\n",
        folder / "by_day.csv": to_csv(pd.DataFrame(model.datacollector.model_vars)),
        folder / "people.csv": to_csv(model.people().reset_index()),
    }
    for path in texts:
        check_output(path)
    for path, text in texts.items():
        save_text(text, path)


def _add(name: str, world: type[EpidemicModel]) -> None:
    @command.command(name, help=str(world.__doc__).splitlines()[0])
    @parameter_options(world.parameters.values())
    @click.option(
        "--network", metavar="FILE", help="Your own network, in place of a generated one."
    )
    @click.option(
        "--interventions",
        "--intervention",
        multiple=True,
        metavar="TEXT",
        help='Such as "CutTies(share=0.1, target=hubs)". May be repeated.',
    )
    @json_option
    @click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        metavar="DIR",
        help="Write summary.json, by_day.csv and people.csv here.",
    )
    @click.option(
        "--animation",
        "--gif",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Write the run as a GIF (.gif), or as a page that plays it (.html).",
    )
    def run(
        interventions: tuple[str, ...],
        as_json: bool,
        out: Path | None,
        animation: Path | None,
        **parameters: Any,
    ) -> None:
        measures = [one for text in interventions for one in parse_interventions(text)]
        model = world(**parameters, interventions=measures, rng=None)
        if animation is not None:
            from ...viz.figures.animation import save_animation  # Matplotlib is slow to import

            save_animation(model, animation)
        model.run_model()
        if out is not None:
            _save(model, out)
        print_values(model.summary(), as_json=as_json)


for _name, _world in WORLDS.items():
    _add(_name, _world)
