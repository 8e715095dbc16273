"""Return results in the form that users of each library expect."""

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
from .polars_values import to_column
from .prepared.input_graph import InputGraph
from .prepared.nodes import NodeIndex
from .prepared.sides import SidedIndex


def as_partition(
    graph: InputGraph,
    labels: Indices,
    weight: Hashable | None = None,
    scores: Callable[[], dict[str, float]] = dict,
    *,
    keep_order: bool = False,
) -> Any:
    """Return labels in the graph's own kind. Only igraph's clusterings call `scores`."""
    labels = labels if keep_order else renumber(labels, largest_first=True)
    if graph.library == "networkx":
        return as_sets(graph, labels)
    if graph.library != "igraph":
        return as_node_values(graph, labels.astype(np.int64), "community")
    return as_clustering(graph, labels, weight, scores())


def as_clustering(
    graph: InputGraph,
    labels: NDArray[Any],
    weight: Hashable | None,
    params: dict[str, Any],
    **as_searched: Any,
) -> Any:
    """Return a clustering with the attributes `params`. `as_searched` goes to its modularity."""
    import igraph

    as_searched["directed"] = graph.directed
    if weight is not None and graph.igraph_weights is not None:
        # igraph's own modularity takes no negative weights.
        as_searched["weights"] = np.maximum(graph.igraph_weights, 0).tolist()
    return igraph.VertexClustering(
        graph.igraph.copy() if graph.owns_igraph else graph.igraph,
        labels.tolist(),
        # A clustering only refers to its graph, whose vertices may later be renumbered.
        params=params | {"_vertex_names": getattr(graph.index, "names", [])},
        modularity_params=as_searched,
    )


def as_sets(graph: InputGraph, labels: Indices) -> list[set[Any]]:
    """Return a set of nodes for each of the compact labels."""
    return graph.index.label_sets(group(labels))


def as_node_values(graph: InputGraph, values: NDArray[Any], name: str) -> Any:
    if graph.library == "networkx":
        return dict(zip(graph, values.tolist(), strict=True))
    if graph.library == "pandas":
        pandas = import_module("pandas")
        return pandas.Series(values, index_of_nodes(graph.index), name=name)
    if graph.library == "polars":
        polars = import_module("polars")
        column = polars.Series(values.tolist(), strict=False) if values.dtype == object else values
        return polars.DataFrame(_node_columns(graph) | {name: column})
    return values.tolist() if graph.library == "igraph" else values


def _node_columns(graph: InputGraph) -> dict[str, Any]:
    """Return the Polars columns that name the nodes. Ids of two types become text."""
    polars, index = import_module("polars"), graph.index
    if not isinstance(index, SidedIndex):
        return {"node": to_column(graph.nodes, graph.id_type)}
    ids, types = index.ids_by_side(), index.sides.id_types
    parts = list(map(to_column, ids, types))
    if all(dtype.is_integer() for dtype in types):
        frames = [part.to_frame() for part in parts]
        nodes = polars.concat(frames, how="vertical_relaxed").to_series()
    elif types[0] == types[1]:
        nodes = polars.concat(parts)
    else:
        nodes = polars.Series([str(node) for side in ids for node in side], dtype=polars.String)
    sides = polars.Series(list(map(str, index.sides.names))).gather(index.side_numbers())
    return {"side": sides, "node": nodes}


def index_of_nodes(nodes: NodeIndex) -> Any:
    """Return a pandas index that joins with the caller's own tables."""
    if isinstance(nodes, SidedIndex):
        first, second = nodes.ids_by_side()
        codes, ids = as_pandas_index([*first, *second], "node").factorize()
        levels = [as_pandas_index(list(nodes.sides.names), "side"), ids]
        make = import_module("pandas").MultiIndex
        return make(levels, [nodes.side_numbers(), codes], names=["side", "node"])
    if nodes.pandas_type is None:
        return as_pandas_index(nodes.own_names(), "node")
    times: Any = nodes.own_names()
    if isinstance(nodes.pandas_type, np.dtype):  # pandas 2.1 would overflow after the year 2262
        times = np.array([time.asm8 for time in times], nodes.pandas_type)
    return import_module("pandas").Index(times, nodes.pandas_type, name="node")


def as_pandas_index(labels: Sequence[Any] | NDArray[Any], name: str) -> Any:
    """Return an index of the labels, as objects if the type that pandas picks would change any."""
    make = partial(import_module("pandas").Index, labels, name=name, tupleize_cols=False)
    with suppress(UnicodeError, OverflowError):  # Arrow's strings hold no lone surrogate
        index = make()
        if index.dtype.kind not in "fcmM" or index.tolist() == list(labels):
            return index
    return make(dtype=object)


def as_source_graph(graph: InputGraph, matrix: Any, weight: Hashable | None) -> Any:
    """Return an adjacency matrix as a graph of the library that `graph` came from.

    A frame gets a NetworkX graph, as an edge list holds neither lone nodes nor an order of nodes.
    """
    library, directed = graph.library, graph.directed
    if graph.is_bare_matrix:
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
