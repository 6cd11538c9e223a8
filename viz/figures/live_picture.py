"""A Matplotlib picture that is quick to draw again, because only what moves is drawn again."""

from typing import Any, ClassVar, NamedTuple

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .live_frame import Frame
from .style import GREY, INK


class Size(NamedTuple):
    """Width and height in pixels. `dpi` sets how large text and lines come out."""

    width: int
    height: int
    dpi: float = 96


class Picture:
    """Scenery, drawn once and kept as pixels, under whatever changes from day to day."""

    #: Inches left free for tick labels: left, bottom, right and top.
    margins: ClassVar[tuple[float, float, float, float]] = (0.52, 0.42, 0.14, 0.1)

    def __init__(self, size: Size) -> None:
        self.size = size
        # Half a pixel more, since Matplotlib rounds the size down.
        self._inches = ((size.width + 0.5) / size.dpi, (size.height + 0.5) / size.dpi)
        self._figure = Figure(figsize=self._inches, dpi=size.dpi)
        self._canvas: Any = FigureCanvasAgg(self._figure)
        self._key: object = object()

    def scenery_key(self, *frames: Frame) -> object:
        """A value that changes whenever the scenery must."""
        return None

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        """Set the limits, and plot what stays."""
        raise NotImplementedError

    def draw_day(self, axes: Axes, *frames: Frame) -> None:
        """Plot what belongs to this day alone."""

    def draw(self, *frames: Frame) -> Image.Image:
        """The picture of one world's frame, or of several worlds' frames together."""
        key = self.scenery_key(*frames)
        if key != self._key:
            self._axes = self._new_axes()
            self.draw_scenery(self._axes, *frames)
            self._axes.set_autoscale_on(False)
            self._canvas.draw()
            self._scenery = self._canvas.copy_from_bbox(self._figure.bbox)
            self._key = key
        self._canvas.restore_region(self._scenery)
        staying = set(self._axes.get_children())
        self.draw_day(self._axes, *frames)
        moving = [artist for artist in self._axes.get_children() if artist not in staying]
        for artist in sorted(moving, key=lambda artist: artist.get_zorder()):
            self._axes.draw_artist(artist)
            artist.remove()
        return Image.frombuffer("RGBA", self.size[:2], self._canvas.buffer_rgba()).convert("RGB")

    def _new_axes(self) -> Axes:
        self._figure.clear()
        (left, bottom, right, top), (width, height) = self.margins, self._inches
        inner = max(width - left - right, 0.1), max(height - bottom - top, 0.1)
        axes = self._figure.add_axes(
            (left / width, bottom / height, inner[0] / width, inner[1] / height)
        )
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(GREY)
        axes.tick_params(color=GREY, labelcolor=INK, labelsize=9, left=False, pad=2)
        axes.xaxis.label.set(color=GREY, fontsize=9)
        axes.xaxis.labelpad = 1
        axes.set_axisbelow(True)
        return axes
