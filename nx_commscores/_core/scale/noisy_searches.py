"""Search one noisy copy of a graph at every scale. This is the task that a thread is given."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from ..graph import Floats, Indices
from ..labels import count_labels, find_parents, isolate_nodes, singletons
from ..methods.modularity import ModularityValue
from ..runtime.threads import ThreadPool
from ..search.move_options import MoveOptions
from ..search.multilevel import Optimiser
from ..totals import Level, inside_links
from .random_copies import make_copy
from .subgraphs import Subgraphs

_OPTIONS = MoveOptions(tolerance=0.01, budget_share=0.04, gain_bounded_by_links=True)
_LOWEST_RESOLUTION = 2.0**-12  # It ends the search if the components are never reached.
_TOO_COARSE = 0.5  # So does a modularity below this share of the highest.

# A graph of communities is large if it has this share of the graph's arcs, and more than a few.
_LARGE_SHARE = 1 / 4
_FEW_ARCS = 60_000

_SETTLED = 0.6  # A node with this share of its weight in its community will go where that goes.
_WORTH_CONTRACTING = 20_000  # arcs


class CopyPartition(NamedTuple):
    """Hold the partition that a search found on a noisy copy."""

    labels: Indices
    shares: Floats  # what each community adds to the modularity of its subgraph without noise


class CopyResults(NamedTuple):
    by_resolution: list[CopyPartition]  # each at half the resolution of the one before
    weighted: CopyPartition  # for weighted modularity


class NoisyCopies(NamedTuple):
    """Make each copy where that is searched, which may be in another process."""

    subgraphs: Subgraphs
    seed: int
    top_resolution: float
    n_components: int

    def search(self, number: int, pool: ThreadPool) -> CopyResults:
        rng = np.random.default_rng([self.seed, number])
        copy = make_copy(self.subgraphs, number, rng)
        level = (problem := copy.modularity_problem()).level
        optimiser = Optimiser(problem.objective, _OPTIONS, rng, pool)
        finest, _ = _at_resolution(optimiser, self.top_resolution).move_nodes(level, None)
        weighted = copy.search_weighted_modularity(finest, self.seed + number, pool)
        by_resolution = list(self._descend(optimiser, level, finest))
        return CopyResults(by_resolution, self._measure(weighted, pool)[0])

    def _descend(
        self, optimiser: Optimiser, level: Level, labels: Indices
    ) -> Iterator[CopyPartition]:
        """At each resolution, merge the last one's communities and then move single nodes.

        Without those moves, the mistakes of the finest partition would stay in all the others. But
        settled nodes would hardly move, so each community's are contracted to one as they add up.
        """
        resolution, highest = self.top_resolution, np.zeros(self.subgraphs.count)
        node_map, is_settled = singletons(len(labels)), np.zeros(len(labels), np.bool_)
        while resolution >= _LOWEST_RESOLUTION:
            optimiser = _at_resolution(optimiser, resolution)
            labels = optimiser.polish(level, _merge_communities(optimiser, level, labels))
            found, inside = self._measure(labels.take(node_map), optimiser.pool)
            yield found
            modularities = np.bincount(self.subgraphs.owners_of(found.labels), found.shares)
            highest = np.maximum(highest, modularities)
            is_too_coarse = resolution <= 1 and (modularities <= _TOO_COARSE * highest).all()
            if is_too_coarse or count_labels(labels) <= self.n_components:
                return
            resolution /= 2
            if level.graph.n_arcs > _WORTH_CONTRACTING:
                is_settled |= inside > _SETTLED * self.subgraphs.strengths
                groups = isolate_nodes(labels, np.bincount(node_map, is_settled) == 0)
                if 2 * count_labels(groups) < len(groups):
                    level, labels = optimiser.aggregate(level, groups), find_parents(labels, groups)
                    node_map = groups.take(node_map)

    def _measure(self, labels: Indices, pool: ThreadPool) -> tuple[CopyPartition, Floats]:
        """Return each node's weight inside its community too."""
        inside = inside_links(self.subgraphs.graph, labels, pool)
        return CopyPartition(labels, self.subgraphs.shares_from_links(labels, inside)), inside


def _at_resolution(optimiser: Optimiser, resolution: float) -> Optimiser:
    objective = cast(ModularityValue, optimiser.objective)._replace(resolution=resolution)
    return optimiser._replace(objective=objective)


def _merge_communities(optimiser: Optimiser, level: Level, labels: Indices) -> Indices:
    """Merge on ever coarser graphs. One that is still large is the last, which bounds memory."""
    most_arcs = max(level.graph.n_arcs * _LARGE_SHARE, _FEW_ARCS)
    for coarse, grouping, _ in optimiser.levels(optimiser.aggregate(level, labels), None):
        labels = grouping.take(labels)
        if coarse.graph.n_arcs > most_arcs:
            break
    return labels
