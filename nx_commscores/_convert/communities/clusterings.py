"""Read igraph's clusterings and covers, which may belong to another graph than the one at hand."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...exceptions import NotAPartition
from ..libraries import is_igraph, vertex_names
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from .fit import choose
from .parsed import ParsedCommunities, check_length, from_collections, in_node_order

# The attributes that may name the vertices, in the clustering's graph and in the one at hand.
_NAME_ATTRIBUTES = [("_nx_name",) * 2, ("name",) * 2, ("_nx_name", "name"), ("name", "_nx_name")]


def is_clustering(value: object) -> bool:
    return is_igraph(value, "Clustering") or is_igraph(value, "Cover")


def read_clustering(clusters: Any, index: NodeIndex | None) -> ParsedCommunities:
    if is_igraph(clusters, "Cover") or None not in clusters.membership:
        in_order = from_collections(clusters).as_positions()
    else:
        in_order = in_node_order(clusters.membership, None)
    graph = getattr(clusters, "graph", None)
    if graph is not None and index is not None and not index.are_rows:
        for attribute, own_attribute in _NAME_ATTRIBUTES:
            if (places := _places(graph, attribute, index, own_attribute)) is None:
                continue
            by_name = in_order._replace(members=np.take(places, in_order.members))
            # NetworkX's copy of an igraph graph numbers the nodes, whatever their names are.
            is_numbered = isinstance(index.labels, range) and not isinstance(index, VertexIndex)
            if attribute == "name" and is_numbered and len(places) == len(index):
                readings = {"vertices named after the nodes": by_name}
                return choose(readings | {"vertices in the order of the nodes": in_order}, index)
            return by_name
        if isinstance(index, VertexIndex) and _grew_into(graph, index.graph):
            return in_order
        _refuse_shifted_names(graph, index)
    check_length(clusters.n, index)
    return in_order


def _places(graph: Any, attribute: str, index: NodeIndex, own_attribute: str) -> list[int] | None:
    """Return the node that each vertex is named after, if there is one for each."""
    own: Sequence[Any] = index.labels
    if isinstance(index, VertexIndex):
        own = () if graph is index.graph else vertex_names(index.graph, own_attribute)
    names = vertex_names(graph, attribute) if own else []
    if not names or not all(isinstance(name, Hashable) for name in (*names, *own)):
        return None
    position = {name: at for at, name in enumerate(own)}
    is_one_to_one = len(position) == len(own) and len(position.keys() & names) == len(names)
    return [position[name] for name in names] if is_one_to_one else None


def _refuse_shifted_names(graph: Any, index: NodeIndex) -> None:
    """Raise an error if names show that the vertices are not the nodes in order."""
    names, own = VertexIndex(graph).own_names(), index.own_names()
    if isinstance(names, range) or isinstance(own, range) or len(names) != len(own):
        return
    position = dict(zip(own, range(len(own)), strict=True))
    if any(position.get(name, at) != at for at, name in enumerate(names)):
        unknown = next(name for name in names if name not in position)
        raise NotAPartition(f"The clustering has the vertex {unknown!r}, which the graph lacks.")


def _grew_into(old: Any, new: Any) -> bool:
    """Return whether vertices were only added, so that the old ones kept their indices."""
    return old.vcount() < new.vcount() and set(old.get_edgelist()) <= set(new.get_edgelist())
