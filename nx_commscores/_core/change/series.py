"""Blend each snapshot of a series with those around it."""

from collections.abc import Sequence
from math import floor, log
from typing import NamedTuple

import numpy as np

from ..arcs import arcs_from_edges
from ..graph import CSRGraph, Indices
from ..labels import NO_LABEL, count_labels, offsets_from, rows_of
from ..runtime.threads import ThreadPool
from ..scale.ranks import rank_weights
from ..scale.subgraphs import side_by_side

_FAINTEST = 0.01  # A snapshot that would count less is left out, which bounds the work of a step.


class Snapshot(NamedTuple):
    nodes: Indices  # for each node of the graph, its number in the whole series
    graph: CSRGraph


class Series:
    """It holds the ranked edges of all snapshots in one list, in the order of time."""

    def __init__(self, snapshots: Sequence[Snapshot], memory: float, pool: ThreadPool) -> None:
        self.snapshots, self._memory = snapshots, memory
        self.n_nodes = max(count_labels(snapshot.nodes) for snapshot in snapshots)
        together = side_by_side([snapshot.graph for snapshot in snapshots])
        graph = rank_weights(together, pool).graph
        sources = rows_of(graph.indptr)
        arcs = np.flatnonzero(sources < graph.indices)
        numbers = np.concatenate([snapshot.nodes for snapshot in snapshots])
        self._ends = numbers.take(np.column_stack([sources[arcs], graph.indices[arcs]]))
        self._weights = graph.weights_at(arcs)
        steps = together.owners.take(sources[arcs])
        self._offsets = offsets_from(np.bincount(steps, minlength=len(snapshots)))
        self._places = np.full(self.n_nodes, NO_LABEL)  # in the step that is being blended

    def reach(self, faintest: float = _FAINTEST) -> int:
        """Return for how many steps a snapshot still counts that much."""
        if self._memory == 1:
            return len(self.snapshots)
        return floor(log(faintest) / log(self._memory)) if self._memory else 0

    def blend(self, step: int, reach: int | None = None) -> CSRGraph:
        """Return the sum of the nearby snapshots, on the nodes of this one."""
        reach = self.reach() if reach is None else reach
        nodes = self.snapshots[step].nodes
        first, stop = max(step - reach, 0), min(step + reach + 1, len(self.snapshots))
        span = slice(self._offsets[first], self._offsets[stop])
        factors = self._memory ** np.abs(np.arange(first, stop) - step)
        weights = self._weights[span] * factors.repeat(np.diff(self._offsets[first : stop + 1]))
        self._places[nodes] = np.arange(len(nodes))
        ends = self._places.take(self._ends[span])
        self._places[nodes] = NO_LABEL
        is_kept = np.maximum(ends[:, 0], ends[:, 1]) != NO_LABEL
        arcs = arcs_from_edges(len(nodes), ends[is_kept], weights[is_kept], directed=False)
        return arcs.network("sum", with_loops=False).links
