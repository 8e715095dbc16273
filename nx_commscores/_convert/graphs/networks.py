"""Read a graph as the simple network that this package's own functions work on."""

from collections.abc import Hashable
from typing import Any, Literal

import networkx as nx

from ..._core.graph import SimpleNetwork
from ...exceptions import IgnoredWeightsWarning
from ..prepared.input_graph import InputGraph
from ..warn import warn
from .direction import with_direction
from .full_matrices import is_full_matrix
from .reading import convert
from .signs import without_negative_weights
from .weight_choice import choose_weight

IfDirected = Literal["raise", "keep", "symmetrise"]


def read_network(
    G: Any,
    weight: Hashable | None,
    if_directed: IfDirected = "raise",
    *,
    drop_negative: bool = False,
    may_be_absent: bool = False,
) -> tuple[InputGraph, SimpleNetwork, Hashable | None]:
    """Return the converted graph, its network without loops or repeats, and the weight in use."""
    G, weight = choose_weight(G, weight, may_be_absent=may_be_absent)
    return *to_network(convert(G, weight), weight, if_directed, drop_negative=drop_negative), weight


def to_network(
    graph: InputGraph, weight: Hashable | None, if_directed: IfDirected, *, drop_negative: bool
) -> tuple[InputGraph, SimpleNetwork]:
    """Return the graph as it is read, and its network."""
    if if_directed == "raise":
        require_undirected(graph, weight)
    graph.check_weight(weight, signed_ok=drop_negative)
    if weight is not None and graph.report.signed:
        graph = without_negative_weights(graph)
    if if_directed == "symmetrise":
        graph = with_direction(graph, False)
    return graph, graph.network(weight)


def read_unweighted(G: Any) -> tuple[InputGraph, SimpleNetwork]:
    """Return the graph and its network, for the functions that have no `weight`."""
    graph, network, _ = read_network(G, None)
    warn_if_dense_and_weighted(graph)
    return graph, network


def warn_if_dense_and_weighted(graph: InputGraph) -> None:
    """Warn that weights are ignored, if the graph is so dense that it has no other structure."""
    if graph.library in ("numpy", "pandas", "polars") and is_full_matrix(graph):
        warn(
            "This function ignores edge weights, but nearly every pair of nodes is linked, so "
            "without them the graph has no structure. Keep only the strongest links.",
            IgnoredWeightsWarning,
        )


def require_undirected(graph: InputGraph, weight: Hashable | None) -> None:
    if not graph.directed:
        return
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
    raise nx.NetworkXNotImplemented(" ".join(filter(None, sentences)))
