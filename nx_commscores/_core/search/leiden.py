"""The Leiden algorithm of Traag, Waltman and van Eck: move, refine, contract the refined parts."""

from collections import deque
from collections.abc import Iterator
from itertools import count

import numpy as np

from ..graph import Indices
from ..labels import connected_parts, count_labels, singletons
from ..runtime.random import draw_salt
from ..totals import Level, community_totals, total_value
from .aggregation import aggregate
from .moving import ROUNDING
from .multilevel import Search
from .refinement import refine
from .sweeps import visiting_order


def leiden_levels(
    finest: Level, search: Search, start: Indices | None, theta: float, passes: int
) -> Iterator[Indices]:
    """The nested partitions of the last pass. None scores less than `start`.

    `theta` is in mean edge weights. With -1 passes, it goes on until one gains nothing.
    """
    graph, objective = finest.graph, search.objective
    mean_weight = float(graph.weights.mean()) if graph.weights.size else 1.0
    temperature = theta * objective.community_value(0.0, mean_weight, 0.0)
    floor = -np.inf
    if start is not None:
        totals = community_totals(finest, start, count_labels(start), search.team)
        floor = total_value(objective, totals)
        floor -= ROUNDING * abs(floor)
    labels, value = start, -np.inf
    for _ in count() if passes < 0 else range(passes - 1):
        level, labels = deque(_one_pass(finest, search, labels, temperature), maxlen=1).pop()
        before, value = value, total_value(objective, level.nodes)
        if passes < 0 and value <= before + ROUNDING * abs(value):
            yield labels
            return
    is_reached = False
    for level, holders in _one_pass(finest, search, labels, temperature):
        is_reached = is_reached or total_value(objective, level.nodes) >= floor
        if is_reached:
            yield holders
    if start is not None and not is_reached:  # it is in pieces, which gains at resolutions below 0
        yield start


def _one_pass(
    level: Level, search: Search, start: Indices | None, temperature: float
) -> Iterator[tuple[Level, Indices]]:
    """Each contracted level, and its node that holds each original one: a connected set."""
    assert search.rng is not None
    holders = singletons(level.graph.n_nodes)
    while True:
        n = level.graph.n_nodes
        communities, _ = search.improve(level, start)
        if count_labels(communities) == n:
            break
        order, salt = visiting_order(n, search.rng), draw_salt(search.rng)
        parts = refine(search.objective, level, communities, order, temperature, salt, search.team)
        if count_labels(parts) == n:  # no node would join another, so contract what we have
            parts = connected_parts(level.graph, communities)
            if count_labels(parts) == n:
                break
        level, holders = aggregate(level, parts, search.team), parts.take(holders)
        yield level, holders
        start = np.empty(level.graph.n_nodes, np.uint32)
        start[parts] = communities
    if n == len(holders):
        yield level, holders
