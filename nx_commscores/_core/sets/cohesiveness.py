"""Cohesiveness is the lowest conductance of a cut of the subgraph that a set induces."""

import numpy as np

from ..graph import Counts, CSRGraph, Floats, make_graph
from ..labels import NodeSets, connected_parts
from ..rows import arcs_of, weight_of
from ..runtime.jit import kernel
from ..spectral import leading_eigenvectors
from .induced import induced_union

EXACT_SIZE = 16  # the exact search tries 2**(size - 1) cuts


def cohesiveness(graph: CSRGraph, sets: NodeSets) -> Floats:
    union = induced_union(graph, sets)
    parts = connected_parts(union, sets.owners())
    values = np.zeros(sets.n_sets)
    for index in np.flatnonzero(sets.sizes() > 1):
        first, end = sets.offsets[index : index + 2]
        if parts[first:end].min() == parts[first:end].max():
            rows = union.indptr[first : end + 1]
            indices = union.indices[rows[0] : rows[-1]] - np.uint32(first)
            weights = union.weights[rows[0] : rows[-1]]
            values[index] = _lowest_conductance(make_graph(rows - rows[0], indices, weights))
    return values


def _lowest_conductance(graph: CSRGraph) -> float:
    n = graph.n_nodes
    if n <= EXACT_SIZE:
        steps = np.arange(1, 2 ** (n - 1))
        flips = np.log2(steps & -steps).astype(np.int64)  # a Gray code visits every subset
    else:
        vector = leading_eigenvectors(graph.to_scipy(), 2, np.random.default_rng(0))[:, 1]
        flips = np.argsort(vector / np.sqrt(graph.strengths()), kind="stable")[:-1]
    return _best_cut(graph, graph.strengths(), flips, np.full(n, -1))


@kernel
def _best_cut(graph: CSRGraph, strengths: Floats, flips: Counts, sides: Counts) -> float:
    """Move the given nodes across one at a time, and return the lowest conductance on the way."""
    best, cut, volume, total = 1.0, 0.0, 0.0, 0.0
    for node in range(len(strengths)):
        total += strengths[node]
    for position in range(len(flips)):
        node = flips[position]
        for arc in arcs_of(graph, node):
            cut += sides[node] * sides[graph.indices[arc]] * weight_of(graph, arc)
        sides[node] = -sides[node]
        volume += sides[node] * strengths[node]
        if 0 < volume < total:  # or else a side is lost in rounding
            best = min(best, max(cut, 0.0) / min(volume, total - volume))
    return best
