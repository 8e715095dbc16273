"""Build the subgraphs that node sets induce."""

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import MAX_SIZE, CSRGraph, Indices, make_graph
from ..labels import NodeSets, connected_parts, group
from ..rows import HUB_RATIO, arcs_of, degree_of, find_arc, prefetch_rows, weight_of
from ..runtime.jit import helper, int64, kernel
from ..runtime.threads import spans
from .node_table import NodeTable, cleared, make_table, number_of, number_or_add


@dispatch_on_graph
def induced_union(graph: CSRGraph, sets: NodeSets) -> CSRGraph:
    """Return the sets' subgraphs side by side, as a graph whose node i is sets.members[i]."""
    volumes = sets.volume_offsets(graph)
    capacity = int(np.minimum(np.diff(volumes), sets.sizes() ** 2).sum())
    if max(capacity, len(sets.members)) > MAX_SIZE:
        raise ValueError(f"The sets together pass the limit of {MAX_SIZE // 2:,} edges.")
    indptr, indices = np.zeros(len(sets.members) + 1, np.uint32), np.empty(capacity, np.uint32)
    rows = CSRGraph(indptr, indices, np.empty(capacity if graph.weights.size else 0))
    table = make_table(int(sets.sizes().max(initial=0)))
    for span in spans(volumes):
        _induce_sets(graph, sets, table, rows, span.start, span.stop)
    return make_graph(indptr, indices[: indptr[-1]], rows.weights[: indptr[-1]])


def connected_subsets(graph: CSRGraph, sets: NodeSets) -> NodeSets:
    """Return the connected parts of each set in turn."""
    parts = group(connected_parts(induced_union(graph, sets), sets.owners()))
    return NodeSets(parts.offsets, sets.members.take(parts.members))


@helper
def _append(rows: CSRGraph, used: int, target: int, weight: float) -> int:
    rows.indices[used] = target
    if rows.weights.size:
        rows.weights[used] = weight
    return used + 1


@helper
def induce(graph: CSRGraph, members: Indices, first: int, table: NodeTable, rows: CSRGraph) -> None:
    """Append the members' rows, numbering them from `first`, after the arc indptr[first]."""
    table = cleared(table, len(members))
    for position in range(len(members)):
        number_or_add(table, members[position], first + position)
    used = int64(rows.indptr[first])
    for position in range(len(members)):
        prefetch_rows(graph, members, position)
        node = members[position]
        if degree_of(graph, node) < HUB_RATIO * len(members):
            for arc in arcs_of(graph, node):
                number = number_of(table, graph.indices[arc])
                if number >= 0:
                    used = _append(rows, used, number, weight_of(graph, arc))
        else:
            for other in range(len(members)):
                found = find_arc(graph, node, members[other])
                if found >= 0:
                    used = _append(rows, used, first + other, weight_of(graph, found))
        rows.indptr[first + position + 1] = used


@kernel
def _induce_sets(
    graph: CSRGraph, sets: NodeSets, table: NodeTable, rows: CSRGraph, start: int, stop: int
) -> None:
    for index in range(start, stop):
        first = sets.offsets[index]
        induce(graph, sets.members[first : sets.offsets[index + 1]], first, table, rows)
