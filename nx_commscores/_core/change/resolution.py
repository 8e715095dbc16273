"""Tell at which resolution a partition was found, on a graph that may have changed since.

A search leaves no two communities whose merge would pay. So the resolution is at least the highest
at which one does, and on most graphs it is close to that.
"""

import numpy as np

from ..graph import Flags, Indices
from ..labels import NO_LABEL, find_parents, rows_of
from .anchored import Anchored
from .matching import match_communities

_OUTLIERS = 0.01  # So many of the nodes may lie in communities that a few new edges would merge.
_BLURRED = 0.15  # A border is gone if this share of both sides' nodes would cross it.


def lowest_resolution(anchored: Anchored, is_blurred: Flags | None = None) -> float:
    """Return the lowest resolution at which hardly any community would join a larger one.

    A merge of two previous communities that are both flagged as blurred does not count.
    """
    graph, totals = anchored.communities
    labels, volumes = find_parents(anchored.previous, anchored.start), totals["volume"]
    ones, others = rows_of(graph.indptr), graph.indices
    is_pair = (volumes[ones] <= volumes[others]) & (labels[ones] != NO_LABEL)
    is_pair &= labels[others] != NO_LABEL
    ones, others, weights = ones[is_pair], others[is_pair], graph.weights[is_pair]
    resolutions = weights / volumes[ones] * (volumes.sum() / volumes[others]) / 2
    if is_blurred is not None:
        resolutions[is_blurred[labels[ones]] & is_blurred[labels[others]]] = 0
    sizes = np.bincount(anchored.previous[anchored.is_known])
    highest = np.zeros(len(sizes))  # by community: the resolution below which a merge pays
    np.maximum.at(highest, labels[ones], resolutions)
    order = np.argsort(-highest)
    return float(highest[order[np.cumsum(sizes[order]).searchsorted(_OUTLIERS * sizes.sum())]])


def find_blurred(anchored: Anchored, moved: Indices) -> Flags:
    """Return which previous communities trade many nodes with another, in the moves that were made.

    Those two have really merged, so they say nothing about the resolution.
    """
    previous, labels = anchored.previous, match_communities(moved, anchored.previous).take(moved)
    sizes = np.bincount(previous[anchored.is_known])
    crosses = anchored.is_known & (labels != NO_LABEL) & (labels != previous)
    low, high = np.sort([previous[crosses], labels[crosses]], axis=0).astype(np.int64)
    keys, counts = np.unique(low * len(sizes) + high, return_counts=True)
    pairs = np.array(np.divmod(keys, len(sizes)))
    is_blurred = np.zeros(len(sizes), np.bool_)
    is_blurred[pairs[:, counts >= _BLURRED * sizes[pairs].sum(axis=0)]] = True
    return is_blurred
