"""Run Louvain, and move the nodes of each level again on the way down.

A node that is misplaced on the first level stays so in plain Louvain, whose result thus depends on
sweeping that level to the very end. One visit on the way down gains more, in less time.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..graph import Indices
from ..labels import (
    connected_parts,
    keep_inside_arcs,
    singletons,
    split_disconnected,
)
from ..totals import Level, Problem
from .multilevel import Optimiser, Step, louvain_levels, push_step

LEAST_GAIN = 1e-7  # of a level that is handed out before the last; NetworkX's default threshold


class LouvainOptimiser(NamedTuple):
    problem: Problem
    optimiser: Optimiser
    connected: bool  # whether communities are split into their connected parts

    def find(self, start: Indices | None) -> Indices:
        """Return the labels after going up until nothing merges, and down again."""
        ascent, steps = self.optimiser.levels(self.problem.level, start), list[Step]()
        level, labels, _ = next(ascent)
        for coarse, grouping, _ in ascent:
            push_step(steps, level, labels)
            level, labels = coarse, grouping
        found = self.optimiser.uncoarsen(steps, labels)
        return split_disconnected(self.problem.level.graph, found) if self.connected else found

    def levels(self, start: Indices | None, found: Indices, threshold: float) -> Iterator[Indices]:
        """Yield nested partitions up to `found`, or to the first that gains at most `threshold`.

        The way down has broken up the levels of the way up, so they are made anew inside the
        communities that were found. None scores less than `start`.
        """
        floor = -np.inf if start is None else self._score(start)
        last, ceiling = self._score(singletons(len(found))), self._score(found)
        options = self.optimiser.options._replace(tolerance=0.0)  # No way down will mend these.
        optimiser, inside = self.optimiser._replace(options=options), self._inside(found)
        # Without the edges between communities, single nodes would get stuck in smaller groups.
        first, _ = optimiser.move_nodes(self.problem.level, start)
        first = connected_parts(inside.level.graph, first)
        for labels in louvain_levels(inside, optimiser, first, self.connected):
            score = self._score(labels)
            if score >= ceiling - LEAST_GAIN:
                break
            if score >= floor and score - last > LEAST_GAIN:
                yield labels
                if score - last <= threshold:
                    return
                last = score
        yield found

    def _inside(self, labels: Indices) -> Problem:
        """Return the problem without the edges between communities, but with the same totals."""
        graph, nodes = self.problem.level
        return replace(self.problem, level=Level(keep_inside_arcs(graph, labels)[0], nodes))

    def _score(self, labels: Indices) -> float:
        return self.problem.score(labels, self.optimiser.pool)
