"""Count the shortest paths that use each arc, by Brandes's algorithm for edge betweenness."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..graph import CSRGraph, Floats, Indices
from ..heap import Heap, clear, is_empty, make_heap, pop, push
from ..labels import offsets_from
from ..rows import arcs_of
from ..runtime.jit import helper, kernel, uint64
from ..runtime.threads import SPAN_WORK, ThreadPool, even_spans, spans


class _Paths(NamedTuple):
    """Hold the shortest paths from one source."""

    distances: Floats  # infinite between searches
    reached: Indices  # the nodes, nearest first
    arcs: Indices  # those that lie on such a path, in the order of their tails
    tails: Indices
    counts: Floats  # by node: the paths that end there
    loads: Floats  # by node: what each of those carries, to it and beyond
    heap: Heap


def arc_betweenness(graph: CSRGraph, components: Indices, pool: ThreadPool) -> Floats:
    """Return each arc's betweenness, with weights as lengths. Each pair counts once each way."""
    n, n_arcs = graph.n_nodes, graph.n_arcs
    costs = np.bincount(components, graph.degrees()).take(components).astype(np.int64)
    # Each span has its own sums, added in order, so that threads cannot change the rounding. It
    # takes enough sources to pay for those, and few enough for Ctrl-C.
    sources = spans(offsets_from(costs), min(max(16 * n_arcs, SPAN_WORK), 64 * SPAN_WORK))
    scratch = defaultdict[int, Any](
        lambda: _Paths(
            distances=np.full(n, np.inf),
            reached=np.empty(n + 1, np.uint32),
            arcs=np.empty(n_arcs + 1, np.uint32),
            tails=np.empty(n_arcs + 1, np.uint32),
            counts=np.empty(n),
            loads=np.empty(n),
            heap=make_heap(len(graph.weights) + 1),
        )
    )

    def send(thread: int, span: slice) -> Floats:
        flows = np.zeros(n_arcs)
        _send_from(graph, scratch[thread], flows, span.start, span.stop)
        return flows

    total = np.zeros(n_arcs)
    for wave in even_spans(len(sources), 4 * pool.n_threads):
        for flows in pool.map(send, sources[wave]):
            total += flows
    if not np.isfinite(total).all():
        raise OverflowError("Two nodes have more shortest paths between them than a float holds.")
    return total


@kernel
def _send_from(graph: CSRGraph, paths: _Paths, flows: Floats, start: int, stop: int) -> None:
    counts, loads = paths.counts, paths.loads
    for source in range(start, stop):
        if graph.weights.size:
            n_reached, n_arcs = _search_by_length(graph, paths, source)
        else:
            n_reached, n_arcs = _search_by_steps(graph, paths, source)
        for position in range(n_reached):
            counts[paths.reached[position]] = position == 0
        for position in range(n_arcs):
            counts[graph.indices[paths.arcs[position]]] += counts[paths.tails[position]]
        for position in range(n_reached):
            node = paths.reached[position]
            loads[node], paths.distances[node] = 1 / counts[node], np.inf
        for position in range(n_arcs - 1, -1, -1):
            arc, tail = paths.arcs[uint64(position)], paths.tails[uint64(position)]
            load = loads[graph.indices[arc]]
            flows[arc] += counts[tail] * load
            loads[tail] += load


@helper
def _search_by_steps(graph: CSRGraph, paths: _Paths, source: int) -> tuple[int, int]:
    """Return how many nodes are reached, and how many arcs lie on shortest paths."""
    distances = paths.distances
    distances[source], paths.reached[0] = 0.0, source
    n_done, n_reached, n_arcs = 0, 1, 0
    while n_done < n_reached:
        node = paths.reached[uint64(n_done)]
        further, first = distances[node] + 1, n_arcs
        for arc in arcs_of(graph, node):  # without a branch, which could not be predicted
            paths.arcs[uint64(n_arcs)], paths.tails[uint64(n_arcs)] = arc, node
            n_arcs += distances[graph.indices[arc]] >= further
        for position in range(first, n_arcs):
            other = graph.indices[paths.arcs[uint64(position)]]
            paths.reached[uint64(n_reached)] = other
            n_reached += distances[other] > further
            distances[other] = further
        n_done += 1
    return n_reached, n_arcs


@helper
def _search_by_length(graph: CSRGraph, paths: _Paths, source: int) -> tuple[int, int]:
    distances, heap = paths.distances, paths.heap
    distances[source], n_reached, n_arcs = 0.0, 0, 0
    clear(heap)
    push(heap, 0.0, source)
    while not is_empty(heap):
        distance, node = pop(heap)
        if distance == distances[node]:
            paths.reached[n_reached] = node
            n_reached += 1
            for arc in arcs_of(graph, node):
                other, further = graph.indices[arc], distance + graph.weights[arc]
                if further < distances[other]:
                    distances[other] = further
                    push(heap, further, other)
    for position in range(n_reached):
        tail = paths.reached[position]
        for arc in arcs_of(graph, tail):
            paths.arcs[uint64(n_arcs)], paths.tails[uint64(n_arcs)] = arc, tail
            n_arcs += distances[graph.indices[arc]] == distances[tail] + graph.weights[arc]
    return n_reached, n_arcs
