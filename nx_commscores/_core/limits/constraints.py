"""Define the limits on the number and sizes of communities, and check that they can be met."""

from typing import NamedTuple

import numpy as np

from ..graph import MAX_SIZE, Counts, Indices
from ..labels import find_components, find_parents
from ..totals import Level, Problem


class Limits(NamedTuple):
    n_communities: int | None = None
    min_size: int = 1
    max_size: int = MAX_SIZE


NO_LIMITS = Limits()


def sum_by_label(level: Level, labels: Indices, field: str = "members", count: int = 0) -> Counts:
    """Return each label's number of original or of pinned nodes, for at least `count` labels."""
    return np.bincount(labels, level.nodes[field], count).astype(np.int64)


def fewest_communities(level: Level, components: Indices, max_size: int) -> Counts:
    """Return how many communities each component needs, for `max_size` and its pinned nodes."""
    return np.maximum(
        -(-sum_by_label(level, components) // max_size), sum_by_label(level, components, "pinned")
    )


def minimum_sizes(level: Level, labels: Indices, components: Indices, min_size: int) -> Counts:
    """Return `min_size` for each community, or the size of its component if that is smaller."""
    return np.minimum(sum_by_label(level, components), min_size).take(
        find_parents(components, labels)
    )


def check_feasible(problem: Problem, limits: Limits) -> None:
    """Raise an error that names the cause if no partition can meet the limits."""
    level, (count, min_size, max_size) = problem.level, limits
    members, is_pinned = level.nodes["members"], level.nodes["pinned"] > 0
    if (largest := int(members.max(initial=0))) > max_size:
        raise ValueError(
            f"max_size is {max_size}, but {largest} fixed nodes share a community in initial."
        )
    if count is None:
        return
    refusal, n_pinned = f"n_communities is {count}, but", int(is_pinned.sum())
    if count > len(members):
        together = ", counting fixed nodes that stay together as one" if n_pinned else ""
        raise ValueError(f"{refusal} there are only {len(members)} nodes{together}.")
    if count < n_pinned:
        raise ValueError(f"{refusal} the fixed nodes are in {n_pinned} communities.")

    components = find_components(level.graph)
    if problem.is_signed and level.graph.n_arcs:  # Its communities may span components.
        components[:] = 0
    if count < (fewest := fewest_communities(level, components, MAX_SIZE).sum()):
        cause = "connected components (an isolated node is one)"
        if n_pinned:
            cause = "fixed communities and connected components without a fixed node"
        raise ValueError(f"{refusal} the graph has {fewest} {cause}, and each needs its own.")
    if count < (fewest := fewest_communities(level, components, max_size).sum()):
        raise ValueError(f"{refusal} with max_size={max_size} it takes at least {fewest}.")

    # A pinned node takes the free ones that it lacks. The rest can found communities.
    spare = np.bincount(components, np.where(is_pinned, np.minimum(members - min_size, 0), 1))
    by_component = sum_by_label(level, components, "pinned") + np.maximum(spare, 0) // min_size
    if count > (most := int(np.maximum(by_component, 1).sum())):
        raise ValueError(f"{refusal} with min_size={min_size} there is room for at most {most}.")
