"""`interage reproduce`."""

from collections import Counter
from pathlib import Path

import click

from ..batch.experiment import SEED
from ..batch.running import Runner
from ..batch.studies.catalogue import STUDIES
from ..batch.studies.reproduction import SCALE, plan_studies, run_studies
from ..batch.studies.verdicts import VERDICTS
from ..inputs.saving import check_writable
from ..viz.report import write_report
from .options import engine_option, jobs_option, parameter_options, scheduler_option


@click.command("reproduce", epilog=f"The studies: {', '.join(STUDIES)}.")
@click.argument("studies", nargs=-1, metavar="[STUDY]...")
@click.option(
    "--scale",
    type=click.Choice(SCALE.choices),
    default=SCALE.default,
    show_default=True,
    help="A few minutes' worth of runs, or the papers' own counts.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="report",
    show_default=True,
    metavar="DIR",
    help="Where to write report.html, claims.csv and the figures.",
)
@parameter_options([SEED])
@engine_option
@jobs_option
@scheduler_option
def command(
    studies: tuple[str, ...],
    scale: str,
    out: Path,
    seed: int,
    engine: str,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Run the papers' studies, all unless some are named, and write a report."""
    experiments = plan_studies(studies, scale, seed)
    check_writable(out)
    reproduction = run_studies(experiments, scale, Runner(engine, jobs, scheduler))
    report = write_report(reproduction, out)
    verdicts = Counter(reproduction.claims_table()["verdict"])
    if verdicts:
        click.echo("Claims: " + ", ".join(f"{verdicts[name]} {name}" for name in VERDICTS))
    click.echo(report)
