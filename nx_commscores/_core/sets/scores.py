"""The scores of a node set, from its counts. A ratio 0/0 is 0."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Floats, Network, Records
from ..labels import NodeSets
from .census import count_sets
from .cohesiveness import cohesiveness


class _Sets(NamedTuple):
    """In the notation of the papers: n nodes, a edges inside, b leaving, and volume d."""

    counts: Records
    N: int
    L: int

    @property
    def n(self) -> Floats:
        return self.counts["size"]

    @property
    def a(self) -> Floats:
        return self.counts["inside"]

    @property
    def d(self) -> Floats:
        return self.counts["volume"]

    @property
    def b(self) -> Floats:
        return self.d - 2 * self.a


def _ratio(top: Floats, bottom: Any) -> Floats:
    """For whole-numbered bottoms that are 0 only where the top is."""
    return top / np.maximum(bottom, 1)


def _density(s: _Sets) -> Floats:
    return _ratio(2 * s.a, s.n * (s.n - 1))


FORMULAS: dict[str, Callable[[_Sets], NDArray[Any]]] = {
    "size": lambda s: s.n.astype(np.int64),
    "internal_density": _density,
    "edges_inside": lambda s: s.a.astype(np.int64),
    "average_degree": lambda s: _ratio(2 * s.a, s.n),
    "fomd": lambda s: _ratio(s.counts["above_median"], s.n),
    "tpr": lambda s: _ratio(s.counts["in_triangles"], s.n),
    "expansion": lambda s: _ratio(s.b, s.n),
    "cut_ratio": lambda s: _ratio(s.b, s.n * (s.N - s.n)),
    "conductance": lambda s: _ratio(s.b, s.d),
    "normalized_cut": lambda s: _ratio(s.b, s.d) + _ratio(s.b, 2 * (s.L - s.a) + s.b),
    "max_odf": lambda s: s.counts["max_odf"].copy(),
    "average_odf": lambda s: _ratio(s.counts["sum_odf"], s.n),
    "flake_odf": lambda s: _ratio(s.counts["mostly_outside"], s.n),
    "modularity": lambda s: (s.a - _ratio(s.d**2, 4 * s.L)) / 4,
    "ceil": lambda s: _density(s) * _ratio(s.a, s.a + s.b),
    "separability": lambda s: np.where((s.b == 0) & (s.a > 0), np.inf, _ratio(s.a, s.b)),
    "clustering_coefficient": lambda s: _ratio(3 * s.counts["triangles"], s.counts["triplets"]),
}
ALL_SCORES = (*FORMULAS, "cohesiveness")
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


def score_counts(network: Network, counts: Records, name: str) -> NDArray[Any]:
    return FORMULAS[name](_Sets(counts, network.n_nodes, network.links.n_arcs // 2))


def score_sets(network: Network, sets: NodeSets, names: Sequence[str]) -> dict[str, NDArray[Any]]:
    counts = count_sets(network, sets, not NEED_TRIANGLES.isdisjoint(names))
    return {
        name: score_counts(network, counts, name)
        if name in FORMULAS
        else cohesiveness(network.links, sets)
        for name in names
    }


def badness(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """The values, turned so that lower is better."""
    return values if name in LOWER_IS_BETTER else -values
