"""Hold a graph's arcs as the user gave them, and simplify them for the algorithms."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .graph import (
    MAX_SIZE,
    Counts,
    CSRGraph,
    Floats,
    Indices,
    SimpleNetwork,
    as_matrix,
    from_scipy,
    make_graph,
    read_only,
)
from .labels import rows_of
from .rows import arcs_of
from .runtime.jit import helper, int64, kernel
from .runtime.threads import spans

# What the edges between two nodes amount to: 1, their number, or the sum of their weights.
Weighting = Literal["binary", "count", "sum"]

Slack = tuple[float, float]  # two weights may differ by this much, and this share of the lesser

_SAFE_WEIGHT = 2.0**64  # weights within this factor of 1 need no rescaling


@dataclass(frozen=True)
class RawArcs:
    """Hold sorted rows, with loops, repeats and zeros. An edge is two arcs, and a loop one."""

    indptr: Indices
    indices: Indices
    weights: Floats | None  # None if all are 1
    directed: bool

    @property
    def n_nodes(self) -> int:
        return len(self.indptr) - 1

    @cached_property
    def _loops_and_repeats(self) -> list[int]:
        counts = [
            _count_loops_and_repeats(self.indptr, self.indices, span.start, span.stop)
            for span in spans(self.indptr, 1 << 24)
        ]
        return [sum(column) for column in zip((0, 0), *counts, strict=True)]

    @property
    def n_loops(self) -> int:
        return self._loops_and_repeats[0]

    @property
    def has_repeats(self) -> bool:
        """Return whether a row lists a neighbour twice, or is not yet sorted."""
        return self._loops_and_repeats[1] > 0

    @property
    def n_edges(self) -> int:
        return len(self.indices) if self.directed else (len(self.indices) + self.n_loops) // 2

    def sources(self) -> Indices:
        return rows_of(self.indptr)

    def leaving(self, nodes: NDArray[Any]) -> tuple[NDArray[Any], Counts]:
        """Return the source and the number of each arc that starts at one of the nodes."""
        return make_graph(self.indptr, self.indices).leaving(nodes)

    def ends_of(self, arc: int) -> tuple[int, int]:
        return int(np.searchsorted(self.indptr, arc, side="right")) - 1, int(self.indices[arc])

    def find_asymmetry(self, slack: Slack = (0.0, 0.0)) -> tuple[int, int] | None:
        """Return two nodes whose arcs to each other differ, or None."""
        rows, cursors = make_graph(self.indptr, self.indices, self.weights), self.indptr.copy()
        for span in spans(self.indptr):
            pair = _find_unmirrored(rows, cursors, slack, span.start, span.stop)
            if pair[0] >= 0:
                return pair
        return None

    def network(self, weighting: Weighting, with_loops: bool) -> SimpleNetwork:
        weights, loops, unit = self.weights if weighting == "sum" else None, None, 1.0
        if self.n_loops or self.has_repeats or (weights is not None and not in_safe_range(weights)):
            graph, loops, unit = self._simplified(weights, weighting == "binary", with_loops)
        else:
            graph = make_graph(self.indptr, self.indices, weights)
        if loops is None and graph.weights.size and 0 < graph.weights.min() == graph.weights.max():
            graph, unit = make_graph(graph.indptr, graph.indices), unit * float(graph.weights[0])
        links = graph
        if self.directed:
            matrix = graph.to_scipy()
            links = from_scipy(matrix + matrix.T)
        return SimpleNetwork(links, graph, loops, self.directed, unit)

    def _simplified(
        self, weights: Floats | None, binary: bool, with_loops: bool
    ) -> tuple[CSRGraph, Floats | None, float]:
        """Return the graph without loops, repeats and zeros, the loops, and the unit of both."""
        weights = np.ones(len(self.indices)) if weights is None else weights.copy()
        is_loop = self.sources() == self.indices
        weights[is_loop] *= with_loops
        unit = unit_for(weights)
        weights /= unit  # exactly, as it is a power of two
        loops = None
        if with_loops:
            sums = np.bincount(self.indices[is_loop], weights[is_loop], self.n_nodes)
            loops = np.minimum(sums, 1.0 if binary else np.inf, dtype=np.float64)
        weights[is_loop] = 0
        matrix = as_matrix(self.indptr.copy(), self.indices.copy(), weights)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        graph = make_graph(matrix.indptr, matrix.indices, None if binary else matrix.data)
        return graph, loops, unit


def in_safe_range(weights: Floats) -> bool:
    return bool(1 / _SAFE_WEIGHT < weights.min(initial=1) <= weights.max(initial=1) < _SAFE_WEIGHT)


def unit_for(weights: Floats) -> float:
    """Return the power of two that brings the largest weight near 1."""
    largest = max(weights.max(initial=0), -weights.min(initial=0))
    return math.ldexp(0.5, math.frexp(largest or 1)[1])


def check_size(n_nodes: int, n_arcs: int, directed: bool = False) -> None:
    if n_nodes > MAX_SIZE:
        raise ValueError(f"The graph has {n_nodes:,} nodes, and the limit is {MAX_SIZE:,}.")
    if n_arcs * (1 + directed) > MAX_SIZE:  # a directed graph's links go both ways too
        raise ValueError(f"The graph has more edges than the limit of {MAX_SIZE // 2:,}.")


def arcs_from_rows(
    indptr: NDArray[Any], indices: NDArray[Any], weights: Floats | None, directed: bool
) -> RawArcs:
    """Sort the rows by transposing, which takes linear time and keeps the order of repeats."""
    rows = _transposed(make_graph(indptr, indices, weights))
    if directed:
        rows = _transposed(rows)
    return RawArcs(rows.indptr, rows.indices, None if weights is None else rows.weights, directed)


def reorder_nodes(graph: CSRGraph, places: Indices) -> CSRGraph:
    """Return a symmetric graph with each node at its new place. Transposing keeps rows sorted."""
    for _ in range(2):  # Each turn renames the far ends of the arcs, and makes them the near ones.
        graph = _transposed(make_graph(graph.indptr, places.take(graph.indices), graph.weights))
    return graph


def _transposed(rows: CSRGraph) -> CSRGraph:
    """Return the transpose. Importing SciPy for it would take longer than a whole small call."""

    def scatter(out: CSRGraph) -> None:
        for span in spans(rows.indptr, 1 << 22):
            _scatter_reversed(rows, out, span.start, span.stop)

    return _count_and_fill(rows.n_nodes, rows.weights.size > 0, scatter)


def _count_and_fill(n_nodes: int, weighted: bool, scatter: Callable[[CSRGraph], None]) -> CSRGraph:
    """Build rows in two passes. Each advances a row's `indptr` by its arcs, and one stores them."""
    counts = np.zeros(n_nodes + 1, np.uint32)
    scatter(CSRGraph(counts[1:], np.empty(0, np.uint32), np.empty(0)))
    indptr = np.cumsum(counts, dtype=np.uint32)
    indices, weights = np.empty(indptr[-1], np.uint32), np.empty(indptr[-1] if weighted else 0)
    scatter(CSRGraph(indptr.copy(), indices, weights))
    return make_graph(indptr, indices, weights)


