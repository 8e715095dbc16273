"""Farness is a node's mean distance to the others that it can reach."""

from functools import partial

import numpy as np

from ..graph import Counts, CSRGraph, Floats, Indices
from ..labels import NO_LABEL, find_components, offsets_from
from ..rows import arcs_of
from ..runtime.jit import int64, kernel
from ..runtime.threads import SPAN_WORK, ThreadPool, spans


def farness(graph: CSRGraph, pool: ThreadPool) -> Floats:
    n = graph.n_nodes
    values, parts = np.zeros(n), find_components(graph)
    sizes = np.bincount(parts).take(parts)
    costs = np.bincount(parts, graph.degrees()).astype(np.int64).take(parts)
    pieces = spans(offsets_from(costs), max(16 * SPAN_WORK, int(costs.max(initial=0))))
    scratch = partial(np.full, (2, n), NO_LABEL)
    pool.map_spans(_search_from, pieces, graph, sizes, values, scratch=scratch)
    return values


@kernel
def _search_from(
    graph: CSRGraph, sizes: Counts, values: Floats, scratch: Indices, start: int, stop: int
) -> None:
    distances, queue = scratch[0], scratch[1]
    for source in range(start, stop):
        distances[source], queue[0] = 0, source
        head, tail, total = 0, 1, 0
        while tail < sizes[source]:  # done once all are found, which is soon in a dense set
            node = queue[head]
            head += 1
            for arc in arcs_of(graph, node):
                other = graph.indices[arc]
                if distances[other] == NO_LABEL:
                    distances[other], queue[tail] = distances[node] + 1, other
                    total += int64(distances[other])
                    tail += 1
        values[source] = total / max(tail - 1, 1)
        for position in range(tail):
            distances[queue[position]] = NO_LABEL
