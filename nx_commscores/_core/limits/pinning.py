"""Fixed nodes. Each group of them becomes one pinned node, which others may join but never moves.

Whatever holds a pinned node is pinned too, so no two of them ever meet.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Flags, Indices, make_graph
from ..labels import compact, count_labels, singletons
from ..runtime.threads import ThreadPool
from ..totals import Level, community_totals, singleton_totals


class Pins(NamedTuple):
    fixed: Flags
    holders: Indices  # for each original node, the contracted one. The pinned ones come first
    n_pinned: int

    def contract(self, level: Level) -> Level:
        """Without the edges between pinned nodes, which can never be inside a community."""
        from scipy.sparse import csr_array

        n = count_labels(self.holders)
        nodes = community_totals(level, self.holders, n, ThreadPool())
        nodes["pinned"][: self.n_pinned] = 1
        free = np.flatnonzero(~self.fixed)
        sources, arcs = level.graph.leaving(free)
        near, far = self.holders[sources], self.holders[level.graph.indices[arcs]]
        weights = level.graph.weights_at(arcs)
        back = far < self.n_pinned
        ends = np.append(near, far[back]), np.append(far, near[back])
        rows = csr_array((np.append(weights, weights[back]), ends), shape=(n, n))
        return Level(make_graph(rows.indptr, rows.indices, rows.data), nodes)


def make_pins(initial: Indices, fixed: Flags) -> Pins:
    groups = compact(initial[fixed])
    n_pinned, holders = count_labels(groups), np.empty(len(initial), np.uint32)
    holders[fixed] = groups
    holders[~fixed] = singletons(len(initial) - len(groups)) + np.uint32(n_pinned)
    return Pins(fixed, holders, n_pinned)


def pinned_too(level: Level, held: Flags) -> Level:
    nodes = singleton_totals(level)
    nodes["pinned"] |= held
    return Level(level.graph, nodes)
