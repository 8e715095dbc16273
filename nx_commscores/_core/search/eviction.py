"""Bring communities that are too large down to size, by setting their weakest members alone."""

import numpy as np

from ..graph import Floats, Indices, Records
from ..labels import count_labels, isolate_nodes
from ..runtime.jit import kernel
from ..runtime.threads import ThreadPool
from ..totals import (
    Level,
    Objective,
    add_up_totals,
    empty_totals,
    inside_links,
    value_of,
    value_without,
)


def evict_weakest(
    objective: Objective, level: Level, labels: Indices, max_size: int, pool: ThreadPool
) -> Indices:
    """Return labels in which the members that gain the least have left until all fit."""
    links, totals = inside_links(level.graph, labels, pool), empty_totals(count_labels(labels))
    add_up_totals(level.nodes, labels, links, totals)
    excess = (totals["members"] - max_size).take(labels)
    nodes = np.flatnonzero((excess > 0) & (level.nodes["pinned"] == 0))
    gains = links[nodes]
    _fill_staying_gains(objective, level.nodes[nodes], totals[labels[nodes]], gains)
    nodes = nodes[np.lexsort((gains, labels[nodes]))]

    members, homes = level.nodes["members"][nodes], labels[nodes]
    gone = np.cumsum(members) - members  # before each node's turn
    leaves = np.zeros(len(labels), np.bool_)
    leaves[nodes] = gone - gone[np.searchsorted(homes, homes)] < excess[nodes]
    return isolate_nodes(labels, leaves)


@kernel
def _fill_staying_gains(
    objective: Objective, parts: Records, wholes: Records, links: Floats
) -> None:
    """Replace each link with what staying gains, for each unit of room that the node takes."""
    for node in range(len(links)):
        part, whole = parts[node], wholes[node]
        apart = value_without(objective, whole, part, links[node]) + value_of(objective, part)
        links[node] = (value_of(objective, whole) - apart) / part["members"]
