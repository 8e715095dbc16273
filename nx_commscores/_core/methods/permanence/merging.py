"""Find what merging two communities does to permanence, by moving the members and back."""

from typing import NamedTuple

import numpy as np

from ...graph import CSRGraph, Flags, Indices, Records
from ...labels import NO_LABEL, group
from ...rows import arcs_of
from ...runtime.jit import helper, uint32
from ...runtime.threads import ThreadPool
from .state import MoveScratch, PermanenceState, make_move_scratch, make_state, move_node

_MAX_CANDIDATES = 32  # around a hub, trying every neighbour would take its degree squared


class PermanenceMergeCost(NamedTuple):
    state: PermanenceState
    first: Indices  # by label: the head of a list of members
    following: Indices
    is_counted: Flags
    scratch: MoveScratch

    def max_candidates(self) -> int:
        return _MAX_CANDIDATES

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float:
        gain = 0.0
        for label, sign in ((target, 1), (small, -1)):
            _move_members(self, small, label)
            gain += sign * _sum_around(self, small)
        return gain

    def note_merge(self, small: int, target: int) -> None:
        last = _move_members(self, small, target)
        self.following[last], self.first[target] = self.first[target], self.first[small]


def make_merge_cost(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> PermanenceMergeCost:
    n, (offsets, members) = graph.n_nodes, group(labels)
    following = np.empty(n, np.uint32)
    following[members] = np.roll(members, -1)
    following[members[offsets[1:] - 1]] = NO_LABEL
    state, first = make_state(graph, labels, pool), members[offsets[:-1]]
    is_counted = np.zeros(n, np.bool_)
    return PermanenceMergeCost(state, first, following, is_counted, make_move_scratch(graph))


@helper
def _move_members(merge_cost: PermanenceMergeCost, small: int, target: int) -> int:
    """Give the listed members the label, and return the last of them."""
    member = last = merge_cost.first[small]
    while member != NO_LABEL:
        move_node(merge_cost.state, merge_cost.scratch, member, uint32(target))
        last, member = member, merge_cost.following[member]
    return last


@helper
def _count_once(merge_cost: PermanenceMergeCost, node: int, is_counting: bool) -> float:
    state, is_new = merge_cost.state, is_counting and not merge_cost.is_counted[node]
    merge_cost.is_counted[node] = is_counting
    return (
        state.node_counts[node]["value"] if is_new and state.sizes[state.labels[node]] > 1 else 0.0
    )


@helper
def _sum_around(merge_cost: PermanenceMergeCost, small: int) -> float:
    """Return the permanence of the listed members and of their neighbours."""
    graph, total = merge_cost.state.graph, 0.0
    for is_counting in (True, False):  # the second pass clears the flags
        member = merge_cost.first[small]
        while member != NO_LABEL:
            total += _count_once(merge_cost, member, is_counting)
            for arc in arcs_of(graph, member):
                total += _count_once(merge_cost, graph.indices[arc], is_counting)
            member = merge_cost.following[member]
    return total
