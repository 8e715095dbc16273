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

CLEAR = 0.75  # From this stability on, Hennig counts a cluster as valid.
# Where degrees are this even, cuts through one cloud of points are nearly firm at one scale.
_VERY_EVEN, _FIRM, _CLEAR_AT_SECOND_SCALE = 4, 0.98, 0.85
_CHANCE = 0.1  # Random labels reach less than this share of the default's modularity.


class Assessment(NamedTuple):
    """Hold a partition, and how well the runs at its scale find its communities again."""

    labels: Indices
    scale: int
    stabilities: Floats  # by community
    stability: float  # their mean, in which a community counts with its members' edges
    modularity: float


def assess(scales: Scales, labels: Indices, scale: int | None, pool: ThreadPool) -> Assessment:
    """Compare compact labels with the runs at one scale or, if that is None, at the closest."""
    tried = range(len(scales.tried)) if scale is None else [scale]
    by_scale = {scale: _mean_stability(scales, labels, scale) for scale in tried}
    scale = max(by_scale, key=lambda scale: by_scale[scale][1])
    return Assessment(labels, scale, *by_scale[scale], scales.problem.score(labels, pool))


def decide_verdict(scales: Scales, assessment: Assessment, pool: ThreadPool) -> Verdict:
    """Return "none" if the graph or the partition is like chance, and else go by stability."""
    best = scales.problem.score(scales.labels, pool)
    if scales.is_like_chance or (best > 0 and assessment.modularity < _CHANCE * best):
        return "none"
    return "clear" if assessment.stability >= CLEAR and _lasts(scales, assessment) else "weak"


def _lasts(scales: Scales, assessment: Assessment) -> bool:
    """Return False for a partition of an even graph that only its own scale has, and not firmly."""
    if assessment.stability >= _FIRM or evenness(scales.searched)[0] < _VERY_EVEN:
        return True
    others = set(range(len(scales.tried))) - {assessment.scale}
    stabilities = (_mean_stability(scales, assessment.labels, other)[1] for other in others)
    return any(stability >= _CLEAR_AT_SECOND_SCALE for stability in stabilities)


def _mean_stability(scales: Scales, labels: Indices, scale: int) -> tuple[Floats, float]:
    """Return each community's stability at a scale, and their mean by their members' edges."""
    stabilities, graph = community_stability(labels, scales.runs(scale)), scales.graph
    edges = np.bincount(labels, graph.degrees())
    return stabilities, min(float(stabilities @ edges) / max(graph.n_arcs, 1), 1.0)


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
