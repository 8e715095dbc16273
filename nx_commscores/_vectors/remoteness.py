"""Measure how far a point lies outside the clusters around it.

A point's *reach* is its mean distance to the nearest third of its neighbours. So a handful of
stray points cannot vouch for each other. Each cluster's own reaches say what is usual there.
"""

from typing import NamedTuple

import numpy as np

from .._core.graph import Counts, Floats
from .neighbours import Neighbours

_FAR_OUT = 3  # interquartile ranges above the upper quartile, by Tukey's rule
_LEAST_MARGIN = np.log(1.5)  # In a grid or in many dimensions, reaches hardly differ.
_TINY = np.finfo(float).tiny


class Fences(NamedTuple):
    """Hold each cluster's upper quartile of log reach, and the margin from there to its fence."""

    quartiles: Floats
    margins: Floats
    sizes: Floats


def _count_nearest(neighbours: Neighbours) -> int:
    return -(-neighbours.distances.shape[1] // 3)


def measure_log_reach(neighbours: Neighbours) -> Floats:
    """Return a finite value for each point, also if it has no neighbour or all are at its place."""
    nearest = neighbours.distances[:, : _count_nearest(neighbours)]
    counts = (known := np.isfinite(nearest)).sum(axis=1)
    reach = np.where(counts, nearest.sum(axis=1, where=known) / np.maximum(counts, 1), np.inf)
    return np.log(reach.clip(_TINY, np.finfo(float).max))


def fit_fences(neighbours: Neighbours, labels: Counts) -> Fences:
    reach, sizes = measure_log_reach(neighbours), np.bincount(labels)
    # A point whose neighbours are all at its place says nothing of the cluster's spread.
    counted = np.bincount(labels[reach > np.log(_TINY)], minlength=len(sizes)).clip(1)
    ranked, starts = reach[np.lexsort((reach, labels))], np.cumsum(sizes) - counted
    lower, median, upper = (ranked[starts + (counted - 1) * part // 4] for part in (1, 2, 3))
    upper = np.minimum(upper, median + 2 * (median - lower))  # Many strays would raise it.
    margins = np.maximum(_FAR_OUT * (upper - lower), _LEAST_MARGIN)
    margins *= 1 + _count_nearest(neighbours) / sizes  # A small cluster's quartiles are unsure.
    return Fences(upper, margins, sizes.astype(float))


def measure_remoteness(neighbours: Neighbours, labels: Counts, fences: Fences) -> Floats:
    """Return 0 for a usual point, and 1 for one at the fence of the nearest cluster.

    A cluster counts only if it is large enough to hold its members' reach, unless none is.
    """
    if not neighbours.points.size:
        return np.zeros(len(neighbours.points))
    known, around = np.isfinite(neighbours.distances), labels[neighbours.points]
    counts = known & (fences.sizes[around] > _count_nearest(neighbours))
    nearest = around[np.arange(len(around)), counts.argmax(axis=1)]
    excess = (measure_log_reach(neighbours) - fences.quartiles[nearest]).clip(0)
    return np.where(known[:, 0], excess / fences.margins[nearest], np.inf)
