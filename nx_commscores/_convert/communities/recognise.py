"""Tell by its type which form an argument with communities has, and parse it.

The type leaves two shapes open, which the graph's nodes then decide: a mapping to collections, and
a sequence of lists or tuples.
"""

from collections.abc import ItemsView, Iterable, Iterator, Set
from itertools import groupby
from typing import Any

import numpy as np
from networkx.classes.reportviews import NodeDataView, OutEdgeView

from ...exceptions import ListOfPartitionsError
from ..libraries import is_igraph, is_instance
from ..prepared.nodes import NodeIndex
from ..prepared.sides import SidedIndex
from ..values import as_list, as_row, is_by_node, is_collection, is_integer_array
from .clusterings import is_clustering, read_clustering
from .mappings import read_items, read_mapping
from .parsed import ParsedCommunities, from_collections, in_node_order
from .rows import read_rows


def parse_communities(
    communities: Any, index: NodeIndex | None, *, is_partition: bool = False, literal: bool = False
) -> ParsedCommunities:
    """Parse any form. With `literal`, a list of collections is just that, as in NetworkX."""
    if isinstance(communities, ParsedCommunities):
        return communities
    communities = unwrap_result(communities)
    if is_integer_array(communities) and len(communities):
        return in_node_order(communities, index)
    if is_clustering(communities):
        return read_clustering(communities, index)
    _refuse_mistakes(communities, index, literal)
    if isinstance(communities, OutEdgeView):
        return from_collections(communities)
    if hasattr(communities, "columns") or _is_dict_of_columns(communities):
        return _read_frame(communities, index)
    if index is not None and _is_series_in_order(communities, index):
        return in_node_order(communities, index)
    if hasattr(communities, "items") or isinstance(communities, ItemsView | NodeDataView | groupby):
        return read_mapping(communities, index)
    return _read_sequence(communities, index, is_partition, literal)


def unwrap_result(value: Any) -> Any:
    """Return the communities of a result that holds more, such as a report, and else the value.

    An igraph dendrogram is cut where its modularity is highest.
    """
    if is_igraph(value, "VertexDendrogram"):
        return value.as_clustering()
    if is_instance(value, "polars", "LazyFrame"):
        return value.collect()
    if hasattr(type(value), "_communities_by_id"):  # After an update, a report's ids must last.
        return value._communities_by_id
    return value if isinstance(value, Iterable) else getattr(value, "communities", value)


def _read_sequence(
    sequence: Any, index: NodeIndex | None, is_partition: bool, literal: bool
) -> ParsedCommunities:
    """Parse a label for each node, or a sequence of collections."""
    items = as_list(sequence)
    kinds = set(map(type, items)) if isinstance(items, list) else None
    if kinds is None or any(issubclass(kind, Iterator) for kind in kinds):
        # Read each one-shot collection before asking for the next, as itertools.groupby needs.
        items = [list(item) if isinstance(item, Iterator) else item for item in items]
        kinds = set(map(type, items))
    if not all(map(is_collection, kinds)):
        is_one_community = isinstance(sequence, Set) or is_igraph(items[0], "Vertex")
        if is_one_community or any(map(is_collection, kinds)):
            raise TypeError(
                "communities must hold only node collections, or be a sequence of labels. "
                "To give one community, put it in a list."
            )
        return in_node_order(items, index)
    rows = items if kinds <= {set, frozenset, list, tuple} else list(map(as_row, items))
    if not rows or not all(issubclass(kind, list | tuple) for kind in set(map(type, rows))):
        return from_collections(rows)
    is_array, is_zip = getattr(sequence, "ndim", 1) == 2, isinstance(sequence, zip | enumerate)
    if literal and not (is_array or is_zip or (index is not None and index.is_mask(rows[0]))):
        return from_collections(rows)
    return read_rows(rows, index, is_array=is_array, is_zip=is_zip, is_partition=is_partition)


