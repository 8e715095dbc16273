"""Merge greedily: always join the adjacent pair of communities that gains the most.

Each community queues its best pair, among the neighbours that have not changed since it last did.
The others queue the rest. So a merge costs a few passes over the merged rows. An entry whose
partner changed later can only be too high, and is computed again if it comes first.

Leaves that hang alike from one node always tie, so they queue up and only the first is in play.
Otherwise a star would take quadratic time.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..graph import MAX_SIZE, Counts, CSRGraph, Floats, Indices, Record, Records
from ..labels import NO_LABEL, compact, group, rows_of, singletons
from ..priority_queue import PriorityQueue, comes_first, make_priority_queue, set_priority
from ..runtime.jit import compile_method, helper, int64, kernel, uint32
from ..runtime.threads import SPAN_WORK, ThreadPool, spans
from ..totals import Level, Objective, add_part, can_join, merge_gain

# Two adjacent communities. Once the pair is gone, its ends are equal.
_PAIR = np.dtype([("one", "u4"), ("other", "u4"), ("link", "f8")], align=True)


class MergeRule(Protocol):
    """A MergeRule is a NamedTuple that gives links their meaning. In a merge, links add up."""

    def pair_gain(self, one: Record, other: Record, link: float) -> float: ...

    def link_apart(self, one: Record, other: Record) -> float:
        """Return the link of two communities that are not adjacent."""


compile_method(MergeRule.pair_gain)
compile_method(MergeRule.link_apart)


class _ByValue(NamedTuple):
    """A link is the weight of the edges between the two."""

    objective: Objective
    max_size: int

    def pair_gain(self, one: Record, other: Record, link: float) -> float:
        gain = merge_gain(self.objective, one, other, link)
        return gain if can_join(one, other, link, self.max_size) else -np.inf

    def link_apart(self, one: Record, other: Record) -> float:
        return 0.0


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
    """A community's pairs lie in a chain of its members' rows, and are rewritten in place."""

    starts: Counts
    entries: Indices  # numbers of pairs
    ends: Counts  # of the used part of each row
    following: Indices  # the next row of the chain
    last: Indices  # by community


class _Merging(NamedTuple):
    pairs: Records
    rows: _Rows
    totals: Records
    changed_at: Counts  # the step after a community's last merge
    entered_at: Counts
    best_pairs: Indices  # the number of the pair
    partners: Indices
    next_twins: Indices
    queue: PriorityQueue
    listed: Indices  # room for the pairs of two communities
    marks: Indices  # by neighbour: 1 + the number of its pair with the absorbed community


def make_pairs(one: Indices, other: Indices, links: Floats) -> Records:
    pairs = np.empty(len(links), _PAIR)
    pairs["one"], pairs["other"], pairs["link"] = one, other, links
    return pairs


def list_pairs(graph: CSRGraph) -> Records:
    """Return a pair for each edge, with its weight as the link."""
    sources = rows_of(graph.indptr)
    kept = np.flatnonzero(sources < graph.indices)
    return make_pairs(sources[kept], graph.indices[kept], graph.weights_at(kept))


def merge_by_value(
    objective: Objective, level: Level, steps: range, pool: ThreadPool, max_size: int = MAX_SIZE
) -> Merges:
    pairs = list_pairs(level.graph)
    return merge_greedily(_ByValue(objective, max_size), level.nodes, pairs, steps, pool)


def merge_greedily(
    rule: MergeRule, totals: Records, pairs: Records, steps: range, pool: ThreadPool
) -> Merges:
    """Merge `steps.start` times, and then up to `steps.stop` while nothing is lost.

    It ends early if no pair is left. Ties go to the lowest pair of labels, and the higher label
    survives, as in NetworkX.
    """
    n = len(totals)
    next_twins, pairs = _queue_twins(totals, pairs)
    ends = group(np.append(pairs["one"], pairs["other"]))
    starts = np.pad(ends.offsets, (0, n - ends.n_sets), "edge")
    entries = ends.members % np.uint32(max(len(pairs), 1))
    state = _Merging(
        pairs,
        _Rows(starts, entries, starts[1:].copy(), np.full(n, NO_LABEL), singletons(n)),
        totals=totals.copy(),
        changed_at=np.zeros(n, np.int64),
        entered_at=np.zeros(n, np.int64),
        best_pairs=np.zeros(n, np.uint32),
        partners=singletons(n),
        next_twins=next_twins,
        queue=make_priority_queue(n),
        listed=np.empty(2 * n + 1, np.uint32),
        marks=np.zeros(n, np.uint32),
    )
    for span in spans(starts):
        _enter_all_pairs(rule, state, span.start, span.stop)
    most = steps.stop
    merges = Merges(np.empty(most, np.uint32), np.empty(most, np.uint32), np.empty(most))
    done, finished = 0, n == 0
    while not finished:
        pool.checkpoint()
        done, finished = _merge_some(rule, state, merges, done, steps.start)
    return Merges(merges.absorbed[:done], merges.into[:done], merges.gains[:done])


def _queue_twins(totals: Records, pairs: Records) -> tuple[Indices, Records]:
    """Return each leaf's next twin, with the same neighbour, link and totals, and the pairs."""
    near, far = np.append(pairs["one"], pairs["other"]), np.append(pairs["other"], pairs["one"])
    ends = np.flatnonzero(np.bincount(near)[near] == 1)
    ends = ends[np.argsort(near[ends])]
    leaves, numbers = near[ends], ends % max(len(pairs), 1)
    sums = (totals[field][leaves] for field in totals.dtype.names or ())
    traits = np.array([far[ends], pairs["link"][numbers], *sums])
    order = np.lexsort(traits)
    alike = (np.diff(traits[:, order]) == 0).all(axis=0)
    next_twins = np.full(len(totals), NO_LABEL)
    next_twins[leaves[order[:-1][alike]]] = leaves[order[1:][alike]]
    return next_twins, np.delete(pairs, numbers[order[1:][alike]])


