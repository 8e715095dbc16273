"""From whatever a caller passes as `G` to arrays."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from ..._core.graph import Network
from ..frames.columns import USUAL_ENDS, Ends
from ..frames.edge_list import read_edge_list
from ..libraries import is_dask_frame, is_frame, is_igraph, is_sparse
from ..prepared.graph import PreparedGraph, unwrap
from ..prepared.input_graph import InputGraph
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from ..warn import warn
from .direction import with_direction
from .from_dense import is_adjacency_frame, read_adjacency_frame, read_dense
from .from_igraph import read_igraph
from .from_networkx import list_nodes, read_networkx
from .from_scipy import read_scipy
from .on_cluster import needs_whole_graph
from .signs import without_negative_weights

_NEARLY_ALL = 0.8


def convert(
    G: Any,
    weight: Hashable | None = None,
    *,
    keep: bool = False,
    ends: Ends = USUAL_ENDS,
    rows_are_arcs: bool = False,
) -> InputGraph:
    """Any accepted graph as arrays, which without `keep` are good for one call only.

    `ends` and `rows_are_arcs` are for edge lists.
    """
    check_weight_name(weight)
    if isinstance(G, PreparedGraph):
        return unwrap(G)
    if isinstance(G, InputGraph):
        return G
    if isinstance(G, nx.Graph):
        return read_networkx(G, weight)
    if is_igraph(G):
        graph = read_igraph(G, weight)
        return replace(graph, igraph=G.copy(), owns_igraph=True) if keep else graph
    if is_sparse(G):
        return read_scipy(G, weight, keep=keep)
    # A dense matrix's values are read in any case, to tell whether they are all that it has.
    values = "weight" if weight is None and not keep else weight
    if isinstance(G, np.ndarray):
        return read_dense(G, values)
    if ends == USUAL_ENDS and is_adjacency_frame(G):
        return read_adjacency_frame(G, values)
    if is_frame(G):
        return read_edge_list(G, ends, weight, rows_are_arcs)
    if is_dask_frame(G):
        raise needs_whole_graph()
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a square SciPy or NumPy array, a pandas or "
        f"Polars frame, or a PreparedGraph, not {type(G).__module__}.{type(G).__qualname__}."
    )


def check_weight_name(weight: Any) -> None:
    if callable(weight) or not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must name an edge attribute or be None, not a {type(weight).__name__}."
        )


def open_graph(
    G: Any, weight: Hashable | None, *, directed_ok: bool = False
) -> tuple[InputGraph, Network]:
    """The graph as this package's own functions read it: simple, and by default undirected."""
    graph = convert(G, weight)
    if graph.directed and not directed_ok:
        raise nx.NetworkXNotImplemented(_explain_direction(graph, weight))
    return graph, graph.network(weight)


def open_unweighted(G: Any) -> tuple[InputGraph, Network]:
    """As `open_graph`, for the functions that have no `weight`."""
    graph, network = open_graph(G, None)
    warn_if_weights_are_everything(graph)
    return graph, network


def warn_if_weights_are_everything(graph: InputGraph) -> None:
    """A function that has no `weight` ignores them in silence, unless little else is left."""
    arcs, n = graph.arcs, len(graph)
    is_matrix_like = graph.library in ("numpy", "pandas", "polars")
    is_dense = n > 2 and len(arcs.indices) - arcs.n_loops > _NEARLY_ALL * n * (n - 1)
    if is_matrix_like and is_dense and graph.has_unequal_weights:
        warn(
            "This function ignores edge weights, but nearly every pair of nodes is linked, so "
            "without them the graph has no structure. Keep only the strongest links."
        )


def open_undirected(G: Any, weight: Hashable | None) -> tuple[InputGraph, Network]:
    """As `open_graph`, for the functions that read a directed graph as undirected."""
    graph = convert(G, weight)
    graph.check_weight(weight)
    if graph.directed:
        graph = with_direction(graph, False)
    return graph, graph.network(weight)


def open_positive(G: Any, weight: Hashable | None) -> tuple[InputGraph, Network]:
    """As `open_undirected`, for the functions that read a negative weight as no edge."""
    graph = convert(G, weight)
    graph.check_weight(weight, signed_ok=True)
    if weight is not None and graph.report.signed:
        graph = without_negative_weights(graph)
    return open_undirected(graph, weight)


def node_index(G: Any) -> NodeIndex:
    """For calls that read no edges."""
    if isinstance(G, nx.Graph):
        return NodeIndex(list_nodes(G))
    return VertexIndex(G) if is_igraph(G) else convert(G).index


def _explain_direction(graph: InputGraph, weight: Hashable | None) -> str:
    keyword = "" if weight in ("weight", None) else f", weight={weight!r}"
    advice = f"nx_commscores.prepare(G{keyword}, directed=False)"
    if graph.is_bare_matrix:
        advice += " or A + A.T"
    elif graph.library == "networkx" and weight is None:
        advice = f"G.to_undirected() or, to keep the weights, {advice}"
    sentences = [
        "This method has no form for directed graphs.",
        graph.asymmetry,
        f"Make it undirected with {advice}, which adds up the weights of opposite arcs.",
    ]
    return " ".join(filter(None, sentences))
