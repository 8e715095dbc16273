"""Girvan and Newman's division: remove the edge of highest betweenness, again and again."""

from typing import NamedTuple

import numpy as np

from ..arcs import arcs_from_edges
from ..graph import Counts, Flags, Floats, Graph, Indices, make_graph
from ..labels import count_labels, find_components, renumber, singletons
from ..runtime.threads import Team
from .betweenness import arc_betweenness

_TIE = 1e-12  # scores within this share of the highest differ only by rounding


class Edges(NamedTuple):
    """Without loops. Of two that tie, the earlier one goes first.

    Parallel edges of one length are a single entry, and share its betweenness. Longer ones follow
    it, and lie on no path until it is gone.
    """

    ends: Indices
    lengths: Floats  # positive, or empty if all are the same
    multiplicities: Counts


class Division:
    """A graph that is being taken apart."""

    def __init__(self, n_nodes: int, edges: Edges) -> None:
        self._edges = edges
        self._is_reserve = np.append(False, (edges.ends[1:] == edges.ends[:-1]).all(axis=1))
        self._is_present: Flags = ~self._is_reserve[: len(edges.ends)]
        self._scores = np.zeros(len(edges.ends))
        self._n_nodes = n_nodes
        self._region = self._look_at(singletons(n_nodes))  # where the scores are out of date
        self._labels = find_components(self._region[0])
        self.n_components = count_labels(self._labels)

    def components(self) -> Indices:
        """Labels that are numbered by their first node."""
        return renumber(self._labels, largest_first=False)

    def split(self, team: Team) -> None:
        """Remove edges until there is one more component. Some edge must be left."""
        while True:
            self._score_region(team)
            edge = int(np.argmax(self._scores >= (1 - _TIE) * self._scores.max()))
            self._is_present[edge], self._scores[edge] = False, 0.0
            if edge + 1 < len(self._is_present) and self._is_reserve[edge + 1]:
                self._is_present[edge + 1] = True
            nodes = np.flatnonzero(self._labels == self._labels[self._edges.ends[edge, 0]])
            self._region = self._look_at(nodes.astype(np.uint32))
            if (parts := find_components(self._region[0])).any():
                self._labels[nodes[parts == 1]] = self.n_components
                self.n_components += 1
                return

    def _look_at(self, nodes: Indices) -> tuple[Graph, Counts]:
        """The graph of some whole components, and the edge that each of its arcs is."""
        ends, lengths, _ = self._edges
        places = np.full(self._n_nodes, len(nodes), np.uint32)
        places[nodes] = singletons(len(nodes))
        kept = np.flatnonzero(self._is_present & (places.take(ends[:, 0]) < len(nodes)))
        arcs = arcs_from_edges(len(nodes), places.take(ends[kept]), kept.astype(float), False)
        numbers = np.asarray(arcs.weights, np.int64)
        weights = lengths.take(numbers) if lengths.size else None
        return make_graph(arcs.indptr, arcs.indices, weights), numbers

    def _score_region(self, team: Team) -> None:
        graph, numbers = self._region
        flows = arc_betweenness(graph, team)
        self._scores[numbers] = 0.0
        np.add.at(self._scores, numbers, flows / self._edges.multiplicities.take(numbers))
