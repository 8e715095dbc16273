"""Climb by steepest ascent, which always makes the best single move in the whole graph."""

from typing import NamedTuple

import numpy as np

from ..graph import Flags, Indices
from ..labels import NO_LABEL
from ..priority_queue import PriorityQueue, make_priority_queue, set_priority
from ..rows import arcs_of, degree_of
from ..runtime.jit import helper, kernel
from ..runtime.threads import SPAN_WORK, ThreadPool
from ..tally import Tally, make_tally
from ..totals import Level, Objective, split_links
from .move_options import MoveOptions
from .moving import MoveState, best_move, make_move_state
from .partition import make_partition, relabel


class _Ascent(NamedTuple):
    moves: PriorityQueue  # each node's best gain
    first: Indices  # by label: the head of a linked list of members
    following: Indices
    outdated: Indices  # a stack of the nodes whose gain must be found again
    is_outdated: Flags
    tally: Tally


def ascend_steepest(
    objective: Objective, level: Level, labels: Indices, pool: ThreadPool
) -> Indices:
    n = level.graph.n_nodes
    partition = make_partition(level, labels, split_links(level.graph, labels, pool))
    state = _Ascent(
        moves=make_priority_queue(n),
        first=np.full(n, NO_LABEL),
        following=np.empty(n, np.uint32),
        outdated=np.arange(n, dtype=np.uint32),
        is_outdated=np.ones(n, np.bool_),
        tally=make_tally(n),
    )
    _link_members(state, partition.labels)
    n_outdated = n
    moving = make_move_state(objective, level, partition, MoveOptions(allow_new_community=False))
    while n_outdated:
        pool.checkpoint()
        n_outdated = _climb(moving, state, n_outdated)
    return partition.labels


@kernel
def _link_members(state: _Ascent, labels: Indices) -> None:
    for node in range(len(labels)):
        state.following[node], state.first[labels[node]] = state.first[labels[node]], node


@helper
def _relink(state: _Ascent, node: int, own: int, target: int) -> None:
    if state.first[own] == node:
        state.first[own] = state.following[node]
    else:
        before = state.first[own]
        while state.following[before] != node:
            before = state.following[before]
        state.following[before] = state.following[node]
    state.following[node], state.first[target] = state.first[target], node


@helper
def _outdate(state: _Ascent, node: int, n_outdated: int) -> int:
    if state.is_outdated[node]:
        return n_outdated
    state.is_outdated[node], state.outdated[n_outdated] = True, node
    return n_outdated + 1


@helper
def _outdate_around(state: _Ascent, level: Level, label: int, n_outdated: int) -> int:
    member = state.first[label]
    while member != NO_LABEL:
        n_outdated = _outdate(state, member, n_outdated)
        for arc in arcs_of(level.graph, member):
            n_outdated = _outdate(state, level.graph.indices[arc], n_outdated)
        member = state.following[member]
    return n_outdated


@kernel
def _climb(moving: MoveState, state: _Ascent, n_outdated: int) -> int:
    """Go on for a while. Return how many gains are out of date: none when no move is left."""
    level, partition, work = moving.level, moving.partition, 0
    while work < SPAN_WORK or n_outdated == 0:
        up_to_date = n_outdated == 0
        node = state.moves.tree[1] if up_to_date else state.outdated[n_outdated - 1]
        target, gain, to_own, to_target, _ = best_move(moving, state.tally, node)
        work += degree_of(level.graph, node) + 1
        own = partition.labels[node]
        if not up_to_date:
            n_outdated -= 1
            state.is_outdated[node] = False
            set_priority(state.moves, node, gain, node)
        elif target == own:
            break
        else:
            relabel(partition, node, level.nodes[node], target, to_own, to_target)
            _relink(state, node, own, target)
            for label in (own, target):
                n_outdated = _outdate_around(state, level, label, n_outdated)
    return n_outdated
