"""Read NetworkX graphs and views."""

from collections.abc import Hashable, Iterator, Sequence
from functools import reduce
from itertools import chain, compress, repeat
from operator import contains, iconcat, methodcaller
from typing import Any

import networkx as nx
import numpy as np

from _nx_commscores.subclasses import ADJACENCY, overridden

from ..._core.arcs import arcs_from_rows, check_size
from ..._core.graph import Counts, CSRGraph, make_graph
from ..._core.labels import offsets_from, rows_of
from ..._core.runtime.threads import spans
from ..prepared.input_graph import InputGraph, place_edges
from ..prepared.nodes import NodeIndex, as_range_if_possible
from ..prepared.weights import WeightReport, read_weights

# Most time goes in waiting for memory. So few rows stay in the cache for all that is read of them.
_ARCS_AT_A_TIME = 4096


def adjacency_of(G: Any) -> Any:
    """Return the graph's dictionary of neighbours, or the graph if its class hides that."""
    return G if overridden(G, ADJACENCY) else G._adj


def list_nodes(G: Any) -> Sequence[Hashable]:
    return as_range_if_possible(list(G))


def read_networkx(G: Any, weight: Hashable | None) -> InputGraph:
    return read_in_order(G, weight)[0]


def read_in_order(G: Any, weight: Hashable | None) -> tuple[InputGraph, CSRGraph]:
    """Return the converted graph, and each node's neighbours in the order that it lists them."""
    labels, adjacency, directed = list(G), adjacency_of(G), G.is_directed()
    nodes, is_plain = as_range_if_possible(labels), type(adjacency) is dict
    if is_plain and list(adjacency) == labels:
        rows = list(adjacency.values())
    else:  # a view filters anew on every pass, so read it once
        rows = [dict(adjacency[node].items()) for node in nodes]
    indptr = offsets_from(np.fromiter(map(len, rows), np.int64, len(rows)))
    check_size(len(nodes), int(indptr[-1]), directed)
    values_of: Any = dict.values if set(map(type, rows)) == {dict} else methodcaller("values")
    multigraph = G.is_multigraph()

    def attributes(rows: list[Any]) -> Iterator[Any]:
        found = chain.from_iterable(map(values_of, rows))
        return chain.from_iterable(map(methodcaller("values"), found)) if multigraph else found

    indices, index, has_weights = np.empty(indptr[-1], np.uint32), NodeIndex(nodes), False
    for span in spans(indptr, _ARCS_AT_A_TIME):
        neighbours: list[Any] = reduce(iconcat, rows[span], [])
        indices[indptr[span.start] : indptr[span.stop]] = _find_neighbours(index, neighbours)
        if weight is not None and not has_weights:
            has_weights = any(map(contains, filter(None, attributes(rows[span])), repeat(weight)))
    listed = make_graph(indptr, indices)

    if multigraph:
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
    if has_weights:
        # Reading attributes is slow, so read an undirected edge from one end. A view of a digraph
        # may hold two weights for it, and like a copy of the view we take the later one.
        sources = rows_of(indptr)
        kept = directed | (sources <= indices if is_plain else sources >= indices)
        ends = np.column_stack([sources[kept], indices[kept]])
        weights = read_weights(
            (data.get(weight, 1) for data in compress(attributes(rows), kept.tobytes())),
            lambda edge: tuple(nodes[end] for end in ends[edge]),
        )
        report = weights.report
        if weights.floats is not None:
            arcs, integers = place_edges(len(nodes), ends, weights, directed)
    graph = InputGraph("networkx", arcs, nodes, multigraph, weight, report, integers=integers)
    return graph, listed


def _find_neighbours(index: NodeIndex, neighbours: list[Any]) -> Counts:
    positions = index.find_all(neighbours)
    if positions.min(initial=0) < 0:
        stray = neighbours[positions.argmin()]
        raise nx.NetworkXError(f"The graph has an edge to {stray!r}, which is none of its nodes.")
    return positions


def first_edge_attributes(G: Any) -> list[Hashable]:
    """Return the names of the attributes of one edge, which stands for all."""
    return list(next(iter(G.edges(data=True)), [()])[-1])
