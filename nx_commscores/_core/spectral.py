"""Find the leading eigenvectors of a graph, and cluster by them as Ng, Jordan and Weiss do."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .graph import CSRGraph, Floats, Indices
from .labels import compact, singletons

_DENSE_NODES = 500  # Up to here, a dense solver is quick, and it always converges.


def leading_eigenvectors(adjacency: Any, count: int, rng: np.random.Generator) -> Floats:
    """Return the eigenvectors of the largest eigenvalues of D^-1/2 A D^-1/2, in falling order."""
    from scipy import linalg, sparse
    from scipy.sparse.linalg import lobpcg

    n = adjacency.shape[0]
    scale = sparse.diags_array(adjacency.sum(axis=1) ** -0.5)
    affinity = scale @ adjacency @ scale
    if n <= max(_DENSE_NODES, 10 * count):
        return linalg.eigh(affinity.toarray(), driver="evd")[1][:, : -count - 1 : -1]
    # A block method, because Lanczos misses the repeated eigenvalues of disconnected graphs.
    # It warns when it runs out of steps, but its vectors are then still good to cut by.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        values, vectors = lobpcg(affinity, rng.standard_normal((n, count)), tol=1e-6, maxiter=300)
    return vectors[:, np.argsort(-values)]


def spectral_partitions(
    graph: CSRGraph, counts: Sequence[int], rng: np.random.Generator
) -> Iterator[Indices]:
    """Yield a clustering for each count. Isolated nodes have no embedding, and stay alone."""
    from scipy.cluster.vq import kmeans, vq

    linked = np.flatnonzero(graph.degrees())
    adjacency = graph.to_scipy()[linked][:, linked]
    counts = sorted({min(count, len(linked)) for count in counts})
    vectors = leading_eigenvectors(adjacency, counts[-1], rng)
    for count in counts:
        lengths = np.linalg.norm(vectors[:, :count], axis=1, keepdims=True)
        points = vectors[:, :count] / np.maximum(lengths, 1e-12)
        centres, _ = kmeans(points, _orthogonal_rows(points, rng))
        labels = singletons(graph.n_nodes) + np.uint32(count)
        labels[linked] = vq(points, centres)[0]
        yield compact(labels)


def _orthogonal_rows(points: Floats, rng: np.random.Generator) -> Floats:
    """Return the authors' start for k-means: centres that are as near to orthogonal as can be."""
    chosen = [int(rng.integers(len(points)))]
    alignment = np.zeros(len(points))
    while len(chosen) < points.shape[1]:
        alignment = np.maximum(alignment, np.abs(points @ points[chosen[-1]]))
        alignment[chosen] = np.inf
        chosen.append(int(alignment.argmin()))
    return points[chosen]
