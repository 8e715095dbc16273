"""Read igraph's clusterings and covers, which may belong to another graph than the one at hand."""

from collections.abc import Hashable, Sequence
from typing import Any

from ..libraries import is_igraph, vertex_names
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from .parsed import ParsedCommunities, check_length, choose, from_collections, in_node_order

_IN_ORDER = "vertices in the order of the nodes"


def is_clustering(value: object) -> bool:
    return is_igraph(value, "Clustering") or is_igraph(value, "Cover")


def read_clustering(clusters: Any, index: NodeIndex | None) -> ParsedCommunities:
    if is_igraph(clusters, "Cover") or None not in clusters.membership:
        in_order = from_collections(_IN_ORDER, clusters)._replace(by_position=True)
    else:
        in_order = in_node_order(clusters.membership, None)._replace(meaning=_IN_ORDER)
    graph = getattr(clusters, "graph", None)
    if graph is not None and index is not None and not index.are_rows:
        for attribute in ("_nx_name", "name"):
            if (places := _places(graph, attribute, index)) is None:
                continue
            members = [places[vertex] for vertex in in_order.members]
            by_name = in_order._replace(meaning="vertices named after the nodes", members=members)
            # NetworkX's copy of an igraph graph numbers the nodes, whatever their names are.
            is_numbered = isinstance(index.labels, range) and not isinstance(index, VertexIndex)
            if attribute == "name" and is_numbered and len(places) == len(index):
                return choose([by_name, in_order], index)
            return by_name
        if isinstance(index, VertexIndex) and _grew_into(graph, index.graph):
            return in_order
    check_length(clusters.n, index)
    return in_order


def _places(graph: Any, attribute: str, index: NodeIndex) -> list[int] | None:
    """Return the node that each vertex is named after, if there is one for each."""
    own: Sequence[Any] = index.labels
    if isinstance(index, VertexIndex):
        own = () if graph is index.graph else vertex_names(index.graph, attribute)
    names = vertex_names(graph, attribute) if own else []
    if not names or not all(isinstance(name, Hashable) for name in (*names, *own)):
        return None
    position = {name: at for at, name in enumerate(own)}
    is_one_to_one = len(position) == len(own) and len(position.keys() & names) == len(names)
    return [position[name] for name in names] if is_one_to_one else None


def _grew_into(old: Any, new: Any) -> bool:
    """Return whether vertices were only added, so that the old ones kept their indices."""
    return old.vcount() < new.vcount() and set(old.get_edgelist()) <= set(new.get_edgelist())
