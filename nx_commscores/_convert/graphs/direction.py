"""Read a directed graph as undirected, and the reverse. A bipartite one leads from side to side."""

from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from ..._core.arcs import RawArcs, check_size
from ..._core.graph import Flags, as_indices
from ..._core.labels import offsets_from
from ..libraries import is_igraph
from ..prepared.input_graph import InputGraph, add_up_repeats, place_edges
from ..prepared.weights import Weights


def with_direction(graph: InputGraph, directed: bool) -> InputGraph:
    arcs = graph.arcs
    if directed == arcs.directed:
        return graph
    if directed:
        check_size(arcs.n_nodes, len(arcs.indices), directed=True)
        return replace(graph, arcs=replace(arcs, directed=True))
    ends = np.column_stack([arcs.sources(), arcs.indices])
    weights = Weights(arcs.weights, graph.integers, graph.report)
    arcs, integers = place_edges(arcs.n_nodes, ends, weights, directed=False)
    both_ways = replace(graph, arcs=arcs, integers=integers, asymmetry=None)
    return both_ways if graph.multigraph else add_up_repeats(both_ways, graph.weight is not None)


def read_side_marks(G: Any) -> Flags | None:
    """Return which nodes are of the second side, if all are marked as NetworkX or igraph do it."""
    if isinstance(G, nx.Graph):
        marks = [side for _, side in G.nodes(data="bipartite")]
    elif is_igraph(G) and "type" in G.vs.attributes():
        marks = G.vs["type"]
    else:
        return None
    are_flags = all(isinstance(mark, Real | np.bool_) and mark in (0, 1) for mark in marks)
    return np.array(marks, np.bool_) if are_flags else None


def make_directed(G: Any, graph: InputGraph) -> InputGraph:
    """Return an arc for each edge if all lie between known sides, and otherwise two arcs.

    `graph` is undirected, and what `G` was converted to.
    """
    arcs, is_second = graph.arcs, read_side_marks(G if graph.igraph is None else graph.igraph)
    if graph.sides is not None:
        is_second = np.arange(len(graph)) >= graph.sides.sizes[0]
    if is_second is None or (is_second[arcs.sources()] == is_second[arcs.indices]).any():
        return with_direction(graph, True)
    is_kept = is_second[arcs.indices]
    indptr = as_indices(offsets_from(is_kept).take(arcs.indptr))
    weights = None if arcs.weights is None else arcs.weights[is_kept]
    return replace(
        graph,
        arcs=RawArcs(indptr, as_indices(arcs.indices[is_kept]), weights, True),
        integers=None if graph.integers is None else graph.integers[is_kept],
        igraph=None if graph.igraph is None else _direct_igraph(graph.igraph, is_second),
    )


def _direct_igraph(g: Any, is_second: Flags) -> Any:
    """Return a directed copy, so that a clustering's own `modularity` is Barber's too."""
    directed = g.copy()
    directed.to_directed("arbitrary")
    sources = np.array(directed.get_edgelist(), np.int64).reshape(-1, 2)[:, 0]
    directed.reverse_edges(np.flatnonzero(is_second[sources]).tolist())
    return directed
