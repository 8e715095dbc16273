"""Build up the counts that set scores are made of, a member at a time."""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Floats, GraphSummary, Indices, Record, Records, SimpleNetwork
from ..labels import NO_LABEL, NodeSets
from ..rows import degree_of, strength_of
from ..runtime.jit import helper, int64, kernel, uint32
from .induced import induce
from .node_table import NodeTable, make_table

SET_COUNTS = np.dtype(
    [
        ("size", "f8"),
        ("inside", "f8"),  # the weight of the edges
        ("volume", "f8"),
        ("leaving", "f8"),  # the number of edges, which unlike their weight is free of rounding
        ("above_median", "f8"),  # members with more weight inside than the median strength
        ("mostly_outside", "f8"),  # members with less weight inside than outside
        ("in_triangles", "f8"),  # members in a triangle inside
        ("triangles", "f8"),
        ("triplets", "f8"),  # paths of two edges inside
        ("sum_odf", "f8"),  # of the members' shares of weight that leaves
        ("max_odf", "f8"),
    ],
    align=True,
)
_ABOVE = 1 + 1e-12  # a sum of weights that is larger by less is equal but for rounding


class SetWorkspace(NamedTuple):
    """Hold one set's subgraph, and what is known of each member so far."""

    table: NodeTable
    rows: CSRGraph
    earlier_end: Indices  # each row lists the earlier members first, up to here
    inside: Counts
    inside_weight: Floats
    strengths: Floats
    marks: Indices
    in_triangle: Indices


def make_set_workspace(size: int, volume: int, weighted: bool) -> SetWorkspace:
    n_arcs = min(volume, size**2)
    indptr, indices = np.zeros(size + 1, np.uint32), np.empty(n_arcs, np.uint32)
    rows = CSRGraph(indptr, indices, np.empty(n_arcs if weighted else 0))
    ends, marks, in_triangle = (np.empty(size, np.uint32) for _ in range(3))
    inside, inside_weight, strengths = np.empty(size, np.int64), np.empty(size), np.empty(size)
    return SetWorkspace(
        make_table(size), rows, ends, inside, inside_weight, strengths, marks, in_triangle
    )


def count_sets(network: SimpleNetwork, sets: NodeSets, with_triangles: bool) -> Records:
    """Return a record of `SET_COUNTS` for each set."""
    graph, counts = network.links, np.zeros(sets.n_sets, SET_COUNTS)
    if with_triangles:
        # With hubs first, a member has few earlier neighbours, and triangles are found among those.
        degrees = graph.indptr[sets.members + 1] - graph.indptr[sets.members]
        sets = sets._replace(members=sets.members[np.lexsort((~degrees, sets.owners()))])
    volume = np.diff(sets.volume_offsets(graph)).max(initial=0)
    workspace = make_set_workspace(
        int(sets.sizes().max(initial=0)), int(volume), graph.weights.size > 0
    )
    _count(graph, sets, network.summary, with_triangles, workspace, counts)
    return counts


@helper
def _add_edge_end(
    total: Record, workspace: SetWorkspace, member: int, weight: float, median: float
) -> None:
    total["triplets"] += workspace.inside[member]
    workspace.inside[member] += 1
    before = workspace.inside_weight[member]
    after = workspace.inside_weight[member] = before + weight
    total["above_median"] += before <= median * _ABOVE < after
    total["mostly_outside"] -= 2 * before < workspace.strengths[member] / _ABOVE <= 2 * after


@helper
def add_triangles(total: Record, workspace: SetWorkspace, member: int) -> None:
    """Count the triangles whose last corner is this member."""
    for arc in range(workspace.rows.indptr[member], workspace.earlier_end[member]):
        workspace.marks[workspace.rows.indices[arc]] = member
    for arc in range(workspace.rows.indptr[member], workspace.earlier_end[member]):
        second, found = workspace.rows.indices[arc], 0
        for far in range(workspace.rows.indptr[second], workspace.earlier_end[second]):
            third = workspace.rows.indices[far]
            if workspace.marks[third] == member:
                found += 1
                if not workspace.in_triangle[third]:
                    _note_corner(total, workspace, third)
        if found:
            total["triangles"] += found
            _note_corner(total, workspace, second)
            _note_corner(total, workspace, uint32(member))


@helper
def _note_corner(total: Record, workspace: SetWorkspace, member: int) -> None:
    total["in_triangles"] += workspace.in_triangle[member] == 0
    workspace.in_triangle[member] = 1


@helper
def add_member(
    total: Record,
    workspace: SetWorkspace,
    graph: CSRGraph,
    summary: GraphSummary,
    node: int,
    member: int,
) -> None:
    rows, strength = workspace.rows, strength_of(graph, summary, node)
    workspace.inside[member] = 0
    workspace.inside_weight[member] = 0.0
    workspace.strengths[member] = strength
    workspace.marks[member], workspace.in_triangle[member] = NO_LABEL, 0
    total["size"] += 1
    total["volume"] += strength
    total["mostly_outside"] += strength > 0
    end = int64(rows.indptr[member])
    for arc in range(rows.indptr[member], rows.indptr[member + 1]):
        other = int64(rows.indices[arc])
        if other < member:
            weight = rows.weights[arc] if rows.weights.size else 1.0
            rows.indices[end] = other
            end += 1
            total["inside"] += weight
            _add_edge_end(total, workspace, member, weight, summary.median_strength)
            _add_edge_end(total, workspace, other, weight, summary.median_strength)
    workspace.earlier_end[member] = end
    total["leaving"] += degree_of(graph, node) - 2 * workspace.inside[member]


@kernel
def _count(
    graph: CSRGraph,
    sets: NodeSets,
    summary: GraphSummary,
    with_triangles: bool,
    workspace: SetWorkspace,
    counts: Records,
) -> None:
    for index in range(len(counts)):
        members, total = sets.members[sets.offsets[index] : sets.offsets[index + 1]], counts[index]
        induce(graph, members, int64(0), workspace.table, workspace.rows)
        for member in range(len(members)):
            add_member(total, workspace, graph, summary, members[member], member)
            if with_triangles:
                add_triangles(total, workspace, member)
        for member in range(len(members)):
            if workspace.inside[member] < degree_of(graph, members[member]):
                strength = workspace.strengths[member]
                leaving = max(strength - workspace.inside_weight[member], 0.0) / strength
                total["sum_odf"] += leaving
                total["max_odf"] = max(total["max_odf"], leaving)
