"""Hold the scales of a survey as runs on noisy copies, which any partition can be held to."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..graph import CSRGraph, Indices, SimpleNetwork
from ..labels import connected_parts, count_labels
from ..limits.constraints import Limits
from ..limits.min_size import absorb_by_value
from ..methods.modularity import modularity_problem
from ..runtime.threads import ThreadPool
from ..totals import Problem
from .candidates import WEIGHTED
from .subgraphs import Subgraphs, replace_labels
from .survey import Survey


class Scale(NamedTuple):
    """Hold partitions of the largest components: of the graph itself, then of each copy."""

    resolution: float
    partitions: list[Indices]


@dataclass(frozen=True)
class Scales:
    """Hold the default's answer, and the scales that it chose among.

    Scales differ only in the largest components. The smaller ones keep the default's choice.
    """

    graph: CSRGraph
    labels: Indices  # the default's
    nodes: Indices  # of the largest components
    searched: Subgraphs  # those components, with the weights as they were read
    tried: list[Scale]  # weighted modularity, and then by falling resolution
    chosen: int  # the scale that `labels` came from, or that came nearest to being taken
    backgrounds: list[Indices]  # by copy: labels of all nodes, right for the smaller components

    @cached_property
    def problem(self) -> Problem:
        """Return modularity on the weights as they were given."""
        return modularity_problem(SimpleNetwork(self.graph, self.graph), 1.0)

    @cached_property
    def is_like_chance(self) -> bool:
        """Return whether the default left one component whole, and that has most of the edges."""
        n_arcs = int(self.graph.degrees().take(self.nodes).sum())
        return not n_arcs or (self.is_undivided and 2 * n_arcs > self.graph.n_arcs)

    @property
    def is_undivided(self) -> bool:
        """Return whether the default left the largest component whole."""
        return np.count_nonzero(np.bincount(self.labels.take(self.nodes))) == 1

    def runs(self, scale: int) -> list[Indices]:
        """Return a scale's labels for all nodes on each noisy copy."""
        return [
            self._embed(self.backgrounds[copy % len(self.backgrounds)], labels)
            for copy, labels in enumerate(self.tried[scale].partitions[1:])
        ]

    def neighbours(self, scale: int) -> Iterator[int]:
        """Yield the scale, and those of the next higher and the next lower resolution."""
        resolution = self.tried[scale].resolution
        for other in range(max(scale - 1, 0), min(scale + 2, len(self.tried))):
            pair = resolution, self.tried[other].resolution
            if other == scale or 0 < min(pair) <= max(pair) < WEIGHTED:
                yield other

    def partition_at(self, scale: int, pool: ThreadPool) -> Indices:
        """Return a scale's partition of the graph itself, in which no linked node is alone."""
        labels = self._embed(self.labels, self.tried[scale].partitions[0])
        labels = connected_parts(self.graph, labels)
        if not ((np.bincount(labels).take(labels) == 1) & (self.graph.degrees() > 0)).any():
            return labels
        return absorb_by_value(self.problem, labels, Limits(min_size=2), pool)

    def _embed(self, background: Indices, labels: Indices) -> Indices:
        is_all = len(labels) == len(background)
        return labels if is_all else replace_labels(background, self.nodes, labels)


def list_scales(survey: Survey) -> Scales:
    graph, labels = survey.graph, survey.labels
    if not survey.parts:  # There are no edges.
        whole = Subgraphs(graph, np.zeros_like(labels))
        return Scales(graph, labels, labels, whole, [Scale(0.0, [labels] * 2)], 0, [labels])
    (nodes, division), *smaller = survey.parts
    searched, candidates, best = division.choice
    tried = [Scale(float(one.resolutions[0]), one.partitions) for one in candidates]
    chosen = [scale.resolution for scale in tried].index(best.resolutions[0])
    if count_labels(division.labels) > 1:
        chosen = len(tried) - 1 if division.is_random[0] else chosen
        tried[chosen] = tried[chosen]._replace(partitions=[division.labels, *division.runs])
    if count_labels(tried[-1].partitions[0]) == 1:  # One component is no scale.
        tried.pop()
    backgrounds = [labels]
    for others, divided in smaller:
        backgrounds = [replace_labels(labels, others, run) for run in divided.runs]
    return Scales(graph, labels, nodes, searched, tried, min(chosen, len(tried) - 1), backgrounds)
