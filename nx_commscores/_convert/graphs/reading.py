"""Convert whatever a caller passes as `G` to an `InputGraph`."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from ..frames.columns import USUAL_ENDS, EndColumns
from ..frames.edge_list import read_edge_rows
from ..libraries import is_dask_frame, is_frame, is_igraph, is_sparse, needs_whole_graph
from ..prepared.graph import PreparedGraph, unwrap
from ..prepared.input_graph import InputGraph
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from .from_dense import is_adjacency_frame, read_adjacency_frame, read_dense
from .from_igraph import read_igraph
from .from_networkx import list_nodes, read_networkx
from .from_scipy import read_scipy


def convert(
    G: Any,
    weight: Hashable | None = None,
    *,
    keep: bool = False,
    ends: EndColumns = USUAL_ENDS,
    rows_are_arcs: bool = False,
) -> InputGraph:
    """Return any accepted graph as arrays. Without `keep`, they are good for one call only.

    `ends` and `rows_are_arcs` are for edge lists.
    """
    check_weight_name(weight)
    if isinstance(G, PreparedGraph):
        return unwrap(G)
    if isinstance(G, InputGraph):
        return G
    if isinstance(G, nx.Graph):
        return read_networkx(G, weight)
    if is_igraph(G):
        graph = read_igraph(G, weight)
        return replace(graph, igraph=G.copy(), owns_igraph=True) if keep else graph
    if is_sparse(G):
        return read_scipy(G, weight, keep=keep)
    # A dense matrix's values are read in any case, to tell whether they are all that it has.
    values = "weight" if weight is None and not keep else weight
    if isinstance(G, np.ndarray):
        return read_dense(G, values)
    if ends == USUAL_ENDS and is_adjacency_frame(G):
        return read_adjacency_frame(G, values)
    if is_frame(G):
        return read_edge_rows(G, ends, weight).to_graph(rows_are_arcs)
    if is_dask_frame(G):
        raise needs_whole_graph()
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a square SciPy or NumPy array, a pandas or "
        f"Polars frame, or a PreparedGraph, not {type(G).__module__}.{type(G).__qualname__}."
    )


def check_weight_name(weight: Any) -> None:
    if callable(weight) or not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must name an edge attribute or be None, not a {type(weight).__name__}."
        )


def node_index(G: Any) -> NodeIndex:
    """Return the index of a graph's nodes, without reading its edges where that is possible."""
    if isinstance(G, nx.Graph):
        return NodeIndex(list_nodes(G))
    return VertexIndex(G) if is_igraph(G) else convert(G).index
