"""The network on one day: who is infected, how old they are, and by which ties it came."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from ...networks import ContactNetwork
from ...networks.network import ELDERLY_OVER, Integers
from .live_frame import Frame
from .live_picture import Picture
from .network_layout import DISC_OFFSET, by_age, by_generation, crosses_generations
from .style import ELDERLY_SHADE, GREY, INK, VERMILION

# The lines of today's infections: the legend's label, the colour and the width in points.
_WITHIN = ("today’s infections", VERMILION, 0.9)
_ACROSS = ("across generations", INK, 1.5)
_TIE = "#55626E"
_MOST_TIES = 2_500  # more only darken the haze, and delay the first frame
_MOST_LABELS = 40
_MOST_STRETCH = 1.5  # of the generations' discs, to fill the picture
_LARGEST_PLOT = 500  # square points a person; without a limit, a small network is all ink


class NetworkPicture(Picture):
    """People coloured by state and sized by degree, over their ties."""

    margins = (0.05, 0.44, 0.05, 0.04)

    def scenery_key(self, *frames: Frame) -> object:
        (frame,) = frames
        return frame.network, frame.cut.tobytes()

    def draw_scenery(self, axes: Axes, *frames: Frame) -> None:
        (frame,) = frames
        network = frame.network
        axes.set_yticks([])
        ties = network.ties[~frame.cut]
        if network.ages is None:
            occupied = self._set_out_generations(axes, network)
            bridge = crosses_generations(network, ties)
            self._draw_ties(axes, ties[~bridge], len(network.ties), strength=1)
            self._draw_ties(axes, ties[bridge], int(bridge.sum()), strength=2.5)
        else:
            occupied = self._set_out_ages(axes, network.ages)
            self._draw_ties(axes, ties, len(network.ties), strength=1)
        # On one scale for every network, so that two worlds side by side can be compared.
        points = np.abs(axes.transData.transform([1, 1]) - axes.transData.transform([0, 0]))
        plot = min(
            occupied * points.prod() * (72 / self.size.dpi) ** 2 / network.size, _LARGEST_PLOT
        )
        self._areas = plot * np.minimum(0.16 + 0.024 * network.degrees, 2)
        if network.labels is not None and network.size <= _MOST_LABELS:
            self._draw_labels(axes, network)
        axes.figure.legend(
            handles=[Line2D([], [], label=text, c=c, lw=lw) for text, c, lw in (_WITHIN, _ACROSS)],
            loc="lower left",
            ncols=2,
            fontsize=9,
            labelcolor=GREY,
            frameon=False,
            borderpad=0,
            borderaxespad=0.15,
            handlelength=1.2,
            handletextpad=0.4,
        )

    def draw_day(self, axes: Axes, *frames: Frame) -> None:
        (frame,) = frames
        colours = np.zeros((frame.network.size, 4))
        for state, colour in frame.colours.items():
            colours[frame.states == state] = to_rgba(colour)
        infected_on_top = np.argsort(np.isin(frame.states, frame.active_states), kind="stable")
        x, y = self._places[infected_on_top].T
        axes.scatter(x, y, self._areas[infected_on_top], colours[infected_on_top], linewidths=0)
        across = crosses_generations(frame.network, frame.transmissions)
        for chosen, (_, colour, width) in ((~across, _WITHIN), (across, _ACROSS)):
            self._draw_lines(axes, frame.transmissions[chosen], colour, width, alpha=0.75)

    def _set_out_ages(self, axes: Axes, ages: Integers) -> float:
        """Place people by age, and return the area that they occupy."""
        self._places = by_age(ages)
        last = max(int(ages.max()) + 3, 90)
        axes.set(xlim=(-1.5, last), ylim=(-1.06, 1.06), xticks=range(0, last, 10))
        axes.set_xlabel("age", loc="right")
        axes.axvspan(ELDERLY_OVER + 1, last, color=ELDERLY_SHADE, linewidth=0, zorder=0)
        axes.text(last - 1.5, 1, "elderly", ha="right", va="top", color=GREY, fontsize=10)
        return float(4 * np.abs(self._places[:, 1]).mean() * (np.ptp(self._places[:, 0]) + 1))

    def _set_out_generations(self, axes: Axes, network: ContactNetwork) -> float:
        """Place people by generation, and return the area that they occupy."""
        self._places = by_generation(network)
        radius = 1.05
        reach, shape = DISC_OFFSET + radius + 0.01, axes.bbox.width / axes.bbox.height
        height = max(radius + 0.01, reach / shape / _MOST_STRETCH)
        width = max(reach, height * shape / _MOST_STRETCH)
        axes.set(xlim=(-width, width), ylim=(-height, height))
        axes.set_axis_off()
        axes.add_patch(Circle((DISC_OFFSET, 0), radius, color=ELDERLY_SHADE, zorder=0))
        for x, name in ((-DISC_OFFSET, "young"), (DISC_OFFSET, "elderly")):
            axes.text(x, -radius - 0.04, name, ha="center", va="top", color=INK, fontsize=11)
        return 2 * np.pi

    def _draw_ties(self, axes: Axes, ties: Integers, among: int, strength: float) -> None:
        """An even sample, the fainter the more ties there are. Cutting some then thins it out."""
        if among > _MOST_TIES:
            ties = ties[ties.sum(axis=1) % -(-among // _MOST_TIES) == 0]
        alpha = min(strength * 1.7 / min(among + 1, _MOST_TIES) ** 0.5, 0.6)
        self._draw_lines(axes, ties, _TIE, 0.6, alpha)

    def _draw_lines(
        self, axes: Axes, pairs: Integers, colour: str, width: float, alpha: float
    ) -> None:
        segments: Any = self._places[pairs]
        lines = LineCollection(segments, colors=colour, linewidths=width, alpha=alpha, snap=False)
        axes.add_collection(lines, autolim=False)

    def _draw_labels(self, axes: Axes, network: ContactNetwork) -> None:
        for node, (x, y), area in zip(network.nodes, self._places, self._areas, strict=True):
            axes.annotate(
                " ".join(str(node).split())[:20],
                (x, y),
                (area**0.5 / 2 + 2, 0),
                textcoords="offset points",
                va="center",
                color=INK,
                fontsize=9,
                parse_math=False,
            )
