"""Measure how well each community of one partition is found again in others."""

from collections.abc import Sequence

import numpy as np

from ..graph import Counts, Floats, Indices
from ..labels import NodeSets, count_labels, group
from ..runtime.jit import kernel
from .subgraphs import Subgraphs

MIN_STABILITY = 0.6  # Random graphs stay below this stability, and most real ones are above it.
_EVEN = 3  # From this evenness on, the power of stability grows as its square.
_MAX_POWER = 16


def community_stability(labels: Indices, others: Sequence[Indices]) -> Floats:
    """Return each community's mean Jaccard index with its best match in the other partitions.

    This is Hennig's measure, but for one node of each match, which is not counted: any two
    partitions share that much, and pairs of nodes would look stable by chance.
    """
    communities = group(labels)
    sums = np.zeros(communities.n_sets)
    for other in others:
        sizes, shared = np.zeros((2, count_labels(other)), np.int64)
        _add_best_matches(communities, other, sizes, shared, sums)
    return sums / len(others)


def evenness(subgraphs: Subgraphs) -> Floats:
    """Return each subgraph's mean weighted degree, over the standard deviation of those."""
    relative = subgraphs.strengths * (subgraphs.sizes / subgraphs.volumes).take(subgraphs.owners)
    variances = subgraphs.add_up((relative - 1) ** 2) / subgraphs.sizes
    return np.maximum(variances, _MAX_POWER**-2) ** -0.5


def stability_powers(subgraphs: Subgraphs, n_searches: int) -> Floats:
    """Return the power to raise stability to, which grows with the evenness of the degrees.

    Among nearest neighbours, even a cloud without groups can be cut fairly stably. Among hubs, real
    communities are often no more stable. A high power magnifies luck too, so few searches bound it.
    """
    even = evenness(subgraphs)
    return np.minimum(np.maximum(even, even**2 / _EVEN), min(n_searches**2 / 2, _MAX_POWER))


def node_agreement(labels: Indices, others: Sequence[Indices]) -> Floats:
    """Return the share of the other partitions in which a node stays with most of its community."""
    communities, counts = group(labels), np.zeros(len(labels))
    for other in others:
        _count_majorities(communities, other, np.zeros(count_labels(other), np.int64), counts)
    return counts / len(others)


@kernel
def _count_majorities(
    communities: NodeSets, other: Indices, shared: Counts, counts: Floats
) -> None:
    for community in range(len(communities.offsets) - 1):
        start, stop = communities.offsets[community], communities.offsets[community + 1]
        largest = 0
        for position in range(start, stop):
            match = other[communities.members[position]]
            shared[match] += 1
            largest = max(largest, shared[match])
        for position in range(start, stop):
            node = communities.members[position]
            counts[node] += shared[other[node]] == largest > 1
        for position in range(start, stop):
            shared[other[communities.members[position]]] = 0


@kernel
def _add_best_matches(
    communities: NodeSets, other: Indices, sizes: Counts, shared: Counts, sums: Floats
) -> None:
    for node in range(len(other)):
        sizes[other[node]] += 1
    for community in range(len(sums)):
        start, stop = communities.offsets[community], communities.offsets[community + 1]
        for position in range(start, stop):
            shared[other[communities.members[position]]] += 1
        best = 0.0
        for position in range(start, stop):
            match = other[communities.members[position]]
            if shared[match] > 1:
                union = stop - start + sizes[match] - shared[match]
                best = max(best, (shared[match] - 1) / (union - 1))
            shared[match] = 0
        sums[community] += best
