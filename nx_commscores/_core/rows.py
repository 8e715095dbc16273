"""Read a graph's rows inside kernels, and fetch them ahead of their use."""

from .graph import CSRGraph, GraphSummary, Indices
from .runtime.jit import helper, int64, prefetch, uint64

HUB_RATIO = 32  # bisecting a row beats scanning it when it is this much longer than the queries
CACHED_LABELS = 1 << 18  # this many labels stay in the processor's nearer caches


@helper
def arcs_of(graph: CSRGraph, node: int) -> range:
    return range(uint64(graph.indptr[node]), uint64(graph.indptr[uint64(node + 1)]))


@helper
def degree_of(graph: CSRGraph, node: int) -> int:
    return int64(graph.indptr[node + 1]) - int64(graph.indptr[node])


@helper
def strength_of(graph: CSRGraph, summary: GraphSummary, node: int) -> float:
    return summary.strengths[node] if summary.strengths.size else float(degree_of(graph, node))


@helper
def weight_of(graph: CSRGraph, arc: int) -> float:
    return graph.weights[arc] if graph.weights.size else 1.0


@helper
def find_arc(graph: CSRGraph, node: int, target: int) -> int:
    """Return the arc from the node to the target, or -1, by bisecting a sorted row."""
    low, high = int64(graph.indptr[node]), int64(graph.indptr[node + 1])
    while low < high:
        middle = (low + high) >> 1
        if graph.indices[middle] == target:
            return middle
        if graph.indices[middle] < target:
            low = middle + 1
        else:
            high = middle
    return -1


@helper
def prefetch_row(graph: CSRGraph, node: int) -> None:
    start = graph.indptr[node]
    prefetch(graph.indices, start)
    prefetch(graph.indices, start + 16)
    if graph.weights.size:
        for offset in range(0, 24, 8):
            prefetch(graph.weights, start + offset)


@helper
def prefetch_rows(graph: CSRGraph, queue: Indices, position: int) -> None:
    """Fetch the rows of the nodes that come a little after `position` in the queue."""
    if position + 12 < len(queue):
        prefetch(graph.indptr, queue[position + 12])
        prefetch_row(graph, queue[position + 6])


@helper
def prefetch_labels(graph: CSRGraph, labels: Indices, queue: Indices, position: int) -> None:
    """Fetch the coming rows and, if the labels outgrow the cache, their neighbours' labels."""
    prefetch_rows(graph, queue, position)
    if position + 3 < len(queue) and len(labels) > CACHED_LABELS:
        for arc in arcs_of(graph, queue[position + 3]):
            prefetch(labels, graph.indices[arc])
