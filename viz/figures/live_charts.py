"""The charts beside the network. Given two worlds' frames, each shows the two together."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter
from numpy.typing import NDArray

from ...networks import ContactNetwork
from ...networks.network import ELDERLY_OVER, GENERATIONS, Integers
from .live_frame import Frame, percent
from .live_picture import Picture, Size
from .style import ELDERLY_SHADE, GREY, INK, PURPLE

#: Not the colours of the usual states, since the same page shows both.
WORLD_COLOURS = ("#39424E", PURPLE)

_GRID = "#E6E6E6"
_FIRST_HORIZON = 60
_LABEL_INCHES = 0.31  # on narrower bars, the labels would collide
# The first age of each band. One band starts where the elderly do, so that none mixes the two.
_BANDS = (0, *range(ELDERLY_OVER - 49, ELDERLY_OVER + 22, 10))


class CurvePicture(Picture):
    """The number in each state by day; for two worlds, the infected and the elderly's toll."""

    def __init__(self, size: Size, horizon: int = _FIRST_HORIZON) -> None:
        super().__init__(size)
        self._horizon = horizon

    def scenery_key(self, *frames: Frame) -> object:
        return self._last_day(*frames), [frame.network.size for frame in frames]

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        axes.set(xlim=(0, self._last_day(*frames)), xlabel="day")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        if len(frames) == 1:
            axes.set_ylim(0, 1.03 * frames[0].network.size)
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
            axes.grid(axis="y", color=_GRID)
            return
        _share_axis(axes)
        axes.legend(
            [Line2D([], [], color=GREY, linestyle=style, linewidth=2) for style in ("-", ":")],
            ["infected now", "elderly, so far"],
            loc="upper left",
            borderaxespad=0.4,
            fontsize=8.5,
            frameon=False,
            labelspacing=0.2,
        )

    def draw_day(self, axes: Axes, *frames: Frame) -> None:
        if len(frames) == 1:
            history = frames[0].history
            for state, colour in frames[0].colours.items():
                axes.plot(history["day"], history[state], color=colour, linewidth=2.2)
                axes.plot(frames[0].day, history[state][-1], "o", color=colour, ms=5, clip_on=False)
            return
        for frame, colour in zip(frames, WORLD_COLOURS, strict=True):
            history = frame.history
            infected = np.sum([history[state] for state in frame.active_states], axis=0)
            axes.plot(history["day"], infected / frame.network.size, color=colour, linewidth=2.2)
            axes.plot(history["day"], history["attack_rate_elderly"], ":", color=colour, lw=2.2)

    def _last_day(self, *frames: Frame) -> int:
        """The axis grows in leaps, so that it holds still while people watch."""
        day, last = max(frame.day for frame in frames), self._horizon
        while last < day:
            last += last // 2 + 1
        return last


class AgePicture(Picture):
    """The share of each age band, or of each generation, that has been infected."""

    def scenery_key(self, *frames: Frame) -> object:
        return frames[0].network.ages is None

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        network = frames[0].network
        count, _ = _bands(network)
        if network.ages is None:
            first_elderly = 1
            axes.set_xticks(range(count), GENERATIONS)
            axes.set_xlabel("generation")
        else:
            first_elderly = _BANDS.index(ELDERLY_OVER + 1)
            axes.set_xticks(np.arange(count) - 0.5, map(str, _BANDS))
            axes.set_xlabel("age")
            axes.text(count - 0.6, 1.19, "elderly", ha="right", va="top", c=GREY, size=8.5)
        axes.axvspan(first_elderly - 0.5, count, color=ELDERLY_SHADE, linewidth=0, zorder=0)
        axes.set_xlim(-0.5, count - 0.5)
        _share_axis(axes, top=1.21)

    def draw_day(self, axes: Axes, *frames: Frame) -> None:
        width = 0.76 / len(frames)
        for place, (frame, colour) in enumerate(zip(frames, WORLD_COLOURS, strict=False)):
            rates = attack_rates(frame)
            bars = [
                [(left, 0), (left, top), (left + width, top), (left + width, 0)]
                for band, top in enumerate(np.nan_to_num(rates))
                for left in [band - 0.38 + place * width]
            ]
            axes.add_collection(PolyCollection(bars, facecolors=colour), autolim=False)
            if axes.bbox.width / self.size.dpi / (len(rates) * len(frames)) > _LABEL_INCHES:
                for bar, rate in zip(bars, rates, strict=True):
                    x, y = bar[1][0] + width / 2, bar[1][1] + 0.01
                    axes.text(x, y, percent(rate), ha="center", va="bottom", c=INK, size=8)


def attack_rates(frame: Frame) -> NDArray[np.float64]:
    """For each band, the share who have been infected; NaN for a band with no one in it."""
    count, band = _bands(frame.network)
    people = np.bincount(band, minlength=count)
    infected = np.bincount(band, frame.ever_infected, count)
    return np.where(people > 0, infected / np.maximum(people, 1), np.nan)


def _bands(network: ContactNetwork) -> tuple[int, Integers]:
    if network.ages is None:
        return len(GENERATIONS), network.elderly.astype(np.intp)
    return len(_BANDS), np.searchsorted(_BANDS, network.ages, side="right") - 1


def _share_axis(axes: Axes, top: float = 1.03) -> None:
    axes.set(ylim=(0, top), yticks=(0, 0.25, 0.5, 0.75, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y", color=_GRID)
