"""Define a shard, which is some of a graph's rows, and what a worker does with it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._convert.prepared.input_graph import check_sums
from .._core.graph import CSRGraph, Floats, Indices, make_graph, read_only
from .._core.labels import NO_LABEL, keep_arcs
from .._core.rows import arcs_of
from .._core.runtime.jit import kernel
from .._core.runtime.threads import ThreadPool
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

    def without_weights(self) -> "Shard":
        return replace(self, rows=make_graph(self.rows.indptr, self.rows.indices))


def make_shard(arcs: ArcList) -> Shard:
    """Return the shard of all the arcs that start at some nodes. They may come in any order."""
    arcs = merge_repeats(arcs)
    is_loop = arcs.source == arcs.target
    links = _select(arcs, ~is_loop)
    starts = _run_starts(links.source)
    rows = make_graph(np.append(starts, len(links.source)), links.target, links.weight)
    return Shard(links.source[starts], rows, _select(arcs, is_loop))


def merge_repeats(arcs: ArcList) -> ArcList:
    """Sort and merge arcs. Weights add up in rising order, so arrival cannot change a sum."""
    keys, sums = arcs.source.astype(np.uint64) << np.uint64(32) | arcs.target, None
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


def _run_starts(values: NDArray[Any]) -> NDArray[np.intp]:
    return np.flatnonzero(np.append(len(values) > 0, values[1:] != values[:-1]))


def _select(arcs: ArcList, kept: NDArray[np.bool_]) -> ArcList:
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


def strengths(shard: Shard) -> Floats:
    return shard.rows.strengths()


def inside_links(shard: Shard, labels: Indices) -> Floats:
    labels = read_only(labels, np.uint32)
    return split_links(shard.rows, labels, ThreadPool(), own=labels.take(shard.nodes)).inside


def crossing_arcs(shard: Shard, labels: Indices) -> ArcList:
    """Return the arcs between communities, as arcs of the contracted graph."""
    sources = np.repeat(labels.take(shard.nodes), shard.rows.degrees())
    targets = labels.take(shard.rows.indices)
    kept = np.flatnonzero(sources != targets)
    return merge_repeats(ArcList(sources[kept], targets[kept], shard.rows.weights_at(kept)))


def find_bridges(shard: Shard, labels: Indices, parts: Indices) -> Indices:
    """Return another part of its community that each node has an edge to, or NO_LABEL."""
    bridges = np.full(len(shard.nodes), NO_LABEL)
    nodes, labels, parts = (read_only(array, np.uint32) for array in (shard.nodes, labels, parts))
    _find_bridges(shard.rows, nodes, labels, parts, bridges)
    return bridges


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
