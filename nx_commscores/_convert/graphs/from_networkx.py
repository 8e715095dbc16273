"""Read NetworkX graphs and views."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress, repeat
from operator import contains, methodcaller
from typing import Any

import networkx as nx
import numpy as np

from _nx_commscores.subclasses import ADJACENCY, overridden

from ..._core.arcs import arcs_from_rows, check_size
from ..._core.graph import CSRGraph, Indices, make_graph
from ..._core.labels import NO_LABEL, offsets_from, rows_of
from ..prepared.input_graph import InputGraph, place_edges
from ..prepared.nodes import as_range_if_possible
from .weights import WeightReport, read_weights


def adjacency_of(G: Any) -> Any:
    """Return the graph's dictionary of neighbours, or the graph if its class hides that."""
    return G if overridden(G, ADJACENCY) else G._adj


def list_nodes(G: Any) -> Sequence[Hashable]:
    return as_range_if_possible(list(G))


def read_networkx(G: Any, weight: Hashable | None) -> InputGraph:
    return read_in_order(G, weight)[0]


def read_in_order(G: Any, weight: Hashable | None) -> tuple[InputGraph, CSRGraph]:
    """Return the converted graph, and each node's neighbours in the order that it lists them."""
    nodes, adjacency, directed = list_nodes(G), adjacency_of(G), G.is_directed()
    is_plain = type(adjacency) is dict
    if is_plain and list(adjacency) == list(nodes):
        rows = list(adjacency.values())
    else:  # a view filters anew on every pass, so read it once
        rows = [dict(adjacency[node].items()) for node in nodes]
    indptr = offsets_from(np.fromiter(map(len, rows), np.int64, len(rows)))
    check_size(len(nodes), int(indptr[-1]), directed)
    indices = _neighbour_positions(rows, nodes, int(indptr[-1]))
    listed = make_graph(indptr, indices)

    values_of: Any = dict.values if set(map(type, rows)) == {dict} else methodcaller("values")

    def attributes() -> Iterator[Any]:
        found = chain.from_iterable(map(values_of, rows))
        return (
            chain.from_iterable(map(methodcaller("values"), found)) if G.is_multigraph() else found
        )

    if G.is_multigraph():
        counts = np.fromiter(map(len, chain.from_iterable(map(values_of, rows))), np.int64)
        indptr, indices = offsets_from(counts)[indptr], np.repeat(indices, counts)
        check_size(len(nodes), len(indices), directed)

    arcs = arcs_from_rows(indptr, indices, None, directed)
    if not directed and (pair := arcs.find_asymmetry()):
        if hasattr(G, "_graph"):  # a view's filter shows some edge from one end only
            return read_in_order(G.copy(), weight)
        raise nx.NetworkXError(
            f"The graph is undirected, but nodes {nodes[pair[0]]!r} and {nodes[pair[1]]!r} "
            "disagree on the edges between them: one is stored at one end only. Add its other "
            "half, or copy the graph with nx.Graph(G)."
        )

    report, integers = WeightReport(), None
    if weight is not None and any(map(contains, filter(None, attributes()), repeat(weight))):
        # Reading attributes is slow, so read an undirected edge from one end. A view of a digraph
        # may hold two weights for it, and like a copy of the view we take the later one.
        sources = rows_of(indptr)
        kept = directed | (sources <= indices if is_plain else sources >= indices)
        ends = np.column_stack([sources[kept], indices[kept]])
        weights = read_weights(
            (data.get(weight, 1) for data in compress(attributes(), kept.tobytes())),
            lambda edge: tuple(nodes[end] for end in ends[edge]),
        )
        report = weights.report
        if weights.floats is not None:
            arcs, integers = place_edges(len(nodes), ends, weights, directed)
    multigraph = G.is_multigraph()
    return InputGraph(
        "networkx", arcs, nodes, multigraph, weight, report, integers=integers
    ), listed


def _neighbour_positions(rows: list[Any], nodes: Sequence[Any], n_arcs: int) -> Indices:
    # A neighbour may be an equal number of another type, or no node at all.
    with suppress(TypeError, ValueError, OverflowError, IndexError, DeprecationWarning):
        found = _integer_positions(rows, nodes, n_arcs)
        if found is not None and found.max(initial=0) < len(nodes):
            return found
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    try:
        return np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.uint32, n_arcs)
    except KeyError as error:
        raise nx.NetworkXError(
            f"The graph has an edge to {error}, which is none of its nodes."
        ) from None


def _integer_positions(rows: list[Any], nodes: Sequence[Any], n_arcs: int) -> Indices | None:
    """Return the neighbours' positions without a dictionary, if the nodes are small integers."""
    if isinstance(nodes, range):
        return np.fromiter(chain.from_iterable(rows), np.uint32, n_arcs)
    if set(map(type, nodes)) != {int} or min(nodes) < 0 or max(nodes) >= 8 * len(nodes):
        return None
    table = np.full(max(nodes) + 1, NO_LABEL)
    table[np.array(nodes)] = np.arange(len(nodes))
    return table.take(np.fromiter(chain.from_iterable(rows), np.uint32, n_arcs))


def first_edge_attributes(G: Any) -> list[Hashable]:
    """Return the names of the attributes of one edge, which stands for all."""
    return list(next(iter(G.edges(data=True)), [()])[-1])
