"""All that the browser shows of a page, but for the runs themselves. `web/app.html` lays it out."""

from typing import Any

from .address import Place, write_address
from .content import form
from .content.lesson import describe_step
from .content.pages import CONTRASTS, PAGES
from .runs.launch import Launch
from .runs.many import RUNS, ManyRuns
from .runs.session import WORLD_NAMES, Session


def describe(
    launch: Launch, place: Place, session: Session, many: ManyRuns | None
) -> dict[str, Any]:
    contrast, paired = form.contrast_shown(launch, session), len(session.recipes) > 1
    note = PAGES["model" if session.recipes[0].has_own_network else place.page].note
    if place.page == "compare":
        note = f"{contrast.note if contrast else ''} {PAGES['compare'].note}"
    lesson = place.page == "lesson"
    return {
        "name": place.page,
        "address": write_address(launch, place, session.recipes, many=bool(many)),
        "pages": [
            {"name": name, "title": PAGES[name].title}
            for name in (*launch.worlds, "compare", "lesson")
        ],
        "note": note,
        "worlds": WORLD_NAMES[: len(session.recipes)],
        "titles": form.world_titles(launch, session),
        "fields": form.fields(launch, session),
        "contrasts": [
            {"number": number, "title": one.title, "shown": one is contrast}
            for number, one in enumerate(CONTRASTS)
            if paired and not launch.worlds[one.path].has_own_network
        ],
        "differences": form.differences(launch, session) if paired else [],
        "longerContacts": form.longer_contacts(session),
        "kinds": form.intervention_forms(launch),
        "interventions": [
            {"world": world, "number": number, "title": form.intervention_title(one)}
            for world, recipe in enumerate(session.recipes)
            for number, one in enumerate(recipe.interventions)
        ],
        "broken": session.broken,
        "runs": RUNS,
        "many": many and many.charts,
        "progress": [many.done, many.total] if many and not many.charts else None,
        "lesson": describe_step(place.showing["step"], session, many) if lesson else None,
    }
