"""The counts that set scores are made of, built up a member at a time."""

from typing import NamedTuple

import numpy as np

from ..graph import (
    Counts,
    Floats,
    Graph,
    Indices,
    Network,
    Profile,
    Record,
    Records,
    degree_of,
    strength_of,
)
from ..labels import NO_LABEL, NodeSets
from ..runtime.jit import helper, int64, kernel, uint32
from .induced import Rows, induce
from .node_table import NodeTable, make_table

CENSUS = np.dtype(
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


class Room(NamedTuple):
    """Space for one set's subgraph, and for what is known of each member so far."""

    table: NodeTable
    rows: Rows
    earlier_end: Indices  # each row lists the earlier members first, up to here
    inside: Counts
    inside_weight: Floats
    strengths: Floats
    marks: Indices
    in_triangle: Indices


def make_room(size: int, volume: int, weighted: bool) -> Room:
    n_arcs = min(volume, size**2)
    indptr, indices = np.zeros(size + 1, np.uint32), np.empty(n_arcs, np.uint32)
    rows = Rows(indptr, indices, np.empty(n_arcs if weighted else 0))
    ends, marks, in_triangle = (np.empty(size, np.uint32) for _ in range(3))
    inside, inside_weight, strengths = np.empty(size, np.int64), np.empty(size), np.empty(size)
    return Room(make_table(size), rows, ends, inside, inside_weight, strengths, marks, in_triangle)


def count_sets(network: Network, sets: NodeSets, with_triangles: bool) -> Records:
    graph, counts = network.links, np.zeros(sets.n_sets, CENSUS)
    if with_triangles:
        # With hubs first, a member has few earlier neighbours, and triangles are found among those.
        degrees = graph.indptr[sets.members + 1] - graph.indptr[sets.members]
        sets = sets._replace(members=sets.members[np.lexsort((~degrees, sets.owners()))])
    volume = np.diff(sets.volume_offsets(graph)).max(initial=0)
    room = make_room(int(sets.sizes().max(initial=0)), int(volume), graph.weights.size > 0)
    _count(graph, sets, network.profile, with_triangles, room, counts)
    return counts


@helper
def _add_edge_end(total: Record, room: Room, member: int, weight: float, median: float) -> None:
    total["triplets"] += room.inside[member]
    room.inside[member] += 1
    before = room.inside_weight[member]
    after = room.inside_weight[member] = before + weight
    total["above_median"] += before <= median * _ABOVE < after
    total["mostly_outside"] -= 2 * before < room.strengths[member] / _ABOVE <= 2 * after


@helper
def add_triangles(total: Record, room: Room, member: int) -> None:
    """Those whose last corner is this member."""
    for arc in range(room.rows.indptr[member], room.earlier_end[member]):
        room.marks[room.rows.indices[arc]] = member
    for arc in range(room.rows.indptr[member], room.earlier_end[member]):
        second, found = room.rows.indices[arc], 0
        for far in range(room.rows.indptr[second], room.earlier_end[second]):
            third = room.rows.indices[far]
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
    total: Record, room: Room, graph: Graph, profile: Profile, node: int, member: int
) -> None:
    rows, strength = room.rows, strength_of(graph, profile, node)
    room.inside[member], room.inside_weight[member], room.strengths[member] = 0, 0.0, strength
    room.marks[member], room.in_triangle[member] = NO_LABEL, 0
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
            _add_edge_end(total, room, member, weight, profile.median_strength)
            _add_edge_end(total, room, other, weight, profile.median_strength)
    room.earlier_end[member] = end
    total["leaving"] += degree_of(graph, node) - 2 * room.inside[member]


@kernel
def _count(
    graph: Graph,
    sets: NodeSets,
    profile: Profile,
    with_triangles: bool,
    room: Room,
    counts: Records,
) -> None:
    for index in range(len(counts)):
        members, total = sets.members[sets.offsets[index] : sets.offsets[index + 1]], counts[index]
        induce(graph, members, int64(0), room.table, room.rows)
        for member in range(len(members)):
            add_member(total, room, graph, profile, members[member], member)
            if with_triangles:
                add_triangles(total, room, member)
        for member in range(len(members)):
            if room.inside[member] < degree_of(graph, members[member]):
                strength = room.strengths[member]
                leaving = max(strength - room.inside_weight[member], 0.0) / strength
                total["sum_odf"] += leaving
                total["max_odf"] = max(total["max_odf"], leaving)
