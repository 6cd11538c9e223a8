"""Who infected whom, in pictures. Each takes the tree from a model's `transmission_tree()`."""

import itertools
import math
from collections.abc import Hashable
from statistics import fmean

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...inputs.errors import InputError
from ...models import infection_matrix, reproduction_by_day, share_from_young
from ...models.tracing import Tree
from .style import BLUE, GREY, INK, PALE, SEQUENTIAL, VERMILION, new_figure, percent

_GENERATIONS = ((False, "young", BLUE), (True, "elderly", VERMILION))


def plot_transmission_tree(tree: Tree) -> Figure:
    """Each case at its day of infection, joined to its infector, with the elderly marked."""
    figure, (panel,) = _figure_for(tree, size=(8, 5))
    rows, elderly = _rows(tree), dict(tree.nodes(data="elderly"))
    place = {node: (tree.nodes[node]["infected_on"], rows[node]) for node in tree}
    scale = min(1, max(0.2, 12 / math.sqrt(len(tree))))  # finer marks for a larger outbreak
    elbows = [(place[a], (place[a][0], place[b][1]), place[b]) for a, b in tree.edges]
    panel.add_collection(LineCollection(elbows, colors=GREY, linewidths=scale, alpha=0.6, zorder=1))
    for is_elderly, name, colour in _GENERATIONS:
        cases = np.array([place[node] for node in tree if elderly[node] == is_elderly])
        days, heights = cases.reshape(-1, 2).T
        panel.scatter(days, heights, 24 * scale, colour, lw=0, label=f"{name} ({len(days):,})")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, markerscale=scale**-0.5)
    panel.set(title="Who infected whom", xlabel="Day of infection", yticks=[])
    panel.spines["left"].set_visible(False)
    panel.xaxis.set_major_locator(_whole_numbers())
    return figure


def plot_reproduction_by_day(tree: Tree) -> Figure:
    """How many people each day's cases went on to infect, above the number of those cases."""
    figure, (upper, lower) = _figure_for(tree, rows=2, size=(8, 4.4))
    by_day = reproduction_by_day(tree)
    upper.axhline(1, color=GREY, linestyle="--", linewidth=1)
    # Dots and no line, since days without cases have no number.
    upper.plot(by_day.index, by_day["reproduction_number"], "o", ms=4, clip_on=False)
    upper.set(title="Reproduction number by day", ylabel="Infections per case", ylim=(0, None))
    lower.bar(by_day.index, by_day["cases"], color=PALE, edgecolor=GREY, linewidth=0.3, width=1)
    lower.set(xlabel="Day of infection", ylabel="Cases")
    for axis in (lower.xaxis, lower.yaxis):
        axis.set_major_locator(_whole_numbers())
    return figure


def plot_infection_matrix(tree: Tree) -> Figure:
    """The number of infections from each age group, or generation, to each."""
    figure, (panel,) = _figure_for(tree, size=(6, 5))
    matrix = infection_matrix(tree)
    counts = matrix.to_numpy()
    most = max(counts.max(), 1)
    image = panel.imshow(counts, cmap=SEQUENTIAL, vmin=0, vmax=most, origin="lower")
    for (row, column), count in np.ndenumerate(counts):
        ink = INK if count > most / 2 else "white"
        panel.text(column, row, f"{count:,}", ha="center", va="center", color=ink, size=8)
    figure.colorbar(image, label="Infections", ticks=_whole_numbers(), shrink=0.85)
    panel.set_xticks(range(len(matrix)), matrix.columns, size=8)
    panel.set_yticks(range(len(matrix)), matrix.index, size=8)
    panel.set(title="Infections by age", xlabel="Infected", ylabel="Infector")
    return figure


def plot_share_from_young(tree: Tree) -> Figure:
    """The elderly's infections by day, split by whether the infector was elderly too."""
    figure, (panel,) = _figure_for(tree, size=(8, 3.4))
    elderly = dict(tree.nodes(data="elderly"))
    days = np.arange(max(tree.nodes[node]["infected_on"] for node in tree) + 1)
    below = np.zeros(len(days), np.intp)
    for is_elderly, name, colour in _GENERATIONS:
        on = [
            tree.edges[a, b]["day"]
            for a, b in tree.edges
            if elderly[b] and elderly[a] == is_elderly
        ]
        counts = np.bincount(np.array(on, np.intp), minlength=len(days))
        panel.bar(days, counts, 1, below, color=colour, label=f"from the {name} ({len(on):,})")
        below = below + counts
    share = share_from_young(tree)
    panel.set(
        title="No one passed it to the elderly"
        if math.isnan(share)
        else f"{percent(share)} of the elderly’s infections came from the young",
        xlabel="Day of infection",
        ylabel="Elderly people infected",
        ylim=(0, 1.05 * max(int(below.max()), 1)),
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(_whole_numbers())
    return figure


def _figure_for(tree: Tree, size: tuple[float, float], rows: int = 1) -> tuple[Figure, list[Axes]]:
    if not isinstance(tree, nx.DiGraph) or "age_groups" not in tree.graph or not tree:
        raise InputError(
            f"Cannot draw this {type(tree).__name__}: it is not a transmission tree with a case "
            "in it. Pass model.transmission_tree()."
        )
    return new_figure(rows, size=size, share_x=True)


def _rows(tree: Tree) -> dict[Hashable, float]:
    """A row for each case that infected no one. An infector sits amid those whom they infected."""
    by_day: Tree = nx.DiGraph()
    by_day.add_nodes_from(sorted(tree, key=lambda node: tree.nodes[node]["infected_on"]))
    by_day.add_edges_from((a, b) for b in list(by_day) for a in tree.predecessors(b))
    rows: dict[Hashable, float] = {}
    free = itertools.count()
    for node in nx.dfs_postorder_nodes(by_day):
        # Where a subclass lets people catch it twice, the edges can run in a circle.
        placed = [rows[other] for other in by_day[node] if other in rows]
        rows[node] = fmean(placed) if placed else next(free)
    return rows


def _whole_numbers() -> MaxNLocator:
    return MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
