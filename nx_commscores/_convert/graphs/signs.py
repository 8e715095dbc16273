"""Read a graph that has negative weights."""

from dataclasses import replace

import numpy as np

from ...exceptions import IgnoredWeightsWarning
from ..prepared.input_graph import InputGraph
from ..rules import Negative, Rules
from ..warn import warn
from .direction import add_up_repeats
from .weights import WeightReport


def apply_sign_rule(graph: InputGraph, rules: Rules) -> InputGraph:
    """Return a graph that keeps its negative weights only if the rules keep or refuse them."""
    if rules.negative is Negative.KEPT or refuses_signs(graph, rules):
        return graph
    if rules.negative is Negative.NO_EDGE_WITH_WARNING:
        warn(
            "The graph has negative weights, which this call reads as no edge, as "
            "find_communities does. Pass metric='signed' to count them against a community.",
            IgnoredWeightsWarning,
        )
    return _without_negative_weights(graph)


def refuses_signs(graph: InputGraph, rules: Rules) -> bool:
    """Return whether a negative weight is an error. One on a loop that is ignored is none."""
    arcs = graph.arcs
    if rules.negative is not Negative.REFUSED or not graph.report.signed:
        return False
    assert arcs.weights is not None
    return rules.counts_loops or bool((arcs.sources() != arcs.indices)[arcs.weights < 0].any())


def _without_negative_weights(graph: InputGraph) -> InputGraph:
    """Make each negative weight 0. Repeats add up first, as they have already in an edge list."""
    graph = add_up_repeats(graph, is_weighted=True)
    assert graph.arcs.weights is not None
    by_edge = graph.igraph_weights
    return replace(
        graph,
        arcs=replace(graph.arcs, weights=np.maximum(graph.arcs.weights, 0)),
        igraph_weights=None if by_edge is None else np.maximum(by_edge, 0),
        report=WeightReport(found=True, integral=graph.report.integral),
    )