def arcs_from_edges(n_nodes: int, ends: Indices, weights: Floats | None, directed: bool) -> RawArcs:
    """Return the arcs of an edge list, in which `ends` has a row of two nodes for each edge."""
    edges = read_only(ends, np.uint32), read_only(np.empty(0) if weights is None else weights)
    scatter = partial(_scatter_edges, *edges, directed)
    indptr, indices, placed = _count_and_fill(n_nodes, weights is not None, scatter)
    arcs = RawArcs(indptr, indices, None if weights is None else placed, directed)
    # The rows are sorted already if the edges came in order.
    return arcs_from_rows(indptr, indices, arcs.weights, directed) if arcs.has_repeats else arcs


@kernel
def _scatter_edges(ends: Indices, weights: Floats, directed: bool, out: CSRGraph) -> None:
    """Put each arc at its row's cursor and advance it. With no room for arcs, that counts them."""
    cursors, indices, arc_weights = out
    for edge in range(len(ends)):
        for side in range(1 if directed or ends[edge, 0] == ends[edge, 1] else 2):
            source = ends[edge, side]
            if indices.size:
                indices[cursors[source]] = ends[edge, 1 - side]
            if arc_weights.size:
                arc_weights[cursors[source]] = weights[edge]
            cursors[source] += 1


@kernel
def _scatter_reversed(rows: CSRGraph, out: CSRGraph, start: int, stop: int) -> None:
    """Do as `_scatter_edges` does, for the reverse of each arc."""
    cursors, indices, weights = out
    for node in range(start, stop):
        for arc in arcs_of(rows, node):
            target = rows.indices[arc]
            if indices.size:
                indices[cursors[target]] = node
            if weights.size:
                weights[cursors[target]] = rows.weights[arc]
            cursors[target] += 1


@kernel
def _count_loops_and_repeats(
    indptr: Indices, indices: Indices, start: int, stop: int
) -> tuple[int, int]:
    loops = repeats = 0
    for node in range(start, stop):
        before = -1
        for arc in range(indptr[node], indptr[node + 1]):
            loops += indices[arc] == node
            repeats += indices[arc] <= before
            before = int64(indices[arc])
    return loops, repeats


@kernel
def _find_unmirrored(
    rows: CSRGraph, cursors: Indices, slack: Slack, start: int, stop: int
) -> tuple[int, int]:
    """Return the ends of an arc whose mirror is not next in its target's row, or (-1, -1)."""
    for node in range(start, stop):
        for arc in range(rows.indptr[node], rows.indptr[node + 1]):
            other = int64(rows.indices[arc])
            mirror = cursors[other]
            if mirror == rows.indptr[other + 1] or rows.indices[mirror] > node:
                return node, other
            if rows.indices[mirror] < node:  # its own mirror would have come by now
                return other, int64(rows.indices[mirror])
            if rows.weights.size and _differ(rows.weights[arc], rows.weights[mirror], slack):
                return node, other
            cursors[other] += 1
    return -1, -1


@helper
def _differ(one: float, other: float, slack: Slack) -> bool:
    allowed = min(slack[0], slack[1] * min(abs(one), abs(other)))
    is_close = one == other or abs(one - other) <= allowed
    return not (is_close or (np.isnan(one) and np.isnan(other)))