def _refuse_mistakes(communities: Any, index: NodeIndex | None, literal: bool) -> None:
    if hasattr(communities, "nnz") or not is_collection(type(communities)):
        raise TypeError(
            "communities must be an iterable of node collections, a {node: label} mapping or a "
            f"sequence of labels, not {type(communities).__name__}."
        )
    if "ngroups" in dir(type(communities)):
        raise TypeError(
            "communities must not be a pandas groupby. Pass the column of labels, indexed by node."
        )
    if not literal and _is_list_of_partitions(communities, index):
        raise ListOfPartitionsError(
            "communities must be one partition, but this is a list of them, as community_hierarchy "
            "gives. Pass one level, such as levels[-1], or list them all with hierarchy_table."
        )


def _is_list_of_partitions(value: Any, index: NodeIndex | None) -> bool:
    """Read as communities, each of them would stand for all nodes, or for the nodes 0, 1, 2..."""
    if not isinstance(value, list | tuple) or not value:
        return False
    first = value[0]
    if is_clustering(first):
        return True
    if hasattr(first, "columns"):
        return {"node", "community"} <= set(first.columns)
    if isinstance(first, list):  # a set is no node
        return bool(first) and type(first[0]) is set
    is_series = is_by_node(first) and first.name == "community"
    if not (is_series or is_integer_array(first)) or (index is None and len(value) == 1):
        return False
    n_nodes = len(first if index is None else index)
    if not all(type(item) is type(first) and item.shape == (n_nodes,) for item in value):
        return False
    if is_series:
        return any(item.dtype.kind != "b" and item.nunique() > 1 for item in value)
    # Only 0 and 1 make a mask, and without repeats it lists nodes.
    are_lists = all(len(np.unique(item)) == n_nodes for item in value)
    return not are_lists and n_nodes > 2 and any(item.max() > 1 for item in value)


def _is_series_in_order(value: Any, index: NodeIndex) -> bool:
    """Return whether it is a Series of labels whose index need not be looked up.

    One that we made may hold igraph's integer names. Text cannot name the rows of a matrix, as with
    the cells of `adata.obs["leiden"]`.
    """
    if not is_instance(value, "pandas", "Series") or len(value) != len(index):
        return False
    if index.are_rows and value.index.inferred_type == "string" and value.index.is_unique:
        return value.dtype != object or not any(map(is_collection, set(map(type, value))))
    is_plain = is_by_node(value) and value.dtype != object
    return is_plain and value.index.tolist() == list(index.own_names())


def _is_dict_of_columns(value: Any) -> bool:
    is_named = isinstance(value, dict) and value.keys() == {"node", "community"}
    return is_named and all(isinstance(column, list | np.ndarray) for column in value.values())


def _read_frame(frame: Any, index: NodeIndex | None) -> ParsedCommunities:
    columns = list(getattr(frame, "columns", frame))
    if "node" in columns and "community" in columns:
        nodes, labels = as_list(frame["node"]), as_list(frame["community"])
        if any(isinstance(node, list | np.ndarray) for node in nodes):  # grouped by community
            return from_collections(nodes, labels)
        if "side" in columns and _has_sides(index, columns):
            nodes = list(zip(as_list(frame["side"]), nodes, strict=True))
        return read_items(nodes, labels, index)
    if len(columns) == 1:
        return parse_communities(frame[columns[0]], index)
    if "community" in columns and is_by_node(frame):
        return parse_communities(frame["community"], index)
    raise TypeError(
        "A frame of communities must have one column, or the columns 'node' and 'community', "
        f"but this one has {columns}. Pass the column of labels, indexed by node."
    )


def _has_sides(index: NodeIndex | None, columns: list[Any]) -> bool:
    """Return whether nodes are pairs of side and id. Without a graph, only our own frame tells."""
    may_be_pairs = index is None or not len(index) or isinstance(index.labels[0], tuple)
    is_ours = columns == ["side", "node", "community"]
    return isinstance(index, SidedIndex) or (is_ours and may_be_pairs)
