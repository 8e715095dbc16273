"""Bisect a graph as Kernighan and Lin do, with single moves from each side in turn.

A sweep moves the cheapest node that has not yet moved, even at a loss, until one side has none
left. The best of the partitions on the way is kept.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import CSRGraph, Flags, Floats, Indices
from ..heap import Heap, make_heap, pop, push
from ..rows import arcs_of, degree_of, weight_of
from ..runtime.jit import helper, int64, kernel
from ..runtime.threads import SPAN_WORK, even_spans


class _Sweep(NamedTuple):
    sides: Flags
    costs: Floats  # by node: what moving it adds to the cut
    has_moved: Flags
    heaps: tuple[Heap, Heap]  # by side
    moved: Indices


def bisect(
    graph: CSRGraph,
    sides: Flags,
    order: Indices,
    max_sweeps: int,
    values: NDArray[np.object_] | None,
) -> Flags:
    """Return better sides. Neither may be empty. A loop makes its node dearer to move.

    Ties go to the node that got its cost first: in `order`, and then in the order of the rows.
    `values` are the weights as Python's objects, unless they are all integers.
    """
    sides, n = sides.copy(), graph.n_nodes
    n_moves = 2 * min(np.count_nonzero(sides), np.count_nonzero(~sides))
    for _ in range(max_sweeps):
        heaps = make_heap(n + graph.n_arcs // 2), make_heap(n + graph.n_arcs // 2)
        moved = np.empty(n_moves, np.uint32)
        costs = _first_costs(graph, sides, values)
        sweep, done = _Sweep(sides, costs, np.zeros(n, np.bool_), heaps, moved), 0
        for span in even_spans(n, SPAN_WORK):
            _queue_nodes(sweep, order[span])
        while done < n_moves:
            done = _move_some(graph, sweep, done)
        changes = np.cumsum(sweep.costs.take(moved[::2]) + sweep.costs.take(moved[1::2]))
        if changes.min() >= 0:
            break
        sides[moved[: 2 * changes.argmin() + 2]] ^= True
    return sides


def _first_costs(graph: CSRGraph, sides: Flags, values: NDArray[np.object_] | None) -> Floats:
    """Return each node's weight to its own side, less that to the other.

    Rounding breaks ties. So floats go through Python's own `sum`, as in NetworkX: how that rounds
    depends on the version of Python, and on the type of each value.
    """
    if values is None:
        to_true, to_false = (graph.to_scipy() @ np.column_stack([sides, ~sides])).T
        return np.where(sides, to_true - to_false, to_false - to_true)
    is_outside = sides.repeat(graph.degrees()) != sides.take(graph.indices)
    terms = np.negative(values, out=values.copy(), where=is_outside).tolist()
    rows = pairwise(graph.indptr.tolist())
    return np.array([sum(terms[start:stop]) for start, stop in rows], np.float64)


@kernel
def _queue_nodes(sweep: _Sweep, nodes: Indices) -> None:
    for position in range(len(nodes)):
        _set_cost(sweep, nodes[position], sweep.costs[nodes[position]])


@kernel
def _move_some(graph: CSRGraph, sweep: _Sweep, done: int) -> int:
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
