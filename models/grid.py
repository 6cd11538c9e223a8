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

Picker = Callable[[Sequence[Person]], Any]


class ContactGrid(NetworkGrid):
    """Mesa's `NetworkGrid` with one person on each node, and ties that can be suspended.

    Copying a graph takes longer than a whole outbreak. So `G`, this grid's own graph, is built
    when it is first asked for, and until then contacts come from the network's arrays. From then
    on they come from `G`, so that changes to it take effect.

    Attributes:
        contacts: for each node, the people met there today: its neighbours, but for cut ties.
    """

    def __init__(self, network: ContactNetwork, people: Sequence[Person]) -> None:
        self._network = network
        self._people = tuple(people)
        self.contacts = _Contacts(_pickers_for(network), self._people)
        for person, node in zip(people, network.nodes, strict=True):
            person.pos = node  # type: ignore[assignment]

    @cached_property
    def G(self) -> Graph:
        graph = self._network.to_networkx()
        for node, person in zip(self._network.nodes, self._people, strict=True):
            graph.nodes[node]["agent"] = [person]
        self.contacts.graph = graph
        self.contacts.clear()
        return graph

    def suspend(self, ties: Integers) -> None:
        """Let no one meet along these rows of the network's ties, and free all others."""
        suspended: dict[Hashable, set[Person]] = {}
        nodes = self._network.nodes
        for a, b in self._network.ties[ties].tolist():
            suspended.setdefault(nodes[a], set()).add(self._people[b])
            suspended.setdefault(nodes[b], set()).add(self._people[a])
        self.contacts.suspended = suspended
        self.contacts.clear()


class _Contacts(dict[Hashable, Sequence[Person]]):
    """Finds a node's contacts on first use, and remembers them while no graph can change them."""

    __slots__ = ("_people", "_pickers", "graph", "suspended")

    def __init__(self, pickers: dict[Hashable, Picker], people: Sequence[Person]) -> None:
        self._pickers = pickers
        self._people = people
        self.graph: Graph | None = None
        self.suspended: dict[Hashable, set[Person]] = {}

    def __missing__(self, node: Hashable) -> Sequence[Person]:
        met: Sequence[Person]
        if self.graph is None:
            met = self._pickers[node](self._people)
        else:
            nodes = self.graph.nodes
            met = [person for other in self.graph[node] for person in nodes[other]["agent"]]
        if node in self.suspended:
            met = tuple(itertools.filterfalse(self.suspended[node].__contains__, met))
        if self.graph is None:
            self[node] = met
        return met


_PICKERS: WeakKeyDictionary[ContactNetwork, dict[Hashable, Picker]] = WeakKeyDictionary()


def _pickers_for(network: ContactNetwork) -> dict[Hashable, Picker]:
    """For each node, a function that picks its contacts from all people. Runs share them."""
    if network not in _PICKERS:
        starts, contacts = network.adjacency
        numbers = np.arange(network.size).astype(object)[contacts].tolist()  # one int a person
        spans = itertools.pairwise(starts.tolist())
        _PICKERS[network] = {
            node: _picker(numbers[start:end])
            for node, (start, end) in zip(network.nodes, spans, strict=True)
        }
    return _PICKERS[network]


def _picker(numbers: list[int]) -> Picker:
    if len(numbers) > 1:
        return itemgetter(*numbers)
    return itemgetter(slice(numbers[0], numbers[0] + 1) if numbers else slice(0))
