"""Read a graph with its neighbours in NetworkX's order, which decides ties."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._convert.graphs.from_networkx import read_in_order
from .._convert.graphs.reading import check_weight_name, convert
from .._convert.prepared.input_graph import InputGraph, add_up_repeats
from .._core.arcs import RawArcs
from .._core.graph import Counts, CSRGraph, make_graph
from .._core.labels import rows_of


class OrderedGraph(NamedTuple):
    graph: InputGraph
    rows: CSRGraph  # each neighbour once, with loops and without weights

    def arc_positions(self) -> Counts:
        """Return the position in `rows` of each of the graph's arcs."""
        keys = _keys(self.rows)
        order = np.argsort(keys)
        return order.take(np.searchsorted(keys.take(order), _keys(self.graph.arcs)))

    def with_summed_weights(self, weight: Hashable | None) -> CSRGraph:
        """Return the rows with weights, in which parallel edges add up."""
        weights = self.graph.arcs_with(weight).weights
        if weights is None and not self.graph.multigraph:
            return self.rows
        sums = np.bincount(self.arc_positions(), weights).astype(float)
        return make_graph(self.rows.indptr, self.rows.indices, sums)


def read_ordered(G: Any, weight: Hashable | None = None) -> OrderedGraph:
    """Convert a graph and list its neighbours. Any but NetworkX's lists them in node order."""
    if isinstance(G, nx.Graph):
        check_weight_name(weight)
        graph, rows = read_in_order(G, weight)
        return OrderedGraph(graph, rows)
    graph = convert(G, weight)
    arcs = add_up_repeats(graph, is_weighted=False).arcs
    return OrderedGraph(graph, make_graph(arcs.indptr, arcs.indices))


def _keys(rows: CSRGraph | RawArcs) -> Counts:
    return rows_of(rows.indptr).astype(np.int64) * rows.n_nodes + rows.indices
