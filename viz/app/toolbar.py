"""Play, step and reset, the speed and the day, and ways to take the run home.

The browser sets the pace. Mesa's `ModelController` plays on a thread that does not wait for the
picture, so with a model this quick it can run a whole outbreak between two frames.
"""

from collections.abc import Callable
from typing import Any

import solara

from ...inputs.saving import to_csv
from .markup import tag
from .script import python_for
from .session import Session
from .updates import force_update, update_counter


@solara.component
def Toolbar(session: Session) -> None:
    update_counter.get()

    def do(action: Callable[[], None]) -> None:
        action()
        force_update()

    with tag("div", kind="toolbar"):
        _Player(
            day=session.day,
            running=session.running,
            starts=session.starts,
            event_step=lambda _: do(session.step),
            event_reset=lambda _: do(session.restart),
            event_reseed=lambda _: do(session.draw_seeds),
        )
        _Exports(session)


@solara.component
def _Exports(session: Session) -> None:
    code, set_code = solara.use_state("")
    with tag("div", kind="exports"):
        with solara.FileDownload(lambda: to_csv(session.days()), "days.csv", mime_type="text/csv"):
            solara.Button("Days CSV", icon_name="mdi-download", text=True)
        with solara.FileDownload(
            lambda: to_csv(session.people()), "people.csv", mime_type="text/csv"
        ):
            solara.Button("People CSV", icon_name="mdi-download", text=True)
        solara.Button(
            "Python", lambda: set_code(python_for(session)), icon_name="mdi-code-tags", text=True
        )
        with solara.v.Dialog(v_model=bool(code), on_v_model=lambda _: set_code(""), max_width=760):
            if code:
                _Script(code=code, event_close=lambda _: set_code(""))


@solara.component_vue("player.vue")
def _Player(
    day: int,
    running: bool,
    starts: int,
    event_step: Callable[[Any], None],
    event_reset: Callable[[Any], None],
    event_reseed: Callable[[Any], None],
) -> None: ...


@solara.component_vue("script.vue")
def _Script(code: str, event_close: Callable[[Any], None]) -> None: ...
