"""Parse a sequence of collections: communities as a rule, or else pairs, masks or labels."""

from collections.abc import Hashable, Sequence, Set
from enum import Enum, auto
from itertools import compress
from typing import Any

import numpy as np

from ..prepared.nodes import NodeIndex
from ..values import are_binary, is_collection
from .mappings import NODES_TO_LABELS, check_not_reversed, read_mapping
from .parsed import (
    Fit,
    ParsedCommunities,
    ambiguous,
    check_length,
    choose,
    from_collections,
    in_node_order,
)

COLLECTIONS = "a collection of nodes for each community"


class Source(Enum):
    """It tells what kind of container held the rows."""

    ARRAY = auto()
    ZIP = auto()
    OTHER = auto()


def read_rows(
    rows: list[Any], source: Source, index: NodeIndex | None, is_partition: bool
) -> ParsedCommunities:
    """Parse the rows. With `is_partition`, the caller has no use for anything but a partition."""
    plain = Fit(from_collections(COLLECTIONS, rows), index)
    members = plain.parsed.members
    if not members or not all(issubclass(kind, list | tuple) for kind in set(map(type, rows))):
        return plain.parsed
    widths = set(map(len, rows))
    width = min(widths) if len(widths) == 1 else None
    has_row_per_node = index is None or len(rows) == len(index)
    has_column_per_node = index is not None and width == len(index)
    is_mask = (NodeIndex(()) if index is None else index).is_mask(members)
    is_binary = are_binary(members)

    if not (is_binary or has_row_per_node or has_column_per_node or width in (1, 2)):
        return plain.parsed
    is_sound = plain.is_known and not plain.repeats and not is_mask
    if width == 2 and not (
        is_binary and not is_sound and (has_row_per_node or has_column_per_node)
    ):
        return _read_pairs(rows, plain, source, index, is_partition)
    if is_sound:
        return plain.parsed
    if width == 1 and (source is Source.ARRAY or (has_row_per_node and plain.repeats)):
        return in_node_order(members, index)
    if is_mask or (is_binary and (width or 0) > 1):
        return _read_masks(rows, index)
    if has_column_per_node and len(rows) == 1 and source is Source.ARRAY and plain.repeats:
        return in_node_order(members, index)
    if has_column_per_node and plain.repeats_member:
        raise ambiguous(COLLECTIONS, "rows with a label for each node")
    if index is not None and has_row_per_node and plain.repeats and not plain.covers:
        raise ambiguous(COLLECTIONS, "the labels of each node in turn")
    return plain.parsed


def _read_masks(rows: list[Any], index: NodeIndex | None) -> ParsedCommunities:
    """Parse a mask over the nodes for each community, or one over communities for each node."""
    tables = {}
    if len(set(map(len, rows))) == 1 and (index is None or len(rows) == len(index)):
        tables["a row of memberships for each node"] = list(zip(*rows, strict=True))
    if not tables or index is None or len(rows[0]) == len(index):
        for row in rows:
            check_length(len(row), index, "truth values in a mask")
        tables["a mask for each community"] = rows
    candidates = [
        from_collections(meaning, (compress(range(len(mask)), mask) for mask in masks))
        for meaning, masks in reversed(tables.items())
    ]
    if len(rows) == 1 and not isinstance(rows[0][0], bool | np.bool_):
        raise ambiguous("the mask of one community", "a row with a label for each node")
    return choose([parsed._replace(by_position=True) for parsed in candidates], index)


def _read_pairs(
    rows: list[Any], plain: Fit, source: Source, index: NodeIndex | None, is_partition: bool
) -> ParsedCommunities:
    """Parse pairs as communities of two nodes, or as the items of a mapping."""
    if plain.is_partition and index is not None:
        return plain.parsed
    keys, values = zip(*rows, strict=True)
    if any(isinstance(key, Set) or not isinstance(key, Hashable) for key in keys):
        return plain.parsed
    if _differ_in_kind(keys, values, index):
        if index is not None and len(rows) == len(index) and len(set(plain.family)) < len(rows):
            raise ambiguous(NODES_TO_LABELS, "a tuple as the label of each node in turn")
        return read_mapping(keys, values, index)
    nodes = Fit(from_collections("", [keys]), index)
    if plain.is_partition or not nodes.is_known:
        return plain.parsed
    if index is not None and len(rows) == len(index):
        check_not_reversed(keys, values, index)
    is_zip, is_odd = source is Source.ZIP, plain.repeats_member or not plain.is_known
    if nodes.is_partition and (is_partition or is_zip or is_odd):
        return read_mapping(keys, values, index)
    if nodes.covers and not plain.is_known:
        return read_mapping(keys, values, index)
    labels_repeat = Fit(from_collections("", [values]), index).repeats
    if nodes.covers or (not nodes.repeats and (is_zip or labels_repeat or plain.repeats_member)):
        raise ambiguous("communities of two nodes", NODES_TO_LABELS)
    return plain.parsed


def _differ_in_kind(keys: Sequence[Any], values: Sequence[Any], index: NodeIndex | None) -> bool:
    """Return whether the values are plainly no nodes, by the graph and by the keys' kind."""

    def kinds(items: Sequence[Any]) -> set[str]:
        return {
            "collection" if is_collection(kind) else "text" if issubclass(kind, str) else "other"
            for kind in set(map(type, items))
        }

    if index is not None and any(value in index for value in values):
        return False
    return kinds(keys).isdisjoint(kinds([value for value in values if value is not None]))
