"""The searches that give the candidates, each on one shaken copy of the graph."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np

from ..graph import Floats, Indices
from ..methods.modularity import ModularityValue
from ..runtime.threads import ThreadPool
from ..search.moving import MoveOptions
from ..search.multilevel import Optimiser
from ..totals import Level, Problem
from .random_copies import shake
from .subgraphs import Subgraphs

_OPTIONS = MoveOptions(tolerance=0.01, inertia=0.04, gain_bounded_by_links=True)

# A graph of communities is large if it has this share of the graph's arcs, and more than a few.
_LARGE_SHARE = 1 / 4
_FEW_ARCS = 60_000


class Found(NamedTuple):
    """The partition that a search found on a shaken copy."""

    labels: Indices
    shares: Floats  # what each community adds to the modularity of its unshaken subgraph


class Coarsening(NamedTuple):
    """A search for modularity on one copy, which goes on from its result at a higher resolution."""

    copy: int
    resolution: float
    finer: Indices | None


@dataclass(frozen=True)
class ShakenCopies:
    """A copy is made where it is first needed, which may be in another process."""

    subgraphs: Subgraphs
    seed: int
    n_unshaken: int  # so many of the first copies are the graph itself, and take no memory
    _problems: dict[int, Problem] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return ShakenCopies, (self.subgraphs, self.seed, self.n_unshaken)

    def coarsen(self, task: Coarsening, pool: ThreadPool) -> Found:
        """Merge communities while that pays, as Louvain does, and then move single nodes.

        Without those moves, the mistakes of the finest partition would stay in all the others.
        """
        copy, resolution, finer = task
        if copy not in self._problems:
            self._problems[copy] = self._shaken(copy).modularity_problem()
        problem = self._problems[copy]
        objective = cast(ModularityValue, problem.objective)._replace(resolution=resolution)
        rng = np.random.default_rng([self.seed, copy, *resolution.as_integer_ratio()])
        search = Optimiser(objective, _OPTIONS, rng, pool)
        if finer is None:
            finer, _ = search.improve(problem.level, None)
        labels = search.settle(problem.level, _merge_communities(search, problem.level, finer))
        return self._measure(labels, pool)

    def search_weighted_modularity(self, copy: int, pool: ThreadPool) -> Found:
        """Make one attempt, as the other copies already even out its luck."""
        labels = self._shaken(copy).search_weighted_modularity(self.seed + copy, pool, 1)
        return self._measure(labels, pool)

    def _shaken(self, copy: int) -> Subgraphs:
        if copy < self.n_unshaken:
            return self.subgraphs
        rng = np.random.default_rng([self.seed, copy])
        return self.subgraphs.with_graph(shake(self.subgraphs.graph, rng))

    def _measure(self, labels: Indices, pool: ThreadPool) -> Found:
        return Found(labels, self.subgraphs.modularity_shares(labels, pool))


def _merge_communities(search: Optimiser, level: Level, labels: Indices) -> Indices:
    """Merge on ever coarser graphs. One that is still large is the last, which bounds memory."""
    most_arcs = max(level.graph.n_arcs * _LARGE_SHARE, _FEW_ARCS)
    for coarse, grouping, _ in search.ascend(search.contract(level, labels), None):
        labels = grouping.take(labels)
        if coarse.graph.n_arcs > most_arcs:
            break
    return labels
