"""Read mappings, either from nodes to labels or from communities' names to members."""

from collections.abc import Iterator, Mapping
from itertools import chain, compress
from operator import contains
from typing import Any

import numpy as np

from ..prepared.nodes import NodeIndex
from ..values import are_binary, as_row, is_collection, is_missing
from .fit import Fit, ambiguous, choose
from .parsed import ParsedCommunities, from_collections, from_labels, from_masks

NODES_TO_LABELS = "nodes with their labels"
_NAMES_TO_MEMBERS = "communities' names with their members"


def read_mapping(mapping: Any, index: NodeIndex | None) -> ParsedCommunities:
    """Parse a dict, a pandas Series, or anything else that has or lists items."""
    if isinstance(mapping, dict):
        keys, values = list(mapping), list(mapping.values())
    elif hasattr(mapping, "iloc"):
        keys, values = mapping.index.tolist(), mapping.tolist()
    else:  # Each value is read before the next is asked for, as itertools.groupby needs.
        items = mapping.items() if hasattr(mapping, "items") else mapping
        pairs = [(key, _listed(value)) for key, value in items]
        return read_items([key for key, _ in pairs], [value for _, value in pairs], index)
    if any(map(is_collection, set(map(type, values)))):
        return read_items(keys, list(map(_listed, values)), index)
    are_distinct = isinstance(mapping, dict) or mapping.index.is_unique
    return from_labels(keys, values) if are_distinct else _read_labels(keys, values, index)


def _listed(value: Any) -> Any:
    if isinstance(value, Iterator):
        return list(value)
    return as_row(value) if hasattr(value, "iloc") else value


def read_items(keys: list[Any], values: list[Any], index: NodeIndex | None) -> ParsedCommunities:
    """Parse keys with their values. A key may come twice."""
    kinds = set(map(type, values))
    if any(issubclass(kind, Mapping) for kind in kinds):
        raise TypeError(
            "The communities must give each node a hashable label, not a dict. To read one node "
            "attribute, pass G.nodes(data=name)."
        )
    if any(map(is_collection, kinds)):
        return _read_own_communities(keys, values, index) or _read_collections(keys, values, index)
    return _read_labels(keys, values, index)


def check_not_reversed(keys: list[Any], values: list[Any], index: NodeIndex | None) -> None:
    """Raise an error if the keys repeat and the values look like the nodes."""
    if len(set(keys)) < len(keys):
        members = Fit.of_nodes(values, index)
        if members.is_known and not members.repeats:
            raise ambiguous(NODES_TO_LABELS, "labels with their nodes")


def _read_labels(keys: list[Any], labels: list[Any], index: NodeIndex | None) -> ParsedCommunities:
    if len(set(keys)) < len(keys):
        check_not_reversed(keys, labels, index)
        keys, labels = map(list, zip(*dict.fromkeys(zip(keys, labels, strict=True)), strict=True))
    return from_labels(keys, labels)


def _read_own_communities(
    keys: list[Any], values: list[Any], index: NodeIndex | None
) -> ParsedCommunities | None:
    """Parse nodes that each map to the community that holds them, if that gives a partition.

    No other reading could match it, and listing the others would take the sizes squared.
    """
    try:
        shared = {id(value): value for value in values}  # they are often the very same object
        frozen = {identity: frozenset(value) for identity, value in shared.items()}
    except TypeError:  # no collections, or not of nodes
        return None
    own = [frozen[id(value)] for value in values]
    if not all(map(contains, own, keys)):
        return None
    parsed = from_labels(keys, own)
    nodes = set(keys)  # a subgraph's communities may also hold nodes that it lacks
    are_disjoint = sum(len(nodes & community) for community in set(own)) == len(keys)
    is_telling = are_disjoint and parsed.n_communities < len(keys)
    return parsed if is_telling and Fit(parsed, index).is_partition else None


def _read_collections(
    keys: list[Any], values: list[Any], index: NodeIndex | None
) -> ParsedCommunities:
    """Parse values that may be a community's members, a node's labels, or masks."""
    kinds = {type(value) for value in values if is_collection(type(value)) or not is_missing(value)}
    rows = [
        list(value) if is_collection(type(value)) else [] if is_missing(value) else [value]
        for value in values
    ]
    readings, as_members = {}, from_collections(rows, keys)
    if all(map(is_collection, kinds)):
        readings[_NAMES_TO_MEMBERS] = as_members
    # A tuple is one label. So is a frozenset, but only in a mapping of all the nodes.
    has_all_nodes = index is not None and Fit.of_nodes(keys, index).is_partition
    label_types = (tuple, frozenset) if has_all_nodes else tuple
    if all(issubclass(kind, label_types) for kind in filter(is_collection, kinds)):
        readings[NODES_TO_LABELS] = _read_labels(keys, values, index)
    else:
        readings["nodes with their lists of labels"] = _read_lists_of_labels(keys, rows)
    width = len(rows[0]) if len(set(map(len, rows))) == 1 else 0
    has_column_per_node = index is not None and width == len(index)
    if width > 1 and are_binary(chain.from_iterable(rows)):
        columns = (compress(keys, column) for column in zip(*rows, strict=True))
        readings["nodes with their rows of memberships"] = from_collections(columns)
        if has_column_per_node or index is None:
            readings["names with masks"] = from_masks(rows, keys)
    elif has_column_per_node and len(keys) < width and Fit(as_members, index).repeats_member:
        raise ambiguous(_NAMES_TO_MEMBERS, "the columns of a table")
    return choose(readings, index)


def _read_lists_of_labels(keys: list[Any], rows: list[list[Any]]) -> ParsedCommunities:
    nodes = [key for key, row in zip(keys, rows, strict=True) for _ in row]
    labels = list(chain.from_iterable(rows))
    if any(isinstance(label, float | np.floating) and 0 < label < 1 for label in labels):
        raise TypeError("Communities cannot be shares. Give each node its largest, with argmax.")
    return from_labels(nodes, labels)
