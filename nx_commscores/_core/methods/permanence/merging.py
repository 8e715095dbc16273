"""What merging two communities does to permanence, found by moving the members and back."""

from typing import NamedTuple

import numpy as np

from ...graph import Flags, Graph, Indices, Records, arcs_of
from ...labels import NO_LABEL, count_labels, group
from ...runtime.jit import helper, uint32
from ...runtime.threads import ThreadPool
from ...tally import Tally, make_tally
from .state import State, make_state, move_node

_MOST_OFFERS = 32  # around a hub, trying every neighbour would take its degree squared


class PermanenceJudge(NamedTuple):
    state: State
    first: Indices  # by label: the head of a list of members
    following: Indices
    is_counted: Flags
    tally: Tally
    marks: Indices
    found: Indices

    def most_offers(self) -> int:
        return _MOST_OFFERS

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float:
        gain = 0.0
        for label, sign in ((target, 1), (small, -1)):
            _move_members(self, small, label)
            gain += sign * _sum_around(self, small)
        return gain

    def note_merge(self, small: int, target: int) -> None:
        last = _move_members(self, small, target)
        self.following[last], self.first[target] = self.first[target], self.first[small]


def make_judge(graph: Graph, labels: Indices, pool: ThreadPool) -> PermanenceJudge:
    n, (offsets, members) = graph.n_nodes, group(labels)
    following = np.empty(n, np.uint32)
    following[members] = np.roll(members, -1)
    following[members[offsets[1:] - 1]] = NO_LABEL
    return PermanenceJudge(
        make_state(graph, labels, pool),
        members[offsets[: count_labels(labels)]],
        following,
        is_counted=np.zeros(n, np.bool_),
        tally=make_tally(n),
        marks=np.zeros(n, np.uint32),
        found=np.empty(graph.max_degree() + 1, np.uint32),
    )


@helper
def _move_members(judge: PermanenceJudge, small: int, target: int) -> int:
    """Give the listed members the label, and return the last of them."""
    member = last = judge.first[small]
    while member != NO_LABEL:
        move_node(judge.state, judge.tally, judge.marks, judge.found, member, uint32(target))
        last, member = member, judge.following[member]
    return last


@helper
def _count_once(judge: PermanenceJudge, node: int, is_counting: bool) -> float:
    state, is_new = judge.state, is_counting and not judge.is_counted[node]
    judge.is_counted[node] = is_counting
    return state.standings[node]["value"] if is_new and state.sizes[state.labels[node]] > 1 else 0.0


@helper
def _sum_around(judge: PermanenceJudge, small: int) -> float:
    """The permanence of the listed members and of their neighbours."""
    graph, total = judge.state.graph, 0.0
    for is_counting in (True, False):  # the second pass clears the flags
        member = judge.first[small]
        while member != NO_LABEL:
            total += _count_once(judge, member, is_counting)
            for arc in arcs_of(graph, member):
                total += _count_once(judge, graph.indices[arc], is_counting)
            member = judge.following[member]
    return total
