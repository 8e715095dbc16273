"""Keep communities as they are while their edges are.

Each search has its own luck, and would find small gains even in the very same graph.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..arcs import reorder_nodes
from ..graph import CSRGraph, Flags, Indices, make_graph
from .series import Snapshot

# A community, or a single node, is searched again once this share of its weight has gone elsewhere.
_COMMUNITY_CHANGE, _NODE_CHANGE = 0.1, 0.25


class Settled:
    """Remember how each node's weight was shared out when that node was last searched."""

    def __init__(self, n_nodes: int, memory: float) -> None:
        from scipy.sparse import csr_array

        self._nodes, self._shares = np.empty(0, np.uint32), csr_array((0, 0))
        self._places = np.full(n_nodes, -1, np.int32)  # in the last step
        # A longer memory damps each change, as a snapshot is then less than a third of its blend.
        self._damping = float(np.clip(3 * (1 - memory) / (1 + memory), 0.1, 1))

    def advance(self, nodes: Indices, graph: CSRGraph, previous: Indices) -> Flags:
        """Return the nodes of the next step that keep their community. The others are searched."""
        strengths, degrees = graph.strengths(), graph.degrees()
        weights = (graph.weights if graph.weights.size else 1) / strengths.repeat(degrees)
        now, then = make_graph(graph.indptr, graph.indices, weights).to_scipy(), self._recall(nodes)
        changes = (1 - now.minimum(then).sum(axis=1)) / self._damping
        communities = np.unique(previous, return_inverse=True)[1]
        excess = np.bincount(communities, strengths * (changes - _COMMUNITY_CHANGE))
        is_settled = (excess.take(communities) < 0) & (changes < _NODE_CHANGE)
        if is_settled.any():
            now = _keep_rows(now, ~is_settled) + _keep_rows(then, is_settled)
        self._nodes, self._shares = nodes, now
        return is_settled

    def _recall(self, nodes: Indices) -> Any:
        """Return the remembered shares as a matrix on these nodes."""
        from scipy.sparse import csr_array

        if np.array_equal(nodes, self._nodes):
            return self._shares
        self._places[self._nodes] = np.arange(len(self._nodes))
        places = self._places.take(nodes)
        self._places[self._nodes] = -1
        stay = np.flatnonzero(places >= 0)
        moves = csr_array(
            (np.ones(len(stay)), (stay, places[stay])), (len(nodes), len(self._nodes))
        )
        return moves @ self._shares @ moves.T


def _keep_rows(matrix: Any, is_kept: Flags) -> Any:
    matrix = matrix.copy()
    matrix.data *= is_kept.repeat(np.diff(matrix.indptr))
    return matrix


def level_repeats(snapshots: Sequence[Snapshot], partitions: list[Indices]) -> None:
    """Give each run of equal snapshots the labels of its middle, in place.

    Their blends differ if the run has other snapshots around it.
    """
    starts = (step for step, pair in enumerate(pairwise(snapshots), 1) if not _are_equal(*pair))
    for first, stop in pairwise([0, *starts, len(snapshots)]):
        middle = (first + stop) // 2
        labels = partitions[middle].take(np.argsort(snapshots[middle].nodes))
        for step in range(first, stop):
            partitions[step] = labels.take(_ranks(snapshots[step].nodes))


def _are_equal(one: Snapshot, other: Snapshot) -> bool:
    if one.graph.n_arcs != other.graph.n_arcs or len(np.setxor1d(one.nodes, other.nodes, True)):
        return False
    graphs = (reorder_nodes(graph, _ranks(nodes)) for nodes, graph in (one, other))
    return all(map(np.array_equal, *graphs))


def _ranks(nodes: Indices) -> Indices:
    return nodes.argsort().argsort().astype(np.uint32)
