"""Divide a graph as Girvan and Newman do: keep removing the edge of highest betweenness."""

from typing import NamedTuple

import numpy as np

from ..arcs import arcs_from_edges
from ..graph import Counts, CSRGraph, Flags, Floats, Indices, make_graph
from ..labels import count_labels, find_components, renumber
from ..runtime.threads import ThreadPool
from .betweenness import arc_betweenness

_TIE = 1e-12  # scores within this share of the highest differ only by rounding


class Edges(NamedTuple):
    """List the edges, without loops. Of two that tie, the earlier one goes first.

    Parallel edges of one length are a single entry, and share its betweenness. Longer ones follow
    it, and lie on no path until it is gone.
    """

    ends: Indices
    lengths: Floats  # positive, or empty if all are the same
    multiplicities: Counts


class _Region(NamedTuple):
    """Hold some whole components, with their nodes numbered anew."""

    graph: CSRGraph
    edges: Counts  # the one that each arc is
    components: Indices


class Division:
    """Hold a graph whose edges are being removed, and the components so far."""

    def __init__(self, n_nodes: int, edges: Edges) -> None:
        count = len(edges.ends)
        self._edges = edges
        self._arcs = arcs_from_edges(n_nodes, edges.ends, np.arange(count, dtype=float), False)
        self._sources = self._arcs.sources().astype(np.intp)
        self._edge_of_arc = np.asarray(self._arcs.weights, np.intp)
        self._is_reserve = np.append(False, (edges.ends[1:] == edges.ends[:-1]).all(axis=1))
        self._is_present: Flags = ~self._is_reserve[:count]
        self._scores = np.zeros(count)
        self._stale = self._induce(np.ones(n_nodes, np.bool_))  # where the scores are out of date
        self._labels = self._stale.components.copy()
        self.n_components = count_labels(self._labels)

    def components(self) -> Indices:
        """Return each node's component. They are numbered by their first node."""
        return renumber(self._labels, largest_first=False)

    def split(self, pool: ThreadPool) -> None:
        """Remove edges until there is one more component. Some edge must be left."""
        while True:
            self._score_stale(pool)
            edge = int((self._scores >= (1 - _TIE) * self._scores.max()).argmax())
            self._is_present[edge], self._scores[edge] = False, 0.0
            if edge + 1 < len(self._is_present) and self._is_reserve[edge + 1]:
                self._is_present[edge + 1] = True
            is_member = self._labels == self._labels[self._edges.ends[edge, 0]]
            self._stale = self._induce(is_member)
            if count_labels(self._stale.components) > 1:
                is_member[is_member] = self._stale.components == 1
                self._labels[is_member] = self.n_components
                self.n_components += 1
                return

    def _induce(self, is_member: Flags) -> _Region:
        is_kept = is_member.take(self._sources) & self._is_present.take(self._edge_of_arc)
        (kept,), (nodes,) = is_kept.nonzero(), is_member.nonzero()
        indptr = np.full(len(nodes) + 1, len(kept), np.uint32)
        indptr[:-1] = kept.searchsorted(self._arcs.indptr.take(nodes))
        indices = is_member.cumsum(dtype=np.uint32).take(self._arcs.indices.take(kept)) - 1
        edges, lengths = self._edge_of_arc.take(kept), self._edges.lengths
        graph = make_graph(indptr, indices, lengths.take(edges) if lengths.size else None)
        return _Region(graph, edges, find_components(graph))

    def _score_stale(self, pool: ThreadPool) -> None:
        graph, edges, components = self._stale
        flows = arc_betweenness(graph, components, pool)
        self._scores[edges] = 0.0
        np.add.at(self._scores, edges, flows / self._edges.multiplicities.take(edges))
