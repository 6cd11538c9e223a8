"""`interage calibrate`."""

from pathlib import Path
from typing import Any

import click

from ..calibration import read_survey
from ..calibration.calibrated import CONTACT_KIND, DEGREE_CAP
from ..calibration.surveys.columns import USUAL_NAMES
from .printing import to_json


def _roles(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("write ROLE=NAME, as in --column id=pid.")
    return dict(pair.split("=", 1) for pair in pairs)


@click.command("calibrate", epilog=f"Roles for --column: {', '.join(USUAL_NAMES)}.")
@click.argument("survey", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--country", help="The country to keep, or where the survey was made.")
@click.option("--wave", help="The wave to keep. By default all are pooled.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=NAME",
    callback=_roles,
    help="A column of your own, such as id=pid. Repeat it for more.",
)
@click.option("--weights", is_flag=True, help="Use the survey's weights.")
@click.option(
    "--missing", multiple=True, metavar="CODE", help="A code for an unknown age or duration."
)
@click.option("--drop-unmatched", is_flag=True, help="Drop the contacts of unknown respondents.")
@click.option(
    "--contact-kind", type=click.Choice(CONTACT_KIND.choices), default="all", help=CONTACT_KIND.help
)
@click.option("--degree-cap", type=int, help=DEGREE_CAP.help)
@click.option("--ages", metavar="FILE", help="An age table, in place of the UN's for the country.")
@click.option("--year", type=int, help="The year to take from the age table.")
@click.option("--name", help="The name in figures and reports. By default the country.")
@click.option("--source", help="Whom to credit in the calibration file.")
@click.option("--licence", default="not stated", help="The survey's terms, for the same file.")
@click.option("--counts-only", is_flag=True, help="Save totals only, and nothing by respondent.")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the calibration file (JSON).",
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw degrees and contacts by age (PNG, SVG or PDF).",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    survey: tuple[Path, ...],
    counts_only: bool,
    out: Path | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Turn a contact survey into a calibration file, which works wherever a country does.

    SURVEY is a folder, a zip, a workbook, an R .rds file, or the files of respondents and contacts.
    """
    reading = read_survey(*survey, **options)
    calibration = reading.calibration
    if plot:
        from ..viz.figures.files import save_figure
        from ..viz.figures.survey import plot_survey

        save_figure(plot_survey(calibration), plot)
    if out:
        (calibration.counts_only() if counts_only else calibration).save(out)
    click.echo(to_json(reading.summary()) if as_json else reading)
    for path in filter(None, (out, plot)):
        click.echo(f"Wrote {path}", err=True)
