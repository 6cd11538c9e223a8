"""One page: the sidebar, the toolbar, the stage and the lesson."""

from functools import partial

import solara

from .interventions import Interventions
from .launch import Launch
from .lessons import CONTRASTS, Contrast, Lesson
from .markup import tag
from .parameters import Parameters
from .session import Session
from .stage import Stage
from .titles import contrast_shown
from .toolbar import Toolbar
from .updates import force_update, update_counter


@solara.component
def WorldPage(launch: Launch, session: Session, lesson: Lesson) -> None:
    with tag("div", kind="page"):
        _Sidebar(launch, session)
        with tag("main"):
            Toolbar(session)
            _Messages(session)
            Stage(launch, session)
            with tag("footer"):
                tag("p", tag("b", "What this is. "), lesson.what)
                tag("p", tag("b", "Notice. "), lesson.notice)
                tag("p", tag("b", "Try. "), lesson.attempt)


@solara.component
def _Sidebar(launch: Launch, session: Session) -> None:
    update_counter.get()
    section, show = solara.use_state(0)
    with tag("aside"):
        if len(session.recipes) > 1:
            _Contrasts(launch, session, contrast_shown(launch, session))
        with solara.v.Tabs(v_model=section, on_v_model=show, grow=True):
            solara.v.Tab(children=["Parameters"])
            solara.v.Tab(children=["Interventions"])
        if section == 0:
            Parameters(launch, session, session.starts)
        else:
            Interventions(launch, session, session.recipes)


@solara.component
def _Contrasts(launch: Launch, session: Session, shown: Contrast | None) -> None:
    def choose(contrast: Contrast) -> None:
        session.restart(*launch.recipes_for(contrast, session.seeds))
        force_update()

    with tag("div", kind="contrasts"):
        tag("h2", "The papers’ contrasts")
        for contrast in CONTRASTS:
            colour = "primary" if contrast == shown else None
            solara.Button(contrast.title, partial(choose, contrast), color=colour)


@solara.component
def _Messages(session: Session) -> None:
    update_counter.get()
    with tag("div", kind="messages"):
        if session.error:
            tag("p", session.error, kind="refusal", role="alert")
        for warning in session.warnings:
            tag("p", warning, kind="caution", role="status")
