"""Keep every count that permanence is made of up to date as nodes move."""

from typing import NamedTuple

import numpy as np

from ...graph import CSRGraph, Floats, Indices, Records
from ...labels import singletons
from ...rows import arcs_of, degree_of
from ...runtime.jit import helper, int64, kernel, prefetch, uint32
from ...runtime.threads import ThreadPool, spans
from ...tally import UNSEEN, Tally, make_tally, tally_neighbours
from .pulls import Pulls, change_pull, clear_pulls, communities_pulling, make_pulls, prefetch_pull
from .triangles import (
    closing_arcs,
    count_inside_support,
    count_support,
    mark_neighbours,
    reverse_arcs,
    unmark_neighbours,
)

NODE_COUNTS = np.dtype(
    [
        ("value", "f8"),  # by the formula, which gives a node that is alone -1
        ("triangles", "i8"),  # edges among the inside neighbours
        ("degree", "u4"),
        ("inside", "u4"),  # neighbours in the node's community
        ("pull", "u4"),  # the most neighbours in any one other community
        ("ties", "u4"),  # how many communities pull that hard
    ],
    align=True,
)


class PermanenceState(NamedTuple):
    graph: CSRGraph  # unweighted, with sorted rows
    reverse: Indices
    labels: Indices
    sizes: Indices  # by label
    member_xor: Indices  # by label; it names the last member left
    node_counts: Records
    support: Indices
    pulls: Pulls

    def by_node(self) -> Floats:
        return np.where(self.sizes.take(self.labels) > 1, self.node_counts["value"], 0.0)

    def score(self) -> float:
        return float(self.by_node().mean()) if len(self.labels) else 0.0


class MoveScratch(NamedTuple):
    """Hold the working memory of `move_node`."""

    tally: Tally
    marks: Indices  # by node; all are 0 between moves
    found: Indices  # the arcs that close triangles


def make_move_scratch(graph: CSRGraph) -> MoveScratch:
    marks, found = np.zeros(graph.n_nodes, np.uint32), np.empty(graph.max_degree() + 1, np.uint32)
    return MoveScratch(make_tally(graph.n_nodes), marks, found)


def make_state(
    graph: CSRGraph, labels: Indices, pool: ThreadPool, reverse: Indices | None = None
) -> PermanenceState:
    reverse = reverse_arcs(graph) if reverse is None else reverse
    return _count_state(graph, labels, pool, reverse, count_support(graph, reverse, labels, pool))


def make_final_state(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> PermanenceState:
    """Return a state that gives scores, but in which no node may move."""
    support = count_inside_support(graph, labels, pool)
    return _count_state(graph, labels, pool, np.empty(0, np.uint32), support)


def _count_state(
    graph: CSRGraph, labels: Indices, pool: ThreadPool, reverse: Indices, support: Indices
) -> PermanenceState:
    n = graph.n_nodes
    state = PermanenceState(
        graph,
        reverse,
        labels=labels.copy(),
        sizes=np.bincount(labels, minlength=n).astype(np.uint32),
        member_xor=np.zeros(n, np.uint32),
        node_counts=np.empty(n, NODE_COUNTS),
        support=support,
        pulls=make_pulls(graph),
    )
    np.bitwise_xor.at(state.member_xor, labels, singletons(n))
    pool.map_spans(_recount_nodes, spans(graph.indptr), state, scratch=lambda: make_tally(n))
    return state


@helper
def permanence_of(inside: int, triangles: int, pull: int, degree: int) -> float:
    if degree == 0:
        return 0.0
    clustering = 2.0 * triangles / max(inside * (inside - 1), 1)
    return inside / (max(pull, 1) * degree) - (1.0 - clustering)


@helper
def _update_value(state: PermanenceState, node: int) -> None:
    """Bring the derived fields of a node's standing up to date."""
    own = state.node_counts[node]
    inside, pull, degree = int64(own["inside"]), int64(own["pull"]), int64(own["degree"])
    own["ties"] = communities_pulling(state.pulls, node, pull)
    own["value"] = permanence_of(inside, own["triangles"], pull, degree)


@helper
def _recount(state: PermanenceState, tally: Tally, node: int) -> None:
    """Count a node's standing and pulls afresh."""
    graph, label, own = state.graph, state.labels[node], state.node_counts[node]
    n_seen = tally_neighbours(tally, 0, graph, state.labels, node)
    own["degree"], own["inside"], own["pull"] = degree_of(graph, node), tally.sums[label], 0
    clear_pulls(state.pulls, node)
    for position in range(n_seen):
        other = tally.seen[position]
        if other != label:
            count = change_pull(state.pulls, node, other, int64(tally.sums[other]))
            own["pull"] = max(own["pull"], count)
        tally.sums[other] = UNSEEN
    twice = 0
    for arc in arcs_of(graph, node):
        twice += int64(state.support[arc]) * (state.labels[graph.indices[arc]] == label)
    own["triangles"] = twice // 2
    _update_value(state, node)


@helper
def _shift_neighbour(state: PermanenceState, arc: int, label: int, change: int) -> None:
    """Tell the node at the end of the arc that a neighbour has joined or left a community."""
    node = state.graph.indices[arc]
    counts = state.node_counts[node]
    if state.labels[node] == label:
        counts["inside"] = int64(counts["inside"]) + change
        counts["triangles"] += change * int64(state.support[arc])
        return
    count = change_pull(state.pulls, node, label, change)
    strongest = int64(counts["pull"])
    if count > strongest or communities_pulling(state.pulls, node, strongest) == 0:
        counts["pull"] = count


@helper
def _shift_support(state: PermanenceState, scratch: MoveScratch, node: int, target: int) -> None:
    graph, support, marks, found = state.graph, state.support, scratch.marks, scratch.found
    mark_neighbours(graph, node, marks)
    for arc in arcs_of(graph, node):
        support[state.reverse[arc]] = 0
    for arc in arcs_of(graph, node):
        neighbour = graph.indices[arc]
        joined = state.labels[neighbour] == target
        if joined or state.labels[neighbour] == state.labels[node]:
            for position in range(closing_arcs(graph, marks, node, neighbour, found)):
                closing = found[position]
                back = state.reverse[closing]
                support[back] = int64(support[back]) + (1 if joined else -1)
                support[state.reverse[marks[graph.indices[closing]] - 1]] += joined
    unmark_neighbours(graph, node, marks)


@helper
def move_node(state: PermanenceState, scratch: MoveScratch, node: int, target: int) -> None:
    """Move a node, and bring its own and its neighbours' counts up to date."""
    graph, own = state.graph, state.labels[node]
    for arc in arcs_of(graph, node):
        prefetch_pull(state.pulls, graph.indices[arc], own)
        prefetch_pull(state.pulls, graph.indices[arc], target)
        prefetch(state.pulls.histogram, graph.indptr[graph.indices[arc]])
        prefetch(graph.indices, graph.indptr[graph.indices[arc]])
    _shift_support(state, scratch, node, target)
    for label, change in ((own, -1), (target, 1)):
        state.sizes[label] = int64(state.sizes[label]) + change
        state.member_xor[label] ^= node
    for arc in arcs_of(graph, node):
        for label, change in ((own, -1), (target, 1)):
            _shift_neighbour(state, arc, label, change)
        _update_value(state, graph.indices[arc])
    state.labels[node] = target
    _recount(state, scratch.tally, node)


@kernel
def _recount_nodes(state: PermanenceState, tally: Tally, start: int, stop: int) -> None:
    for node in range(start, stop):
        _recount(state, tally, uint32(node))
