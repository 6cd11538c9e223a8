"""Put the exhibits and the verdicts into one self-contained page, with their files beside it."""

import base64
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...batch.experiment_file import experiment_text
from ...batch.storage.manifest import package_versions
from ...batch.studies import published
from ...batch.studies.catalogue import STUDIES
from ...batch.studies.claims_countries import ELDERLY, Cases, effect
from ...batch.studies.estimates import by_network, estimate
from ...batch.studies.reproduction import Reproduction
from ...batch.studies.verdicts import VERDICTS
from ...inputs.saving import save_text, to_csv
from ..figures.files import save_figure
from . import additions, countries, generations, robustness
from .exhibit import Exhibit

_EXHIBITS: dict[str, Callable[[Cases], Iterator[Exhibit]]] = {
    "countries": countries.exhibits,
    "age-structures": robustness.age_structures,
    "clustering": robustness.clustering,
    "assortativity": robustness.assortativity,
    "transmission": robustness.transmission,
    "generations": generations.exhibits,
    "explain": additions.explain,
    "policies": additions.policies,
}


def write_report(reproduction: Reproduction, folder: Path) -> Path:
    """Write report.html and claims.csv, and figures/ and experiments/ beside them."""
    results = reproduction.results
    exhibits = {study: list(_EXHIBITS[study](cases)) for study, cases in results.items()}
    if "countries" in results:
        exhibits["answer"] = [countries.headline(results["countries"])]
    pictures = {
        one.name: _save(one, folder / "figures") for own in exhibits.values() for one in own
    }
    for study, cases in reproduction.experiments.items():
        for case, experiment in cases.items():
            name = f"{study}-{case}" if case else study
            save_text(experiment_text(experiment), folder / "experiments" / f"{name}.toml")

    claims = reproduction.claims_table()
    verdicts = Counter(claims["verdict"])
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template("page.html").render(
        reproduction=reproduction,
        exhibits=exhibits,
        pictures=pictures,
        verdicts={verdict: verdicts[verdict] for verdict in VERDICTS},
        answer=_answer(results["countries"]) if "countries" in results else None,
        command=_command(reproduction),
        versions=package_versions(),
        published=published,
    )
    save_text(to_csv(claims), folder / "claims.csv")
    save_text(page, folder / "report.html")
    return folder / "report.html"


def _save(exhibit: Exhibit, folder: Path) -> str:
    """Returns the picture in base 64, or nothing for a table."""
    save_text(to_csv(exhibit.data), folder / f"{exhibit.name}.csv")
    if exhibit.figure is None:
        return ""
    for suffix in (".png", ".svg"):
        save_figure(exhibit.figure, folder / f"{exhibit.name}{suffix}")
    return base64.b64encode((folder / f"{exhibit.name}.svg").read_bytes()).decode()


def _answer(cases: Cases) -> dict[str, Any]:
    (results,) = cases.values()
    runs = results.runs
    return {
        "italy": by_network(runs, ELDERLY, degree="IT", age_mix="IT").mean(),
        "germany": by_network(runs, ELDERLY, degree="DE", age_mix="DE").mean(),
        **{name: estimate(-effect(runs, ELDERLY, [name], "DE")) for name in ("degree", "age_mix")},
    }


def _command(reproduction: Reproduction) -> str:
    studies = [] if reproduction.results.keys() == STUDIES.keys() else list(reproduction.results)
    options = (
        f"--scale {reproduction.scale} --seed {reproduction.seed} --engine {reproduction.engine}"
    )
    return " ".join(["interage reproduce", *studies, options])
