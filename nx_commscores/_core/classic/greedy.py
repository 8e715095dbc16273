"""Run Clauset, Newman and Moore's greedy modularity, with NetworkX's arithmetic to the bit.

Many gains are equal on paper, and rounding picks among them. So the same partition takes the same
operations: each pair keeps its gain, which a merge updates and never computes anew.
"""

from typing import NamedTuple

import numpy as np

from ..arcs import RawArcs
from ..graph import Floats, Indices, Record
from ..runtime.threads import ThreadPool
from ..search.merging import Merges, make_pairs, merge_greedily
from ..totals import empty_totals


class _KeptGains(NamedTuple):
    """A pair's link is its gain. Volume is the share of outgoing weight, and size of incoming."""

    resolution: float

    def pair_gain(self, one: Record, other: Record, link: float) -> float:
        return link

    def link_apart(self, one: Record, other: Record) -> float:
        return -self.resolution * (one["volume"] * other["size"] + other["volume"] * one["size"])


def weighted_degrees(arcs: RawArcs) -> tuple[Floats, Floats, float]:
    """Return the outgoing and the incoming weight of each node, and the weight of all edges."""
    sources, n = arcs.sources(), arcs.n_nodes
    weights = np.ones(len(sources)) if arcs.weights is None else arcs.weights
    with np.errstate(over="ignore"):
        if not arcs.directed:
            weights = weights * (1 + (sources == arcs.indices))
        total = float(weights.sum()) / (1 if arcs.directed else 2)
    if total == np.inf:
        raise ValueError("The weights add up to more than a float holds. Scale them down.")
    targets = arcs.indices if arcs.directed else sources
    outgoing, incoming = (
        np.bincount(ends, weights, n).astype(float) for ends in (sources, targets)
    )
    return outgoing, incoming, total


def merge_by_modularity(
    arcs: RawArcs,
    degrees: tuple[Floats, Floats, float],
    ranks: Indices,
    resolution: float,
    steps: range,
    pool: ThreadPool,
) -> Merges:
    """Return the greedy merges. They name nodes by their ranks, which decide exact ties."""
    outgoing, incoming, total = degrees
    share, half = 1 / total if total else 0.0, 1.0 if arcs.directed else 0.5
    totals = empty_totals(arcs.n_nodes)
    totals["volume"][ranks] = outgoing * share * half
    totals["size"][ranks] = incoming * share * half

    one, other = ranks[arcs.sources()], ranks[arcs.indices]
    kept = (one != other if arcs.directed else one < other) & (total > 0)
    keys = np.minimum(one, other)[kept].astype(np.int64) << 32 | np.maximum(one, other)[kept]
    keys, numbers = np.unique(keys, return_inverse=True)
    weights = np.bincount(numbers, None if arcs.weights is None else arcs.weights[kept])
    one, other = (keys >> 32).astype(np.uint32), keys.astype(np.uint32)
    rule = _KeptGains(resolution)
    pairs = make_pairs(one, other, share * weights + rule.link_apart(totals[one], totals[other]))
    return merge_greedily(rule, totals, pairs, steps, pool)
