"""PageRank-Nibble: the push algorithm of Andersen, Chung and Lang, on the lazy random walk."""

from typing import NamedTuple

import numpy as np

from ..graph import Floats, Graph, Indices, arcs_of, degree_of
from ..jit import int64, kernel, prefetch
from ..threads import SPAN_WORK
from .node_table import NodeTable, cleared, make_table, number_or_add


class _Walk(NamedTuple):
    """All by a node's number in the table, which is its order of discovery."""

    table: NodeTable
    nodes: Indices
    degrees: Indices
    ranks: Floats
    residuals: Floats
    queue: Indices  # a ring


def nibble_order(graph: Graph, seed: int, teleport: float, tolerance: float) -> tuple[Indices, int]:
    """The seed, then the nodes with a rank by falling rank over degree; and their volume."""
    degree = int(graph.indptr[seed + 1] - graph.indptr[seed])
    if degree == 0:
        return np.array([seed], np.uint32), 0
    # A hub spreads its rank so thin that no neighbour would pass the tolerance.
    tolerance = min(tolerance, 0.1 / degree)
    capacity = degree + 2048
    while (walk := _walk_from(graph, seed, teleport, tolerance, capacity)) is None:
        capacity *= 4
    ranked = np.flatnonzero(walk.ranks > 0)
    degrees = walk.degrees[ranked]
    closeness = walk.ranks[ranked] / degrees
    closeness[0] = np.inf
    return walk.nodes[ranked[np.argsort(-closeness, kind="stable")]], int(degrees.sum())


def _walk_from(
    graph: Graph, seed: int, teleport: float, tolerance: float, capacity: int
) -> _Walk | None:
    """None if it reaches more nodes than there is room for."""
    nodes, degrees, queue = (np.empty(capacity, np.uint32) for _ in range(3))
    walk = _Walk(
        make_table(capacity), nodes, degrees, np.zeros(capacity), np.zeros(capacity), queue
    )
    count = head = tail = 0
    while count == 0 or head < tail:
        count, head, tail = _push(graph, seed, teleport, tolerance, walk, count, head, tail)
        if count < 0:
            return None
    return walk


@kernel
def _push(
    graph: Graph,
    seed: int,
    teleport: float,
    tolerance: float,
    walk: _Walk,
    count: int,
    head: int,
    tail: int,
) -> tuple[int, int, int]:
    """Push for a while. Return the nodes reached (-1 if too many) and the ends of the queue."""
    capacity, work = len(walk.nodes), 0
    if count == 0:
        number_or_add(cleared(walk.table, capacity), seed, count)
        walk.nodes[0], walk.degrees[0] = seed, degree_of(graph, seed)
        walk.residuals[0], walk.queue[0] = 1.0, 0
        count = tail = 1
    while head < tail and work < SPAN_WORK:
        current = walk.queue[head % capacity]
        head += 1
        residual, degree = walk.residuals[current], walk.degrees[current]
        if count + degree > capacity:
            return -1, head, tail
        work += int64(degree)
        walk.ranks[current] += teleport * residual
        kept = (1 - teleport) * residual / 2
        walk.residuals[current] = kept
        share = kept / degree
        for arc in arcs_of(graph, walk.nodes[current]):
            prefetch(graph.indptr, graph.indices[arc])
        for arc in arcs_of(graph, walk.nodes[current]):
            node = graph.indices[arc]
            other = number_or_add(walk.table, node, count)
            if other == count:
                walk.nodes[count], walk.degrees[count] = node, degree_of(graph, node)
                count += 1
            before = walk.residuals[other]
            walk.residuals[other] = before + share
            if before < tolerance * walk.degrees[other] <= before + share:
                walk.queue[tail % capacity] = other
                tail += 1
                prefetch(graph.indices, graph.indptr[node])
        if kept >= tolerance * degree:
            walk.queue[tail % capacity] = current
            tail += 1
    return count, head, tail
