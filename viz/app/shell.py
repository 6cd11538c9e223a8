"""The bar that leads from page to page, around whichever is open."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import solara

from ...inputs.errors import InputError
from ...models import EpidemicModel
from .launch import Launch
from .lessons import LESSONS
from .markup import tag
from .page import WorldPage
from .session import Session

_STYLE = Path(__file__).with_name("app.css").read_text(encoding="utf-8")


@solara.component
def Dashboard(
    model_class: type[EpidemicModel] | None = None, parameters: Mapping[str, Any] | None = None
) -> None:
    """The whole app, for a notebook's cell. It takes the same two arguments as `serve`."""
    launch = solara.use_memo(lambda: Launch(model_class, parameters), [model_class, parameters])
    path, go_to = solara.use_state("")
    Shell(launch, path, go_to, height="720px")


@solara.component
def Shell(launch: Launch, path: str, go_to: Callable[[str], None], height: str) -> None:
    """Each browser tab has its own sessions, which wait while another page is open."""
    sessions: dict[str, Session] = solara.use_memo(dict, [launch])
    pages = {name: [recipe] for name, recipe in launch.worlds.items()}
    pages["compare"] = launch.compared
    path = path if path in pages else launch.opening
    brought = path != "compare" and pages[path][0].has_own_network
    with tag("div", kind="interage-room"), tag("div", kind="interage", style=f"height: {height}"):
        solara.Style(_STYLE)
        with tag("nav"):
            tag("h1", "interage")
            for name in pages:
                classes = ["open"] if name == path else []
                solara.Button(LESSONS[name].title, partial(go_to, name), text=True, classes=classes)
            tag("span", "Whom people meet, or how many?")
        try:
            if path not in sessions:
                sessions[path] = Session(*pages[path])
            WorldPage(launch, sessions[path], LESSONS["model" if brought else path]).key(path)
        except InputError as error:
            tag("p", str(error), kind="refusal", role="alert")
