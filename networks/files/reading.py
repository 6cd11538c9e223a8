"""A user's own network: a NetworkX graph, or a GraphML, GEXF or edge list file."""

import io
import os
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias
from xml.etree.ElementTree import ParseError

import networkx as nx

from ...inputs.errors import InputError
from ...inputs.tables.sources import TABLE_LIMIT, decoding, decompressed
from ...inputs.text import decode, file_stamp, read_bytes
from ..network import ContactNetwork, Graph
from .edge_lists import read_edge_list
from .graphs import from_graph, numbered

NetworkSource: TypeAlias = "ContactNetwork | nx.Graph[Any] | str | os.PathLike[str]"


def as_network(source: NetworkSource) -> ContactNetwork:
    """The network in a graph or a file, whose people each have an "age" or a "generation".

    Loops are dropped, repeated ties count once and directed ties go both ways, each with a
    warning. The graph itself is left as it is.

    >>> graph = nx.Graph([("Ada", "Bo")])
    >>> nx.set_node_attributes(graph, {"Ada": 81, "Bo": 34}, "age")
    >>> as_network(graph).elderly
    array([ True, False])
    """
    if isinstance(source, ContactNetwork):
        return source
    if isinstance(source, nx.Graph):
        return from_graph(source, "network")
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"network is a {type(source).__name__}, but must be a NetworkX graph or a file's path."
        )
    path = os.fspath(source)
    stamp = file_stamp(path)
    if stamp is None:
        raise InputError(f"network: there is no file {path}. Check the path.")
    if Path(path).is_dir():
        return _read(path, tuple(file_stamp(str(file)) for file in sorted(Path(path).iterdir())))
    return _read(path, stamp)


@lru_cache(maxsize=4)  # a model asks again for each outbreak
def _read(path: str, stamp: object) -> ContactNetwork:
    suffix = Path(path.lower().removesuffix(".gz")).suffix
    if suffix in (".graphml", ".xml"):
        return from_graph(_read_xml(path, "GraphML", _graphml), path)
    if suffix == ".gexf":
        return from_graph(_read_xml(path, "GEXF", _gexf), path)
    return read_edge_list(path)


def _read_xml(path: str, kind: str, parse: Callable[[io.BytesIO], Graph]) -> Graph:
    content = decompressed(path, read_bytes(path, limit_bytes=TABLE_LIMIT))
    text = decode(content, path).lstrip()
    if "<!ENTITY" in text:
        raise InputError(f"{path} declares XML entities. Export it again without them.")
    with decoding(path, kind):
        try:
            graph = parse(io.BytesIO(content))
        except (ParseError, ValueError):
            # An editor may have saved it in another encoding than the one that it declares.
            graph = parse(io.BytesIO(re.sub(r"^<\?xml.*?\?>", "", text).encode()))
    # XML has only text, and a generated network's people are numbers.
    return nx.relabel_nodes(graph, dict(zip(graph, numbered(list(graph)), strict=True)))


def _graphml(file: io.BytesIO) -> Graph:
    graph: Graph = nx.read_graphml(file)
    for _, attributes in graph.nodes(data=True):
        attributes.update(graph.graph.get("node_default", {}) | attributes)
    return graph


def _gexf(file: io.BytesIO) -> Graph:
    graph: Graph = nx.read_gexf(file)
    for node, attributes in graph.nodes(data=True):
        if attributes.get("label") in (node, None):
            attributes.pop("label", None)
        attributes.update(graph.graph.get("node_default", {}) | attributes)
    return graph
