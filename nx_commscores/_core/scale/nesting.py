"""Work on nested partitions, which are listed coarsest first."""

from collections.abc import Iterator

import numpy as np

from ..graph import Counts, Flags, Indices
from ..labels import compact, count_labels


def _mark_new(levels: list[Indices]) -> Iterator[tuple[Indices, Flags]]:
    """Yield each level, and the nodes whose community the level before does not have."""
    sizes = np.full(len(levels[0]), len(levels[0]) + 1)  # of each node's community
    for labels in levels:
        sizes_before, sizes = sizes, np.bincount(labels).take(labels)
        yield labels, sizes < sizes_before


def align_by_depth(levels: list[Indices]) -> list[Indices]:
    """Return as few levels as hold the same communities: each is divided as early as it can be."""
    aligned: list[Indices] = []
    depths, first_label = np.full(len(levels[0]), -1), 0  # the depth of each node's community
    for labels, is_new in _mark_new(levels):
        depths += is_new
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
    ids, first_id, pieces = np.full(len(levels[0]), -1), 0, []  # the id of each node's community
    for level, (labels, is_new) in enumerate(_mark_new(levels)):
        nodes = np.flatnonzero(is_new)
        nodes = nodes[np.argsort(labels[nodes], kind="stable")]
        communities, parents = compact(labels[nodes]), ids[nodes]
        ids[nodes] = communities + first_id
        first_id += count_labels(communities)
        pieces.append(np.stack([nodes, np.full(len(nodes), level), ids[nodes], parents]))
    return np.concatenate(pieces, axis=1)
