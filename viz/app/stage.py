"""The middle of a page: each world's network, and the charts and statistics that they share."""

import math

import solara

from ...networks import ContactNetwork
from ..figures.live_charts import AgePicture, CurvePicture
from ..figures.live_frame import Frame, percent
from ..figures.network_layout import crosses_generations
from ..figures.network_picture import NetworkPicture
from .launch import Launch
from .markup import badge, tag
from .session import Session
from .titles import world_titles
from .updates import update_counter
from .views import Legend, LivePicture

_STATISTICS = {
    "mean_degree": ("Mean degree", ".1f"),
    "crossing": ("Ties across generations", ".1%"),
    "assortativity": ("Assortativity", ".2f"),
    "clustering": ("Clustering", ".2f"),
    "mean_path_length": ("Mean path length", ".2f"),
}


@solara.component
def Stage(launch: Launch, session: Session) -> None:
    update_counter.get()
    frames = session.frames
    single = len(frames) == 1
    titles = world_titles(launch, session)
    with tag("div", kind="stage single" if single else "stage double"):
        for world, frame in enumerate(frames):
            _World(frame, titles[world], None if single else world)
        with tag("section", kind="curve"):
            tag("h2", "People in each state" if single else "Share infected")
            LivePicture(CurvePicture, frames)
        with tag("section", kind="ages"):
            tag("h2", "Attack rate: the share infected so far")
            LivePicture(AgePicture, frames)
        _Statistics([frame.network for frame in frames])


@solara.component
def _World(frame: Frame, title: str, world: int | None) -> None:
    with tag("section", kind="world"):
        with tag("header"):
            if world is not None:
                badge(world)
            tag("h2", title, title=title)
            tag("span", "Infected so far" if world is None else "Infected", kind="muted")
            for column, who in (("attack_rate", "all"), ("attack_rate_elderly", "elderly")):
                tag("span", tag("b", percent(frame.today(column))), f" {who}", kind=f"rate {who}")
        Legend(frame)
        LivePicture(NetworkPicture, [frame])


@solara.component
def _Statistics(networks: list[ContactNetwork]) -> None:
    measured = [_measure(network) for network in networks]
    with tag("section", kind="statistics"):
        if len(networks) > 1:
            with tag("div"):
                tag("h2", "Network")
                for world in range(len(networks)):
                    tag("b", badge(world))
        for name, (label, form) in _STATISTICS.items():
            with tag("div"):
                tag("span", label)
                for values in measured:
                    tag("b", "–" if math.isnan(values[name]) else format(values[name], form))


def _measure(network: ContactNetwork) -> dict[str, float]:
    crossing = crosses_generations(network, network.ties)
    return network.statistics() | {"crossing": crossing.mean() if len(crossing) else math.nan}
