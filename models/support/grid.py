"""The space that people live in."""

import itertools
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import call, itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from mesa.space import NetworkGrid

from ...agents import Person
from ...networks import ContactNetwork
from ...networks.network import Graph, Integers

Picker = Callable[[Sequence[Person]], Any]
Contacts = dict[Hashable, Sequence[Person]]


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
        self._suspended: dict[Hashable, set[Person]] = {}
        picked = map(call, _pickers_for(network), itertools.repeat(self._people))
        self._all_contacts: Contacts = dict(zip(network.nodes, picked, strict=True))
        self.contacts: Mapping[Hashable, Sequence[Person]] = self._all_contacts
        for person, node in zip(people, network.nodes, strict=True):
            person.pos = node  # type: ignore[assignment]

    @cached_property
    def G(self) -> Graph:
        graph = self._network.to_networkx()
        for node, person in zip(self._network.nodes, self._people, strict=True):
            graph.nodes[node]["agent"] = [person]
        self.contacts = _ContactsInGraph(graph, self._suspended)
        return graph

    def suspend(self, ties: Integers) -> None:
        """Let no one meet along these rows of the network's ties, and free all others."""
        self._suspended.clear()
        nodes = self._network.nodes
        for a, b in self._network.ties[ties].tolist():
            self._suspended.setdefault(nodes[a], set()).add(self._people[b])
            self._suspended.setdefault(nodes[b], set()).add(self._people[a])
        if not isinstance(self.contacts, _ContactsInGraph):
            self.contacts = self._all_contacts | {
                node: [person for person in self._all_contacts[node] if person not in apart]
                for node, apart in self._suspended.items()
            }


class _ContactsInGraph(Mapping[Hashable, Sequence[Person]]):
    """Looks each node up afresh, since the graph may have been changed."""

    def __init__(self, graph: Graph, suspended: dict[Hashable, set[Person]]) -> None:
        self._graph = graph
        self._suspended = suspended

    def __getitem__(self, node: Hashable) -> Sequence[Person]:
        nodes, apart = self._graph.nodes, self._suspended.get(node, ())
        met = (person for other in self._graph[node] for person in nodes[other]["agent"])
        return [person for person in met if person not in apart]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._graph)

    def __len__(self) -> int:
        return len(self._graph)


_PICKERS: WeakKeyDictionary[ContactNetwork, list[Picker]] = WeakKeyDictionary()


def _pickers_for(network: ContactNetwork) -> list[Picker]:
    """For each person, a function that picks its contacts from all people. Runs share them."""
    if network not in _PICKERS:
        starts, contacts = network.adjacency
        numbers = np.arange(network.size).astype(object)[contacts].tolist()  # one int a person
        spans = itertools.pairwise(starts.tolist())
        _PICKERS[network] = [_picker(numbers[start:end]) for start, end in spans]
    return _PICKERS[network]


def _picker(numbers: list[int]) -> Picker:
    if len(numbers) > 1:
        return itemgetter(*numbers)
    return itemgetter(slice(numbers[0], numbers[0] + 1) if numbers else slice(0))
