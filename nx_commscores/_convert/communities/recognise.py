"""Recognise which form an argument with communities has."""

from collections.abc import ItemsView, Iterator, Set
from itertools import groupby
from typing import Any

import numpy as np
from networkx.classes.reportviews import NodeDataView, OutEdgeView

from ...exceptions import ListOfPartitionsError
from ..libraries import is_igraph, is_instance
from ..prepared.nodes import NodeIndex
from ..prepared.sides import SidedIndex
from ..values import (
    as_list,
    as_row,
    is_by_node,
    is_collection,
)
from .clusterings import is_clustering, read_clustering, unwrap_result
from .mappings import read_mapping
from .parsed import ParsedCommunities, from_collections, in_node_order
from .rows import COLLECTIONS, Source, read_rows


def parse_communities(
    communities: Any, index: NodeIndex | None, *, is_partition: bool = False, literal: bool = False
) -> ParsedCommunities:
    """Parse any form. With `literal`, a list of collections is just that, as in NetworkX."""
    if isinstance(communities, ParsedCommunities):
        return communities
    if is_instance(communities, "polars", "LazyFrame"):
        communities = communities.collect()
    communities = unwrap_result(communities)
    if not literal and _is_list_of_partitions(communities, index):
        raise ListOfPartitionsError(
            "communities must be one partition, but this is a list of them, as community_hierarchy "
            "gives. Pass one level, such as levels[-1], or list them all with hierarchy_table."
        )
    if is_clustering(communities):
        return read_clustering(communities, index)
    if isinstance(communities, OutEdgeView):
        return from_collections(COLLECTIONS, communities)
    if hasattr(communities, "nnz") or not is_collection(type(communities)):
        raise TypeError(
            "communities must be an iterable of node collections, a {node: label} mapping or a "
            f"sequence of labels, not {type(communities).__name__}."
        )
    if "ngroups" in dir(type(communities)):
        raise TypeError(
            "communities must not be a pandas groupby. Pass the column of labels, indexed by node."
        )
    if hasattr(communities, "columns") or _is_dict_of_columns(communities):
        return _read_frame(communities, index)
    if index is not None and _is_series_in_order(communities, index):
        return in_node_order(communities.tolist(), index)
    if hasattr(communities, "items") or isinstance(communities, ItemsView | NodeDataView | groupby):
        are_distinct = isinstance(communities, dict) or (
            hasattr(communities, "iloc") and communities.index.is_unique
        )
        return read_mapping(*_keys_and_values(communities), index, are_distinct)

    source = Source.ZIP if isinstance(communities, zip | enumerate) else Source.OTHER
    if getattr(communities, "ndim", 1) == 2:
        source = Source.ARRAY
    # Read each one-shot collection before asking for the next, as itertools.groupby needs.
    items = as_list(communities)
    kinds = set(map(type, items)) if isinstance(items, list) else None
    if kinds is None or any(issubclass(kind, Iterator) for kind in kinds):
        items = [list(item) if isinstance(item, Iterator) else item for item in items]
        kinds = set(map(type, items))
    are_collections = set(map(is_collection, kinds))
    if are_collections <= {True}:
        rows = items if kinds <= {set, frozenset, list, tuple} else list(map(as_row, items))
        if literal and source is Source.OTHER and not (rows and _is_mask(rows[0], index)):
            return from_collections(COLLECTIONS, rows)
        return read_rows(rows, source, index, is_partition)
    if len(are_collections) == 2 or isinstance(communities, Set) or is_igraph(items[0], "Vertex"):
        raise TypeError(
            "communities must hold only node collections, or be a sequence of labels. "
            "To give one community, put it in a list."
        )
    return in_node_order(items, index)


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
    is_array = isinstance(first, np.ndarray) and first.ndim == 1 and first.dtype.kind in "iu"
    if not (is_series or is_array) or (index is None and len(value) == 1):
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
            return from_collections(COLLECTIONS, nodes)._replace(names=labels)
        if "side" in columns and _has_sides(index, columns):
            nodes = list(zip(as_list(frame["side"]), nodes, strict=True))
        return read_mapping(nodes, labels, index)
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


def _keys_and_values(mapping: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(mapping, dict):
        keys, values = list(mapping), list(mapping.values())
    elif hasattr(mapping, "iloc"):
        keys, values = mapping.index.tolist(), mapping.tolist()
    else:  # each value is read before the next is asked for, as itertools.groupby needs
        items = mapping.items() if hasattr(mapping, "items") else mapping
        pairs = [(key, _settled(value)) for key, value in items]
        return [key for key, _ in pairs], [value for _, value in pairs]
    has_collections = bool(values) and is_collection(type(values[0]))
    return keys, list(map(_settled, values)) if has_collections else values


def _settled(value: Any) -> Any:
    if isinstance(value, Iterator):
        return list(value)
    return as_row(value) if hasattr(value, "iloc") else value


def _is_mask(row: Any, index: NodeIndex | None) -> bool:
    return isinstance(row, list | tuple) and index is not None and index.is_mask(list(row))
