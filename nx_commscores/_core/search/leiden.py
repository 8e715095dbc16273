"""The Leiden algorithm of Traag, Waltman and van Eck: move, refine, contract the refined parts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..graph import Graph, Indices
from ..labels import connected_parts, count_labels, singletons
from ..random import draw_salt
from ..sweeps import visiting_order
from ..totals import Level
from .aggregation import aggregate
from .multilevel import Search
from .refinement import refine

_PASSES = 2


class Stage(NamedTuple):
    """A partition of one level's graph, and the node there that holds each original node."""

    graph: Graph
    communities: Indices
    holders: Indices

    def labels(self) -> Indices:
        """For the original nodes. A level's nodes are connected sets, so these are too."""
        return connected_parts(self.graph, self.communities).take(self.holders)


def leiden_stages(
    finest: Level, search: Search, start: Indices | None, theta: float
) -> Iterator[Stage]:
    """The first stage, and each later one that gains. `theta` is in mean edge weights."""
    graph = finest.graph
    mean_weight = float(graph.weights.mean()) if graph.weights.size else 1.0
    temperature = theta * search.objective.community_value(0.0, mean_weight, 0.0)
    is_first = True
    for _ in range(_PASSES):
        for stage, gain in _one_pass(finest, search, start, temperature):
            if gain > 0 or is_first:
                yield stage
            is_first = False
        start = stage.communities.take(stage.holders)


def _one_pass(
    level: Level, search: Search, start: Indices | None, temperature: float
) -> Iterator[tuple[Stage, float]]:
    assert search.rng is not None
    holders = singletons(level.graph.n_nodes)
    while True:
        n = level.graph.n_nodes
        communities, gain = search.improve(level, start)
        yield Stage(level.graph, communities, holders), gain
        if count_labels(communities) == n:
            return
        order, salt = visiting_order(n, search.rng), draw_salt(search.rng)
        parts = refine(search.objective, level, communities, order, temperature, salt, search.team)
        if count_labels(parts) == n:  # no node would join another, so contract what we have
            parts = connected_parts(level.graph, communities)
            if count_labels(parts) == n:
                return
        level, holders = aggregate(level, parts, search.team), parts.take(holders)
        start = np.empty(level.graph.n_nodes, np.uint32)
        start[parts] = communities
