"""Meet size limits with a given number of communities, by passing nodes across their borders.

Unlike `transfers.py`, it may break communities and then mend them, which scores far higher among
hubs. On a star no connected answer exists, so the last resort moves nodes wherever they fit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Counts, CSRGraph, Flags, Indices, sparse_matrix
from ..labels import (
    NO_LABEL,
    connected_parts,
    count_labels,
    find_components,
    find_parents,
    offsets_from,
    rows_of,
)
from ..runtime.threads import ThreadPool
from ..totals import Level, inside_links
from .constraints import Limits, minimum_sizes, sum_by_label

_REPAIRS = 8  # rounds of shifting nodes and then mending the communities that this broke
_PATIENCE = 10  # shifts that may bring no progress, beyond those that a node needs to arrive


class Bounds(NamedTuple):
    low: Counts  # by label
    high: int

    def faults(self, sizes: Counts) -> tuple[Counts, Counts]:
        """Return the nodes that each community has too many, and too few."""
        return np.maximum(sizes - self.high, 0), np.maximum(self.low - sizes, 0)


def balance(level: Level, labels: Indices, limits: Limits, pool: ThreadPool) -> Indices:
    """Return as many communities within the size limits, connected if a way to that is found."""
    labels = reconnect(level, labels)
    sizes = sum_by_label(level, labels)
    if limits.min_size <= sizes.min() and sizes.max() <= limits.max_size:
        return labels
    low = minimum_sizes(level, labels, find_components(level.graph), limits.min_size)
    bounds = Bounds(low, limits.max_size)
    for _ in range(_REPAIRS):
        shifted = _shift_borders(level, labels, bounds, pool)
        before, labels = labels, reconnect(level, shifted)
        if not np.any(bounds.faults(sum_by_label(level, labels))):
            return labels
        if np.array_equal(labels, before):
            break
    return force_sizes(level, shifted, bounds, pool)


def reconnect(level: Level, labels: Indices) -> Indices:
    """Keep each community's largest or pinned piece, and give the others to their neighbours."""
    pieces = connected_parts(level.graph, labels)
    if count_labels(pieces) == count_labels(labels):
        return labels
    owners = find_parents(labels, pieces)
    order = np.lexsort((-sum_by_label(level, pieces), -sum_by_label(level, pieces, "pinned")))
    is_main = np.empty(len(owners), np.bool_)
    is_main[order] = rank_within(owners[order]) == 0
    return assign_to_nearest(level.graph, labels, ~is_main.take(pieces))


def assign_to_nearest(graph: CSRGraph, labels: Indices, is_unassigned: Flags) -> Indices:
    """Give each stray the label of the nearest node that is none, if it can reach one."""
    from scipy.sparse.csgraph import dijkstra

    # Only the arcs that lead to a stray matter. A heavy one is a short step.
    targets, arcs = graph.leaving(np.flatnonzero(is_unassigned))
    sources = graph.indices[arcs]
    lengths = 1 / graph.weights_at(arcs)
    settled = np.unique(sources[~is_unassigned[sources]])
    if not len(settled):
        return labels
    steps = sparse_matrix(np.minimum(lengths, 1e200), sources, targets, (graph.n_nodes,) * 2)
    nearest = dijkstra(steps, indices=settled, min_only=True, return_predecessors=True)[2]
    return np.where(nearest >= 0, labels.take(np.maximum(nearest, 0)), labels)


def smallest_by_component(level: Level, labels: Indices, homes: Indices, counts: Counts) -> Counts:
    """Return up to `counts` unpinned communities from each component, the smallest first.

    `homes` holds the component of each community.
    """
    order = np.argsort(sum_by_label(level, labels), kind="stable")
    order = order[sum_by_label(level, labels, "pinned")[order] == 0]
    return order[rank_within(homes[order]) < counts[homes[order]]]


