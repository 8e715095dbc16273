"""Read a graph as the simple network that this package's own functions work on."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from ..._core.graph import Network
from ..prepared.input_graph import InputGraph
from ..warn import warn
from .direction import with_direction
from .reading import convert
from .signs import without_negative_weights

_NEARLY_ALL = 0.8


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
