"""From whatever a caller passes as `G` to arrays."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx

from .._core.graph import Network
from .converted import Converted
from .direction import with_direction
from .from_igraph import is_igraph, read_igraph
from .from_networkx import list_nodes, read_networkx
from .from_scipy import is_sparse, read_scipy
from .nodes import NodeIndex
from .prepared import PreparedGraph, unwrap
from .vertices import VertexIndex
from .warn import warn


def convert(G: Any, weight: Hashable | None = None, *, keep: bool = False) -> Converted:
    """Any accepted graph as arrays, which without `keep` are good for one call only."""
    check_weight_name(weight)
    if isinstance(G, PreparedGraph):
        return unwrap(G)
    if isinstance(G, Converted):
        return G
    if isinstance(G, nx.Graph):
        return Converted(read_networkx(G, weight))
    if is_igraph(G):
        snapshot = read_igraph(G, weight)
        return Converted(replace(snapshot, igraph=G.copy(), owns_igraph=True) if keep else snapshot)
    if is_sparse(G):
        return Converted(read_scipy(G, weight, keep=keep))
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a square SciPy sparse array or matrix, "
        f"or a PreparedGraph, not {type(G).__module__}.{type(G).__qualname__}."
    )


def check_weight_name(weight: Any) -> None:
    if callable(weight) or not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must name an edge attribute or be None, not a {type(weight).__name__}."
        )


def open_graph(
    G: Any, weight: Hashable | None = None, *, directed_ok: bool = False
) -> tuple[Converted, Network]:
    """The graph as this package's own functions read it: simple, and by default undirected."""
    graph = convert(G, weight)
    if graph.directed and not directed_ok:
        raise nx.NetworkXNotImplemented(_explain_direction(graph, weight))
    network = graph.network(weight)
    warn_if_absent(graph, weight)
    return graph, network


def open_undirected(G: Any, weight: Hashable | None) -> tuple[Converted, Network]:
    """As `open_graph`, for the functions that read a directed graph as undirected."""
    graph = convert(G, weight)
    graph.check_weight(weight)
    warn_if_absent(graph, weight)
    if graph.directed:
        graph = Converted(with_direction(graph.snapshot, False))
    return graph, graph.network(weight)


def node_index(G: Any) -> NodeIndex:
    """For calls that read no edges."""
    if isinstance(G, nx.Graph):
        return NodeIndex(list_nodes(G))
    return VertexIndex(G) if is_igraph(G) else convert(G).index


def _explain_direction(graph: Converted, weight: Hashable | None) -> str:
    keyword = "" if weight in ("weight", None) else f", weight={weight!r}"
    advice = f"nx_commscores.prepare(G{keyword}, directed=False)"
    if graph.snapshot.library == "scipy":
        advice += " or A + A.T"
    elif graph.snapshot.library == "networkx" and weight is None:
        advice = f"G.to_undirected() or, to keep the weights, {advice}"
    sentences = [
        "This method has no form for directed graphs.",
        graph.snapshot.asymmetry,
        f"Make it undirected with {advice}, which adds up the weights of opposite arcs.",
    ]
    return " ".join(filter(None, sentences))


def warn_if_absent(graph: Converted, weight: Hashable | None) -> None:
    if weight is None or weight != graph.snapshot.weight or graph.snapshot.report.found:
        return
    if graph.n_edges:
        message = f"No edge has the attribute {weight!r}, so every edge weighs 1."
        warn(message)
