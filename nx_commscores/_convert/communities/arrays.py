"""Read communities as arrays over a graph's nodes."""

from collections.abc import Sequence, Set
from itertools import compress
from typing import Any

import numpy as np

from ..._core.graph import Counts, Flags, Indices
from ..._core.labels import NO_LABEL, NodeSets, compact, find_parents
from ...exceptions import NotAPartition
from ..prepared.nodes import NodeIndex
from ..rules import MinusOne
from ..values import are_binary, as_row, is_collection, is_integer_array
from .parsed import ParsedCommunities, check_length, flag_noise
from .recognise import parse_communities


def read_partition(index: NodeIndex, communities: Any, *, may_leave_out: bool = False) -> Indices:
    """Return compact labels in node order, numbered in the order of the communities.

    The nodes that it may leave out have NO_LABEL.
    """
    if _are_plain_labels(index, communities):
        return compact(communities)
    parsed = parse_communities(communities, index, is_partition=True)
    return label_nodes(index, parsed, may_leave_out=may_leave_out)


def _are_plain_labels(index: NodeIndex, value: Any) -> bool:
    """Return whether it is an array such as the detectors give, which needs no parsing."""
    has_all_nodes = is_integer_array(value) and 0 < len(value) == len(index)
    return has_all_nodes and 0 <= int(value.min()) <= int(value.max()) < len(index)


def read_levels(index: NodeIndex, levels: Any) -> list[Indices]:
    """Return the labels of each of a list of nested partitions, coarsest first."""
    expected = "levels must be a list of partitions, coarsest first, as community_hierarchy gives"
    if not is_collection(type(levels)) or hasattr(levels, "keys") or hasattr(levels, "columns"):
        raise TypeError(f"{expected}, not a {type(levels).__name__}.")
    read: list[Indices] = []
    for number, level in enumerate(levels):
        if isinstance(level, Set) and all(node in index for node in level):
            raise TypeError(f"{expected}, but level {number} is one community.")
        try:
            labels = read_partition(index, level)
        except (NotAPartition, TypeError) as error:
            error.add_note(f"That is in level {number}: {expected}.")
            raise
        if read and (is_astray := find_parents(read[-1], labels).take(labels) != read[-1]).any():
            raise ValueError(
                f"{expected}. But at level {number}, the community of node "
                f"{index.labels[int(is_astray.argmax())]!r} lies in several of the level before."
            )
        read.append(labels)
    if not read:
        raise ValueError(f"{expected}, but it is empty.")
    return read


def read_with_noise(
    index: NodeIndex, communities: Any, minus_one: MinusOne
) -> tuple[Indices, Flags]:
    """Return labels that may leave nodes out, and which nodes have -1 for no community."""
    if _are_plain_labels(index, communities):
        return compact(communities), np.zeros(len(index), np.bool_)
    parsed = parse_communities(communities, index, is_partition=True)
    labels = label_nodes(index, parsed, may_leave_out=True)
    is_noise = _flag_dropped(parsed, minus_one)[_have_members(parsed)]
    return labels, np.isin(labels, np.flatnonzero(is_noise))


def read_truth(index: NodeIndex, truth: Any, minus_one: MinusOne) -> tuple[Indices, Flags]:
    """Return the labels of the nodes that have one, and which nodes those are."""
    labels, is_noise = read_with_noise(index, truth, minus_one)
    is_labelled = (labels != NO_LABEL) & ~is_noise
    if len(index) and not is_labelled.any():
        raise NotAPartition("truth gives no node a community.")
    return compact(labels[is_labelled]), is_labelled


def label_nodes(
    index: NodeIndex, parsed: ParsedCommunities, *, may_leave_out: bool = False
) -> Indices:
    positions = locate(index, parsed)
    if positions.min(initial=0) < 0:
        raise NotAPartition(index.describe_unknown(parsed.members[positions.argmin()]))
    counts = np.bincount(positions, minlength=len(index))
    if counts.max(initial=1) > 1:
        raise NotAPartition(
            f"Node {index.labels[int(counts.argmax())]!r} is listed more than once."
        )
    if counts.min(initial=1) < 1 and not may_leave_out:
        raise NotAPartition(f"Node {index.labels[int(counts.argmin())]!r} is in no community.")
    labels = np.full(len(index), NO_LABEL)
    labels[positions] = compact(parsed.owners)
    return labels


