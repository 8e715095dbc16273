"""Define the limits on the number and sizes of communities, and the error for a conflict."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import MAX_SIZE, Counts, Indices
from ..labels import find_parents
from ..totals import Level


class Limits(NamedTuple):
    n_communities: int | None = None
    min_size: int = 1
    max_size: int = MAX_SIZE


NO_LIMITS = Limits()


class ConflictError(ValueError):
    """The message has `{nodes}` where the nodes' names belong, as the core knows no names."""

    def __init__(self, message: str, nodes: NDArray[Any]) -> None:
        super().__init__(message, nodes)
        self.message, self.nodes = message, nodes


def sum_by_label(level: Level, labels: Indices, field: str = "members", count: int = 0) -> Counts:
    """Return each label's number of original or of pinned nodes, for at least `count` labels."""
    return np.bincount(labels, level.nodes[field], count).astype(np.int64)


def count_undersized_nodes(level: Level, labels: Indices, limits: Limits) -> int:
    """Return how many of the original nodes are in communities below `min_size`."""
    if limits.min_size == 1:
        return 0
    sizes = sum_by_label(level, labels)
    return int(sizes[sizes < limits.min_size].sum())


def fewest_communities(level: Level, components: Indices, max_size: int) -> Counts:
    """Return how many communities each component needs, for `max_size` and its pinned nodes."""
    return np.maximum(
        -(-sum_by_label(level, components) // max_size), sum_by_label(level, components, "pinned")
    )


def minimum_sizes(level: Level, labels: Indices, components: Indices, min_size: int) -> Counts:
    """Return `min_size` for each community, or the size of its component if that is smaller."""
    homes = find_parents(components, labels)
    return np.minimum(sum_by_label(level, components), min_size).take(homes)
