"""Reading a `communities` argument in any of its forms."""

from collections.abc import Iterable, Set
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from networkx.algorithms.community import quality

from .._core.graph import Counts, Indices
from .._core.labels import NodeSets, compact, offsets_from, rows_of
from .from_igraph import is_igraph
from .nodes import NodeIndex


class NotAPartition(quality.NotAPartition):  # type: ignore[misc]
    """NetworkX's error, with a message that does not print the whole partition."""

    def __init__(self, message: str) -> None:
        nx.NetworkXError.__init__(self, message)


def flatten(collections: Iterable[Iterable[Any]]) -> tuple[list[Any], Counts]:
    """All the members in one list, and where each collection starts."""
    members: list[Any] = []
    offsets = [0]
    for collection in collections:
        members.extend(collection)
        offsets.append(len(members))
    return members, np.array(offsets)


def read_collections(communities: Any, nodes: Any = None) -> tuple[list[Any], Counts]:
    """Flatten any form. A sequence of labels runs over `nodes`, by default 0, 1, 2..."""
    if is_igraph(communities, "Clustering") or is_igraph(communities, "Cover"):
        if is_igraph(communities, "Cover") or None not in (labels := communities.membership):
            return _by_position(communities, nodes)
        return _group_by_label(nodes, labels)
    if hasattr(communities, "items"):
        pairs = dict(communities.items())
        return _group_by_label(list(pairs), list(pairs.values()))
    if isinstance(communities, np.ndarray) and communities.ndim == 1:
        communities = communities.tolist()
    if not _is_collection(type(communities)):
        raise TypeError(
            "communities must be an iterable of node collections, a {node: label} mapping or a "
            f"sequence of labels, not {type(communities).__name__}."
        )
    # Read each one-shot collection before asking for the next, as itertools.groupby needs.
    items = [list(item) if hasattr(item, "__next__") else item for item in communities]
    are_collections = set(map(_is_collection, set(map(type, items))))
    if are_collections <= {True}:
        return flatten(items)
    if len(are_collections) == 2 or isinstance(communities, Set):
        raise TypeError(
            "communities must hold only node collections, or be a sequence of labels. "
            "To give one community, put it in a list."
        )
    return _group_by_label(nodes, items)


def _is_collection(kind: type) -> bool:
    return issubclass(kind, Iterable) and not issubclass(kind, str | bytes)


def _by_position(clusters: Any, nodes: Any) -> tuple[list[Any], Counts]:
    members, offsets = flatten(clusters)
    if nodes is None or isinstance(nodes, range):
        return members, offsets
    _check_length(clusters.n, nodes)
    return [nodes[vertex] for vertex in members], offsets


def _check_length(n_labels: int, nodes: Any) -> None:
    if n_labels != len(nodes):
        missing = f" Node {nodes[n_labels]!r} has none." if n_labels < len(nodes) else ""
        raise NotAPartition(f"There are {n_labels} labels for {len(nodes)} nodes.{missing}")


def _group_by_label(nodes: Any, labels: list[Any]) -> tuple[list[Any], Counts]:
    """Integer labels go in rising order, and others as they come. None and NaN mean no label."""
    nodes = range(len(labels)) if nodes is None else nodes
    _check_length(len(labels), nodes)
    groups: dict[Any, list[Any]] = {}
    try:
        for node, label in zip(nodes, labels, strict=True):
            groups.setdefault(label, []).append(node)
    except TypeError as error:
        raise TypeError(f"A mapping must give each node one hashable label: {error}.") from None
    order = [label for label in groups if label is not None and label == label]
    if all(isinstance(label, int | np.integer) for label in order):
        order.sort()
    sizes = [len(groups[label]) for label in order]
    return list(chain.from_iterable(map(groups.get, order))), offsets_from(sizes)  # type: ignore[arg-type]


def read_partition(index: NodeIndex, communities: Any) -> Indices:
    """Compact labels in node order, numbered in the order of the communities."""
    n = len(index.labels)
    is_array = isinstance(communities, np.ndarray) and communities.dtype.kind in "iu"
    if (
        is_array
        and n
        and communities.shape == (n,)
        and 0 <= communities.min() <= communities.max() < n
    ):
        return compact(communities.astype(np.uint32))
    return label_nodes(index, *read_collections(communities, index.labels))


def label_nodes(index: NodeIndex, members: list[Any], offsets: Counts) -> Indices:
    positions = index.find_all(members)
    if positions.min(initial=0) < 0:
        raise NotAPartition(index.describe_unknown(members[positions.argmin()]))
    counts = np.bincount(positions, minlength=len(index.labels))
    if counts.max(initial=1) > 1:
        raise NotAPartition(
            f"Node {index.labels[int(counts.argmax())]!r} is listed more than once."
        )
    if counts.min(initial=1) < 1:
        raise NotAPartition(f"Node {index.labels[int(counts.argmin())]!r} is in no community.")
    labels = np.empty(len(positions), np.uint32)
    labels[positions] = rows_of(offsets)
    return compact(labels)


def read_sets(index: NodeIndex, communities: Any) -> NodeSets:
    """Sets that may overlap, or leave nodes out."""
    members, offsets = read_collections(communities, index.labels)
    return distinct_members(index.require_all(members), offsets, len(index.labels))


def distinct_members(positions: Indices, offsets: Counts, n_nodes: int) -> NodeSets:
    """Each set in node order, whatever order it came in, and without repeats."""
    base = max(n_nodes, 1)
    keys = np.sort(rows_of(offsets).astype(np.int64) * base + positions)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    starts = np.searchsorted(keys, np.arange(len(offsets)) * base)
    return NodeSets(starts, (keys % base).astype(np.uint32))
