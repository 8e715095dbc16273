"""Measure the edges around two sets of nodes, S and T, by NetworkX's rules. They may overlap.

A NetworkX graph is read in place, so that a small set costs little. Any other is read as arrays.
"""

from collections.abc import Container, Hashable, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from .._convert.graphs.from_networkx import adjacency_of
from .._convert.graphs.reading import check_weight_name, convert, node_index
from .._convert.prepared.weights import LARGE_INTEGER, add_weights
from .._convert.values import are_truth_values, nodes_of_slice
from .._core.graph import Counts, Flags
from .._core.runtime.garbage_collector import collector_paused

_Edge = tuple[Any, Any, Any]  # two ends and a weight


def read_cut(
    G: Any, S: Iterable[Any], T: Iterable[Any] | None, weight: Hashable | None
) -> "NetworkXCut | ArrayCut":
    """Return the cut between S and T. Without T, that is all the nodes outside S."""
    check_weight_name(weight)
    kind = NetworkXCut if isinstance(G, nx.Graph) else ArrayCut
    if kind is ArrayCut:
        S, T = nodes_of_slice(S), nodes_of_slice(T)
    near, far = list(S), None if T is None else list(T)
    for side in (near, far or []):
        if are_truth_values(side):
            node_index(G).refuse_mask(side)
    return kind(G, near, far, weight)


class NetworkXCut:
    def __init__(self, G: Any, S: list[Any], T: list[Any] | None, weight: Hashable | None) -> None:
        self.G, self.S, self._T, self._weight = G, S, T, weight
        self._rows = adjacency_of(G)
        self._near = dict.fromkeys(self._known(S))  # ordered, so that sums round alike each time

    @collector_paused()
    def size(self) -> float:
        near = self._near
        if self._T is not None:
            far = dict.fromkeys(self._known(self._T))
            edges = self._boundary(near, far)
            return self._weigh(edges + self._boundary(far, near) if self.G.is_directed() else edges)
        edges = list(self._edges(self._rows, near, near))
        if self.G.is_directed():
            edges += [(u, v, w) for v, u, w in self._edges(self.G.pred, near, near)]
        return self._weigh(edges)

    def count_edges(self) -> int:
        return self.G.number_of_edges()

    def near_volume(self) -> float:
        return self._volume(self._known(self.S))

    def far_volume(self) -> float:
        if self._T is None:
            return self._volume([node for node in self.G if node not in self._near])
        return self._volume(self._known(self._T))

    def far_length(self) -> int:
        return len(self.G) - len(self._near) if self._T is None else len(self._T)

    def count_neighbours(self, outside: bool) -> int:
        found = {other for node in self._near for other in self._rows[node]}
        return len(found - self._near.keys() if outside else found)

    def _known(self, nodes: list[Any]) -> list[Any]:
        return [node for node in nodes if node in self.G]

    def _edges(
        self, rows: Any, nodes: Iterable[Any], skipped: Container[Any] = ()
    ) -> Iterator[_Edge]:
        found = ((u, v, data) for u in nodes for v, data in rows[u].items() if v not in skipped)
        if self.G.is_multigraph():
            found = ((u, v, data) for u, v, keyed in found for data in keyed.values())
        if self._weight is None:
            return found
        return ((u, v, data.get(self._weight, 1)) for u, v, data in found)

    def _boundary(self, near: dict[Any, None], far: dict[Any, None]) -> list[_Edge]:
        # An undirected edge within `near` comes up from both ends.
        rank = {node: 0 if self.G.is_directed() else at for at, node in enumerate(near)}
        return [
            (u, v, weight)
            for u, v, weight in self._edges(self._rows, near)
            if ((u in far or v in far) and rank[u] <= rank[v] if v in near else v in far)
        ]

    @collector_paused()
    def _volume(self, nodes: list[Any]) -> float:
        if self._weight is None:
            degrees = self.G.out_degree if self.G.is_directed() else self.G.degree
            return sum(degrees[node] for node in nodes)
        edges = list(self._edges(self._rows, nodes))
        loops = [] if self.G.is_directed() else [edge for edge in edges if edge[0] == edge[1]]
        return self._weigh(edges + loops)

    def _weigh(self, edges: list[_Edge]) -> float:
        if self._weight is None:
            return len(edges)
        return add_weights([edge[2] for edge in edges], lambda at: edges[at][:2])


class ArrayCut:
    def __init__(self, G: Any, S: list[Any], T: list[Any] | None, weight: Hashable | None) -> None:
        self.G, self.S, self._T, self._weight = convert(G, weight), S, T, weight
        self.G.check_weight(weight)
        self._arcs = self.G.arcs
        self._near_nodes, self._near = self._locate(S)
        self._far_nodes: Counts | None
        self._far_nodes, self._far = (None, ~self._near) if T is None else self._locate(T)

    def size(self) -> float:
        size = self._boundary(self._near, self._far)
        return size + self._boundary(self._far, self._near) if self._arcs.directed else size

    def count_edges(self) -> int:
        return self.G.n_edges

    def near_volume(self) -> float:
        return self._volume(self._near_nodes)

    def far_volume(self) -> float:
        nodes = self._far_nodes
        return self._volume(np.flatnonzero(self._far) if nodes is None else nodes)

    def far_length(self) -> int:
        return int(np.count_nonzero(self._far)) if self._T is None else len(self._T)

    def count_neighbours(self, outside: bool) -> int:
        found = np.unique(self._arcs.indices[self._arcs.leaving(self._near_nodes)[1]])
        return int(np.count_nonzero(~self._near[found])) if outside else len(found)

    def _locate(self, nodes: list[Any]) -> tuple[Counts, Flags]:
        """Return the positions of the known nodes, repeats included, and the same as flags."""
        self.G.index.check_meaning(nodes)
        positions = self.G.index.find_all(nodes)
        known, holds = positions[positions >= 0], np.zeros(len(self.G), np.bool_)
        holds[known] = True
        return known, holds

    def _boundary(self, near: Flags, far: Flags) -> float:
        """Return the weight of the edges from `near` that have one end in each side."""
        sources, arcs = self._arcs.leaving(np.flatnonzero(near))
        targets = self._arcs.indices[arcs]
        crossing = far[targets] | (near[targets] & far[sources])
        if not self._arcs.directed:  # an edge within `near` comes up from both ends
            crossing &= ~near[targets] | (sources <= targets)
        return self._weigh(arcs[crossing])

    def _volume(self, nodes: Counts) -> float:
        sources, arcs = self._arcs.leaving(nodes)
        if self._arcs.directed:
            return self._weigh(arcs)
        return self._weigh(arcs) + self._weigh(arcs[self._arcs.indices[arcs] == sources])

    def _weigh(self, arcs: Counts) -> float:
        if self._weight is None or self._arcs.weights is None:
            return len(arcs)
        if self.G.integers is not None:
            return sum(self.G.integers[arcs].tolist())
        weights = self._arcs.weights[arcs]
        total = float(weights.sum())
        if not self.G.report.integral:
            return total
        return int(total) if total < LARGE_INTEGER else sum(map(int, weights.tolist()))
