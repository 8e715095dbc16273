"""Parse a sequence of collections: communities as a rule, or else pairs, masks or labels."""

from collections.abc import Hashable, Set
from typing import Any

from ..prepared.nodes import NodeIndex
from ..values import are_binary, are_truth_values, is_collection
from .fit import Fit, ambiguous, choose
from .mappings import NODES_TO_LABELS, check_not_reversed, read_items
from .parsed import ParsedCommunities, check_length, from_collections, from_masks, in_node_order

_COLLECTIONS = "a collection of nodes for each community"


def read_rows(
    rows: list[Any], index: NodeIndex | None, *, is_array: bool, is_zip: bool, is_partition: bool
) -> ParsedCommunities:
    """Parse lists or tuples, which came in an array, in a zip or in neither.

    With `is_partition`, the caller has no use for anything but a partition.
    """
    plain = Fit(from_collections(rows), index)
    members = plain.parsed.members
    width = len(rows[0]) if len(set(map(len, rows))) == 1 else 0
    has_row_per_node = index is None or len(rows) == len(index)
    has_column_per_node = index is not None and width == len(index)
    runs_over_nodes, is_binary = has_row_per_node or has_column_per_node, are_binary(members)
    if not members or not (is_binary or runs_over_nodes or width in (1, 2)):
        return plain.parsed

    is_mask = (index or NodeIndex(())).is_mask(members)
    is_sound = plain.is_known and not plain.repeats and not is_mask
    if width == 2 and (is_sound or not (is_binary and runs_over_nodes)):
        return _read_pairs(rows, plain, index, is_zip, is_partition)
    if is_sound:
        return plain.parsed
    if width == 1 and (is_array or (has_row_per_node and plain.repeats)):
        return in_node_order(members, index)  # a column of labels
    if is_mask or (is_binary and width > 1):
        return _read_masks(rows, index)
    if has_column_per_node and plain.repeats_member:
        if is_array and len(rows) == 1:
            return in_node_order(members, index)  # a row of labels
        raise ambiguous(_COLLECTIONS, "rows with a label for each node")
    if index is not None and has_row_per_node and plain.repeats and not plain.covers:
        raise ambiguous(_COLLECTIONS, "the labels of each node in turn")
    return plain.parsed


def _read_masks(rows: list[Any], index: NodeIndex | None) -> ParsedCommunities:
    """Parse a mask over the nodes for each community, or one over communities for each node."""
    readings = {}
    has_row_per_node = len(set(map(len, rows))) == 1 and (index is None or len(rows) == len(index))
    if not has_row_per_node or index is None or len(rows[0]) == len(index):
        for row in rows:
            check_length(len(row), index, "truth values in a mask")
        readings["a mask for each community"] = from_masks(rows)
    if has_row_per_node:
        readings["a row of memberships for each node"] = from_masks(zip(*rows, strict=True))
    if len(rows) == 1 and not are_truth_values(rows[0][:1]):
        raise ambiguous("the mask of one community", "a row with a label for each node")
    return choose(readings, index)


def _read_pairs(
    rows: list[Any], plain: Fit, index: NodeIndex | None, is_zip: bool, is_partition: bool
) -> ParsedCommunities:
    """Parse pairs as communities of two nodes, or as nodes with their labels."""
    keys, values = [key for key, _ in rows], [value for _, value in rows]
    has_row_per_node = index is not None and len(rows) == len(index)
    may_be_keys = all(isinstance(key, Hashable) and not isinstance(key, Set) for key in keys)
    if not may_be_keys or (plain.is_partition and index is not None):
        return plain.parsed
    if _differ_in_kind(keys, values, index):
        if has_row_per_node and len(set(plain.family)) < len(rows):
            raise ambiguous(NODES_TO_LABELS, "a tuple as the label of each node in turn")
        return read_items(keys, values, index)

    # The values may be nodes as well as labels. They count as labels only if every node has one.
    nodes = Fit.of_nodes(keys, index)
    if plain.is_partition or not nodes.is_known:
        return plain.parsed
    if has_row_per_node:
        check_not_reversed(keys, values, index)
    looks_like_items = is_zip or plain.repeats_member
    if nodes.is_partition and (is_partition or looks_like_items):
        return read_items(keys, values, index)
    if nodes.covers and not plain.is_known:
        return read_items(keys, values, index)
    looks_like_items = looks_like_items or Fit.of_nodes(values, index).repeats
    if nodes.covers or (looks_like_items and not nodes.repeats):
        raise ambiguous("communities of two nodes", NODES_TO_LABELS)
    return plain.parsed


def _differ_in_kind(keys: list[Any], values: list[Any], index: NodeIndex | None) -> bool:
    """Return whether the values are plainly no nodes, by the graph and by the keys' kind."""

    def kinds(items: list[Any]) -> set[str]:
        return {
            "collection" if is_collection(kind) else "text" if issubclass(kind, str) else "other"
            for kind in set(map(type, items))
        }

    if index is not None and any(value in index for value in values):
        return False
    return kinds(keys).isdisjoint(kinds([value for value in values if value is not None]))
