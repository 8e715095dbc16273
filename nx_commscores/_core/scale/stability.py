"""Measure how well each community of one partition is found again in others."""

from collections.abc import Sequence

import numpy as np

from ..graph import Counts, Floats, Indices
from ..labels import NodeSets, group
from ..runtime.jit import kernel


def community_stability(labels: Indices, others: Sequence[Indices]) -> Floats:
    """Return each community's mean Jaccard index with its best match in the other partitions.

    This is Hennig's measure, but for one node of each match, which is not counted: any two
    partitions share that much, and pairs of nodes would look stable by chance.
    """
    communities = group(labels)
    sums = np.zeros(communities.n_sets)
    for other in others:
        sizes = np.bincount(other)
        _add_best_matches(communities, other, sizes, np.zeros_like(sizes), sums)
    return sums / len(others)


@kernel
def _add_best_matches(
    communities: NodeSets, other: Indices, sizes: Counts, shared: Counts, sums: Floats
) -> None:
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
