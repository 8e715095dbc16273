"""Read igraph's clusterings and covers, which may belong to another graph than the one at hand."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from ...exceptions import NotAPartition
from ..libraries import is_igraph, vertex_names
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from .parsed import ParsedCommunities, check_length, choose, from_collections, in_node_order

_IN_ORDER = "vertices in the order of the nodes"


def is_clustering(value: object) -> bool:
    return is_igraph(value, "Clustering") or is_igraph(value, "Cover")


def unwrap_result(value: Any) -> Any:
    """Return the communities of a result that holds more, such as a report, and else the value.

    An igraph dendrogram is cut where its modularity is highest.
    """
    if is_igraph(value, "VertexDendrogram"):
        return value.as_clustering()
    return value if isinstance(value, Iterable) else getattr(value, "communities", value)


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
        _refuse_shifted_names(graph, index)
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
