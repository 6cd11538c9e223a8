"""`interage sweep`."""

from pathlib import Path

import click

from ...batch.experiment_file import read_experiment
from ...batch.running import Runner
from ...batch.storage.growth import RUNS_CSV
from ..options import engine_option, jobs_option, scheduler_option


@click.command("sweep")
@click.argument("experiment", metavar="EXPERIMENT.toml")
@click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Where to store the results. The same command resumes there, or adds networks.",
)
@engine_option
@jobs_option
@scheduler_option
def command(
    experiment: str, out: Path, engine: str, jobs: int | None, scheduler: str | None
) -> None:
    """Run an experiment file and store the results.

    \b
        model = "countries"
        networks = 10
        outbreaks = 20
        seed = 0
        [parameters]
        degree = ["IT", "DE"]
        transmission = 0.05
    """
    try:
        Runner(engine, jobs, scheduler).run(read_experiment(experiment), out)
    except KeyboardInterrupt:
        click.echo("Finished networks are kept. The same command resumes.", err=True)
        raise
    click.echo(out / RUNS_CSV)
