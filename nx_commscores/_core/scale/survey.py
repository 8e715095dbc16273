"""Keep every scale that the default tried, as runs on noisy copies that a partition is held to."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..graph import CSRGraph, Indices, SimpleNetwork
from ..labels import connected_parts, count_labels, find_components
from ..limits.constraints import Limits
from ..limits.min_size import TotalsMergeCost, absorb_small
from ..methods.modularity import modularity_problem
from ..runtime.threads import ThreadPool
from ..search.move_options import QUICK_OPTIONS
from ..search.multilevel import Optimiser
from ..totals import Problem
from .candidates import Candidate, is_small
from .choice import Trace, find_partition
from .resources import Resources
from .subgraphs import Subgraphs, replace_labels


class Scale(NamedTuple):
    """It holds one candidate's partitions of the largest components, one from each copy."""

    resolution: float  # 0 for the components themselves, and NaN for weighted modularity
    partitions: list[Indices]


@dataclass(frozen=True)
class Survey:
    """It holds the default's answer, and the scales that it chose among.

    Scales differ only in the largest components. The smaller ones keep the default's choice.
    """

    graph: CSRGraph
    labels: Indices  # those of `find_communities`
    main: Trace  # of the largest components
    scales: list[Scale]  # by falling resolution, and then weighted modularity
    chosen: int  # the scale that `labels` came from, or that came nearest to being taken
    backgrounds: list[Indices]  # by copy: labels of all nodes, right for the smaller components

    @cached_property
    def problem(self) -> Problem:
        """Return modularity on the weights as they were given."""
        return modularity_problem(SimpleNetwork(self.graph, self.graph), 1.0)

    @cached_property
    def is_like_chance(self) -> bool:
        """Return whether the default left one component whole, and that has most of the edges."""
        n_arcs = int(self.graph.degrees().take(self.main.nodes).sum())
        return not n_arcs or (self.is_undivided and 2 * n_arcs > self.graph.n_arcs)

    @property
    def is_undivided(self) -> bool:
        """Return whether the default left the largest component whole."""
        return np.count_nonzero(np.bincount(self.labels.take(self.main.nodes))) == 1

    def runs(self, scale: int) -> list[Indices]:
        """Return a scale's labels for all nodes on each copy, but for the first.

        Answers start from the first copy's partition, so agreeing with that would prove little.
        """
        _, *partitions = self.scales[scale].partitions
        return [
            self._embed(self.backgrounds[copy % len(self.backgrounds)], labels)
            for copy, labels in enumerate(partitions)
        ]

    def neighbours(self, scale: int) -> Iterator[int]:
        """Yield the scale, and those of the next higher and the next lower resolution."""
        resolution = self.scales[scale].resolution
        for other in range(max(scale - 1, 0), min(scale + 2, len(self.scales))):
            if other == scale or resolution * self.scales[other].resolution > 0:
                yield other

    def partition_at(self, scale: int, pool: ThreadPool) -> Indices:
        """Return a scale's partition of the graph itself, by single moves from its first copy's."""
        (resolution, (labels, *_)), searched = self.scales[scale], self.main.subgraphs
        if resolution > 0 and is_small(searched):  # The first copy of a large graph has no noise.
            problem = searched.modularity_problem(resolution)
            optimiser = Optimiser(problem.objective, QUICK_OPTIONS, None, pool)
            labels = optimiser.polish(problem.level, labels)
        labels = connected_parts(self.graph, self._embed(self.labels, labels))
        if not ((np.bincount(labels).take(labels) == 1) & (self.graph.degrees() > 0)).any():
            return labels
        merge_cost, limits = TotalsMergeCost(self.problem.objective), Limits(min_size=2)
        return absorb_small(self.problem.level, labels, limits, lambda _: merge_cost, pool)

    def _embed(self, background: Indices, labels: Indices) -> Indices:
        is_all = len(labels) == len(background)
        return labels if is_all else replace_labels(background, self.main.nodes, labels)


def make_survey(graph: CSRGraph, resources: Resources) -> Survey:
    """Run the default, and keep what it saw."""
    traces: list[Trace] = []
    labels = find_partition(graph, resources, traces=traces)
    if not traces:  # There are no edges.
        main = Trace(labels, Subgraphs(graph, np.zeros_like(labels)))
        return Survey(graph, labels, main, [Scale(0.0, [labels] * 2)], 0, [labels])
    (main, *smaller), components = traces, find_components(graph)
    assert main.best is not None
    scales = list(map(_as_scale, main.candidates))
    chosen = _find_scale(main)
    own = np.unique(components.take(main.nodes), return_inverse=True)[1].astype(np.uint32)
    if count_labels(own) > 1:
        scales.append(Scale(0.0, [own] * len(main.best.partitions)))
        if len(np.unique(labels.take(main.nodes))) == count_labels(own):
            chosen = len(scales) - 1
    backgrounds = [labels]
    for nodes, best in ((trace.nodes, trace.best) for trace in smaller):
        assert best is not None
        # A component that was kept whole is the same on every copy.
        is_divided = np.bincount(labels).take(labels) < np.bincount(components).take(components)
        kept = is_divided.take(nodes)
        backgrounds = [
            replace_labels(labels, nodes[kept], run[kept]) for run in best.partitions[1:]
        ]
    return Survey(graph, labels, main, scales, chosen, backgrounds)


def _as_scale(candidate: Candidate) -> Scale:
    resolution = np.nan if candidate.is_weighted_modularity[0] else candidate.resolutions[0]
    return Scale(float(resolution), candidate.partitions)


def _find_scale(trace: Trace) -> int:
    """Return the place of the best candidate or, if none scored, that of the least bad."""
    assert trace.best is not None
    scores = np.array([candidate.scores[0] for candidate in trace.candidates])
    return int(np.abs(scores - trace.best.scores[0]).argmin())