def read_nodes(index: NodeIndex, nodes: Any, name: str) -> Flags:
    """Return flags for a collection of nodes, or for truth values in node order or by node."""
    if not is_collection(type(nodes)):
        raise TypeError(f"{name} must be a collection of nodes, not {nodes!r}. Put one in a list.")
    flags = np.zeros(len(index), np.bool_)
    if isinstance(nodes, range):
        nodes = np.arange(nodes.start, nodes.stop, nodes.step)
    if is_integer_array(nodes) and type(index) is NodeIndex:
        is_inside = nodes.min(initial=0) >= 0 and 1 < nodes.max(initial=0) < len(index)
        if is_inside and isinstance(index.labels, range):
            flags[nodes] = True
            return flags
    chosen = list(as_row(nodes))
    if index.is_mask(chosen) or (len(chosen) == len(index) > 2 and are_binary(chosen)):
        check_length(len(chosen), index, f"truth values in {name}")
        return np.array(chosen, np.bool_)
    flags[index.require_all(chosen)] = True
    return flags


def read_sets(index: NodeIndex, communities: Any, minus_one: MinusOne = MinusOne.LABEL) -> NodeSets:
    """Return the communities as sets, which may overlap or leave nodes out."""
    parsed = parse_communities(communities, index)
    parsed = parsed.without(_flag_dropped(parsed, minus_one))
    return parsed.sets(require_members(index, parsed))


def read_named_sets(
    index: NodeIndex, communities: Any, *, is_partition: bool = False
) -> tuple[NodeSets, Sequence[Any]]:
    """Return the sets, and the caller's label for each or else its place in the list."""
    parsed = parse_communities(communities, index, is_partition=is_partition)
    return parsed.sets(require_members(index, parsed)), _name_communities(parsed)


def read_named_partition(index: NodeIndex, communities: Any) -> tuple[Indices, Sequence[Any]]:
    """Return compact labels, and the caller's label for each or else its place in the list."""
    parsed = parse_communities(communities, index, is_partition=True)
    names = compress(_name_communities(parsed), _have_members(parsed))
    return label_nodes(index, parsed), list(names)


def _have_members(parsed: ParsedCommunities) -> Flags:
    return np.bincount(parsed.owners, minlength=parsed.n_communities) > 0


def _name_communities(parsed: ParsedCommunities) -> Sequence[Any]:
    names = parsed.names
    if names is None or any(isinstance(name, frozenset) for name in names):  # its own members
        return range(parsed.n_communities)
    return names


def label_members(index: NodeIndex, sets: NodeSets) -> Indices:
    """Return the number of each node's set, or NO_LABEL. The sets must not overlap."""
    counts = np.bincount(sets.members, minlength=1)
    if counts.max() > 1:
        raise NotAPartition(
            f"Node {index.labels[int(counts.argmax())]!r} is listed more than once, and can have "
            "only one label."
        )
    labels = np.full(len(index), NO_LABEL)
    labels[sets.members] = sets.owners()
    return labels


def _flag_dropped(parsed: ParsedCommunities, minus_one: MinusOne) -> Flags:
    if parsed.names is None or minus_one is MinusOne.LABEL:
        return np.zeros(parsed.n_communities, np.bool_)
    is_noise = flag_noise(parsed.names)
    are_signs = is_noise.any() and list(compress(parsed.names, ~is_noise)) == [1]
    return is_noise & (minus_one is MinusOne.NONE or not are_signs)


def locate(index: NodeIndex, parsed: ParsedCommunities) -> Counts:
    """Return the members' positions, with -1 for those that are no nodes."""
    if parsed.by_position:
        return parsed.members
    index.check_meaning(parsed.members)
    return index.find_all(parsed.members)


def require_members(index: NodeIndex, parsed: ParsedCommunities) -> Indices:
    if parsed.by_position:
        return parsed.members.astype(np.uint32)
    return index.require_all(parsed.members)
