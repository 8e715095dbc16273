"""Meet `min_size`: each small community in turn joins the neighbour that costs the least."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import CSRGraph, Flags, Indices, Records
from ..labels import NO_LABEL, compact, count_labels, singletons
from ..runtime.jit import compile_method, helper, kernel, uint32
from ..runtime.threads import ThreadPool, even_spans
from ..search.aggregation import aggregate
from ..tally import UNSEEN, Tally, make_tally, tally_neighbours
from ..totals import Level, Objective, Problem, add_part, can_join, merge_gain
from .constraints import Limits, count_undersized_nodes

_BATCH_SIZE = 256  # communities in a kernel call


class MergeCost(Protocol):
    """A MergeCost is a NamedTuple that computes the gain of merging two communities."""

    def max_candidates(self) -> int:
        """Return how many neighbours to try, the most strongly linked first."""

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float: ...

    def note_merge(self, small: int, target: int) -> None: ...


for _method in (MergeCost.max_candidates, MergeCost.gain_of_merge, MergeCost.note_merge):
    compile_method(_method)


class TotalsMergeCost(NamedTuple):
    objective: Objective

    def max_candidates(self) -> int:
        return 1 << 32

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float:
        return merge_gain(self.objective, totals[small], totals[target], link)

    def note_merge(self, small: int, target: int) -> None:
        pass


class _MergedGroups(NamedTuple):
    """Hold groups of the communities that were given, each named after one of them."""

    graph: CSRGraph
    totals: Records
    labels: Indices
    following: Indices  # a list of each group's members, from the one that names it
    has_grown: Flags
    tally: Tally


@dispatch_on_graph
def absorb_small(
    level: Level,
    labels: Indices,
    limits: Limits,
    make_merge_cost: Callable[[Indices], MergeCost],
    pool: ThreadPool,
    down_to: int = 1,
) -> Indices:
    """Merge small communities of compact labels, but stop when only `down_to` are left."""
    if not count_undersized_nodes(level, labels, limits):
        return labels
    graph, totals = aggregate(level, labels, pool)
    n, merge_cost = count_labels(labels), make_merge_cost(labels)
    groups = _MergedGroups(
        graph, totals, singletons(n), np.full(n, NO_LABEL), np.zeros(n, np.bool_), make_tally(n)
    )
    spare = n - down_to
    while True:
        sizes = totals["members"]
        small = np.flatnonzero((sizes < limits.min_size) & (groups.labels == singletons(n)))
        queue = small[np.argsort(sizes[small], kind="stable")].astype(np.uint32)
        groups.has_grown[:] = False
        for span in even_spans(len(queue), _BATCH_SIZE):
            pool.checkpoint()
            spare = _absorb(merge_cost, groups, queue[span], limits.max_size, spare)
        if not groups.has_grown.any():
            return compact(groups.labels).take(labels)


def absorb_by_value(
    problem: Problem, labels: Indices, limits: Limits, pool: ThreadPool, down_to: int = 1
) -> Indices:
    """Do as `absorb_small` does, where a merge costs what the problem's objective loses."""
    merge_cost = TotalsMergeCost(problem.objective)
    return absorb_small(problem.level, labels, limits, lambda _: merge_cost, pool, down_to)


@helper
def _list_candidates(groups: _MergedGroups, small: int, max_size: int) -> int:
    """Tally the neighbours that the group may join, and return their number."""
    tally, n_seen, member = groups.tally, 0, uint32(small)
    while member != NO_LABEL:
        n_seen = tally_neighbours(tally, n_seen, groups.graph, groups.labels, member)
        member = groups.following[member]
    n_candidates = 0
    for position in range(n_seen):
        other = tally.seen[position]
        own, link = groups.totals[small], tally.sums[other]
        if other != small and can_join(own, groups.totals[other], link, max_size):
            tally.seen[n_candidates] = other
            n_candidates += 1
        else:
            tally.sums[other] = UNSEEN
    return n_candidates


@helper
def _keep_strongest(tally: Tally, n_seen: int, count: int) -> int:
    seen = tally.seen
    for place in range(count if n_seen > count else 0):
        for position in range(place + 1, n_seen):
            if tally.sums[seen[position]] > tally.sums[seen[place]]:
                seen[place], seen[position] = seen[position], seen[place]
    for position in range(count, n_seen):
        tally.sums[seen[position]] = UNSEEN
    return min(n_seen, count)


@helper
def _unite(groups: _MergedGroups, small: int, target: int, link: float) -> None:
    add_part(groups.totals[target], groups.totals[small], link, 1)
    member = uint32(small)
    while groups.following[member] != NO_LABEL:
        groups.labels[member], member = target, groups.following[member]
    groups.labels[member], groups.following[member] = target, groups.following[target]
    groups.following[target], groups.has_grown[target] = small, True


@kernel
def _absorb(
    merge_cost: MergeCost, groups: _MergedGroups, queue: Indices, max_size: int, spare: int
) -> int:
    """Make at most `spare` merges, and return how many more may follow."""
    tally = groups.tally
    for turn in range(len(queue)):
        small = queue[turn]
        if groups.has_grown[small] or spare <= 0:  # it waits for the next round, if still small
            continue
        n_candidates = _keep_strongest(
            tally, _list_candidates(groups, small, max_size), merge_cost.max_candidates()
        )
        target, best, to_target = small, -np.inf, 0.0
        for position in range(n_candidates):
            other = tally.seen[position]
            link, tally.sums[other] = tally.sums[other], UNSEEN
            gain = (
                merge_cost.gain_of_merge(groups.totals, small, other, link)
                if n_candidates > 1
                else 0.0
            )
            if gain > best or (gain == best and link > to_target):
                target, best, to_target = other, gain, link
        if target != small:
            merge_cost.note_merge(small, target)
            _unite(groups, small, target, to_target)
            spare -= 1
    return spare
