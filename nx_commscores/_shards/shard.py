"""Define a shard, which is some of a graph's rows, and what a worker does with it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from .._convert.prepared.input_graph import check_sums
from .._core.graph import CSRGraph, Flags, Floats, Indices, make_graph, read_only
from .._core.labels import NO_LABEL, count_labels, group, keep_arcs, singletons
from .._core.rows import arcs_of, prefetch_labels
from .._core.runtime.jit import kernel, uint64
from .._core.runtime.threads import ThreadPool
from .._core.scale.ranks import rate_own_arcs, weigh_ratings
from .._core.tally import UNSEEN, Tally, make_tally, tally_neighbours
from .._core.totals import split_links


class ArcList(NamedTuple):
    source: Indices
    target: Indices
    weight: Floats | None  # None if repeats count once


class ShardSummary(NamedTuple):
    """Hold what the client knows of a shard."""

    nodes: Indices
    n_arcs: int
    lightest: float
    heaviest: float
    loops: ArcList


@dataclass(frozen=True)
class Shard:
    """Row i holds the arcs of nodes[i], which lead to any of the graph's nodes."""

    nodes: Indices
    rows: CSRGraph
    loops: ArcList

    def __sizeof__(self) -> int:
        arrays = self.nodes, *self.rows, *self.loops
        return sum(array.nbytes for array in arrays if array is not None)

    def by_arc(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return for each arc the value of its source, given one for each of the graph's nodes."""
        return np.repeat(values.take(self.nodes), self.rows.degrees())

    def keeping(self, is_kept: Flags) -> "Shard":
        indptr, indices, weights = self.rows
        return replace(
            self, rows=keep_arcs(indptr, indices, is_kept, weights if weights.size else None)
        )


def make_shard(arcs: ArcList) -> Shard:
    """Return the shard of all the arcs that start at some nodes. Each run of a source is a row."""
    loops = np.flatnonzero(is_loop := arcs.source == arcs.target)
    links = select(arcs, ~is_loop) if len(loops) else arcs
    starts = _run_starts(links.source)
    rows = make_graph(np.append(starts, len(links.source)), links.target, links.weight)
    return Shard(links.source[starts], rows, select(arcs, loops))


def merge_repeats(arcs: ArcList) -> ArcList:
    """Sort and merge arcs. Weights add up in rising order, so arrival cannot change a sum."""
    keys, sums = _as_keys(arcs), None
    if arcs.weight is None:
        keys.sort()
        starts = _run_starts(keys)
    else:
        order = keys.argsort()
        keys, weights = keys.take(order), arcs.weight.take(order)
        starts = _run_starts(keys)
        counts = np.diff(starts, append=len(keys))
        many = np.flatnonzero(np.repeat(counts > 2, counts))
        weights[many] = weights[many].take(np.lexsort((weights[many], keys[many])))
        with np.errstate(over="ignore"):
            sums = np.add.reduceat(weights, starts)
        check_sums(sums)
    keys = keys.take(starts)
    return ArcList((keys >> np.uint64(32)).astype(np.uint32), keys.astype(np.uint32), sums)


def _as_keys(arcs: ArcList) -> NDArray[np.uint64]:
    return arcs.source.astype(np.uint64) << np.uint64(32) | arcs.target


def _run_starts(values: NDArray[Any]) -> NDArray[np.intp]:
    return np.flatnonzero(np.append(len(values) > 0, values[1:] != values[:-1]))


def concatenate(pieces: list[ArcList]) -> ArcList:
    source, target, weight = zip(*pieces, strict=True)
    weights = None if weight[0] is None else np.concatenate(weight)
    return ArcList(np.concatenate(source), np.concatenate(target), weights)


def select(arcs: ArcList, kept: NDArray[Any]) -> ArcList:
    weights = None if arcs.weight is None else arcs.weight[kept]
    return ArcList(arcs.source[kept], arcs.target[kept], weights)


def summarise(shard: Shard) -> ShardSummary:
    weights = shard.rows.weights if shard.rows.weights.size else np.ones(min(shard.rows.n_arcs, 1))
    extremes = float(weights.min(initial=np.inf)), float(weights.max(initial=0))
    return ShardSummary(shard.nodes, shard.rows.n_arcs, *extremes, shard.loops)


def rescale(shard: Shard, unit: float) -> Shard:
    """Return the shard with weights in that unit, and without arcs that then weigh nothing."""
    rows, weights = shard.rows, shard.rows.weights / unit
    return replace(shard, rows=keep_arcs(rows.indptr, rows.indices, weights > 0, weights))


def divide(shard: Shard, divisors: Floats, low: float, high: float) -> Shard:
    return replace(shard, rows=shard.rows.divided(divisors.take(shard.nodes), low, high))


def keep_inside_arcs(shard: Shard, labels: Indices) -> Shard:
    return shard.keeping(shard.by_arc(labels) == labels.take(shard.rows.indices))


def keep_arcs_around(shard: Shard, is_chosen: Flags) -> Shard:
    return shard.keeping(shard.by_arc(is_chosen) | is_chosen.take(shard.rows.indices))


def induce(shard: Shard, numbers: Indices, owners: Indices) -> Shard:
    """Keep the arcs within each owner's nodes, under their new numbers. NO_LABEL owns the rest."""
    near = shard.by_arc(owners)
    rows = shard.keeping((near != NO_LABEL) & (near == owners.take(shard.rows.indices))).rows
    kept = np.flatnonzero(rows.degrees())
    indptr = np.append(rows.indptr[kept], rows.indptr[-1])
    rows = make_graph(indptr, numbers.take(rows.indices), rows.weights)
    no_loops = select(shard.loops, np.zeros(len(shard.loops.source), np.bool_))
    return Shard(numbers[shard.nodes[kept]], rows, no_loops)


def itself(shard: Shard) -> Shard:
    return shard


def sample_weights(shard: Shard, step: int) -> Floats:
    return shard.rows.weights[::step].copy()


def degrees(shard: Shard) -> Indices:
    return shard.rows.degrees()


def reduce_rows(shard: Shard, operation: np.ufunc) -> Floats:
    return shard.rows.reduce_rows(operation)


def strengths(shard: Shard) -> Floats:
    return shard.rows.strengths()


def inside_links(shard: Shard, labels: Indices) -> Floats:
    labels = read_only(labels, np.uint32)
    return split_links(shard.rows, labels, ThreadPool(), own=labels.take(shard.nodes)).inside


def contract(shard: Shard, labels: Indices) -> ArcList:
    """Return the arcs between communities, as arcs of the contracted graph."""
    labels, room = read_only(labels, np.uint32), shard.rows.n_arcs
    own, tally = labels.take(shard.nodes), make_tally(count_labels(labels))
    arcs = ArcList(np.empty(room, np.uint32), np.empty(room, np.uint32), np.empty(room))
    count = _contract(shard.rows, own, labels, group(own).members, tally, arcs)
    for column in cast(tuple[NDArray[Any], ...], arcs):
        column.resize(count, refcheck=False)
    return arcs


def merge_contracted(arcs: ArcList) -> ArcList:
    """Do as `merge_repeats` does, but without sorting. Weights add up in the order given."""
    n_nodes = max(count_labels(arcs.source), count_labels(arcs.target))
    return contract(make_shard(arcs), singletons(n_nodes))


def rate_arcs(shard: Shard, most_ranks: Floats) -> ArcList:
    """Return each row's ratings of its edges, for both ends."""
    ratings = rate_own_arcs(shard.rows, most_ranks.take(shard.nodes))
    arcs = ArcList(np.repeat(shard.nodes, shard.rows.degrees()), shard.rows.indices, ratings)
    near, far, _ = select(arcs, ratings > 0)
    return ArcList(np.append(near, far), np.append(far, near), np.tile(ratings[ratings > 0], 2))


def merge_ratings(arcs: ArcList) -> ArcList:
    """Weigh each arc by the one or two ratings that it has."""
    assert arcs.weight is not None
    order = (keys := _as_keys(arcs)).argsort()
    ratings, starts = arcs.weight.take(order), _run_starts(keys.take(order))
    is_mutual = np.diff(starts, append=len(keys)) == 2
    sums, products = (how.reduceat(ratings, starts) for how in (np.add, np.multiply))
    firsts = order.take(starts)
    return ArcList(
        arcs.source[firsts], arcs.target[firsts], weigh_ratings(sums, products * is_mutual)
    )


def find_bridges(shard: Shard, labels: Indices, parts: Indices) -> Indices:
    """Return another part of its community that each node has an edge to, or NO_LABEL."""
    bridges = np.full(len(shard.nodes), NO_LABEL)
    nodes, labels, parts = (read_only(array, np.uint32) for array in (shard.nodes, labels, parts))
    _find_bridges(shard.rows, nodes, labels, parts, bridges)
    return bridges


@kernel
def _contract(
    rows: CSRGraph, own: Indices, labels: Indices, order: Indices, tally: Tally, out: Any
) -> int:
    """Add up the rows of each label, which follow each other in `order`."""
    count, n_seen = uint64(0), 0
    for position in range(len(order)):
        prefetch_labels(rows, labels, order, position)
        label = own[order[position]]
        n_seen = tally_neighbours(tally, n_seen, rows, labels, order[position])
        if position + 1 == len(order) or own[order[position + 1]] != label:
            for seen in range(n_seen):
                other = tally.seen[seen]
                out.source[count], out.target[count] = label, other
                out.weight[count], tally.sums[other] = tally.sums[other], UNSEEN
                count += uint64(other != label)
            n_seen = 0
    return count


@kernel
def _find_bridges(
    rows: CSRGraph, nodes: Indices, labels: Indices, parts: Indices, bridges: Indices
) -> None:
    for row in range(len(nodes)):
        for arc in arcs_of(rows, row):
            other = rows.indices[arc]
            if parts[other] != parts[nodes[row]] and labels[other] == labels[nodes[row]]:
                bridges[row] = parts[other]
                break