@helper
def _far_end(pair: Record, label: int) -> int:
    return int64(pair["one"]) + int64(pair["other"]) - label


@helper
def _list_pairs(state: _Merging, label: int, count: int) -> int:
    """Add the community's pairs to those that are listed, and return their new number."""
    rows, row = state.rows, uint32(label)
    while row != NO_LABEL:
        for entry in range(rows.starts[row], rows.ends[row]):
            pair = state.pairs[rows.entries[entry]]
            state.listed[count] = rows.entries[entry]
            count += pair["one"] != pair["other"]
        row = rows.following[row]
    return count


@helper
def _rewrite_chain(rows: _Rows, listed: Indices, count: int, label: int) -> None:
    row, entry = uint32(label), rows.starts[label]
    for position in range(count):
        if entry == rows.starts[row + 1]:
            next_row = rows.following[row]
            while rows.starts[next_row] == rows.starts[next_row + 1]:  # a twin's row has no room
                next_row = rows.following[next_row]
            rows.ends[row], rows.following[row] = entry, next_row
            row, entry = next_row, rows.starts[next_row]
        rows.entries[entry] = listed[position]
        entry += 1
    rows.ends[row], rows.following[row], rows.last[label] = entry, NO_LABEL, row


@helper
def _retire_pair(state: _Merging, pair: Record) -> None:
    """Remove a pair that is merging, or pass it on to the leaf's next twin."""
    leaf, hub = pair["one"], pair["other"]
    if state.next_twins[leaf] == NO_LABEL:
        leaf, hub = hub, leaf
    twin = state.next_twins[leaf]
    pair["one"], pair["other"] = hub, hub if twin == NO_LABEL else twin
    if twin != NO_LABEL:
        state.rows.ends[leaf], state.next_twins[leaf] = state.rows.starts[leaf], NO_LABEL


@helper
def _join_pairs(rule: MergeRule, state: _Merging, absorbed: int, label: int) -> int:
    """List the pairs of the two as those of one, and return their number."""
    pairs, listed, marks, totals = state.pairs, state.listed, state.marks, state.totals
    n_own = _list_pairs(state, label, int64(0))
    n_both = _list_pairs(state, absorbed, n_own)
    for position in range(n_own, n_both):
        marks[_far_end(pairs[listed[position]], absorbed)] = listed[position] + 1
    for position in range(n_own):
        pair = pairs[listed[position]]
        other = _far_end(pair, label)
        if marks[other]:
            double = pairs[marks[other] - 1]
            pair["link"] += double["link"]
            double["one"], marks[other] = double["other"], 0
        else:
            pair["link"] += rule.link_apart(totals[absorbed], totals[other])
    count = n_own
    for position in range(n_own, n_both):
        pair = pairs[listed[position]]
        if pair["one"] != pair["other"]:
            other = _far_end(pair, absorbed)
            pair["link"] += rule.link_apart(totals[label], totals[other])
            pair["one"], pair["other"], marks[other] = label, other, 0
            listed[count] = listed[position]
            count += 1
    state.rows.following[state.rows.last[label]] = absorbed
    return count


@helper
def _enter_best_pair(rule: MergeRule, state: _Merging, label: int, count: int, step: int) -> None:
    """Keep the listed pairs as the community's, and enter the best of them."""
    _rewrite_chain(state.rows, state.listed, count, label)
    best, best_rank = -np.inf, 0
    for position in range(count):
        pair = state.pairs[state.listed[position]]
        other = _far_end(pair, label)
        if state.changed_at[other] <= state.changed_at[label]:
            gain = rule.pair_gain(state.totals[label], state.totals[other], pair["link"])
            rank = (min(label, other) << 32) + max(label, other)
            if comes_first(gain, rank, best, best_rank):
                best, best_rank = gain, rank
                state.partners[label], state.best_pairs[label] = other, state.listed[position]
    state.entered_at[label] = step
    set_priority(state.queue, label, best, best_rank)


@kernel
def _enter_all_pairs(rule: MergeRule, state: _Merging, start: int, stop: int) -> None:
    for label in range(start, stop):
        _enter_best_pair(rule, state, label, _list_pairs(state, label, int64(0)), int64(0))


@kernel
def _merge_some(
    rule: MergeRule, state: _Merging, merges: Merges, step: int, at_least: int
) -> tuple[int, bool]:
    """Go on from `step` for a while. Return the step reached, and whether it is the last."""
    work = 0
    while work < SPAN_WORK:
        label = int64(state.queue.tree[1])
        gain, partner = state.queue.gains[label], int64(state.partners[label])
        if gain == -np.inf or step == len(merges.gains) or (gain < 0 and step >= at_least):
            return step, True
        if state.changed_at[partner] <= state.entered_at[label]:
            pair = state.pairs[state.best_pairs[label]]
            link, absorbed, label = pair["link"], min(label, partner), max(label, partner)
            merges.absorbed[step], merges.into[step], merges.gains[step] = absorbed, label, gain
            step += 1
            _retire_pair(state, pair)
            count = _join_pairs(rule, state, absorbed, label)
            add_part(state.totals[label], state.totals[absorbed], link, 1)
            state.changed_at[absorbed] = state.changed_at[label] = step
            set_priority(state.queue, absorbed, -np.inf, absorbed)
        else:
            count = _list_pairs(state, label, int64(0))
        _enter_best_pair(rule, state, label, count, step)
        work += count + 1
    return step, False
