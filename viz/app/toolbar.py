"""Play, step and reset, the speed and the day, and ways to take the run home."""

from collections.abc import Callable
from typing import Any, cast

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import force_update, update_counter

from ...calibration.saving import to_csv
from ..style import BLUE
from .markup import tag
from .script import python_for
from .session import Session

_PAUSES_MS = (1000, 500, 250, 100, 30, 0)  # between days, from the slowest speed to the fastest


@solara.component
def Toolbar(session: Session) -> None:
    speed = solara.use_reactive(3)

    def draw_seeds() -> None:
        session.draw_seeds()
        force_update()

    with tag("div", kind="toolbar"):
        _Controls(session, _PAUSES_MS[speed.value])
        solara.Button("New seeds", draw_seeds, icon_name="mdi-dice-5-outline", text=True)
        solara.v.Slider(
            label="Speed",
            v_model=speed.value,
            on_v_model=speed.set,
            max=len(_PAUSES_MS) - 1,
            color=BLUE,
            dense=True,
            hide_details=True,
            class_="speed",
        )
        _Day(session)
        _Exports(session)


class _Remote:
    """What Mesa's controller takes for a model: it steps one, and builds another to reset."""

    def __init__(self, session: Session, restart: bool = False) -> None:
        self._session, self._connected = session, True
        if restart:
            session.restart()
            force_update()
        self._start = session.starts

    @property
    def running(self) -> bool:
        return self._connected and self._start == self._session.starts and self._session.running

    def step(self) -> None:
        if self.running:
            self._session.step()

    def disconnect(self) -> None:
        """End the thread that plays, which Mesa leaves running when its controller is gone."""
        self._connected = False


@solara.component
def _Controls(session: Session, pause_ms: int) -> None:
    update_counter.get()
    remote = solara.use_memo(lambda: _Remote(session), [session, session.starts])
    solara.use_effect(lambda: remote.disconnect, [remote])
    with tag("div", kind="controls"):
        # Each start gets a new controller, since one that has seen a run end stays disabled.
        _Controller(remote, session, pause_ms).key(f"start {session.starts}")


@solara.component
def _Controller(remote: _Remote, session: Session, pause_ms: int) -> None:
    # Whatever its signature says, the controller takes only reactive values.
    ModelController(
        cast(Any, solara.use_reactive(remote)),
        model_parameters={"session": session, "restart": True},
        play_interval=solara.use_reactive(pause_ms),
        render_interval=solara.use_reactive(1),
        use_threads=solara.use_reactive(False),
    )


@solara.component
def _Day(session: Session) -> None:
    update_counter.get()
    with tag("div", kind="day"):
        tag("b", f"Day {session.day}")
        tag(
            "span", "" if any(frame.running for frame in session.frames) else "The outbreak is over"
        )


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


@solara.component_vue("script.vue")
def _Script(code: str, event_close: Callable[[Any], None]) -> None: ...
