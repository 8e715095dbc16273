"""Read the marks of a bipartite graph's sides, and lead its edges from one to the other."""

from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from ..._core.arcs import RawArcs
from ..._core.graph import Flags, as_indices
from ..._core.labels import offsets_from
from ..libraries import is_igraph
from ..prepared.input_graph import InputGraph
from .direction import with_direction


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
