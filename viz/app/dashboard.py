"""The whole app as one Solara component, for a notebook's cell and for the server."""

from collections.abc import Mapping
from typing import Any

import ipyvue
import solara
import traitlets

from ...models import EpidemicModel
from .desk import Desk
from .runs.launch import Launch
from .widgets import template


class AppWidget(ipyvue.VueTemplate):  # type: ignore[misc]
    """Passes the browser's requests to a desk, and the answers back.

    Messages, and not traits: Vue would copy and watch every number in a trait.
    """

    template = traitlets.Unicode(template("app")).tag(sync=True)
    served = traitlets.Bool(False).tag(sync=True)
    desk = traitlets.Instance(Desk)

    def vue_ask(self, request: dict[str, Any]) -> None:
        self.send({"method": "receive", "args": [self.desk.answer(request)]})


@solara.component
def Dashboard(
    model_class: type[EpidemicModel] | None = None, parameters: Mapping[str, Any] | None = None
) -> None:
    """The whole app, for a notebook's cell. It takes the same two arguments as `serve`."""
    launch = solara.use_memo(lambda: Launch(model_class, parameters), [model_class, parameters])
    App(launch, served=False)


@solara.component
def App(launch: Launch, served: bool) -> None:
    """If `served`, it has the window to itself, and keeps its state in the address."""
    desk = solara.use_memo(lambda: Desk(launch), [launch])
    solara.use_effect(lambda: desk.close, [desk])
    AppWidget.element(desk=desk, served=served).key(str(id(desk)))
