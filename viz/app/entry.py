"""The module that Solara's server loads."""

import solara

from .launch import Launch
from .lessons import LESSONS
from .shell import Shell

#: Set by `serve`, before the first tab connects.
launch = Launch()


@solara.component
def _Routed(children: list[object]) -> None:
    router = solara.use_router()
    Shell(launch, router.path.strip("/"), lambda path: router.push(f"/{path}"), height="100vh")


@solara.component
def _Nothing() -> None:
    solara.Div()


# The shell is the layout, which Solara keeps from path to path, and with it the sessions.
routes = [
    solara.Route("/", component=_Nothing, layout=_Routed, label="interage"),
    *(solara.Route(path, component=_Nothing, label=one.title) for path, one in LESSONS.items()),
]
