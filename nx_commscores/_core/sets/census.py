"""The counts that set scores are made of, built up a member at a time."""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, Graph, Indices, Network, Record, Records, degree_of
from ..labels import NO_LABEL, NodeSets
from ..runtime.jit import helper, int64, kernel, uint32
from .induced import induce
from .node_table import NodeTable, make_table

CENSUS = np.dtype(
    [
        ("size", "f8"),
        ("inside", "f8"),  # edges
        ("volume", "f8"),
        ("above_median", "f8"),  # members with more edges inside than the median degree
        ("mostly_outside", "f8"),  # members with fewer edges inside than outside
        ("in_triangles", "f8"),  # members in a triangle inside
        ("triangles", "f8"),
        ("triplets", "f8"),  # paths of two edges inside
        ("sum_odf", "f8"),  # of the members' shares of edges that leave
        ("max_odf", "f8"),
    ],
    align=True,
)


class Room(NamedTuple):
    """Space for one set's subgraph, and for what is known of each member so far."""

    table: NodeTable
    indptr: Indices
    indices: Indices
    earlier_end: Indices  # each row lists the earlier members first, up to here
    inside: Counts
    marks: Indices
    in_triangle: Indices


def make_room(size: int, volume: int) -> Room:
    indptr, indices = np.zeros(size + 1, np.uint32), np.empty(min(volume, size**2), np.uint32)
    ends, marks, in_triangle = (np.empty(size, np.uint32) for _ in range(3))
    return Room(
        make_table(size), indptr, indices, ends, np.empty(size, np.int64), marks, in_triangle
    )


def count_sets(network: Network, sets: NodeSets, with_triangles: bool) -> Records:
    graph, counts = network.links, np.zeros(sets.n_sets, CENSUS)
    if with_triangles:
        # With hubs first, a member has few earlier neighbours, and triangles are found among those.
        degrees = graph.indptr[sets.members + 1] - graph.indptr[sets.members]
        sets = sets._replace(members=sets.members[np.lexsort((~degrees, sets.owners()))])
    volume = np.diff(sets.volume_offsets(graph)).max(initial=0)
    room = make_room(int(sets.sizes().max(initial=0)), int(volume))
    _count(graph, sets, network.median_degree, with_triangles, room, counts)
    return counts


@helper
def _add_edge_end(total: Record, room: Room, member: int, degree: int, median: float) -> None:
    before = room.inside[member]
    room.inside[member] = before + 1
    total["triplets"] += before
    total["above_median"] += before <= median < before + 1
    total["mostly_outside"] -= 2 * before < degree <= 2 * before + 2


@helper
def add_triangles(total: Record, room: Room, member: int) -> None:
    """Those whose last corner is this member."""
    for arc in range(room.indptr[member], room.earlier_end[member]):
        room.marks[room.indices[arc]] = member
    for arc in range(room.indptr[member], room.earlier_end[member]):
        second, found = room.indices[arc], 0
        for far in range(room.indptr[second], room.earlier_end[second]):
            third = room.indices[far]
            if room.marks[third] == member:
                found += 1
                if not room.in_triangle[third]:
                    _note_corner(total, room, third)
        if found:
            total["triangles"] += found
            _note_corner(total, room, second)
            _note_corner(total, room, uint32(member))


@helper
def _note_corner(total: Record, room: Room, member: int) -> None:
    total["in_triangles"] += room.in_triangle[member] == 0
    room.in_triangle[member] = 1


@helper
def add_member(
    total: Record, room: Room, graph: Graph, members: Indices, member: int, median: float
) -> None:
    degree = degree_of(graph, members[member])
    room.inside[member], room.marks[member], room.in_triangle[member] = 0, NO_LABEL, 0
    total["size"] += 1
    total["volume"] += degree
    total["mostly_outside"] += degree > 0
    end = int64(room.indptr[member])
    for arc in range(room.indptr[member], room.indptr[member + 1]):
        other = int64(room.indices[arc])
        if other < member:
            room.indices[end] = other
            end += 1
            total["inside"] += 1
            _add_edge_end(total, room, member, degree, median)
            _add_edge_end(total, room, other, degree_of(graph, members[other]), median)
    room.earlier_end[member] = end


@kernel
def _count(
    graph: Graph, sets: NodeSets, median: float, with_triangles: bool, room: Room, counts: Records
) -> None:
    for index in range(len(counts)):
        members, total = sets.members[sets.offsets[index] : sets.offsets[index + 1]], counts[index]
        induce(graph, members, int64(0), room.table, room.indptr, room.indices)
        for member in range(len(members)):
            add_member(total, room, graph, members, member, median)
            if with_triangles:
                add_triangles(total, room, member)
        for member in range(len(members)):
            degree = degree_of(graph, members[member])
            leaving = (degree - room.inside[member]) / max(degree, 1)
            total["sum_odf"] += leaving
            total["max_odf"] = max(total["max_odf"], leaving)
