"""Count triangles by arc: support[v -> u] is the common neighbours of both in u's community.

That is what u gains in triangles when v joins it, or loses when v leaves. With it a move is
judged from v's own row, and triangles are listed only when a move is made.
"""

from functools import partial

import numpy as np

from ...graph import CSRGraph, Indices
from ...labels import keep_inside_arcs
from ...rows import HUB_RATIO, arcs_of, degree_of, find_arc, prefetch_rows
from ...runtime.jit import helper, int64, kernel, uint32, uint64
from ...runtime.threads import SPAN_WORK, ThreadPool, even_spans, spans


def reverse_arcs(graph: CSRGraph) -> Indices:
    """Return the opposite of each arc of a symmetric graph with sorted rows."""
    cursors, reverse = graph.indptr.copy(), np.empty(graph.n_arcs, np.uint32)
    for span in even_spans(graph.n_arcs, 16 * SPAN_WORK):
        _number_reverse_arcs(graph.indices[span], cursors, reverse[span])
    return reverse


@kernel
def _number_reverse_arcs(targets: Indices, cursors: Indices, reverse: Indices) -> None:
    for arc in range(len(targets)):
        reverse[arc] = cursors[targets[arc]]
        cursors[targets[arc]] += 1


def count_support(graph: CSRGraph, reverse: Indices, labels: Indices, pool: ThreadPool) -> Indices:
    support = np.empty(graph.n_arcs, np.uint32)
    marks = partial(np.zeros, graph.n_nodes, np.uint32)
    mean_degree = graph.n_arcs // max(graph.n_nodes, 1) + 1  # about what an arc costs
    pieces = spans(graph.indptr, 16 * SPAN_WORK // mean_degree + 1)
    pool.map_spans(_count_support, pieces, graph, reverse, labels, support, scratch=marks)
    return support


def count_inside_support(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> Indices:
    """Count only for the arcs inside communities. In a dense graph, that is far less work."""
    inner, is_inside = keep_inside_arcs(graph, labels)
    support = np.zeros(graph.n_arcs, np.uint32)
    support[is_inside] = count_support(inner, reverse_arcs(inner), labels, pool)
    return support


@helper
def mark_neighbours(graph: CSRGraph, node: int, marks: Indices) -> None:
    """Mark each neighbour with the number of the arc to it, plus 1."""
    for arc in arcs_of(graph, node):
        marks[graph.indices[arc]] = arc + 1


@helper
def unmark_neighbours(graph: CSRGraph, node: int, marks: Indices) -> None:
    for arc in arcs_of(graph, node):
        marks[graph.indices[arc]] = 0


@helper
def closing_arcs(graph: CSRGraph, marks: Indices, marked: int, other: int, found: Indices) -> int:
    """List the arcs from `other` to the neighbours of `marked`, and return their number."""
    count = 0
    if degree_of(graph, other) < HUB_RATIO * degree_of(graph, marked):
        for arc in arcs_of(graph, other):
            found[uint64(count)] = arc
            count += marks[graph.indices[arc]] != 0
        return count
    for arc in arcs_of(graph, marked):
        closing = find_arc(graph, other, graph.indices[arc])
        if closing >= 0:
            found[count] = closing
            count += 1
    return count


@kernel
def _count_support(
    graph: CSRGraph,
    reverse: Indices,
    labels: Indices,
    support: Indices,
    marks: Indices,
    start: int,
    stop: int,
) -> None:
    for node in range(start, stop):
        for arc in arcs_of(graph, node):
            marks[graph.indices[arc]] = labels[graph.indices[arc]] + 1
        for arc in arcs_of(graph, node):
            prefetch_rows(graph, graph.indices, int64(arc))
            other = int64(graph.indices[arc])
            # Each edge once, from the end that lets us scan the shorter row.
            if (degree_of(graph, other), other) < (degree_of(graph, node), node):
                here = there = 0
                for far in arcs_of(graph, other):
                    mark = marks[graph.indices[far]]
                    here += mark == labels[node] + 1
                    there += mark == labels[other] + 1
                support[arc], support[reverse[arc]] = there, here
        unmark_neighbours(graph, uint32(node), marks)
