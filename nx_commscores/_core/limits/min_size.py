"""`min_size`: the smallest communities first, each joins the neighbour that costs the least."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ..graph import CSRGraph, Flags, Indices, Records
from ..labels import NO_LABEL, compact, count_labels, singletons
from ..runtime.jit import compile_method, helper, kernel, uint32
from ..runtime.threads import ThreadPool, even_spans
from ..search.aggregation import aggregate
from ..tally import Tally, make_tally, tally_neighbours
from ..totals import Level, Objective, add_part, can_join, merge_gain
from .constraints import Limits, add_up

_TURNS = 256  # communities in a kernel call


class MergeCost(Protocol):
    """A NamedTuple that prices the merging of two communities of a partition."""

    def most_offers(self) -> int:
        """How many neighbours to price, the most strongly linked first."""

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float: ...

    def note_merge(self, small: int, target: int) -> None: ...


for _method in (MergeCost.most_offers, MergeCost.gain_of_merge, MergeCost.note_merge):
    compile_method(_method)


class TotalsMergeCost(NamedTuple):
    objective: Objective

    def most_offers(self) -> int:
        return 1 << 32

    def gain_of_merge(self, totals: Records, small: int, target: int, link: float) -> float:
        return merge_gain(self.objective, totals[small], totals[target], link)

    def note_merge(self, small: int, target: int) -> None:
        pass


class _Unions(NamedTuple):
    """Groups of the communities that were given, each named after one of them."""

    graph: CSRGraph
    totals: Records
    labels: Indices
    following: Indices  # a list of each group's members, from the one that names it
    has_grown: Flags
    tally: Tally


def absorb_small(
    level: Level,
    labels: Indices,
    limits: Limits,
    make_merge_cost: Callable[[Indices], MergeCost],
    pool: ThreadPool,
    down_to: int = 1,
) -> Indices:
    """The labels must be compact. It stops early if only `down_to` communities are left."""
    if (
        limits.min_size == 1
        or add_up(level, labels).min(initial=limits.min_size) >= limits.min_size
    ):
        return labels
    graph, totals = aggregate(level, labels, pool)
    n, merge_cost = count_labels(labels), make_merge_cost(labels)
    unions = _Unions(
        graph, totals, singletons(n), np.full(n, NO_LABEL), np.zeros(n, np.bool_), make_tally(n)
    )
    spare = n - down_to
    while True:
        sizes = totals["members"]
        small = np.flatnonzero((sizes < limits.min_size) & (unions.labels == singletons(n)))
        queue = small[np.argsort(sizes[small], kind="stable")].astype(np.uint32)
        unions.has_grown[:] = False
        for span in even_spans(len(queue), _TURNS):
            pool.check_in()
            spare = _absorb(merge_cost, unions, queue[span], limits.max_size, spare)
        if not unions.has_grown.any():
            return compact(unions.labels).take(labels)


@helper
def _list_offers(unions: _Unions, small: int, max_size: int) -> int:
    """Tally the neighbours that the group may join, and return their number."""
    tally, n_seen, member = unions.tally, 0, uint32(small)
    while member != NO_LABEL:
        n_seen = tally_neighbours(tally, n_seen, unions.graph, unions.labels, member)
        member = unions.following[member]
    n_offers = 0
    for position in range(n_seen):
        other = tally.seen[position]
        if other != small and can_join(unions.totals[small], unions.totals[other], max_size):
            tally.seen[n_offers] = other
            n_offers += 1
        else:
            tally.sums[other] = 0.0
    return n_offers


@helper
def _keep_strongest(tally: Tally, n_seen: int, count: int) -> int:
    seen = tally.seen
    for place in range(count if n_seen > count else 0):
        for position in range(place + 1, n_seen):
            if tally.sums[seen[position]] > tally.sums[seen[place]]:
                seen[place], seen[position] = seen[position], seen[place]
    for position in range(count, n_seen):
        tally.sums[seen[position]] = 0.0
    return min(n_seen, count)


@helper
def _unite(unions: _Unions, small: int, target: int, link: float) -> None:
    add_part(unions.totals[target], unions.totals[small], link, 1)
    member = uint32(small)
    while unions.following[member] != NO_LABEL:
        unions.labels[member], member = target, unions.following[member]
    unions.labels[member], unions.following[member] = target, unions.following[target]
    unions.following[target], unions.has_grown[target] = small, True


@kernel
def _absorb(
    merge_cost: MergeCost, unions: _Unions, queue: Indices, max_size: int, spare: int
) -> int:
    """Make at most `spare` merges, and return how many more may follow."""
    tally = unions.tally
    for turn in range(len(queue)):
        small = queue[turn]
        if unions.has_grown[small] or spare <= 0:  # it waits for the next round, if still small
            continue
        n_offers = _keep_strongest(
            tally, _list_offers(unions, small, max_size), merge_cost.most_offers()
        )
        target, best, to_target = small, -np.inf, 0.0
        for position in range(n_offers):
            other = tally.seen[position]
            link, tally.sums[other] = tally.sums[other], 0.0
            gain = (
                merge_cost.gain_of_merge(unions.totals, small, other, link) if n_offers > 1 else 0.0
            )
            if gain > best or (gain == best and link > to_target):
                target, best, to_target = other, gain, link
        if target != small:
            merge_cost.note_merge(small, target)
            _unite(unions, small, target, to_target)
            spare -= 1
    return spare
