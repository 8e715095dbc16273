"""Reading a directed graph as undirected, and the reverse."""

from dataclasses import replace

import numpy as np

from .._core.arcs import Arcs, check_size
from .._core.graph import as_indices
from .snapshot import Snapshot, place_edges
from .weights import Weights


def with_direction(snapshot: Snapshot, directed: bool) -> Snapshot:
    arcs = snapshot.arcs
    if directed == arcs.directed:
        return snapshot
    if directed:
        check_size(arcs.n_nodes, len(arcs.indices), directed=True)
        return replace(snapshot, arcs=replace(arcs, directed=True))
    ends = np.column_stack([arcs.sources(), arcs.indices])
    weights = Weights(arcs.weights, snapshot.integers, snapshot.report)
    arcs, integers = place_edges(arcs.n_nodes, ends, weights, directed=False)
    both_ways = replace(snapshot, arcs=arcs, integers=integers, asymmetry=None)
    return both_ways if snapshot.multigraph or not arcs.oddities[1] else _add_up_repeats(both_ways)


def _add_up_repeats(snapshot: Snapshot) -> Snapshot:
    arcs, report, integers = snapshot.arcs, snapshot.report, snapshot.integers
    sources = arcs.sources()
    is_repeat = (sources[1:] == sources[:-1]) & (arcs.indices[1:] == arcs.indices[:-1])
    firsts = np.flatnonzero(np.append(True, ~is_repeat))
    sums = None
    if snapshot.weight is not None:
        weights = np.ones(len(sources)) if arcs.weights is None else arcs.weights
        with np.errstate(over="ignore"):
            sums, report = np.add.reduceat(weights, firsts), replace(report, found=True)
        if sums.max() == np.inf:
            raise ValueError("The weights of two opposite arcs add up to more than a float holds.")
    if integers is not None:
        integers = np.add.reduceat(integers, firsts)
    indptr = as_indices(np.searchsorted(firsts, arcs.indptr))
    arcs = Arcs(indptr, as_indices(arcs.indices[firsts]), sums, directed=False)
    return replace(snapshot, arcs=arcs, integers=integers, report=report)
