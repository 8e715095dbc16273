"""Refuse the demands that plainly cannot be met, before any search."""

import numpy as np

from ..graph import MAX_SIZE
from ..labels import NodeSets, find_components
from ..totals import Problem
from .constraints import ConflictError, Limits, fewest_communities, sum_by_label
from .pinning import Pins


def check_feasible(problem: Problem, limits: Limits, pins: Pins, apart: NodeSets) -> None:
    """Raise an error that names the cause if no partition can meet the limits."""
    level, (count, min_size, max_size) = problem.level, limits
    members, is_pinned = level.nodes["members"], level.nodes["pinned"] > 0
    if (largest := int(members.max(initial=0))) > max_size:
        nodes = pins.members_of(np.array([members.argmax()]))
        cause = "fixed nodes share a community in initial"
        cause = cause if pins.fixed[nodes].all() else "nodes must stay together"
        raise ConflictError(f"max_size is {max_size}, but {largest} {cause}: {{nodes}}.", nodes)
    if count is None:
        return
    refusal, n_pinned = f"n_communities is {count}, but", pins.n_pinned
    if count > len(members):
        joined = pins.members_of(np.flatnonzero(members > 1))
        together = ", counting those that stay together as one: {nodes}" if len(joined) else ""
        raise ConflictError(f"{refusal} there are only {len(members)} nodes{together}.", joined)
    if count < n_pinned:
        fixed = np.flatnonzero(pins.fixed)
        raise ConflictError(
            f"{refusal} the fixed nodes are in {n_pinned} communities, those of {{nodes}}.",
            fixed[np.unique(pins.node_map[fixed], return_index=True)[1]],
        )
    if count < (largest := int(apart.sizes().max(initial=0))):
        widest = int(apart.sizes().argmax())
        raise ConflictError(
            f"{refusal} apart needs {largest} to part the nodes {{nodes}}.",
            pins.members_of(apart.part(slice(widest, widest + 1)).members),
        )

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
    spare = np.bincount(components, np.minimum(members, min_size) - min_size * is_pinned)
    by_component = sum_by_label(level, components, "pinned") + np.maximum(spare, 0) // min_size
    if count > (most := int(np.maximum(by_component, 1).sum())):
        raise ValueError(f"{refusal} with min_size={min_size} there is room for at most {most}.")
