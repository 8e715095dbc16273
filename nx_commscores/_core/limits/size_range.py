"""Meet `min_size` for the small communities that no neighbour has room to absorb."""

from functools import partial

import numpy as np

from ..graph import Flags, Indices
from ..labels import compact, count_labels, find_components, find_parents, places_in
from ..runtime.threads import ThreadPool
from ..totals import Level
from .balancing import Bounds, force_sizes, smallest_by_component
from .constraints import (
    Limits,
    count_undersized_nodes,
    fewest_communities,
    minimum_sizes,
    sum_by_label,
)
from .transfers import count_retries, transfer_nodes

_MAX_RETRIES = 4  # Each is two whole passes of transfers.


def fit_size_range(
    level: Level, labels: Indices, limits: Limits, rng: np.random.Generator, pool: ThreadPool
) -> Indices:
    """Dissolve some of the small communities, and let the others grow at their neighbours' cost.

    Communities stay connected and within `max_size`. Hubs with many leaves can rule `min_size` out.
    So a pass, which always costs some score, is kept only if it mends half of what is left.
    """
    if not count_undersized_nodes(level, labels, limits):
        return labels
    components = find_components(level.graph)
    find_floors = partial(minimum_sizes, level, components=components, min_size=limits.min_size)

    def count_misplaced(labels: Indices) -> int:
        sizes = sum_by_label(level, labels)
        return int(sizes[sizes < find_floors(labels)].sum())

    # The first pass dissolves only those that are nearer to nothing than to the minimum.
    best, dissolves_below = labels, limits.min_size / 2
    retries = min(count_retries(level), _MAX_RETRIES)
    while retries >= 0 and (misplaced := count_misplaced(best)):
        is_dissolved = _choose_dissolved(level, labels, components, limits, dissolves_below)
        bounds = np.where(is_dissolved, 0, limits.max_size)
        labels = compact(transfer_nodes(level, labels, bounds, rng, pool))
        labels = compact(transfer_nodes(level, labels, find_floors(labels), rng, pool))
        if 2 * count_misplaced(labels) <= misplaced:
            best = labels
        else:
            retries -= 1
        dissolves_below = limits.min_size
    return best


def fit_without_borders(level: Level, labels: Indices, limits: Limits, pool: ThreadPool) -> Indices:
    """Meet the sizes and any count, for communities that need not be connected.

    The smallest communities are dissolved, and the most loosely attached nodes go where they fit.
    """
    sizes, pins = (sum_by_label(level, labels, field) for field in ("members", "pinned"))
    total, count = int(sizes.sum()), limits.n_communities
    if count in (None, len(sizes)) and not count_undersized_nodes(level, labels, limits):
        return labels
    if count is None:
        count = min(int(np.count_nonzero(2 * sizes >= limits.min_size)), total // limits.min_size)
        count = max(count, -(-total // limits.max_size), int(np.count_nonzero(pins)))
    ranks = places_in(np.lexsort((-sizes, -pins)))
    kept = np.where(ranks < count, ranks, np.uint32(0)).take(labels)
    bounds = Bounds(np.full(count_labels(kept), limits.min_size), limits.max_size)
    return force_sizes(level, kept, bounds, pool)


def _choose_dissolved(
    level: Level, labels: Indices, components: Indices, limits: Limits, below: float
) -> Flags:
    """Flag the smallest communities, so that each component keeps a number that can fit."""
    sizes, homes = sum_by_label(level, labels), find_parents(components, labels)
    counts = np.bincount(homes)
    at_least = counts - sum_by_label(level, components) // limits.min_size
    at_most = counts - fewest_communities(level, components, limits.max_size)
    wanted = np.minimum(np.maximum(np.bincount(homes, sizes < below), at_least), at_most)
    chosen = smallest_by_component(level, labels, homes, wanted)
    return np.isin(np.arange(len(sizes)), chosen) & (sizes < limits.min_size)
