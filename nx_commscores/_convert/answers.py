"""Results in the form that users of each library expect."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._core.graph import Indices
from .._core.labels import group, renumber
from .frames.polars_values import to_column
from .prepared.input_graph import Converted
from .prepared.nodes import NodeIndex


def as_partition(
    graph: Converted,
    labels: Indices,
    weight: Hashable | None = None,
    scores: Callable[[], dict[str, float]] = dict,
) -> Any:
    """`scores` is called only for igraph, whose clusterings carry them."""
    labels, snapshot = renumber(labels, largest_first=True), graph.snapshot
    if snapshot.library == "networkx":
        return as_sets(graph, labels)
    if snapshot.library != "igraph":
        return as_node_values(graph, labels.astype(np.int64), "community")
    import igraph

    as_searched: dict[str, Any] = {"directed": graph.directed}
    if weight is not None and snapshot.igraph_weights is not None:
        as_searched["weights"] = snapshot.igraph_weights.tolist()
    return igraph.VertexClustering(
        snapshot.igraph.copy() if snapshot.owns_igraph else snapshot.igraph,
        labels.tolist(),
        params=scores(),
        modularity_params=as_searched,
    )


def as_sets(graph: Converted, labels: Indices) -> list[set[Any]]:
    """A set of nodes for each of the compact labels."""
    return graph.index.label_sets(group(labels))


def as_node_values(graph: Converted, values: NDArray[Any], name: str) -> Any:
    snapshot = graph.snapshot
    if snapshot.library == "networkx":
        return dict(zip(graph, values.tolist(), strict=True))
    if snapshot.library == "pandas":
        pandas = import_module("pandas")
        return pandas.Series(values, index_of_nodes(graph.index), name=name)
    if snapshot.library == "polars":
        polars = import_module("polars")
        return polars.DataFrame({"node": to_column(snapshot.nodes, snapshot.id_type), name: values})
    return values.tolist() if snapshot.library == "igraph" else values


def index_of_nodes(nodes: NodeIndex) -> Any:
    """Return a pandas index that joins with the caller's own tables."""
    if nodes.pandas_type is None:
        return as_pandas_index(nodes.own_names(), "node")
    return import_module("pandas").Index(nodes.own_names(), nodes.pandas_type, name="node")


def as_pandas_index(labels: Sequence[Any] | NDArray[Any], name: str) -> Any:
    """Labels stay Python objects where the type that pandas picks would change any of them."""
    make = partial(import_module("pandas").Index, labels, name=name, tupleize_cols=False)
    with suppress(UnicodeError, OverflowError):  # Arrow's strings hold no lone surrogate
        index = make()
        if index.dtype.kind not in "fcmM" or index.tolist() == list(labels):
            return index
    return make(dtype=object)


def as_source_graph(graph: Converted, matrix: Any, weight: Hashable | None) -> Any:
    """An adjacency matrix as a graph of the library that `graph` came from.

    A frame gets a NetworkX graph, as an edge list holds neither lone nodes nor an order of nodes.
    """
    library, directed = graph.snapshot.library, graph.directed
    if graph.snapshot.is_bare_matrix:
        return matrix if library == "scipy" else matrix.toarray()
    entries = matrix.tocoo()
    kept = directed | (entries.row < entries.col)
    edges = np.column_stack([entries.row, entries.col])[kept].tolist()
    values = entries.data[kept].tolist()
    if library == "igraph":
        import igraph

        attributes = {} if weight is None else {weight: values}
        return igraph.Graph(len(graph), edges, directed, edge_attrs=attributes)
    G = nx.empty_graph(len(graph), nx.DiGraph if directed else nx.Graph)
    G.add_edges_from(
        (*edge, {} if weight is None else {weight: value})
        for edge, value in zip(edges, values, strict=True)
    )
    return G
