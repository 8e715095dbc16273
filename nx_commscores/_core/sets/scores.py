"""Compute the scores of a node set from its counts. A ratio 0/0 is 0."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Floats, GraphSummary, Record, Records, SimpleNetwork
from ..labels import NodeSets
from ..runtime.jit import helper, kernel
from .cohesiveness import cohesiveness
from .counts import count_sets


class Score(IntEnum):
    size = auto()
    internal_density = auto()
    edges_inside = auto()
    average_degree = auto()
    fomd = auto()
    tpr = auto()
    expansion = auto()
    cut_ratio = auto()
    conductance = auto()
    normalized_cut = auto()
    max_odf = auto()
    average_odf = auto()
    flake_odf = auto()
    modularity = auto()
    ceil = auto()
    separability = auto()
    clustering_coefficient = auto()


COUNTED = {score.name: int(score) for score in Score}
ALL_SCORES = (*COUNTED, "cohesiveness")
NEED_TRIANGLES = {"tpr", "clustering_coefficient"}
LOWER_IS_BETTER = {
    "expansion",
    "cut_ratio",
    "conductance",
    "normalized_cut",
    "max_odf",
    "average_odf",
    "flake_odf",
}
# The six that Yang and Leskovec keep, of thirteen that fall into four correlated classes.
REPRESENTATIVE = ("conductance", "flake_odf", "fomd", "tpr", "modularity", "cut_ratio")


def score_sets(
    network: SimpleNetwork, sets: NodeSets, names: Sequence[str]
) -> dict[str, NDArray[Any]]:
    counts = count_sets(network, sets, not NEED_TRIANGLES.isdisjoint(names))

    def column(name: str) -> NDArray[Any]:
        if name == "cohesiveness":
            return cohesiveness(network.links, sets)
        values = np.empty(sets.n_sets)
        _fill_scores(network.n_nodes, network.summary, COUNTED[name], counts, values)
        return values.astype(np.int64) if name == "size" else values

    return {name: column(name) for name in names}


def badness(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """Return the values, turned so that lower is better."""
    return values if name in LOWER_IS_BETTER else -values


@helper
def _ratio(top: float, bottom: float) -> float:
    return top / bottom if top else 0.0


@helper
def score_of(N: int, summary: GraphSummary, score: int, counts: Record) -> float:
    """Return a score. The set has n of N nodes, a of L edges inside, b leaving, and volume d."""
    n, a, d = counts["size"], counts["inside"], counts["volume"]
    b = max(d - 2 * a, 0.0) if counts["leaving"] else 0.0
    L, unit = summary.total_weight, summary.unit
    if score == Score.size:
        return n
    if score == Score.internal_density:
        return _ratio(2 * a, n * (n - 1)) * unit
    if score == Score.edges_inside:
        return a * unit
    if score == Score.average_degree:
        return _ratio(2 * a, n) * unit
    if score == Score.fomd:
        return _ratio(counts["above_median"], n)
    if score == Score.tpr:
        return _ratio(counts["in_triangles"], n)
    if score == Score.expansion:
        return _ratio(b, n) * unit
    if score == Score.cut_ratio:
        return _ratio(b, n * (N - n)) * unit
    if score == Score.conductance:
        return _ratio(b, d)
    if score == Score.normalized_cut:
        return _ratio(b, d) + _ratio(b, 2 * (L - a) + b)
    if score == Score.max_odf:
        return counts["max_odf"]
    if score == Score.average_odf:
        return _ratio(counts["sum_odf"], n)
    if score == Score.flake_odf:
        return _ratio(counts["mostly_outside"], n)
    if score == Score.modularity:
        return (a - _ratio(d * d, 4 * L)) / 4 * unit
    if score == Score.ceil:
        return _ratio(2 * a, n * (n - 1)) * _ratio(a, a + b) * unit
    if score == Score.separability:
        return _ratio(a, b)
    return _ratio(3 * counts["triangles"], counts["triplets"])  # clustering_coefficient


@kernel
def _fill_scores(
    n_nodes: int, summary: GraphSummary, score: int, counts: Records, values: Floats
) -> None:
    for index in range(len(counts)):
        values[index] = score_of(n_nodes, summary, score, counts[index])
