"""Run PageRank-Nibble, the push algorithm of Andersen, Chung and Lang, on the lazy walk."""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Floats, GraphSummary, Indices
from ..heap import Heap, clear, pop, push
from ..rows import arcs_of, degree_of, strength_of, weight_of
from ..runtime.jit import helper, int64, prefetch
from ..runtime.threads import SPAN_WORK
from .node_table import NodeTable, cleared, make_table, number_or_add

FINISHED, UNFINISHED, OUT_OF_CAPACITY = 0, -1, -2


class PageRankState(NamedTuple):
    """Hold arrays that go by a node's number in the table, which is the order of discovery."""

    table: NodeTable
    nodes: Indices
    degrees: Indices
    ranks: Floats
    residuals: Floats
    queue: Indices  # a ring
    progress: Counts  # the number of nodes reached, and the head and tail of the queue


def make_state(capacity: int) -> PageRankState:
    nodes, degrees, queue = (np.empty(capacity, np.uint32) for _ in range(3))
    ranks, residuals = np.empty(capacity), np.empty(capacity)
    return PageRankState(
        make_table(capacity), nodes, degrees, ranks, residuals, queue, np.zeros(3, np.int64)
    )


@helper
def _discover(graph: CSRGraph, walk: PageRankState, node: int, number: int) -> None:
    walk.nodes[number], walk.degrees[number] = node, degree_of(graph, node)
    walk.ranks[number] = walk.residuals[number] = 0.0


@helper
def start_walk(graph: CSRGraph, walk: PageRankState, seed: int) -> None:
    number = number_or_add(cleared(walk.table, len(walk.nodes)), seed, int64(0))
    _discover(graph, walk, seed, number)
    walk.residuals[number], walk.queue[0] = 1.0, number
    walk.progress[0], walk.progress[1], walk.progress[2] = 1, 0, 1


@helper
def push_rank(
    graph: CSRGraph, summary: GraphSummary, walk: PageRankState, teleport: float, tolerance: float
) -> int:
    """Push for a while, and say how it stands.

    Rank flows in proportion to weight, but the tolerance is per edge, so that it bounds the work.
    """
    count, head, tail = walk.progress[0], walk.progress[1], walk.progress[2]
    last_slot, work = len(walk.queue) - 1, 0  # the capacity is a power of two
    # A hub spreads its rank so thin that no neighbour would pass the tolerance.
    tolerance = min(tolerance, 0.1 / walk.degrees[0])
    while head < tail and work < SPAN_WORK:
        current = walk.queue[head & last_slot]
        head += 1
        residual, degree = walk.residuals[current], int64(walk.degrees[current])
        if count + degree > len(walk.nodes):
            return OUT_OF_CAPACITY
        work += degree
        walk.ranks[current] += teleport * residual
        kept = walk.residuals[current] = (1 - teleport) * residual / 2
        share = kept / strength_of(graph, summary, walk.nodes[current])
        for arc in arcs_of(graph, walk.nodes[current]):
            node = graph.indices[arc]
            other = number_or_add(walk.table, node, count)
            if other == count:
                _discover(graph, walk, node, count)
                count += 1
            before = walk.residuals[other]
            after = walk.residuals[other] = before + share * weight_of(graph, arc)
            if before < tolerance * walk.degrees[other] <= after:
                walk.queue[tail & last_slot] = other
                tail += 1
                prefetch(graph.indices, graph.indptr[node])
        if degree and kept >= tolerance * degree:
            walk.queue[tail & last_slot] = current
            tail += 1
    walk.progress[0], walk.progress[1], walk.progress[2] = count, head, tail
    return UNFINISHED if head < tail else FINISHED


@helper
def rank_nodes(
    graph: CSRGraph, summary: GraphSummary, walk: PageRankState, heap: Heap, order: Indices
) -> tuple[int, int]:
    """List the seed, then the nodes with a rank by falling rank over strength.

    Return their number and volume.
    """
    count = volume = 0
    clear(heap)
    for number in range(walk.progress[0]):
        node, rank = walk.nodes[number], walk.ranks[number]
        if rank > 0:
            push(heap, -rank / strength_of(graph, summary, node) if number else -np.inf, node)
            volume += int64(walk.degrees[number])
            count += 1
    for position in range(count):
        _, order[position] = pop(heap)
    return count, volume
