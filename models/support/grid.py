"""The space that people live in."""

import itertools
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from operator import call, itemgetter
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from ...agents import Person
from ...inputs.errors import InputError
from ...networks import ContactNetwork
from ...networks.network import Graph, Integers

Picker = Callable[[Sequence[Person]], Any]


class ContactGrid(NetworkGrid):
    """Mesa's `NetworkGrid`, which starts with one person on each node and can suspend ties.

    Building a graph takes longer than a whole outbreak. So `G`, this grid's own graph, is built
    when it is first used, and until then contacts come from the network's arrays. From then on
    they come from `G`, so that any change to it, or to who stands where, takes effect.

    Attributes:
        contacts: for each node, the people met there today: its neighbours, but for cut ties.
    """

    def __init__(
        self, network: ContactNetwork, people: Sequence[Person], agents: Collection[Any]
    ) -> None:
        self._network = network
        self._agents = agents
        self._graph: Graph | None = None
        self.cut_ties: Integers = np.zeros(0, np.intp)
        self._suspended: dict[Hashable, set[Hashable]] = {}
        picked = map(call, _pickers_for(network), itertools.repeat(tuple(people)))
        self._first_contacts = dict(zip(network.nodes, picked, strict=True))
        self.contacts: Mapping[Hashable, Sequence[Person]] = self._first_contacts
        for person, node in zip(people, network.nodes, strict=True):
            person.pos = node

    @property
    def G(self) -> Graph:
        """Edit it, or assign another graph: everyone stays on the node of the same name."""
        if self._graph is None:
            return self._settle_on(self._network.to_networkx())
        if self._graph.graph.get("grid") != id(self):  # another model has been given it since
            self._settle_on(self._graph)
        return self._graph

    @G.setter
    def G(self, graph: Graph) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(f"grid.G must be a NetworkX graph, not a {type(graph).__name__}.")
        places = [agent.pos for agent in self._agents if agent.pos is not None]
        if places and not any(node in graph for node in places):
            raise InputError(
                f"No one's node, such as {places[0]!r}, is in the new graph. Name its nodes as in "
                "grid.G, or take everyone off the grid first and place them afterwards."
            )
        self._settle_on(graph)

    @property
    def untouched(self) -> bool:
        """Whether `G` has never been used, so that everyone is certainly where they began."""
        return self._graph is None

    @property
    def agents(self) -> Any:
        for node in self.G:
            self._agents_on(node)
        return super().agents

    def place_agent(self, agent: Any, node_id: Any) -> None:
        self._require_node(node_id)
        super().place_agent(agent, node_id)

    def move_agent(self, agent: Any, node_id: Any) -> None:
        self._require_node(node_id)
        super().move_agent(agent, node_id)

    def remove_agent(self, agent: Any) -> None:
        """Take an agent off the grid, if they are on it. A person then meets no one."""
        if agent.pos in self.G and agent in self._agents_on(agent.pos):
            super().remove_agent(agent)
        agent.pos = None

    def is_cell_empty(self, node_id: Any) -> bool:
        return not self._agents_on(node_id)

    def neighbours(self, node: Hashable, with_cut_ties: bool = False) -> list[Person]:
        """The people on the nodes next to this one, according to `G`."""
        graph = self.G
        if node not in graph:
            return []
        apart = () if with_cut_ties else self._suspended.get(node, ())
        nodes = graph.nodes
        return [
            agent
            for other in graph[node]
            if other not in apart
            for agent in nodes[other].get("agent") or self._agents_on(other)
            if isinstance(agent, Person)
        ]

    def suspend(self, ties: Integers) -> None:
        """Let no one meet along these rows of the network's ties, and free all others."""
        self.cut_ties, self._suspended = ties, {}
        nodes = self._network.nodes
        for a, b in self._network.ties[ties].tolist():
            self._suspended.setdefault(nodes[a], set()).add(nodes[b])
            self._suspended.setdefault(nodes[b], set()).add(nodes[a])
        if self.untouched:
            self.contacts = self._first_contacts | {
                node: [person for person in self._first_contacts[node] if person.pos not in apart]
                for node, apart in self._suspended.items()
            }

    def _settle_on(self, graph: Graph) -> Graph:
        for node in graph:
            graph.nodes[node]["agent"] = []
        for agent in self._agents:
            if agent.pos in graph:
                graph.nodes[agent.pos]["agent"].append(agent)
        graph.graph["grid"] = id(self)
        self._graph, self.contacts = graph, _ContactsInGraph(self)
        return graph

    def _agents_on(self, node: Hashable) -> list[Any]:
        """A node that was added to the graph has no list of agents yet."""
        attributes = self.G.nodes[node]
        if "agent" not in attributes:
            attributes["agent"] = [agent for agent in self._agents if agent.pos == node]
        agents: list[Any] = attributes["agent"]
        return agents

    def _require_node(self, node: Hashable) -> None:
        if node not in self.G:
            raise InputError(f"There is no node {node!r}. Add it with grid.G.add_node first.")
        self._agents_on(node)


class _ContactsInGraph(Mapping[Hashable, Sequence[Person]]):
    def __init__(self, grid: ContactGrid) -> None:
        self._grid = grid

    def __getitem__(self, node: Hashable) -> Sequence[Person]:
        return self._grid.neighbours(node)

    def __contains__(self, node: object) -> bool:
        return node in self._grid.G

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._grid.G)

    def __len__(self) -> int:
        return len(self._grid.G)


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
