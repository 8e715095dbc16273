"""Louvain's scheme: move nodes, contract the communities, and repeat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..graph import Indices
from ..labels import compact, count_labels, split_pieces
from ..runtime.threads import Team
from ..totals import Level, Objective, Problem
from .aggregation import aggregate
from .moving import Rules, move_nodes
from .partition import make_partition
from .sweeps import visiting_order


class Search(NamedTuple):
    """What stays the same from level to level. Without `rng`, nodes go in their own order."""

    objective: Objective
    rules: Rules
    rng: np.random.Generator | None
    team: Team

    def improve(self, level: Level, start: Indices | None) -> tuple[Indices, float]:
        """Move nodes from a partition or from singletons. Return compact labels and the gain."""
        partition = make_partition(level, start, self.team)
        order = visiting_order(level.graph.n_nodes, self.rng)
        gain = move_nodes(self.objective, level, partition, order, self.rules, self.team)
        return compact(partition.labels), gain

    def ascend(
        self, level: Level, start: Indices | None, connected: bool = False
    ) -> Iterator[tuple[Level, Indices, float]]:
        """Yield each level with its labels and gain, until nothing is left to contract."""
        while True:
            labels, gain = self.improve(level, start)
            if connected:
                labels = split_pieces(level.graph, labels)
            yield level, labels, gain
            if count_labels(labels) == len(labels):
                return
            level, start = aggregate(level, labels, self.team), None

    def up_and_down(self, level: Level, start: Indices | None) -> Indices:
        """Ascend while it pays, then move the nodes of each level again on the way down."""
        steps, gained = [], 0.0
        for coarse, labels, gain in self.ascend(level, start):
            steps.append((coarse, labels))
            gained += gain
            if len(steps) > 1 and gain <= self.rules.tolerance * gained:
                break
        labels = steps.pop()[1]
        while steps:
            finer, grouping = steps.pop()
            labels, _ = self.improve(finer, labels.take(grouping))
        return labels


def louvain_levels(
    problem: Problem,
    search: Search,
    start: Indices | None,
    threshold: float = 0.0,
    connected: bool = False,
) -> Iterator[Indices]:
    """Nested partitions of the original nodes, up to the first that gains at most `threshold`."""
    flat = None
    for _, labels, gain in search.ascend(problem.level, start, connected):
        if flat is not None and gain <= 0:
            return
        first_of_warm_start = flat is None and start is not None
        flat = labels if flat is None else labels.take(flat)
        yield flat
        if gain * problem.scale <= threshold and not first_of_warm_start:
            return
