"""A whole outbreak as an animated GIF."""

import os
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from PIL import Image

from ...inputs.saving import saving
from ...models import EpidemicModel
from .live_charts import AgePicture, CurvePicture
from .live_frame import Frame, percent
from .live_picture import Picture, Size
from .network_picture import NetworkPicture
from .style import INK, plain

_WIDTH, _HEIGHT, _DPI = 900, 440, 90
_HEADING, _CAPTION, _CHARTS, _PAD = 62, 18, 330, 10  # pixels
_MOST_FRAMES = 120
_COLOURS = 40
_DAY_MS, _END_MS = 180, 2500


def save_animation(model: EpidemicModel, path: str | os.PathLike[str]) -> None:
    """Run a model to its end, and write the network, the curve and the attack rates as a GIF.

    A run of more than 120 days is shown at even intervals, always with its last day.
    """
    with saving(path) as scratch:
        scratch.touch()  # a path that cannot be written fails before the run, not after it
        pictures = list(_pictures(_frames(model)))
        palette = _shared_palette(pictures)
        first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
        durations = [_DAY_MS] * len(rest) + [_END_MS]
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def _frames(model: EpidemicModel) -> list[Frame]:
    frames, first_day, interval = [Frame.of(model)], model.day, 1
    while model.running:
        model.step()
        if (model.day - first_day) % interval == 0 or not model.running:
            frames.append(Frame.of(model))
        if len(frames) > _MOST_FRAMES and model.running:
            frames, interval = frames[::2], 2 * interval
    return frames


def _pictures(frames: Sequence[Frame]) -> Iterator[Image.Image]:
    left, half = _WIDTH - _CHARTS, (_HEIGHT - _HEADING - _PAD) // 2
    caption, chart = Size(_CHARTS, _CAPTION, _DPI), Size(_CHARTS, half - _CAPTION, _DPI)
    parts = {
        (0, 0): _Heading(Size(_WIDTH, _HEADING, _DPI), frames[-1]),
        (_PAD, _HEADING): NetworkPicture(Size(left - 2 * _PAD, 2 * half, _DPI)),
        (left, _HEADING): _Caption(caption, "People in each state"),
        (left, _HEADING + _CAPTION): CurvePicture(chart, horizon=max(frames[-1].day, 1)),
        (left, _HEADING + half): _Caption(caption, "Share infected so far"),
        (left, _HEADING + half + _CAPTION): AgePicture(chart),
    }
    for frame in frames:
        picture = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
        for corner, part in parts.items():
            picture.paste(part.draw(frame), corner)
        yield picture


def _shared_palette(pictures: Sequence[Image.Image]) -> Image.Image:
    """With one palette, a pixel that stays the same need not be stored again."""
    sample = np.vstack([np.asarray(pictures[len(pictures) * part // 5]) for part in range(5)])
    palette = Image.fromarray(sample).quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) >= 250] = 255  # averaging has greyed the paper
    palette.putpalette(colours.ravel().tolist())
    return palette


class _Caption(Picture):
    margins = (0.1, 0, 0, 0)

    def __init__(self, size: Size, text: str) -> None:
        super().__init__(size)
        self._text = text

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        axes.set_axis_off()
        axes.text(0, 0.2, self._text, color=INK, fontsize=9.5)


class _Heading(Picture):
    """The day, the attack rates and the legend."""

    margins = (0.12, 0, 0.12, 0)

    def __init__(self, size: Size, last: Frame) -> None:
        super().__init__(size)
        self._colours = last.colours

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        axes.set_axis_off()
        keys = [
            Line2D([], [], marker="o", linestyle="", color=colour, label=plain(state))
            for state, colour in self._colours.items()
        ]
        axes.legend(
            handles=keys,
            loc="lower left",
            ncols=len(keys),
            fontsize=9,
            frameon=False,
            borderaxespad=0,
            columnspacing=1.2,
            handlelength=1.2,
            handletextpad=0.4,
        )

    def draw_day(self, axes: Axes, *frames: Frame) -> None:
        (frame,) = frames
        everyone, elderly = (percent(frame.today(f"attack_rate{who}")) for who in ("", "_elderly"))
        rates = f"Infected so far: {everyone} of all, {elderly} of the elderly"
        axes.text(0.005, 0.55, f"Day {frame.day}", color=INK, fontsize=14, weight="bold")
        axes.text(1, 0.55, rates, ha="right", color=INK, fontsize=11)
