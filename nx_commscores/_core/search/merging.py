"""Greedy merging: always join the adjacent pair of communities that gains the most.

Each community bids with its best pair, among the neighbours that have not changed since it last
did; the others bid for the rest. So a merge costs one pass over the merged rows. A bid for a
partner that changed later can only be too high, and is made again if it wins.

Leaves that hang alike from one node always tie, so they queue up and only the first is in play.
Otherwise a star would take quadratic time.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, Flags, Floats, Indices, Records
from ..jit import helper, int64, kernel, uint32
from ..labels import NO_LABEL, compact, find_root, singletons
from ..tally import Tally, add_to_tally, make_tally
from ..threads import SPAN_WORK, Team, spans
from ..totals import Level, Objective, add_part, value_joined, value_of
from ..tournament import Tournament, beats, enter, make_tournament


class Merges(NamedTuple):
    """In step i, the community absorbed[i] went into into[i]."""

    absorbed: Indices
    into: Indices
    gains: Floats

    def labels_after(self, steps: int, n_nodes: int) -> Indices:
        parents = singletons(n_nodes)
        parents[self.absorbed[:steps]] = self.into[:steps]
        while not np.array_equal(roots := parents[parents], parents):
            parents = roots
        return compact(parents)


class _Rows(NamedTuple):
    """A community's edges lie in a chain of its members' rows, and are rewritten in place."""

    indptr: Indices
    indices: Indices
    weights: Floats
    ends: Indices  # of the used part of each row
    following: Indices  # the next row of the chain
    last: Indices  # by community


class _Merging(NamedTuple):
    rows: _Rows
    totals: Records
    parents: Indices
    changed_at: Counts  # the step after a community's last merge
    bid_at: Counts
    partners: Indices
    links: Floats  # to the partner
    next_twins: Indices
    waiting: Flags  # behind a twin
    bids: Tournament
    tally: Tally


def merge_greedily(
    objective: Objective, level: Level, at_least: int, at_most: int, team: Team
) -> Merges:
    """Merge `at_least` times and then while nothing is lost, as far as edges and `at_most` allow.

    Ties go to the lowest pair of labels, and the higher label survives, as in NetworkX.
    """
    graph, n = level.graph, level.graph.n_nodes
    weights = graph.weights.copy() if graph.weights.size else np.ones(graph.n_arcs)
    ends, following = graph.indptr[1:].copy(), np.full(n, NO_LABEL)
    next_twins = _queue_twins(level, weights)
    state = _Merging(
        _Rows(graph.indptr, graph.indices.copy(), weights, ends, following, singletons(n)),
        totals=level.nodes.copy(),
        parents=singletons(n),
        changed_at=np.zeros(n, np.int64),
        bid_at=np.zeros(n, np.int64),
        partners=singletons(n),
        links=np.zeros(n),
        next_twins=next_twins,
        waiting=np.isin(singletons(n), next_twins[next_twins != NO_LABEL]),
        bids=make_tournament(n),
        tally=make_tally(n),
    )
    for span in spans(graph.indptr):
        _open_bids(objective, state, span.start, span.stop)
    merges = Merges(np.empty(at_most, np.uint32), np.empty(at_most, np.uint32), np.empty(at_most))
    steps, finished = 0, n == 0
    while not finished:
        team.check_cancelled()
        steps, finished = _merge_some(objective, state, merges, steps, at_least)
    return Merges(merges.absorbed[:steps], merges.into[:steps], merges.gains[:steps])


def _queue_twins(level: Level, weights: Floats) -> Indices:
    """For each leaf, the next one with the same neighbour, edge weight and totals."""
    leaves = np.flatnonzero(level.graph.degrees() == 1)
    arcs, totals = level.graph.indptr[leaves], level.nodes[leaves]
    sums = (totals[field] for field in ("size", "inside", "volume"))
    traits = np.array([level.graph.indices[arcs], weights[arcs], *sums])
    order = np.lexsort(traits)
    alike = (np.diff(traits[:, order]) == 0).all(axis=0)
    next_twins = np.full(level.graph.n_nodes, NO_LABEL)
    next_twins[leaves[order[:-1][alike]]] = leaves[order[1:][alike]]
    return next_twins


@helper
def _call_next_twin(state: _Merging, leaf: int) -> None:
    """The leaf's one arc, which is about to become a loop, is turned to the next in its queue."""
    twin = state.next_twins[leaf]
    if twin != NO_LABEL:
        state.rows.indices[state.rows.indptr[leaf]] = twin
        state.waiting[twin], state.next_twins[leaf] = False, NO_LABEL


