"""The space that people live in."""

import itertools
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from mesa.space import NetworkGrid

from ..agents import Person
from ..networks import ContactNetwork
from ..networks.network import Graph, Integers


class ContactGrid(NetworkGrid):
    """Mesa's `NetworkGrid` with one person on each node, and ties that can be suspended.

    Copying a graph would take longer than a whole outbreak. So `G`, this grid's own graph, is
    built when it is first asked for, and until then contacts come from the network's arrays.
    From then on they come from `G`, so that changes to it take effect.
    """

    def __init__(self, network: ContactNetwork, people: Sequence[Person]) -> None:
        self._network = network
        self._people = tuple(people)
        self._pickers: dict[Hashable, Callable[..., Any]] | None = _contact_pickers(network)
        self._suspended: dict[Hashable, set[Person]] = {}
        for person, node in zip(people, network.nodes, strict=True):
            person.pos = node  # type: ignore[assignment]

    @cached_property
    def G(self) -> Graph:
        graph = self._network.to_networkx()
        for node, person in zip(self._network.nodes, self._people, strict=True):
            graph.nodes[node]["agent"] = [person]
        self._pickers = None
        return graph

    def get_neighbors(self, node_id: Any, include_center: bool = False, radius: int = 1) -> Any:
        """The people on adjacent nodes, but for those whose tie is suspended."""
        if self._pickers is None or include_center or radius != 1:
            neighbors = super().get_neighbors(node_id, include_center, radius)
        else:
            neighbors = list(self._pickers[node_id](self._people))
        if node_id in self._suspended:
            return list(itertools.filterfalse(self._suspended[node_id].__contains__, neighbors))
        return neighbors

    def suspend(self, ties: Integers) -> None:
        """Let no one meet along these rows of the network's ties, and free all others."""
        self._suspended = {}
        nodes = self._network.nodes
        for a, b in self._network.ties[ties].tolist():
            self._suspended.setdefault(nodes[a], set()).add(self._people[b])
            self._suspended.setdefault(nodes[b], set()).add(self._people[a])


_PICKERS: WeakKeyDictionary[ContactNetwork, dict[Hashable, Callable[..., Any]]]
_PICKERS = WeakKeyDictionary()


def _contact_pickers(network: ContactNetwork) -> dict[Hashable, Callable[..., Any]]:
    """For each node, a function that picks its contacts from the tuple of all people."""
    if network not in _PICKERS:
        starts, contacts = network.adjacency
        numbers = np.arange(network.size).astype(object)[contacts].tolist()  # ints are shared
        spans = itertools.pairwise(starts.tolist())
        _PICKERS[network] = {
            node: _picker(numbers[start:end])
            for node, (start, end) in zip(network.nodes, spans, strict=True)
        }
    return _PICKERS[network]


def _picker(numbers: list[int]) -> Callable[..., Any]:
    if len(numbers) > 1:
        return itemgetter(*numbers)
    return itemgetter(slice(numbers[0], numbers[0] + 1) if numbers else slice(0))
