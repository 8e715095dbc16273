"""Blend each snapshot of a series with those around it."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import floor, log
from operator import add
from typing import NamedTuple

import numpy as np

from ..arcs import arcs_from_edges
from ..graph import CSRGraph, Floats, Indices, SimpleNetwork, from_scipy
from ..labels import NO_LABEL, count_labels, offsets_from, rows_of, singletons
from ..runtime.threads import ThreadPool, even_spans
from ..scale.ranks import rank_weights
from ..scale.subgraphs import side_by_side

_FAINTEST = 0.01  # A snapshot that would count less is left out, which bounds the work of a step.
_SPAN_EDGES = 1 << 21  # Ctrl-C waits while so many are added up.


class Snapshot(NamedTuple):
    nodes: Indices  # for each node of the graph, its number in the whole series
    graph: CSRGraph


class Series:
    """Hold the ranked edges of all snapshots in one list, in the order of time."""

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
        self.mean_weight = self._weights.mean() if len(arcs) else 1.0
        steps = together.owners.take(sources[arcs])
        self._offsets = offsets_from(np.bincount(steps, minlength=len(snapshots)))
        self._places = np.full(self.n_nodes, NO_LABEL)  # in the step that is being blended

    def window(self, first: int, stop: int) -> range:
        """Return those steps of a range that the series has."""
        return range(max(first, 0), min(stop, len(self.snapshots)))

    def edges(self, steps: range) -> tuple[Indices, Floats]:
        """Return the two ends and the weight of each edge of the steps."""
        span = slice(self._offsets[steps.start], self._offsets[steps.stop])
        return self._ends[span], self._weights[span]

    def cut(self, breaks: Mapping[int, Indices]) -> None:
        """Give nodes new numbers from their breaks on, so that no blend reaches across those."""
        numbers, snapshots = singletons(self.n_nodes), []
        for step, (nodes, graph) in enumerate(self.snapshots):
            if step in breaks:
                numbers[breaks[step]] = self.n_nodes + np.arange(len(breaks[step]))
                self.n_nodes += len(breaks[step])
            ends, _ = self.edges(range(step, step + 1))
            ends[:] = numbers.take(ends)
            snapshots.append(Snapshot(numbers.take(nodes), graph))
        self.snapshots, self._places = snapshots, np.full(self.n_nodes, NO_LABEL)

    def reach(self, faintest: float = _FAINTEST) -> int:
        """Return for how many steps a snapshot still counts that much."""
        if self._memory == 1:
            return len(self.snapshots)
        return floor(log(faintest) / log(self._memory)) if self._memory else 0

    def blend(self, step: int, reach: int | None = None) -> CSRGraph:
        """Return the sum of the nearby snapshots, on the nodes of this one."""
        reach = self.reach() if reach is None else reach
        nodes = self.snapshots[step].nodes
        steps = self.window(step - reach, step + reach + 1)
        ends, weights = self.edges(steps)
        factors = self._memory ** np.abs(np.subtract(steps, step))
        weights = weights * factors.repeat(np.diff(self._offsets[steps.start : steps.stop + 1]))

        def add_up(span: slice) -> SimpleNetwork:
            places = self._places.take(ends[span])
            is_kept = np.maximum(places[:, 0], places[:, 1]) != NO_LABEL
            arcs = arcs_from_edges(len(nodes), places[is_kept], weights[span][is_kept], False)
            return arcs.network("sum", with_loops=False)

        self._places[nodes] = np.arange(len(nodes))
        parts = [add_up(span) for span in even_spans(max(len(ends), 1), _SPAN_EDGES)]
        self._places[nodes] = NO_LABEL
        if len(parts) == 1:
            return parts[0].links
        return from_scipy(reduce(add, (part.links.to_scipy() * part.unit for part in parts)))
