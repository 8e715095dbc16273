"""Search noisy copies of a graph at every scale. This is the task that a thread is given."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from ..graph import Flags, Floats, Indices
from ..labels import compact, count_labels, find_parents, isolate_nodes, singletons
from ..methods.modularity import ModularityValue
from ..runtime.threads import ThreadPool
from ..search.move_options import MoveOptions
from ..search.multilevel import Optimiser
from ..totals import Level, add_up_totals, empty_totals, inside_links, make_level
from .random_copies import add_noise_to_copies
from .subgraphs import Subgraphs

_OPTIONS = MoveOptions(tolerance=0.01, budget_share=0.04, gain_bounded_by_links=True)
_LOWEST_RESOLUTION = 2.0**-12  # It ends the search if the components are never reached.
_TOO_COARSE = 0.5  # So does a modularity below this share of the highest.

# A graph of communities is large if it has this share of the graph's arcs, and more than a few.
_LARGE_SHARE = 1 / 4
_FEW_ARCS = 60_000

_SETTLED = 0.6  # A node with this share of its weight in its community will go where that goes.


class CopyPartition(NamedTuple):
    """Hold the partition that a search found on a noisy copy."""

    labels: Indices
    shares: Floats  # what each community adds to the modularity of its subgraph without noise

    def split(self, count: int) -> list["CopyPartition"]:
        """Return the partition of each of several copies that were searched as one graph."""
        if count == 1:
            return [self]
        pairs = ((labels, compact(labels)) for labels in self.labels.reshape(count, -1))
        return [CopyPartition(own, self.shares[find_parents(labels, own)]) for labels, own in pairs]


class CopyResults(NamedTuple):
    by_resolution: list[CopyPartition]  # each at half the resolution of the one before
    weighted: CopyPartition  # for weighted modularity


class _Contraction(NamedTuple):
    """Hold a copy and the graph itself, in which the same groups of nodes have been contracted."""

    noisy: Level
    plain: Level
    node_map: Indices

    def contract(self, groups: Indices, optimiser: Optimiser) -> "_Contraction":
        noisy = optimiser.aggregate(self.noisy, groups)
        plain = noisy if self.plain is self.noisy else optimiser.aggregate(self.plain, groups)
        return _Contraction(noisy, plain, groups.take(self.node_map))


class NoisyCopies(NamedTuple):
    """Make each copy where that is searched, which may be in another process."""

    subgraphs: Subgraphs
    seed: int
    top_resolution: float
    n_components: int

    def search(self, numbers: range, pool: ThreadPool) -> list[CopyResults]:
        count = len(numbers)
        copies = self._replace(
            subgraphs=self.subgraphs.repeated(count), n_components=count * self.n_components
        )
        by_scale = [found.split(count) for found in copies._search_as_one(numbers, pool)]
        return [CopyResults(rest, weighted) for *rest, weighted in zip(*by_scale, strict=True)]

    def _search_as_one(self, numbers: range, pool: ThreadPool) -> list[CopyPartition]:
        """Return a partition for each resolution, and then one for weighted modularity."""
        given, rng = self.subgraphs, np.random.default_rng([self.seed, numbers.start])
        noisy = add_noise_to_copies(given, numbers, rng)
        level = (problem := noisy.modularity_problem()).level
        optimiser = Optimiser(problem.objective, _OPTIONS, rng, pool)
        finest, _ = _at_resolution(optimiser, self.top_resolution).move_nodes(level, None)
        weighted = noisy.search_weighted_modularity(finest, self.seed + numbers.start, pool)
        plain = level if noisy is given else make_level(given.graph, 0, given.strengths / 2)
        graphs = _Contraction(level, plain, singletons(len(finest)))
        return [*self._descend(optimiser, graphs, finest), self._measure(graphs, weighted, pool)[0]]

    def _descend(
        self, optimiser: Optimiser, graphs: _Contraction, labels: Indices
    ) -> Iterator[CopyPartition]:
        """At each resolution, merge the last one's communities and then move single nodes.

        Without those moves, the mistakes of the finest partition would stay in all the others. But
        settled nodes would hardly move, so each community's are contracted to one as they add up.
        """
        resolution, highest = self.top_resolution, np.zeros(self.subgraphs.count)
        while resolution >= _LOWEST_RESOLUTION:
            optimiser, level = _at_resolution(optimiser, resolution), graphs.noisy
            labels = optimiser.polish(level, _merge_communities(optimiser, level, labels))
            found, is_settled = self._measure(graphs, labels, optimiser.pool)
            yield found
            modularities = np.bincount(self.subgraphs.owners_of(found.labels), found.shares)
            highest = np.maximum(highest, modularities)
            is_too_coarse = resolution <= 1 and (modularities <= _TOO_COARSE * highest).all()
            if is_too_coarse or count_labels(labels) <= self.n_components:
                return
            resolution /= 2
            if level.graph.n_arcs > _FEW_ARCS:
                groups = isolate_nodes(labels, ~is_settled)
                if 2 * count_labels(groups) < len(groups):
                    graphs, labels = (
                        graphs.contract(groups, optimiser),
                        find_parents(labels, groups),
                    )

    def _measure(
        self, graphs: _Contraction, labels: Indices, pool: ThreadPool
    ) -> tuple[CopyPartition, Flags]:
        """Return a partition of the contracted nodes as one of all, and which have settled."""
        (graph, nodes), totals = graphs.plain, empty_totals(count_labels(labels))
        add_up_totals(nodes, labels, links := inside_links(graph, labels, pool), totals)
        flat = labels.take(graphs.node_map)
        halves = self.subgraphs.volumes[self.subgraphs.owners_of(flat)] / 2
        shares = totals["inside"] / halves - (totals["volume"] / halves) ** 2
        is_settled = (links > 2 * _SETTLED * nodes["volume"]) | (nodes["members"] > 1)
        return CopyPartition(flat, shares), is_settled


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
