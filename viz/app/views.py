"""The pictures as Solara components. Each takes a model, as `SolaraViz` expects."""

import base64
import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import solara
from PIL import Image

from ...models import EpidemicModel
from ..figures.live_charts import AgePicture, CurvePicture
from ..figures.live_frame import Frame
from ..figures.live_picture import Picture, Size
from ..figures.network_picture import NetworkPicture
from .updates import update_counter

_DESCRIPTIONS = {
    NetworkPicture: "The network",
    CurvePicture: "The epidemic curve",
    AgePicture: "The attack rate by age",
}
_MOST_PIXELS = 2_000_000  # a denser screen would cost more time than the eye gains
_PLAIN_FONT = 14  # pixels


@solara.component
def NetworkView(model: EpidemicModel, height: str = "320px") -> None:
    """People coloured by state, today's infections, and a legend with the counts."""
    frame = use_frame(model)
    with solara.Column(gap="4px"):
        Legend(frame)
        LivePicture(NetworkPicture, [frame], height)


@solara.component
def CurveView(model: EpidemicModel, height: str = "320px") -> None:
    """The number of people in each state, by day."""
    frame = use_frame(model)
    with solara.Column(gap="4px"):
        Legend(frame)
        LivePicture(CurvePicture, [frame], height)


@solara.component
def AgeView(model: EpidemicModel, height: str = "320px") -> None:
    """The share infected so far by age or generation, with the elderly marked."""
    LivePicture(AgePicture, [use_frame(model)], height)


def use_frame(model: EpidemicModel) -> Frame:
    """The model's frame, taken anew whenever Mesa's controls say that something has changed."""
    return solara.use_memo(lambda: Frame.of(model), [model, update_counter.get()])


@solara.component
def Legend(frame: Frame) -> None:
    states = [
        {"name": state, "colour": colour, "count": f"{frame.today(state):,}"}
        for state, colour in frame.colours.items()
    ]
    _Legend(states=states)


@solara.component
def LivePicture(kind: type[Picture], frames: Sequence[Frame], height: str = "100%") -> None:
    """A picture that fills its box. It is drawn once the browser has measured that."""
    size: solara.Reactive[Size | None] = solara.use_reactive(None)
    picture = solara.use_memo(lambda: kind(size.value) if size.value else None, [kind, size.value])
    source = solara.use_memo(
        lambda: as_source(picture.draw(*frames)) if picture else "", [picture, list(frames)]
    )
    _Picture(
        source=source,
        description=f"{_DESCRIPTIONS[kind]} on day {max(frame.day for frame in frames)}",
        height=height,
        event_resized=lambda box: size.set(_size_for(box)),
    )


def as_source(image: Image.Image) -> str:
    """The image as a data address. JPEG, since PNG takes longer to pack than a frame to draw."""
    packed = io.BytesIO()
    image.save(packed, "JPEG", quality=92, subsampling="4:4:4")
    return f"data:image/jpeg;base64,{base64.b64encode(packed.getvalue()).decode()}"


def _size_for(box: Mapping[str, float]) -> Size:
    density = min(box["density"], (_MOST_PIXELS / (box["width"] * box["height"])) ** 0.5)
    dpi = 96 * density * min(box["font"] / _PLAIN_FONT, 4)
    return Size(max(round(box["width"] * density), 1), max(round(box["height"] * density), 1), dpi)


@solara.component_vue("picture.vue")
def _Picture(
    source: str, description: str, height: str, event_resized: Callable[[Any], None]
) -> None: ...


@solara.component_vue("legend.vue")
def _Legend(states: list[dict[str, str]]) -> None: ...
