"""Stand-ins for NetworkX's cut measures. As there, unknown nodes count only towards len(S)."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._convert.prepared import PreparedGraph, convert
from .._core.graph import Counts, Flags
from .registry import stand_in

_Nodes = Iterable[Any]
_Weight = Hashable | None


class _Side(NamedTuple):
    length: int
    nodes: Counts  # with the repeats that were given
    holds: Flags


def _side(graph: PreparedGraph, nodes: _Nodes) -> _Side:
    positions = graph._index.find_all(list(nodes))
    known, holds = positions[positions >= 0], np.zeros(len(graph), np.bool_)
    holds[known] = True
    return _Side(len(positions), known, holds)


class _Cut:
    def __init__(self, G: Any, S: _Nodes, T: _Nodes | None, weight: _Weight) -> None:
        self.graph, self.weight = convert(G, weight), weight
        self.graph._check_weight(weight)
        self.arcs = self.graph._snapshot.arcs
        self.S = _side(self.graph, S)
        self._given_T = None if T is None else _side(self.graph, T)

    @property
    def T(self) -> _Side:
        if self._given_T is not None:
            return self._given_T
        rest = np.flatnonzero(~self.S.holds)
        return _Side(len(rest), rest, ~self.S.holds)

    def size(self) -> float:
        S, T = self.S, self.T
        if self.arcs.directed:
            return self._boundary(S, T) + self._boundary(T, S)
        return self._boundary(S, T)

    def volume(self, side: _Side) -> float:
        sources, arcs = self.arcs.leaving(side.nodes)
        if self.arcs.directed:
            return self._weigh(arcs)
        return self._weigh(arcs) + self._weigh(arcs[self.arcs.indices[arcs] == sources])

    def neighbours(self) -> Counts:
        return np.unique(self.arcs.indices[self.arcs.leaving(self.S.nodes)[1]]).astype(np.int64)

    def _boundary(self, near: _Side, far: _Side) -> float:
        """The edges from `near` that have one end in each side, which may overlap."""
        sources, arcs = self.arcs.leaving(np.flatnonzero(near.holds))
        targets = self.arcs.indices[arcs]
        crossing = far.holds[targets] | (near.holds[targets] & far.holds[sources])
        if not self.arcs.directed:  # an edge within `near` comes up from both ends
            crossing &= ~near.holds[targets] | (sources <= targets)
        return self._weigh(arcs[crossing])

    def _weigh(self, arcs: Counts) -> float:
        if self.weight is None or self.arcs.weights is None:
            return len(arcs)
        total = float(self.arcs.weights[arcs].sum())
        return int(total) if self.graph._snapshot.report.integral else total


@stand_in
def cut_size(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    return _Cut(G, S, T, weight).size()


@stand_in
def volume(G: Any, S: _Nodes, weight: _Weight = None) -> float:
    cut = _Cut(G, S, None, weight)
    return cut.volume(cut.S)


@stand_in
def normalized_cut_size(
    G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None
) -> float:
    cut = _Cut(G, S, T, weight)
    return cut.size() * (1 / cut.volume(cut.S) + 1 / cut.volume(cut.T))


@stand_in
def conductance(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = _Cut(G, S, T, weight)
    return cut.size() / min(cut.volume(cut.S), cut.volume(cut.T))


@stand_in
def edge_expansion(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = _Cut(G, S, T, weight)
    return cut.size() / min(cut.S.length, cut.T.length)


@stand_in
def mixing_expansion(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = _Cut(G, S, T, weight)
    return cut.size() / (2 * cut.arcs.n_edges)


@stand_in
def node_expansion(G: Any, S: _Nodes) -> float:
    S = list(S)
    cut = _Cut(G, S, None, None)
    if len(cut.S.nodes) < len(S):
        unknown = next(node for node in S if node not in cut.graph)
        raise nx.NetworkXError(cut.graph._index.describe_unknown(unknown))
    return len(cut.neighbours()) / len(S)


@stand_in
def boundary_expansion(G: Any, S: _Nodes) -> float:
    cut = _Cut(G, S, None, None)
    return int(np.count_nonzero(~cut.S.holds[cut.neighbours()])) / cut.S.length