@helper
def _tally_chain(state: _Merging, label: int) -> int:
    rows, n_seen, row = state.rows, 0, uint32(label)
    while row != NO_LABEL:
        for arc in range(rows.indptr[row], rows.ends[row]):
            other = find_root(state.parents, rows.indices[arc])
            if other != label and not state.waiting[other]:
                n_seen = add_to_tally(state.tally, n_seen, other, rows.weights[arc])
        row = rows.following[row]
    return n_seen


@helper
def _rewrite_chain(rows: _Rows, tally: Tally, n_seen: int, label: int) -> None:
    row, arc = uint32(label), int64(rows.indptr[label])
    for position in range(n_seen):
        while arc == rows.indptr[row + 1]:
            rows.ends[row] = arc
            row = rows.following[row]
            arc = int64(rows.indptr[row])
        other = tally.seen[position]
        rows.indices[arc], rows.weights[arc] = other, tally.sums[other]
        arc += 1
    rows.ends[row], rows.following[row], rows.last[label] = arc, NO_LABEL, row


@helper
def _bid(objective: Objective, state: _Merging, label: int, step: int) -> int:
    """Tidy the community's edges and enter its best pair. Return the work that took."""
    n_seen = _tally_chain(state, label)
    _rewrite_chain(state.rows, state.tally, n_seen, label)
    own = state.totals[label]
    best, best_rank = -np.inf, 0
    for position in range(n_seen):
        other = state.tally.seen[position]
        link = state.tally.sums[other]
        state.tally.sums[other] = 0.0
        if state.changed_at[other] <= state.changed_at[label] and not state.waiting[label]:
            apart = value_of(objective, own) + value_of(objective, state.totals[other])
            gain = value_joined(objective, own, state.totals[other], link) - apart
            rank = (min(label, int64(other)) << 32) + max(label, int64(other))
            if beats(gain, rank, best, best_rank):
                best, best_rank = gain, rank
                state.partners[label], state.links[label] = other, link
    state.bid_at[label] = step
    enter(state.bids, label, best, best_rank)
    return n_seen + 1


@kernel
def _open_bids(objective: Objective, state: _Merging, start: int, stop: int) -> None:
    for label in range(start, stop):
        _bid(objective, state, label, int64(0))


@kernel
def _merge_some(
    objective: Objective, state: _Merging, merges: Merges, step: int, at_least: int
) -> tuple[int, bool]:
    """Go on from `step` for a while. Return the step reached, and whether it is the last."""
    rows, work = state.rows, 0
    while work < SPAN_WORK:
        label = int64(state.bids.winners[1])
        gain, partner = state.bids.gains[label], int64(state.partners[label])
        if gain == -np.inf or step == len(merges.gains) or (gain < 0 and step >= at_least):
            return step, True
        if state.changed_at[partner] <= state.bid_at[label]:
            link = state.links[label]
            absorbed, label = min(label, partner), max(label, partner)
            merges.absorbed[step], merges.into[step], merges.gains[step] = absorbed, label, gain
            step += 1
            _call_next_twin(state, absorbed)
            _call_next_twin(state, label)
            add_part(state.totals[label], state.totals[absorbed], link, 1)
            state.parents[absorbed] = label
            state.changed_at[absorbed] = state.changed_at[label] = step
            rows.following[rows.last[label]] = absorbed
            enter(state.bids, absorbed, -np.inf, absorbed)
        work += _bid(objective, state, label, step)
    return step, False
