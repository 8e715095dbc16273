"""Operations on nested partitions, which are listed coarsest first."""

import numpy as np

from ..graph import Counts, Indices
from ..labels import compact, count_labels


def find_parents(coarse: Indices, fine: Indices) -> Indices:
    """Return the coarse community in which each fine one lies."""
    parents = np.zeros(count_labels(fine), np.uint32)
    parents[fine] = coarse
    return parents


def align_by_depth(levels: list[Indices]) -> list[Indices]:
    """Return as few levels as hold the same communities: each is divided as early as it can be."""
    n, first_label = len(levels[0]), 0
    aligned: list[Indices] = []
    depths, sizes = np.full(n, -1), np.full(n, n + 1)  # of each node's community
    for labels in levels:
        sizes_before, sizes = sizes, np.bincount(labels).take(labels)
        depths += (is_new := sizes < sizes_before)
        if depths.max() == len(aligned):
            aligned.append((aligned[-1] if aligned else labels).copy())
        for depth, level in enumerate(aligned):
            np.copyto(level, labels + np.uint32(first_label), where=is_new & (depths <= depth))
        first_label += count_labels(labels)
    return list(map(compact, aligned))


def list_memberships(levels: list[Indices]) -> Counts:
    """Return four rows: the node, level, community and parent of each membership.

    Communities are numbered across the levels. One that equals its parent is left out.
    """
    n, first_id, pieces = len(levels[0]), 0, []
    ids, sizes = np.full(n, -1), np.full(n, n + 1)  # of each node's community
    for level, labels in enumerate(levels):
        sizes_before, sizes = sizes, np.bincount(labels).take(labels)
        nodes = np.flatnonzero(sizes < sizes_before)
        nodes = nodes[np.argsort(labels[nodes], kind="stable")]
        communities, parents = compact(labels[nodes]), ids[nodes]
        ids[nodes] = communities + first_id
        first_id += count_labels(communities)
        pieces.append(np.stack([nodes, np.full(len(nodes), level), ids[nodes], parents]))
    return np.concatenate(pieces, axis=1)