def rank_within(groups: NDArray[Any]) -> Counts:
    """Return, for each item, how many earlier ones are in its group."""
    order, ranks = np.argsort(groups, kind="stable"), np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - offsets_from(np.bincount(groups)).take(groups[order])
    return ranks


def _shift_borders(level: Level, labels: Indices, bounds: Bounds, pool: ThreadPool) -> Indices:
    """Pass a surplus on towards the nearest room, and then fetch what is lacking likewise."""
    from scipy.sparse.csgraph import dijkstra

    labels, least, idle = labels.copy(), np.inf, 0
    while True:
        pool.checkpoint()
        sizes = sum_by_label(level, labels)
        over, under = bounds.faults(sizes)
        is_pushing = bool(over.any())
        wanted, slack = (over, sizes < bounds.high) if is_pushing else (under, sizes > bounds.low)
        if not (wanted.any() and slack.any()):
            return labels
        nodes, targets = _list_moves(level, labels, pool)
        homes = labels[nodes]
        in_need, next_on_way = (homes, targets) if is_pushing else (targets, homes)
        borders = sparse_matrix(1.0, next_on_way, in_need, (len(sizes),) * 2)
        steps = dijkstra(borders, indices=np.flatnonzero(slack), min_only=True, unweighted=True)

        faults = over.sum() + under.sum()
        least, idle = min(least, faults), 0 if faults < least else idle + 1
        moves = np.flatnonzero((wanted[in_need] > 0) & (steps[next_on_way] < steps[in_need]))
        if not len(moves) or idle > _PATIENCE + steps[in_need[moves]].max():
            return labels
        moves = moves[rank_within(nodes[moves]) == 0]
        moves = moves[rank_within(in_need[moves]) < wanted[in_need[moves]]]
        moves = moves[rank_within(homes[moves]) < sizes[homes[moves]] - 1]
        labels[nodes[moves]] = targets[moves]


def _list_moves(level: Level, labels: Indices, pool: ThreadPool) -> tuple[Indices, Indices]:
    """Return unpinned nodes with the other communities that they touch, the cheapest first."""
    graph, sources = level.graph, rows_of(level.graph.indptr)
    theirs = labels.take(graph.indices)
    arcs = np.flatnonzero(labels.take(sources) != theirs)
    arcs = arcs[level.nodes["pinned"][sources[arcs]] == 0]
    links = sparse_matrix(graph.weights_at(arcs), sources[arcs], theirs[arcs], (len(labels),) * 2)
    links = links.tocoo()
    order = np.argsort(inside_links(graph, labels, pool)[links.row] - links.data, kind="stable")
    return links.row[order], links.col[order]


def force_sizes(level: Level, labels: Indices, bounds: Bounds, pool: ThreadPool) -> Indices:
    """Meet the sizes by moving the most loosely attached nodes wherever they fit."""
    labels, count = labels.copy(), len(bounds.low)
    loose = np.argsort(inside_links(level.graph, labels, pool), kind="stable")
    loose = loose[level.nodes["pinned"][loose] == 0]
    sizes = sum_by_label(level, labels, count=count)
    leaving = loose[rank_within(labels[loose]) < (sizes - bounds.high)[labels[loose]]]
    labels[leaving] = NO_LABEL
    for ceiling in (bounds.low, bounds.high):
        sizes = sum_by_label(level, np.minimum(labels, count), count=count)[:count]
        vacancies = np.cumsum(np.maximum(ceiling - sizes, 0))
        placed, leaving = np.split(leaving, [min(vacancies[-1], len(leaving))])
        labels[placed] = np.searchsorted(vacancies, np.arange(len(placed)), side="right")
    sizes = sum_by_label(level, labels, count=count)
    gaps = np.repeat(np.arange(count), bounds.faults(sizes)[1])
    spare = loose[rank_within(labels[loose]) < (sizes - bounds.low)[labels[loose]]][: len(gaps)]
    labels[spare] = gaps[: len(spare)]
    return labels
