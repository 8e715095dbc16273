"""Contract the nodes that must share a community, so that no search can part them.

A group with fixed nodes becomes a pinned node, which others may join but which never moves.
Whatever holds a pinned node is pinned too, so no two of them ever meet.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Counts, Flags, Indices, from_scipy, sparse_matrix
from ..labels import (
    NO_LABEL,
    NodeSets,
    compact,
    count_labels,
    find_parents,
    join_communities,
    singletons,
)
from ..runtime.threads import ThreadPool
from ..totals import Level, Problem, community_totals, singleton_totals
from .constraints import ConflictError


class Pins(NamedTuple):
    fixed: Flags
    node_map: Indices  # for each original node, the contracted one. The pinned ones come first
    n_pinned: int

    @property
    def contracts(self) -> bool:
        return len(self.node_map) > 0

    def members_of(self, nodes: NDArray[Any]) -> Counts:
        """Return the original nodes of some contracted ones."""
        return np.flatnonzero(np.isin(self.node_map, nodes)) if self.contracts else nodes

    def expand_labels(self, labels: Indices) -> Indices:
        """Return a label for each original node, given one for each contracted node."""
        return labels.take(self.node_map) if self.contracts else labels

    def contract_labels(self, labels: Indices) -> Indices:
        """Undo `expand_labels`. A group that the labels part gets that of one of its members."""
        return compact(find_parents(labels, self.node_map)) if self.contracts else labels

    def contract_start(self, labels: Indices) -> Indices:
        """Give each group the label of its fixed nodes, or else of any member that has one."""
        if not self.contracts:
            return labels
        start = np.full(count_labels(self.node_map), NO_LABEL)
        for members in labels != NO_LABEL, self.fixed:
            start[self.node_map[members]] = labels[members]
        return start

    def contract_problem(self, problem: Problem) -> Problem:
        """Return the problem on the contracted nodes, without edges between pinned ones."""
        if not self.contracts:
            return problem
        graph, n = problem.level.graph, count_labels(self.node_map)
        nodes = community_totals(problem.level, self.node_map, n, ThreadPool())
        nodes["pinned"][: self.n_pinned] = 1
        # Most nodes may be fixed, so only the others' arcs are read, and mirrored where needed.
        sources, arcs = graph.leaving(np.flatnonzero(self.node_map >= self.n_pinned))
        near, far = self.node_map[sources], self.node_map[graph.indices[arcs]]
        weights, kept, back = graph.weights_at(arcs), near != far, far < self.n_pinned
        ends = np.append(near[kept], far[back]), np.append(far[kept], near[back])
        rows = sparse_matrix(np.append(weights[kept], weights[back]), *ends, (n, n))
        return replace(problem, level=Level(from_scipy(rows), nodes))


NO_PINS = Pins(np.empty(0, np.bool_), singletons(0), 0)


def make_pins(n_nodes: int, fixed_labels: Indices | None, together: NodeSets) -> Pins:
    """Return the contraction. `fixed_labels` has NO_LABEL for the nodes that are not fixed."""
    fixed_labels = np.full(n_nodes, NO_LABEL) if fixed_labels is None else fixed_labels
    fixed = fixed_labels != NO_LABEL
    if not (fixed.any() or len(together.members)):
        return NO_PINS
    kept = compact(fixed_labels[fixed])
    n_pinned, node_map = count_labels(kept), np.empty(n_nodes, np.uint32)
    node_map[fixed], node_map[~fixed] = kept, singletons(n_nodes - len(kept)) + np.uint32(n_pinned)
    node_map = join_communities(node_map, together)
    homes = find_parents(node_map[fixed], kept)
    if (is_shared := np.bincount(homes) > 1).any():
        is_in_conflict = fixed & (node_map == is_shared.argmax())
        firsts = np.unique(fixed_labels[is_in_conflict], return_index=True)[1]
        raise ConflictError(
            "together joins the nodes {nodes}, but they are fixed in different communities.",
            np.flatnonzero(is_in_conflict)[firsts],
        )
    return Pins(fixed, node_map, n_pinned)


def pin_nodes(level: Level, is_pinned: Flags) -> Level:
    nodes = singleton_totals(level)
    nodes["pinned"] |= is_pinned
    return Level(level.graph, nodes)
