"""Read the communities of an earlier graph, whose nodes may since have come and gone."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import compress, count, islice
from math import inf
from numbers import Integral, Real
from operator import ne
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Counts, Indices
from ..._core.labels import NO_LABEL
from ...exceptions import NodeIdWarning, NotAPartition
from ..communities.arrays import locate
from ..communities.parsed import ParsedCommunities, flag_noise, from_labels, in_node_order
from ..communities.recognise import parse_communities, unwrap_result
from ..libraries import is_frame, is_igraph
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex, find_id_attribute, read_vertex_ids
from ..values import as_integers, is_collection
from ..warn import warn

# Changed edges leave few vertices without an edge to their community. Shifted labels leave many.
_MAX_STRAYS = 0.1
_SPELLINGS: list[tuple[Any, Callable[[int], Hashable]]] = [
    (str, str),
    (bytes, lambda number: b"%d" % number),
    (float | np.floating, float),
    (Decimal, Decimal),
]


class Previous(NamedTuple):
    """Previous holds the earlier communities of today's nodes."""

    labels: Indices  # the place of each node's community in `names`, or NO_LABEL
    names: list[Any]  # the caller's labels, also of communities whose nodes have all left
    n_left: int = 0  # nodes that had a community, and are in the graph no more

    def name_communities(self, numbers: Indices) -> NDArray[Any]:
        """Return the caller's label for each number. Those past the end get labels that are new."""
        n_new = int(numbers.max(initial=0)) + 1 - len(self.names)
        return as_label_array([*self.names, *invent_labels(self.names, max(n_new, 0))]).take(
            numbers
        )


def as_label_array(labels: list[Any]) -> NDArray[Any]:
    """Return an array of integers if all labels are such, and else of the objects themselves."""
    if bool not in set(map(type, labels)) and (integers := as_integers(labels)) is not None:
        return integers
    return np.fromiter(labels, object, len(labels))


def read_previous(index: NodeIndex, previous: Any) -> Previous:
    """Read communities in any form. The label -1 means none."""
    earlier = _read_labels(index, unwrap_result(previous))
    known = set(earlier.names)
    retired = [label for label in list_used_ids(previous) if label not in known]
    return earlier._replace(names=earlier.names + retired)


def list_used_ids(communities: Any) -> list[Any]:
    """Return the ids that a report and its predecessors have used, or none for anything else."""
    return communities._used_ids if hasattr(type(communities), "_used_ids") else []


def _read_labels(index: NodeIndex, previous: Any) -> Previous:
    if is_igraph(previous, "VertexClustering"):
        return _place(*_read_clustering(index, previous))
    if isinstance(previous, zip):
        previous = list(previous)
    if _lists_pairs(previous):
        previous = dict(previous)
    if not _lists_labels(previous):
        _refuse_several_times(previous)
        return _place(index, parse_communities(previous, index, is_partition=True))
    _check_length(index, len(previous))
    return _place(index, in_node_order(previous, None))


