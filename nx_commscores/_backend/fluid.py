"""Stand in for NetworkX's fluid communities."""

from collections.abc import Iterator
from random import Random
from typing import Any

import networkx as nx

from .._calls.options import draw_seed
from .._core.classic.fluid import spread_fluids
from .._core.labels import NodeSets, find_components, group, renumber
from .neighbour_order import read_ordered
from .registry import NETWORKX_VERSION, stand_in


@stand_in(
    "The same result as NetworkX's for an integer or a random.Random as seed.",
    setting="fluid_min_edges",
    asks_direction=True,
)
def asyn_fluidc(G: Any, k: int, max_iter: int = 100, seed: Any = None) -> Iterator[set[Any]]:
    if not isinstance(k, int):
        raise nx.NetworkXError("k must be an integer.")
    if k <= 0:
        raise nx.NetworkXError("k must be greater than 0.")
    graph, rows = read_ordered(G)
    if not len(graph):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if find_components(rows).any():
        raise nx.NetworkXError("Fluid Communities require connected Graphs.")
    if len(graph) < k:
        raise nx.NetworkXError("k cannot be bigger than the number of nodes.")
    if NETWORKX_VERSION < (3, 6):  # it looked at the limit after a sweep
        max_iter = max(max_iter, 0) + 1
    elif max_iter <= 0:
        raise ValueError(f"{max_iter=} must be greater than 0")
    generator = seed if type(seed) is Random else Random(draw_seed(seed))
    nodes, labels = spread_fluids(rows, int(k), max_iter, generator)
    sets = group(renumber(labels, largest_first=False))
    return iter(graph.index.label_sets(NodeSets(sets.offsets, nodes.take(sets.members))))
