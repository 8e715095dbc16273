"""Stand in for NetworkX's Kernighan-Lin bisection."""

from collections.abc import Hashable
from operator import index
from typing import Any

import networkx as nx
import numpy as np
from networkx.utils import create_py_random_state
from numpy.typing import NDArray

from .._convert.graphs.from_networkx import adjacency_of
from .._convert.prepared.input_graph import InputGraph
from .._core.classic.bisection import bisect
from .._core.graph import CSRGraph, Flags, make_graph
from .._core.labels import rows_of
from .neighbour_order import read_ordered
from .registry import BAD_WEIGHTS, NETWORKX_VERSION, keep_the_call_if_one_shot, stand_in

# Before 3.6, it shuffled the nodes for a given partition too, and kept to that order.
_KEEPS_SHUFFLED = NETWORKX_VERSION < (3, 6)


@stand_in(
    f"The same result as NetworkX's for a seed. {BAD_WEIGHTS}",
    setting="kernighan_lin_min_edges",
    ties_by_sums=True,
    adds_as_floats=True,
    asks_direction=True,
)
def kernighan_lin_bisection(
    G: Any,
    partition: Any = None,
    max_iter: int = 10,
    weight: Hashable | None = "weight",
    seed: Any = None,
) -> tuple[set[Any], set[Any]]:
    ordered = read_ordered(G, weight)
    graph, rows, n = ordered.graph, ordered.with_summed_weights(weight), len(ordered.graph)
    sides = np.zeros(n, np.bool_) if partition is None else _read_sides(graph, partition)
    if index(max_iter) > 0 and (n < 2 if partition is None else sides.all() or not sides.any()):
        raise ValueError("A bisection needs a node on each side.")
    shuffled = list(range(n))
    if partition is None or _KEEPS_SHUFFLED:
        create_py_random_state(seed).shuffle(shuffled)
    if partition is None:
        sides[shuffled[n // 2 :] if _KEEPS_SHUFFLED else shuffled[: n // 2]] = True
    order = np.array(shuffled, np.uint32) if _KEEPS_SHUFFLED else np.arange(n, dtype=np.uint32)
    values = None
    if rows.weights.size and not graph.report.integral:
        values = _list_weights(G, graph, rows, weight)
        rows = make_graph(rows.indptr, rows.indices, values.astype(np.float64))
    sides = bisect(rows, sides, order, max_iter, values)
    first, second = (set(graph.index.labels_at(np.flatnonzero(sides == side))) for side in (0, 1))
    return first, second


def _list_weights(
    G: Any, graph: InputGraph, rows: CSRGraph, weight: Hashable
) -> NDArray[np.object_]:
    """Return the rows' weights as the objects that NetworkX would add up."""
    if not isinstance(G, nx.Graph):
        return rows.weights.astype(object)

    def read(data: Any) -> Any:
        value = data.get(weight, 1)
        return value if isinstance(value, int | float) else float(value)

    def add_up(parallel_edges: Any) -> Any:
        return sum(map(read, parallel_edges.values()))

    adjacency = adjacency_of(G.copy() if hasattr(G, "_graph") else G)  # a view is read as its copy
    ends = map(graph.index.labels_at, (rows_of(rows.indptr), rows.indices))
    edges = (adjacency[u][v] for u, v in zip(*ends, strict=True))
    return np.fromiter(map(add_up if G.is_multigraph() else read, edges), object, rows.n_arcs)


def _read_sides(graph: InputGraph, partition: Any) -> Flags:
    """Return True for the nodes of the first set, which NetworkX returns second."""
    keep_the_call_if_one_shot(partition)
    try:
        first, second = partition
    except (TypeError, ValueError) as error:
        raise nx.NetworkXError("partition must be two sets") from error
    count, places = len(first), graph.index.find_all([*first, *second])
    if not np.array_equal(np.sort(places), np.arange(len(graph))):
        raise nx.NetworkXError("partition invalid")
    sides = np.zeros(len(graph), np.bool_)
    sides[places[:count]] = True
    return sides
