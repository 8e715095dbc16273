"""Stand in for NetworkX's divisions by edge betweenness."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from .._calls.options import count_threads
from .._convert.answers import as_sets
from .._convert.graphs.reading import convert
from .._convert.prepared.input_graph import InputGraph
from .._core.classic.division import Division, Edges
from .._core.runtime.threads import ThreadPool
from .neighbour_order import OrderedGraph, read_ordered
from .registry import BAD_WEIGHTS, stand_in

_TIES = "The same result as NetworkX's, but for ties that rounding decides there."


@stand_in(
    f"{_TIES} The graph is read at the call. It takes no most_valuable_edge.",
    setting="betweenness_min_edges",
    keywords=("n_jobs",),
    callback="most_valuable_edge",
    is_lazy=True,
)
def girvan_newman(
    G: Any, most_valuable_edge: None = None, *, n_jobs: int | None = None
) -> Iterator[tuple[set[Any], ...]]:
    G = G if isinstance(G, nx.Graph) else convert(G)
    was_directed = G.directed if isinstance(G, InputGraph) else G.is_directed()
    ordered = read_ordered(_undirected(G) if was_directed else G)
    graph, threads = ordered.graph, _count_threads(ordered, n_jobs)
    division = Division(len(graph), _list_edges(ordered, None))

    def levels() -> Iterator[tuple[set[Any], ...]]:
        if not graph.n_edges and was_directed:
            raise nx.NetworkXNotImplemented("not implemented for directed type")
        if not graph.n_edges:
            yield tuple({node} for node in graph)
        while division.n_components < len(graph):
            with ThreadPool(threads) as pool:
                division.split(pool)
            yield tuple(as_sets(graph, division.components()))

    return levels()


@stand_in(
    f"{_TIES} {BAD_WEIGHTS} So is a weight of 0.",
    setting="betweenness_min_edges",
    keywords=("n_jobs",),
    ties_by_sums=True,
    adds_as_floats=True,
)
def edge_betweenness_partition(
    G: Any, number_of_sets: int, *, weight: Hashable | None = None, n_jobs: int | None = None
) -> list[set[Any]]:
    ordered = read_ordered(G, weight)
    graph, threads = ordered.graph, _count_threads(ordered, n_jobs)
    if number_of_sets <= 0:
        raise nx.NetworkXError("number_of_sets must be >0")
    if number_of_sets == 1:
        return [set(graph)]
    if number_of_sets == len(graph):
        return [{node} for node in graph]
    if number_of_sets > len(graph):
        raise nx.NetworkXError("number_of_sets must be <= len(G)")
    if graph.directed:
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    division = Division(len(graph), _list_edges(ordered, weight))
    with ThreadPool(threads) as pool:
        while division.n_components < number_of_sets:
            division.split(pool)
    return as_sets(graph, division.components())


def _count_threads(ordered: OrderedGraph, n_jobs: int | None) -> int:
    return count_threads(n_jobs, ordered.rows.n_nodes * ordered.rows.n_arcs)


def _undirected(G: Any) -> Any:
    """Drop the direction as NetworkX does, since the order and number of edges depend on it."""
    if isinstance(G, nx.Graph):
        return G.to_undirected()
    arcs, labels_at, directed = G.arcs, G.index.labels_at, nx.MultiDiGraph()
    directed.add_nodes_from(G)
    directed.add_edges_from(zip(labels_at(arcs.sources()), labels_at(arcs.indices), strict=True))
    return directed.to_undirected()


def _list_edges(ordered: OrderedGraph, weight: Hashable | None) -> Edges:
    arcs = ordered.graph.arcs_with(weight)
    sources = arcs.sources()
    kept = np.flatnonzero(sources < arcs.indices)
    ends = np.column_stack([sources[kept], arcs.indices[kept]])
    lengths = np.ones(len(kept)) if arcs.weights is None else arcs.weights[kept]
    _check_lengths(ordered.graph, ends, lengths)
    traits = np.column_stack([ordered.arc_positions()[kept], lengths])
    _, firsts, counts = np.unique(traits, axis=0, return_index=True, return_counts=True)
    are_alike = (lengths == lengths[:1]).all()
    return Edges(ends[firsts], np.empty(0) if are_alike else lengths[firsts], counts)


def _check_lengths(graph: InputGraph, ends: Any, lengths: Any) -> None:
    """Raise an error if an edge adds nothing to a path, as shortest paths then have no count."""
    with np.errstate(over="ignore"):
        longest_path = min(lengths.sum(), lengths.max(initial=0) * len(graph))
    if len(lengths) and longest_path + lengths.min() == longest_path:
        edge = tuple(graph.index.labels_at(ends[lengths.argmin()]))
        raise ValueError(
            f"Edge {edge} has the weight {lengths.min():g}, which adds nothing to the length of a "
            "path. Betweenness takes weights as lengths, so they must be above 0, and not so far "
            "apart that rounding loses one."
        )
