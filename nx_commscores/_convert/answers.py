"""Results in the form that users of each library expect."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.graph import Indices
from .._core.labels import group, renumber
from .prepared import PreparedGraph


def as_partition(
    graph: PreparedGraph,
    labels: Indices,
    weight: Hashable | None = None,
    scores: Callable[[Indices], dict[str, float]] = lambda _: {},
) -> Any:
    """`scores` is called only for igraph, whose clusterings carry them."""
    labels, snapshot = renumber(labels, largest_first=True), graph._snapshot
    if snapshot.library == "networkx":
        return as_sets(graph, labels)
    if snapshot.library == "scipy":
        return labels.astype(np.int64)
    import igraph

    weights = None if weight is None else snapshot.igraph_weights
    return igraph.VertexClustering(
        snapshot.igraph,
        labels.tolist(),
        params=scores(labels),
        modularity_params={} if weights is None else {"weights": weights.tolist()},
    )


def as_sets(graph: PreparedGraph, labels: Indices) -> list[set[Any]]:
    """A set of nodes for each of the compact labels."""
    return graph._index.label_sets(group(labels))


def as_node_values(graph: PreparedGraph, values: NDArray[Any]) -> Any:
    if graph._snapshot.library == "networkx":
        return dict(zip(graph, values.tolist(), strict=True))
    return values.tolist() if graph._snapshot.library == "igraph" else values
