"""A user's own network."""

import os
from typing import TypeAlias

import networkx as nx
import numpy as np

from ..calibration import InputError
from .network import ELDERLY_OVER, ContactNetwork

NetworkSource: TypeAlias = "ContactNetwork | nx.Graph[object] | str | os.PathLike[str]"


def as_network(source: NetworkSource) -> ContactNetwork:
    """The network in a graph whose nodes have an "age" or a "generation"."""
    if isinstance(source, ContactNetwork):
        return source
    if not isinstance(source, nx.Graph):
        raise InputError(f"network is {source!r}, but must be a NetworkX graph.")
    number = {node: index for index, node in enumerate(source)}
    ties = np.array([(number[a], number[b]) for a, b in source.edges()])
    data = [attributes for _, attributes in source.nodes(data=True)]
    if all("age" in attributes for attributes in data):
        ages = np.array([attributes["age"] for attributes in data])
        return ContactNetwork(ties, ages > ELDERLY_OVER, ages, labels=tuple(number))
    elderly = np.array([attributes["generation"] == "elderly" for attributes in data])
    return ContactNetwork(ties, elderly, labels=tuple(number))