def _lists_labels(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and (value.dtype != object or _lists_labels(value.tolist()))
    return isinstance(value, list | tuple) and not any(map(is_collection, set(map(type, value))))


def _lists_pairs(value: Any) -> bool:
    """Return whether it lists nodes with their labels. In communities of two, none would repeat."""
    if not isinstance(value, list) or not all(type(x) is tuple and len(x) == 2 for x in value):
        return False
    is_flat = not any(isinstance(label, list | set | dict) for _, label in value)
    return is_flat and len({label for _, label in value}) < len(value) == len(dict(value))


def _refuse_several_times(value: Any) -> None:
    if is_frame(value) and "time" in value.columns and len(set(value["time"])) > 1:
        raise NotAPartition("previous holds the communities of several times. Pass those of one.")


def _check_length(index: NodeIndex, length: int) -> None:
    """Allow fewer labels than nodes only where new nodes are known to come last."""
    is_numbered = index.are_rows or isinstance(index, VertexIndex)
    if length > len(index) or (0 < length < len(index) and not is_numbered):
        raise NotAPartition(
            f"previous has {length} labels for {len(index)} nodes, and does not say which nodes "
            "have come or gone. Pass a dict by node or by vertex name. Or list a label for each of "
            "today's nodes, with -1 for the new ones."
        )


def _read_clustering(index: NodeIndex, clustering: Any) -> tuple[NodeIndex, ParsedCommunities]:
    """Parse by the vertices' names if they have any, and else by their places.

    The index that comes with it finds today's nodes by the same names.
    """
    graph, membership = clustering.graph, clustering.membership
    names, today = VertexIndex(graph).own_names(), index
    if isinstance(index, VertexIndex):
        today = NodeIndex(index.own_names())
        if isinstance(names, range) and isinstance(today.labels, range):
            names, today = _read_ids(graph, index.graph) or (names, today)
    is_unnamed = isinstance(index, VertexIndex) and isinstance(today.labels, range)
    is_by_name = not (isinstance(names, range) or index.are_rows or is_unnamed)
    # A clustering only refers to its graph, which may since have been edited. Ours note the names.
    noted = getattr(clustering, "_vertex_names", ())
    if is_by_name and len(set(noted)) == len(membership) and not set(noted).isdisjoint(names):
        return today, from_labels(list(noted), membership)
    if is_by_name and graph is getattr(index, "graph", None) and len(membership) <= len(names):
        _check_not_renumbered(graph, membership)
    if is_by_name and len(names) == len(membership):
        return today, from_labels(list(names), membership)
    _check_length(index, len(membership))
    return index, in_node_order(membership, None)


def _read_ids(old: Any, new: Any) -> tuple[list[Any], NodeIndex] | None:
    """Return both graphs' ids, unless those say no more than the places, as a file's may not."""
    if find_id_attribute(old) == find_id_attribute(new) == "id":
        with suppress(ValueError):
            before, after = read_vertex_ids(old, "id"), read_vertex_ids(new, "id")
            if any(map(ne, before, after)):
                return before, NodeIndex(after)
    return None


def _check_not_renumbered(graph: Any, membership: list[Any]) -> None:
    """Refuse labels that plainly belong to other vertices. Where they only may, warn."""
    labels = np.array([-1 if label is None else label for label in membership], np.int64)
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    ends = ends[ends.max(axis=1) < len(labels)]
    linked, at_home = np.unique(ends), ends[labels[ends[:, 0]] == labels[ends[:, 1]]]
    has_company = (labels >= 0) & (np.bincount(labels + 1).take(labels + 1) > 1)
    n_strays = np.count_nonzero(has_company[np.setdiff1d(linked, at_home)])
    cause = (
        "previous is a clustering of this very graph, so it does not hold the earlier names, and "
        "igraph renumbers the vertices when one is deleted."
    )
    advice = (
        "Store dict(zip(g.vs['name'], clustering.membership)) before the graph changes, and pass "
        "that. If no vertex was deleted, pass clustering.membership."
    )
    if n_strays > _MAX_STRAYS * len(linked):
        sign = f"That seems to have happened: {n_strays:,} have no edge to their community."
        raise NotAPartition(f"{cause} {sign} {advice}")
    warn(f"{cause} Its labels are taken by position. {advice}", NodeIdWarning)


def _place(index: NodeIndex, parsed: ParsedCommunities) -> Previous:
    positions = _locate(index, parsed)
    if len(positions) and len(index) and positions.max() < 0:
        warn(
            "No node of previous is in the graph, so all communities are new. "
            + index.describe_unknown(parsed.members[0]),
            NodeIdWarning,
        )
    names = list(range(parsed.n_communities) if parsed.names is None else parsed.names)
    is_kept = (positions >= 0) & ~flag_noise(names).take(parsed.owners)
    counts = np.bincount(positions[is_kept], minlength=1)
    if counts.max() > 1:
        node = index.own_names()[int(counts.argmax())]
        raise NotAPartition(f"Node {node!r} is listed more than once in previous.")
    labels = np.full(len(index), NO_LABEL)
    labels[positions[is_kept]] = parsed.owners[is_kept]
    return Previous(labels, names, int(np.count_nonzero(positions < 0)))


def _locate(index: NodeIndex, parsed: ParsedCommunities) -> Counts:
    """Find the members. igraph renumbers its vertices, so their names count if they fit better."""
    if parsed.by_position or not isinstance(index, VertexIndex):
        return locate(index, parsed)
    by_name = NodeIndex(index.own_names()).find_all(parsed.members)
    by_index = index.find_all(parsed.members)
    lead = np.count_nonzero(by_name >= 0) - np.count_nonzero(by_index >= 0)
    if lead > 0 or (lead == 0 and by_index.min(initial=0) < 0):
        return by_name
    index.check_meaning(list(compress(parsed.members, by_name >= 0)) or parsed.members)
    return by_index


def invent_labels(names: list[Any], n_labels: int) -> list[Hashable]:
    """Return labels that are not among the names: the next integers, in the names' own type."""
    if not n_labels:
        return []
    names = list(compress(names, ~flag_noise(names)))
    numbers = [number for name in names if (number := _number_in(name)) is not None]
    candidates = map(_choose_spelling(names), count(max(numbers, default=len(names) - 1) + 1))
    taken = set(names)
    return list(islice((label for label in candidates if label not in taken), n_labels))


def _choose_spelling(names: Sequence[Any]) -> Callable[[int], Hashable]:
    """Return what turns a number into a label of the kind that all the names have, if any."""
    for kind, spell in _SPELLINGS:
        if names and all(isinstance(name, kind) for name in names):
            return spell
    are_tuples = all(isinstance(name, tuple) and name for name in names)
    if not (are_tuples and len(set(map(len, names))) == 1):
        return int
    spellings = list(map(_choose_spelling, zip(*names, strict=True)))
    return lambda number: tuple(spell(number) for spell in spellings)


def _number_in(name: Any) -> int | None:
    """Return the whole number that a label is or spells, if there is room to count on from it."""
    if isinstance(name, str | bytes):
        return int(name) if name.isascii() and name.isdigit() and len(name) < 20 else None
    limit = inf if isinstance(name, Integral) else 1e15  # Large floats skip whole numbers.
    number: Any = name if isinstance(name, Real | Decimal) else -1
    return int(number) if 0 <= number < limit and number % 1 == 0 else None
