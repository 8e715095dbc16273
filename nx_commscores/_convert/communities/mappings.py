"""Read mappings, either from nodes to labels or from communities' names to members."""

from collections.abc import Mapping, Sequence
from itertools import chain, compress
from operator import contains
from typing import Any

import numpy as np

from ..prepared.nodes import NodeIndex
from ..values import are_binary, is_collection, is_missing
from .parsed import Fit, ParsedCommunities, ambiguous, choose, from_collections, from_labels

NODES_TO_LABELS = "nodes with their labels"
_NAMES_TO_MEMBERS = "communities' names with their members"


def read_mapping(
    keys: Sequence[Any], values: Sequence[Any], index: NodeIndex | None, are_distinct: bool = False
) -> ParsedCommunities:
    """Parse keys with their values. A key may come twice in a pandas Series, unless ruled out."""
    kinds = set(map(type, values))
    if are_distinct and not any(map(is_collection, kinds)):
        return from_labels(NODES_TO_LABELS, keys, values)
    if any(issubclass(kind, Mapping) for kind in kinds):
        raise TypeError(
            "The communities must give each node a hashable label, not a dict. To read one node "
            "attribute, pass G.nodes(data=name)."
        )
    if any(map(is_collection, kinds)):
        return _read_own_communities(keys, values, index) or _read_collections(keys, values, index)
    return _read_labels(keys, values, index)


def check_not_reversed(keys: Sequence[Any], values: Sequence[Any], index: NodeIndex | None) -> None:
    """Raise an error if the keys repeat and the values look like the nodes."""
    if len(set(keys)) < len(keys):
        members = Fit(from_collections("", [values]), index)
        if members.is_known and not members.repeats:
            raise ambiguous(NODES_TO_LABELS, "labels with their nodes")


def _read_labels(
    keys: Sequence[Any], labels: Sequence[Any], index: NodeIndex | None
) -> ParsedCommunities:
    if len(set(keys)) < len(keys):
        check_not_reversed(keys, labels, index)
        keys, labels = zip(*dict.fromkeys(zip(keys, labels, strict=True)), strict=True)
    return from_labels(NODES_TO_LABELS, keys, labels)


def _read_collections(
    keys: Sequence[Any], values: Sequence[Any], index: NodeIndex | None
) -> ParsedCommunities:
    present = [value for value in values if is_collection(type(value)) or not is_missing(value)]
    lists = [
        list(value) if is_collection(type(value)) else [] if is_missing(value) else [value]
        for value in values
    ]
    candidates = []
    # A tuple is one label. So is a frozenset, but only in a mapping of all the nodes.
    has_all_nodes = Fit(from_collections("", [keys]), index).is_partition and index is not None
    label_types = (tuple, frozenset) if has_all_nodes else tuple
    if all(isinstance(value, label_types) or not is_collection(type(value)) for value in present):
        candidates.append(_read_labels(keys, values, index))
    else:
        nodes = [key for key, labels in zip(keys, lists, strict=True) for _ in labels]
        labels = [label for labels in lists for label in labels]
        if any(isinstance(label, float | np.floating) and 0 < label < 1 for label in labels):
            raise TypeError(
                "Communities cannot be shares. Give each node its largest, with argmax."
            )
        candidates.append(from_labels("nodes with their lists of labels", nodes, labels))
    if all(is_collection(type(value)) for value in present):
        candidates.insert(0, from_collections(_NAMES_TO_MEMBERS, lists)._replace(names=keys))
    if len(widths := set(map(len, lists))) == 1 and min(widths) > 1:
        candidates += _read_table(keys, lists, index)
    return choose(candidates, index)


def _read_own_communities(
    keys: Sequence[Any], values: Sequence[Any], index: NodeIndex | None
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
    parsed = from_labels("nodes with their own communities", keys, own)
    nodes = set(keys)  # a subgraph's communities may also hold nodes that it lacks
    are_disjoint = sum(len(nodes & community) for community in set(own)) == len(keys)
    is_telling = are_disjoint and parsed.n_communities < len(keys)
    return parsed if is_telling and Fit(parsed, index).is_partition else None


def _read_table(
    keys: Sequence[Any], rows: list[list[Any]], index: NodeIndex | None
) -> list[ParsedCommunities]:
    """Return the further ways to parse values that are all equally long."""
    width = len(rows[0])
    may_run_over_nodes = index is None or width == len(index)
    if not are_binary(chain.from_iterable(rows)):
        members = Fit(from_collections(_NAMES_TO_MEMBERS, rows), index)
        if (
            index is not None
            and may_run_over_nodes
            and members.repeats_member
            and len(keys) < width
        ):
            raise ambiguous(_NAMES_TO_MEMBERS, "the columns of a table")
        return []
    columns = (compress(keys, column) for column in zip(*rows, strict=True))
    candidates = [from_collections("nodes with their rows of memberships", columns)]
    if may_run_over_nodes:
        masks = from_collections("names with masks", (compress(range(width), row) for row in rows))
        candidates.append(masks._replace(by_position=True, names=keys))
    return candidates
