"""Read a directed graph as undirected, and the reverse."""

from dataclasses import replace

import numpy as np

from ..._core.arcs import RawArcs, check_size
from ..._core.graph import Floats, as_indices
from ..prepared.input_graph import InputGraph, place_edges
from .weights import Weights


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


def add_up_repeats(graph: InputGraph, is_weighted: bool) -> InputGraph:
    """Merge repeated arcs. Their weights add up, and without weights they count once."""
    arcs, report, integers = graph.arcs, graph.report, graph.integers
    if not arcs.has_repeats:
        return graph
    is_first = np.concatenate([[True], arcs.indices[1:] != arcs.indices[:-1], [True]])
    is_first[arcs.indptr] = True
    is_first, sums = is_first[:-1], None
    if is_weighted:
        weights = np.ones(len(is_first)) if arcs.weights is None else arcs.weights
        with np.errstate(over="ignore"):
            sums = np.add.reduceat(weights, np.flatnonzero(is_first))
        report = replace(report, found=True)
        check_sums(sums)
    if integers is not None:
        integers = np.add.reduceat(integers, np.flatnonzero(is_first))
    indptr = as_indices(arcs.indptr - np.flatnonzero(~is_first).searchsorted(arcs.indptr))
    arcs = RawArcs(indptr, as_indices(arcs.indices[is_first]), sums, arcs.directed)
    return replace(graph, arcs=arcs, integers=integers, report=report)


def check_sums(sums: Floats) -> None:
    if not np.isfinite(sums).all():
        raise ValueError("The weights between two nodes add up to more than a float holds.")
