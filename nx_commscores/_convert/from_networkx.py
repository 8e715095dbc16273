"""Reading NetworkX graphs and views."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress, repeat
from operator import contains, methodcaller
from typing import Any

import numpy as np

from .._core.arcs import arcs_from_edges, arcs_from_rows, check_size
from .._core.graph import Indices
from .._core.labels import offsets_from, rows_of
from .snapshot import Snapshot
from .weights import WeightReport, read_weights


def read_networkx(G: Any, weight: Hashable | None) -> Snapshot:
    nodes: Sequence[Hashable] = list(G)
    adjacency, directed = G._adj, G.is_directed()
    is_plain = type(adjacency) is dict
    if is_plain and list(adjacency) == nodes:
        rows = list(adjacency.values())
    else:  # a view filters anew on every pass, so read it once
        rows = [dict(adjacency[node].items()) for node in nodes]
    indptr = offsets_from(np.fromiter(map(len, rows), np.int64, len(rows)))
    check_size(len(nodes), int(indptr[-1]), directed)
    are_integers = set(map(type, nodes)) == {int}
    if are_integers and nodes == list(range(len(nodes))):
        nodes = range(len(nodes))
    indices = _neighbour_positions(rows, nodes, are_integers, int(indptr[-1]))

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

    if not (is_plain or directed or arcs_from_rows(indptr, indices, None, True).is_symmetric()):
        return read_networkx(G.copy(), weight)  # a filter shows some edge from one end only

    report = WeightReport()
    if weight is None or not any(map(contains, filter(None, attributes()), repeat(weight))):
        arcs = arcs_from_rows(indptr, indices, None, directed)
    else:
        # Reading attributes is slow, so read an undirected edge from one end. A view of a digraph
        # may hold two weights for it, and like a copy of the view we take the later one.
        sources = rows_of(indptr)
        kept = directed | (sources <= indices if is_plain else sources >= indices)
        ends = np.column_stack([sources[kept], indices[kept]])
        weights, report = read_weights(
            (data.get(weight, 1) for data in compress(attributes(), kept.tobytes())),
            lambda edge: tuple(nodes[end] for end in ends[edge]),
        )
        arcs = arcs_from_edges(len(nodes), ends, weights, directed)
    return Snapshot("networkx", arcs, nodes, G.is_multigraph(), weight, report)


def _neighbour_positions(
    rows: list[Any], nodes: Sequence[Any], are_integers: bool, n_arcs: int
) -> Indices:
    if are_integers:
        with suppress(TypeError):  # a neighbour may be an equal number of another type
            if isinstance(nodes, range):
                return np.fromiter(chain.from_iterable(rows), np.uint32, n_arcs)
            if min(nodes) >= 0 and (top := max(nodes)) < 8 * len(nodes):
                table = np.empty(top + 1, np.uint32)
                table[np.array(nodes)] = np.arange(len(nodes))
                return table.take(np.fromiter(chain.from_iterable(rows), np.intp, n_arcs))
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    return np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.uint32, n_arcs)
