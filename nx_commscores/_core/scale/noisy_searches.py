"""Run the searches that give the candidates, each on one noisy copy of the graph."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np

from ..graph import Floats, Indices
from ..methods.modularity import ModularityValue
from ..runtime.threads import ThreadPool
from ..search.move_options import MoveOptions
from ..search.multilevel import Optimiser
from ..totals import Level, Problem
from .random_copies import add_weight_noise
from .subgraphs import Subgraphs

_OPTIONS = MoveOptions(tolerance=0.01, budget_share=0.04, gain_bounded_by_links=True)

# A graph of communities is large if it has this share of the graph's arcs, and more than a few.
_LARGE_SHARE = 1 / 4
_FEW_ARCS = 60_000


class CopyPartition(NamedTuple):
    """It holds the partition that a search found on a noisy copy."""

    labels: Indices
    shares: Floats  # what each community adds to the modularity of its subgraph without noise


class ModularityTask(NamedTuple):
    """It asks for modularity on one copy, going on from that copy's result at a finer scale."""

    copy: int
    resolution: float
    finer: Indices | None


@dataclass(frozen=True)
class NoisyCopies:
    """It makes each copy where that is first needed, which may be in another process."""

    subgraphs: Subgraphs
    seed: int
    n_originals: int  # so many of the first copies are the graph itself, and take no memory
    _problems: dict[int, Problem] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return NoisyCopies, (self.subgraphs, self.seed, self.n_originals)

    def search_modularity(self, task: ModularityTask, pool: ThreadPool) -> CopyPartition:
        """Merge communities while that pays, as Louvain does, and then move single nodes.

        Without those moves, the mistakes of the finest partition would stay in all the others.
        """
        copy, resolution, finer = task
        if copy not in self._problems:
            self._problems[copy] = self._copy(copy).modularity_problem()
        problem = self._problems[copy]
        objective = cast(ModularityValue, problem.objective)._replace(resolution=resolution)
        rng = np.random.default_rng([self.seed, copy, *resolution.as_integer_ratio()])
        optimiser = Optimiser(objective, _OPTIONS, rng, pool)
        if finer is None:
            finer, _ = optimiser.move_nodes(problem.level, None)
        labels = optimiser.polish(
            problem.level, _merge_communities(optimiser, problem.level, finer)
        )
        return self._measure(labels, pool)

    def search_weighted_modularity(self, copy: int, pool: ThreadPool) -> CopyPartition:
        """Make one attempt, as the other copies already even out its luck."""
        labels = self._copy(copy).search_weighted_modularity(self.seed + copy, pool, 1)
        return self._measure(labels, pool)

    def _copy(self, copy: int) -> Subgraphs:
        if copy < self.n_originals:
            return self.subgraphs
        rng = np.random.default_rng([self.seed, copy])
        return self.subgraphs.with_graph(add_weight_noise(self.subgraphs.graph, rng))

    def _measure(self, labels: Indices, pool: ThreadPool) -> CopyPartition:
        return CopyPartition(labels, self.subgraphs.modularity_shares(labels, pool))


def _merge_communities(optimiser: Optimiser, level: Level, labels: Indices) -> Indices:
    """Merge on ever coarser graphs. One that is still large is the last, which bounds memory."""
    most_arcs = max(level.graph.n_arcs * _LARGE_SHARE, _FEW_ARCS)
    for coarse, grouping, _ in optimiser.levels(optimiser.aggregate(level, labels), None):
        labels = grouping.take(labels)
        if coarse.graph.n_arcs > most_arcs:
            break
    return labels
