"""Judge how far a partition can be trusted, by the runs on noisy copies that a survey holds."""

from typing import Literal, NamedTuple

import numpy as np

from ..graph import Floats, Indices
from ..labels import count_labels, renumber
from ..runtime.threads import ThreadPool
from ..totals import inside_links
from .stability import community_stability, node_agreement
from .survey import Survey

Verdict = Literal["clear", "weak", "none"]

CLEAR = 0.75  # From this stability on, Hennig counts a cluster as valid.
_CHANCE = 0.1  # Random labels reach less than this share of the default's modularity.


class Assessment(NamedTuple):
    """It holds a partition, and how well the runs at its scale find its communities again."""

    labels: Indices
    scale: int
    stabilities: Floats  # by community
    stability: float  # their mean, in which a community counts with its members' edges
    modularity: float


def assess(survey: Survey, labels: Indices, scale: int | None, pool: ThreadPool) -> Assessment:
    """Compare compact labels with the runs at one scale or, if that is None, at the closest."""
    graph = survey.graph
    edge_shares = np.bincount(labels, graph.degrees()) / max(graph.n_arcs, 1)
    tried = range(len(survey.scales)) if scale is None else [scale]
    by_scale = {scale: community_stability(labels, survey.runs(scale)) for scale in tried}
    scale = max(by_scale, key=lambda scale: by_scale[scale] @ edge_shares)
    stability = min(float(by_scale[scale] @ edge_shares), 1.0)
    return Assessment(labels, scale, by_scale[scale], stability, survey.problem.score(labels, pool))


def decide_verdict(survey: Survey, assessment: Assessment, pool: ThreadPool) -> Verdict:
    """Return "none" if the graph or the partition is like chance, and else go by stability."""
    best = survey.problem.score(survey.labels, pool)
    if survey.is_like_chance or (best > 0 and assessment.modularity < _CHANCE * best):
        return "none"
    return "clear" if assessment.stability >= CLEAR else "weak"


def node_confidence(survey: Survey, assessment: Assessment, pool: ThreadPool) -> Floats:
    """Return how often each node stays with most of its community, times its share of weight there.

    The runs are those of its scale and of the two beside it. The weights are read by rank, without
    which a full matrix would give every node about the same share.
    """
    labels, main = assessment.labels, survey.main
    runs = [run for scale in survey.neighbours(assessment.scale) for run in survey.runs(scale)]
    inside, strengths = inside_links(survey.graph, labels, pool), survey.graph.strengths()
    inside[main.nodes] = inside_links(main.subgraphs.graph, labels.take(main.nodes), pool)
    strengths[main.nodes] = main.subgraphs.strengths
    shares = np.divide(inside, strengths, out=np.zeros(len(labels)), where=strengths > 0)
    return node_agreement(labels, runs) * np.minimum(shares, 1)


def assess_scales(survey: Survey, own: Assessment, pool: ThreadPool) -> list[Assessment]:
    """Return `own` and the survey's other distinct partitions, from few communities to many."""
    others = [(survey.chosen, survey.labels)]
    for scale in range(len(survey.scales)):
        if survey.graph.n_arcs and (scale != survey.chosen or survey.is_undivided):
            labels = survey.partition_at(scale, pool)
            if np.ptp(labels.take(survey.main.nodes)):  # A scale that divides nothing is no choice.
                others.append((scale, labels))
    distinct = {renumber(own.labels, largest_first=True).tobytes(): own}
    for scale, labels in others:
        labels = renumber(labels, largest_first=True)
        if (key := labels.tobytes()) not in distinct:
            distinct[key] = assess(survey, labels, scale, pool)
    return sorted(distinct.values(), key=lambda assessment: count_labels(assessment.labels))
