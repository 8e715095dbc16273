"""Read a graph that has negative weights."""

from dataclasses import replace

import numpy as np

from ..prepared.input_graph import InputGraph
from .direction import add_up_repeats, with_direction
from .weights import WeightReport


def without_negative_weights(graph: InputGraph) -> InputGraph:
    """Return the undirected graph in which a negative weight has become 0.

    The weights between two nodes add up first, as they have already in an edge list.
    """
    graph = add_up_repeats(with_direction(graph, False), is_weighted=True)
    assert graph.arcs.weights is not None
    by_edge = graph.igraph_weights
    return replace(
        graph,
        arcs=replace(graph.arcs, weights=np.maximum(graph.arcs.weights, 0)),
        igraph_weights=None if by_edge is None else np.maximum(by_edge, 0),
        report=WeightReport(found=True, integral=graph.report.integral),
    )
