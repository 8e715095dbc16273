"""Extend a partition of a dense weighted graph, such as a matrix of correlations.

There every node has many neighbours in every community, so counting them would let each community
grow until it had all nodes. Instead a node joins where its mean weight stands out among its
fellows'. That never holds for most of a community.
"""

import numpy as np

from ..graph import CSRGraph, Floats, Indices
from ..labels import NodeSets, group, singletons
from ..runtime.threads import ThreadPool
from ..sets.sides import find_sides
from .cover import make_cover

_DENSE = 1 / 4  # Correlations flood the communities from about this share of all pairs.
_MANY_NEIGHBOURS = 20  # With fewer, a graph is dense only for being small.
_STANDS_OUT = 3  # median absolute deviations, which are about two standard ones
_ROUNDING = 1e-9


def is_dense(graph: CSRGraph) -> bool:
    """Return whether many pairs have an edge. A bipartite graph's two sides are no fellows."""
    least_degree = max(_DENSE * graph.n_nodes, _MANY_NEIGHBOURS)
    return graph.n_arcs > graph.n_nodes * least_degree and find_sides(graph) is None


def extend_partition(
    graph: CSRGraph, homes: Indices, threshold: float, pool: ThreadPool
) -> NodeSets:
    """Return the extended communities, largest first, without those that lie inside another."""
    communities, means = group(homes), _find_mean_weights(graph, homes)
    groups = np.split(communities.members, communities.offsets[1:-1])
    inside = np.array([np.median(means[members, label]) for label, members in enumerate(groups)])
    overall, is_member = np.median(means, axis=0), np.zeros(means.shape, np.bool_)
    for members in groups:
        pool.checkpoint()
        own = means[members]
        # A node that is alone has no fellows to stand out from.
        usual = np.median(own, axis=0) if len(members) > 1 else overall
        noise = np.median(abs(own - usual), axis=0) if len(members) > 1 else 0
        # The tie must be a fair share of the node's best, and of what the members there have.
        best = np.maximum(own.max(axis=1, keepdims=True), inside)
        is_member[members] = own - usual >= threshold * (best - usual)
        is_member[members] &= own - usual > _STANDS_OUT * noise + _ROUNDING * best
    nodes, labels = np.nonzero(is_member & (communities.sizes() > 1))
    return make_cover(homes, nodes.astype(np.uint32), labels.astype(np.uint32))


def _find_mean_weights(graph: CSRGraph, homes: Indices) -> Floats:
    """Return each node's mean weight to the other members of each community."""
    from scipy.sparse import csr_array

    where = singletons(len(homes)).astype(np.int32), homes.astype(np.int32)
    members = csr_array((np.ones(len(homes)), where))
    others = np.bincount(homes) - members.toarray()
    return (graph.to_scipy() @ members).toarray() / np.maximum(others, 1)
