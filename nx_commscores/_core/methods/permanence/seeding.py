"""Make the seed communities that MaxPerm starts from."""

import numpy as np

from ...graph import CSRGraph, Floats, Indices
from ...labels import NO_LABEL
from ...rows import arcs_of
from ...runtime.jit import kernel
from ...runtime.threads import ThreadPool
from .state import make_state

SEEDINGS = ("high_degree", "pairwise", "high_cc")


def seed_communities(
    graph: CSRGraph, seeding: str, order: Indices, max_size: int, pool: ThreadPool
) -> Indices:
    """Let each node in turn claim its free neighbours, or one of them. Ties keep `order`."""
    if seeding != "pairwise":
        merit = graph.strengths() if seeding == "high_degree" else _clustering(graph, pool)
        order = order[np.argsort(-merit[order], kind="stable")]
    labels = np.full(graph.n_nodes, NO_LABEL)
    _claim_neighbours(graph, order, min(max_size, 2) if seeding == "pairwise" else max_size, labels)
    return labels


def _clustering(graph: CSRGraph, pool: ThreadPool) -> Floats:
    # In one community of all nodes, every triangle is inside.
    node_counts = make_state(graph, np.zeros(graph.n_nodes, np.uint32), pool).node_counts
    degrees = graph.strengths()
    return node_counts["triangles"] / np.maximum(degrees * (degrees - 1), 1)


@kernel
def _claim_neighbours(graph: CSRGraph, order: Indices, max_size: int, labels: Indices) -> None:
    for position in range(len(order)):
        node = order[position]
        if labels[node] != NO_LABEL:
            continue
        labels[node], size = node, 1
        for arc in arcs_of(graph, node):
            if size == max_size:
                break
            if labels[graph.indices[arc]] == NO_LABEL:
                labels[graph.indices[arc]] = node
                size += 1
