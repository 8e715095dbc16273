"""Kernighan and Lin's bisection, with single moves from each side in turn.

A sweep moves the cheapest node that has not yet moved, even at a loss, until one side has none
left. The best of the partitions on the way is kept.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Flags, Floats, Graph, Indices, arcs_of, degree_of, weight_of
from ..labels import offsets_from
from ..runtime.jit import helper, int64, kernel
from ..runtime.threads import SPAN_WORK, spans
from .heap import Heap, make_heap, pop, push


class _Sweep(NamedTuple):
    sides: Flags
    costs: Floats  # by node: what moving it adds to the cut
    has_moved: Flags
    heaps: tuple[Heap, Heap]  # by side
    moved: Indices


def bisect(graph: Graph, sides: Flags, order: Indices, max_sweeps: int) -> Flags:
    """Neither side may be empty. Rows may hold loops, which make their node dearer to move.

    Ties go to the node that got its cost first: in `order`, and then in the order of the rows.
    """
    sides, n = sides.copy(), graph.n_nodes
    n_moves = 2 * min(np.count_nonzero(sides), np.count_nonzero(~sides))
    pieces = spans(offsets_from(graph.degrees().take(order)))
    for _ in range(max_sweeps):
        heaps = make_heap(n + graph.n_arcs // 2), make_heap(n + graph.n_arcs // 2)
        moved = np.empty(n_moves, np.uint32)
        sweep, done = _Sweep(sides, np.empty(n), np.zeros(n, np.bool_), heaps, moved), 0
        for span in pieces:
            _price(graph, sweep, order[span])
        while done < n_moves:
            done = _move_some(graph, sweep, done)
        changes = np.cumsum(sweep.costs.take(moved[::2]) + sweep.costs.take(moved[1::2]))
        if changes.min() >= 0:
            break
        sides[moved[: 2 * changes.argmin() + 2]] ^= True
    return sides


@kernel
def _price(graph: Graph, sweep: _Sweep, nodes: Indices) -> None:
    for position in range(len(nodes)):
        node, cost = nodes[position], 0.0
        for arc in arcs_of(graph, node):
            is_inside = sweep.sides[graph.indices[arc]] == sweep.sides[node]
            cost += weight_of(graph, arc) if is_inside else -weight_of(graph, arc)
        _set_cost(sweep, node, cost)


@kernel
def _move_some(graph: Graph, sweep: _Sweep, done: int) -> int:
    work = 0
    while done < len(sweep.moved) and work < SPAN_WORK:
        cost, node = pop(sweep.heaps[done & 1])
        work += 1
        if sweep.has_moved[node] or cost != sweep.costs[node]:
            continue
        sweep.has_moved[node], sweep.moved[done] = True, node
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            if not sweep.has_moved[other]:
                is_inside = sweep.sides[other] == sweep.sides[node]
                cost = sweep.costs[other] + (-2 if is_inside else 2) * weight_of(graph, arc)
                if cost != sweep.costs[other]:
                    _set_cost(sweep, other, cost)
        done, work = done + 1, work + degree_of(graph, node)
    return done


@helper
def _set_cost(sweep: _Sweep, node: int, cost: float) -> None:
    sweep.costs[node] = cost
    push(sweep.heaps[int64(sweep.sides[node])], cost, node)
