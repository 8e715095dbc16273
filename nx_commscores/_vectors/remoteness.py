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
_CLOSENESS_AT_FENCE = 0.25
_TINY = np.finfo(float).tiny


class Fences(NamedTuple):
    """Hold each cluster's upper quartile of log reach, and the margin from there to its fence."""

    quartiles: Floats
    margins: Floats


def measure_log_reach(neighbours: Neighbours) -> Floats:
    """Return a finite value for each point, also if it has no neighbour or all are at its place."""
    nearest = neighbours.distances[:, : -(-neighbours.distances.shape[1] // 3)]
    counts = (known := np.isfinite(nearest)).sum(axis=1)
    reach = np.where(counts, nearest.sum(axis=1, where=known) / np.maximum(counts, 1), np.inf)
    return np.log(reach.clip(_TINY, np.finfo(float).max))


def fit_fences(neighbours: Neighbours, labels: Counts) -> Fences:
    reach, sizes = measure_log_reach(neighbours), np.bincount(labels)
    # A point whose neighbours are all at its place says nothing of the cluster's spread.
    counted = np.bincount(labels[reach > np.log(_TINY)], minlength=len(sizes)).clip(1)
    ranked, starts = reach[np.lexsort((reach, labels))], np.cumsum(sizes) - counted
    lower, upper = (ranked[starts + (counted - 1) * quarter // 4] for quarter in (1, 3))
    return Fences(upper, np.maximum(_FAR_OUT * (upper - lower), _LEAST_MARGIN))


def measure_remoteness(neighbours: Neighbours, labels: Counts, fences: Fences) -> Floats:
    """Return 0 for a usual point and 1 for one at the fence, by the median neighbour's cluster."""
    if not neighbours.points.size:
        return np.zeros(len(neighbours.points))
    known = np.isfinite(neighbours.distances)
    around = labels[np.where(known, neighbours.points, neighbours.points[:, :1])]
    excess = measure_log_reach(neighbours)[:, None] - fences.quartiles[around]
    return np.where(known[:, 0], np.median(excess / fences.margins[around], axis=1).clip(0), np.inf)


def as_closeness(remoteness: Floats) -> Floats:
    return _CLOSENESS_AT_FENCE ** np.square(remoteness)
