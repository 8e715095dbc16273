"""Stand in for NetworkX's cut measures. As there, unknown nodes count only towards len(S)."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from .._convert.graphs.reading import node_index
from .cut_sides import read_cut
from .registry import BAD_WEIGHTS, SAME, stand_in

_Nodes = Iterable[Any]
_Weight = Hashable | None


@stand_in(f"T may be left out for a directed graph too. {BAD_WEIGHTS}")
def cut_size(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    return read_cut(G, S, T, weight).size()


@stand_in(f"{SAME} {BAD_WEIGHTS}")
def volume(G: Any, S: _Nodes, weight: _Weight = None) -> float:
    return read_cut(G, S, None, weight).near_volume()


@stand_in(f"{SAME} {BAD_WEIGHTS}")
def normalized_cut_size(
    G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None
) -> float:
    cut = read_cut(G, S, T, weight)
    return cut.size() * (1 / cut.near_volume() + 1 / cut.far_volume())


@stand_in(f"{SAME} {BAD_WEIGHTS}")
def conductance(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = read_cut(G, S, T, weight)
    return cut.size() / min(cut.near_volume(), cut.far_volume())


@stand_in(f"{SAME} {BAD_WEIGHTS}")
def edge_expansion(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = read_cut(G, S, T, weight)
    return cut.size() / min(len(cut.S), cut.far_length())


@stand_in(f"T may be left out for a directed graph too. {BAD_WEIGHTS}")
def mixing_expansion(G: Any, S: _Nodes, T: _Nodes | None = None, weight: _Weight = None) -> float:
    cut = read_cut(G, S, T, weight)
    return cut.size() / (2 * cut.count_edges())


@stand_in(SAME)
def node_expansion(G: Any, S: _Nodes) -> float:
    cut = read_cut(G, S, None, None)
    known = cut.G if isinstance(G, nx.Graph) else node_index(cut.G)
    for node in cut.S:
        if node not in known:
            raise nx.NetworkXError(node_index(cut.G).describe_unknown(node))
    return cut.count_neighbours(outside=False) / len(cut.S)


@stand_in(SAME)
def boundary_expansion(G: Any, S: _Nodes) -> float:
    cut = read_cut(G, S, None, None)
    return cut.count_neighbours(outside=True) / len(cut.S)
