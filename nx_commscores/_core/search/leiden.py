"""Run the Leiden algorithm of Traag, Waltman and van Eck: move, refine, aggregate the parts.

A pass ends by moving the nodes of each level again on the way down. That costs a fraction of a
further pass, and gains as much.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ..graph import Indices
from ..labels import connected_parts, count_labels, find_parents, has_merged, singletons
from ..runtime.random import draw_salt
from ..totals import Level, Problem, total_value
from .aggregation import aggregate
from .move_gains import ROUNDING
from .multilevel import Optimiser, Step, push_step
from .refinement import refine
from .sweeps import visiting_order

_IDLE_PASSES = 2  # Stopping at the first without gain ends up to 0.2% below igraph's Leiden.


class LeidenOptimiser(NamedTuple):
    problem: Problem
    optimiser: Optimiser
    temperature: float

    def find(self, start: Indices | None, passes: int) -> Indices:
        """Return the labels after so many passes. With -1, go on while they gain."""
        found = self.problem.connected_parts(self.improve(start, passes))
        # Below resolution 0, a start that is in pieces may be worth more.
        return found if start is None or self._score(found) >= self._floor(start) else start

    def improve(self, start: Indices | None, passes: int) -> Indices:
        """Make the passes. Their last moves may leave a community in pieces."""
        labels, _ = self.optimiser.move_nodes(self.problem.level, start)
        score, idle = -np.inf, 0
        for _ in count() if passes < 0 else range(passes):
            labels = self._one_pass(labels)
            if passes < 0:
                before, score = score, self._score(labels)
                idle = 0 if score > before + ROUNDING * abs(score) else idle + 1
                if idle == _IDLE_PASSES:  # also if the score has overflowed
                    break
        return labels

    def levels(self, start: Indices | None, passes: int) -> Iterator[Indices]:
        """Yield nested partitions up to the one that is found. None scores less than `start`."""
        problem, found = self.problem, self.find(start, passes)
        floor, ceiling = -np.inf if start is None else self._floor(start), self._score(found)
        level, communities, node_map = problem.level, found, singletons(len(found))
        while True:
            parts = self._refine(level, communities)
            if not has_merged(parts) or count_labels(parts) == count_labels(found):
                break
            level, communities = self._aggregate(level, communities, parts)
            node_map = parts.take(node_map)
            value = total_value(problem.objective, level.nodes)
            if floor <= problem.offset + problem.scale * value <= ceiling:
                yield node_map
        yield found

    def _score(self, labels: Indices) -> float:
        return self.problem.score(labels, self.optimiser.pool)

    def _floor(self, start: Indices) -> float:
        score = self._score(start)
        return score - ROUNDING * abs(score)

    def _one_pass(self, communities: Indices) -> Indices:
        level, steps = self.problem.level, list[Step]()
        while has_merged(communities):
            parts = self._refine(level, communities)
            if not has_merged(parts):
                break
            push_step(steps, level, parts)
            level, communities = self._aggregate(level, communities, parts)
            communities = self.optimiser.polish(level, communities)
        return self.optimiser.uncoarsen(steps, singletons(len(communities)))

    def _refine(self, level: Level, communities: Indices) -> Indices:
        objective, _, rng, pool = self.optimiser
        assert rng is not None
        order, salt = visiting_order(level.graph.n_nodes, rng), draw_salt(rng)
        parts = refine(objective, level, communities, order, self.temperature, salt, pool)
        if has_merged(parts):
            return parts
        # No node would join another.
        return communities if self.problem.is_signed else connected_parts(level.graph, communities)

    def _aggregate(self, level: Level, communities: Indices, parts: Indices) -> Step:
        """Return the graph of the parts, and their communities."""
        return aggregate(level, parts, self.optimiser.pool), find_parents(communities, parts)
