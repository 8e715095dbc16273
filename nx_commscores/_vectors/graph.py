"""Turn nearest neighbours into a weighted graph, and link its parts where limits demand it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from .._core.graph import Counts, Floats
from .neighbours import Neighbours

_RATES = 1e-2, 1e6  # the bounds of a weight's decay, in units of a row's range of distances
_BISECTIONS = 14


def weigh_neighbours(distances: Floats) -> Floats:
    """Return UMAP's weights (McInnes, Healy and Melville 2018).

    They fall exponentially from 1 for the nearest, at the rate at which those of k neighbours add
    up to log2(k + 1).
    """
    known = np.isfinite(distances)
    gaps = np.subtract(distances, distances[:, :1], out=np.zeros(distances.shape), where=known)
    widest = gaps.max(axis=1, keepdims=True, initial=0)
    gaps = np.where(known, gaps / np.where(widest > 0, widest, 1), np.inf).astype(np.float32)
    target = np.log2(known.sum(axis=1, keepdims=True) + 1)
    low, high = (np.full(target.shape, rate, np.float32) for rate in _RATES)
    for _ in range(_BISECTIONS):
        rate = np.sqrt(low * high)
        weights = np.exp(-rate * gaps)
        is_slow = weights.sum(axis=1, keepdims=True) > target
        low, high = np.where(is_slow, rate, low), np.where(is_slow, high, rate)
    return weights.astype(np.float64)


def build_graph(neighbours: Neighbours) -> Any:
    """Return the symmetric matrix in which an edge is as sure as either of its ends makes it."""
    arcs = _as_matrix(neighbours, weigh_neighbours(neighbours.distances))
    return arcs + arcs.T - arcs.multiply(arcs.T)


def _as_matrix(neighbours: Neighbours, values: Floats) -> Any:
    kept = np.isfinite(neighbours.distances) & (values > 0)
    places = np.nonzero(kept)[0].astype(np.int32), neighbours.points[kept].astype(np.int32)
    return csr_array((values[kept], places), shape=(len(values), len(values)))


def add_edges(graph: Any, sources: Counts, targets: Counts) -> Any:
    edges = csr_array((np.ones(len(sources)), (sources, targets)), shape=graph.shape)
    return graph.maximum(edges.maximum(edges.T))


def link_parts(
    graph: Any,
    count: int | None,
    min_size: int,
    find_among: Callable[[Counts], Neighbours],
) -> Any:
    """Link the nearest connected parts, until none is too small and there are at most `count`.

    A community is connected, so without this no search could meet those limits. Each part's node
    of the highest degree stands for it.
    """
    while True:
        n_parts, parts = connected_components(graph, directed=False)
        is_small, surplus = np.bincount(parts) < min_size, n_parts - (count or n_parts)
        if n_parts == 1 or not (is_small.any() or surplus > 0):
            return graph
        by_degree = np.argsort(-np.diff(graph.indptr), kind="stable")
        nodes = by_degree[np.unique(parts[by_degree], return_index=True)[1]]
        near = find_among(nodes)
        if is_small.any():
            sources = np.flatnonzero(is_small & np.isfinite(near.distances[:, 0]))
            targets = near.points[sources, 0]
        else:
            lengths = near.distances + np.finfo(float).tiny  # A length of 0 would be no edge.
            tree = minimum_spanning_tree(_as_matrix(near, lengths)).tocoo()
            shortest = np.argsort(tree.data, kind="stable")[:surplus]
            sources, targets = tree.row[shortest], tree.col[shortest]
        if not len(sources):  # Sparse distances need not say how far the parts are apart.
            return graph
        graph = add_edges(graph, nodes[sources], nodes[targets])
