"""Judge how far a partition can be trusted, by the runs on noisy copies that a survey holds."""

from typing import Literal, NamedTuple

import numpy as np

from ..graph import Floats, Indices
from ..labels import count_labels, renumber
from ..runtime.threads import ThreadPool
from ..totals import inside_links
from .scales import Scales
from .stability import community_stability, evenness, node_agreement

Verdict = Literal["clear", "weak", "none"]

_CLEAR = 0.75  # From this stability on, Hennig counts a cluster as valid.
# Where degrees are this even, cuts through one cloud of points reach that too.
_VERY_EVEN, _CLEAR_IF_EVEN = 5, 0.9
_CHANCE = 0.1  # Random labels reach less than this share of the default's modularity.


class Assessment(NamedTuple):
    """It holds a partition, and how well the runs at its scale find its communities again."""

    labels: Indices
    scale: int
    stabilities: Floats  # by community
    stability: float  # their mean, in which a community counts with its members' edges
    modularity: float


def assess(scales: Scales, labels: Indices, scale: int | None, pool: ThreadPool) -> Assessment:
    """Compare compact labels with the runs at one scale or, if that is None, at the closest."""
    graph = scales.graph
    edge_shares = np.bincount(labels, graph.degrees()) / max(graph.n_arcs, 1)
    tried = range(len(scales.tried)) if scale is None else [scale]
    by_scale = {scale: community_stability(labels, scales.runs(scale)) for scale in tried}
    scale = max(by_scale, key=lambda scale: by_scale[scale] @ edge_shares)
    stability = min(float(by_scale[scale] @ edge_shares), 1.0)
    return Assessment(labels, scale, by_scale[scale], stability, scales.problem.score(labels, pool))


def least_clear_stability(scales: Scales) -> float:
    is_even = scales.graph.n_arcs and evenness(scales.searched)[0] >= _VERY_EVEN
    return _CLEAR_IF_EVEN if is_even else _CLEAR


def decide_verdict(scales: Scales, assessment: Assessment, pool: ThreadPool) -> Verdict:
    """Return "none" if the graph or the partition is like chance, and else go by stability."""
    best = scales.problem.score(scales.labels, pool)
    if scales.is_like_chance or (best > 0 and assessment.modularity < _CHANCE * best):
        return "none"
    return "clear" if assessment.stability >= least_clear_stability(scales) else "weak"


def node_confidence(scales: Scales, assessment: Assessment, pool: ThreadPool) -> Floats:
    """Return how often each node stays with most of its community, times its share of weight there.

    The runs are those of its scale and of the two beside it. The weights are read by rank, without
    which a full matrix would give every node about the same share.
    """
    labels, nodes = assessment.labels, scales.nodes
    runs = [run for scale in scales.neighbours(assessment.scale) for run in scales.runs(scale)]
    inside, strengths = inside_links(scales.graph, labels, pool), scales.graph.strengths()
    inside[nodes] = inside_links(scales.searched.graph, labels.take(nodes), pool)
    strengths[nodes] = scales.searched.strengths
    shares = np.divide(inside, strengths, out=np.zeros(len(labels)), where=strengths > 0)
    return node_agreement(labels, runs) * np.minimum(shares, 1)


def assess_scales(scales: Scales, own: Assessment, pool: ThreadPool) -> list[Assessment]:
    """Return `own` and the other scales' distinct partitions, from few communities to many."""
    others = [(scales.chosen, scales.labels)]
    for scale in range(len(scales.tried)):
        if scales.graph.n_arcs and (scale != scales.chosen or scales.is_undivided):
            labels = scales.partition_at(scale, pool)
            if np.ptp(labels.take(scales.nodes)):  # A scale that divides nothing is no choice.
                others.append((scale, labels))
    distinct = {renumber(own.labels, largest_first=True).tobytes(): own}
    for scale, labels in others:
        labels = renumber(labels, largest_first=True)
        if (key := labels.tobytes()) not in distinct:
            distinct[key] = assess(scales, labels, scale, pool)
    return sorted(distinct.values(), key=lambda assessment: count_labels(assessment.labels))
