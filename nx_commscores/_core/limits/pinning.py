"""Contract each group of fixed nodes to one pinned node, which others may join but never moves.

Whatever holds a pinned node is pinned too, so no two of them ever meet.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..graph import Flags, Indices, from_scipy
from ..labels import compact, count_labels, find_parents, singletons
from ..runtime.threads import ThreadPool
from ..totals import Level, Problem, community_totals, singleton_totals


class Pins(NamedTuple):
    fixed: Flags
    node_map: Indices  # for each original node, the contracted one. The pinned ones come first
    n_pinned: int

    def expand_labels(self, labels: Indices) -> Indices:
        """Return a label for each original node, given one for each contracted node."""
        return labels.take(self.node_map) if self.n_pinned else labels

    def contract_labels(self, labels: Indices) -> Indices:
        """Undo `expand_labels`, for labels that keep the fixed groups together."""
        return compact(find_parents(labels, self.node_map)) if self.n_pinned else labels

    def contract_problem(self, problem: Problem) -> Problem:
        """Return the problem on the contracted nodes, without edges between pinned ones."""
        if not self.n_pinned:
            return problem
        from scipy.sparse import csr_array

        level, n = problem.level, count_labels(self.node_map)
        nodes = community_totals(level, self.node_map, n, ThreadPool())
        nodes["pinned"][: self.n_pinned] = 1
        free = np.flatnonzero(~self.fixed)
        sources, arcs = level.graph.leaving(free)
        near, far = self.node_map[sources], self.node_map[level.graph.indices[arcs]]
        weights = level.graph.weights_at(arcs)
        back = far < self.n_pinned
        ends = np.append(near, far[back]), np.append(far, near[back])
        rows = csr_array((np.append(weights, weights[back]), ends), shape=(n, n))
        return replace(problem, level=Level(from_scipy(rows), nodes))


NO_PINS = Pins(np.empty(0, np.bool_), singletons(0), 0)


def make_pins(initial: Indices, fixed: Flags) -> Pins:
    groups = compact(initial[fixed])
    n_pinned, node_map = count_labels(groups), np.empty(len(initial), np.uint32)
    node_map[fixed] = groups
    node_map[~fixed] = singletons(len(initial) - len(groups)) + np.uint32(n_pinned)
    return Pins(fixed, node_map, n_pinned)


def pin_nodes(level: Level, is_pinned: Flags) -> Level:
    nodes = singleton_totals(level)
    nodes["pinned"] |= is_pinned
    return Level(level.graph, nodes)
