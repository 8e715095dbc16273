"""Hold communities in the one form that every other is parsed to."""

from collections.abc import Iterable, Sequence
from itertools import chain, compress, count, repeat
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Counts, Flags, Indices
from ..._core.labels import NodeSets, compact, count_labels, singletons
from ...exceptions import NotAPartition
from ..prepared.nodes import NodeIndex
from ..values import as_integers, as_list, is_integer_array, is_missing


class ParsedCommunities(NamedTuple):
    """ParsedCommunities list every member with its community. A member may be no node."""

    members: Any  # a list of nodes, or an array of their positions in the graph
    owners: Indices  # the number of each member's community
    n_communities: int
    names: Sequence[Any] | None = None  # the caller's label for each community, if it has one

    @property
    def by_position(self) -> bool:
        return isinstance(self.members, np.ndarray)

    def as_positions(self) -> "ParsedCommunities":
        """Take members that are integers for positions."""
        return self._replace(members=np.array(self.members, np.int64))

    def sets(self, positions: Indices | Counts) -> NodeSets:
        """Return sorted sets without repeats, given a position for each member."""
        base = int(positions.max(initial=0)) + 1
        keys = np.sort(self.owners.astype(np.int64) * base + positions)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        starts = np.searchsorted(keys, np.arange(self.n_communities + 1, dtype=np.int64) * base)
        return NodeSets(starts, (keys % base).astype(np.uint32))

    def without(self, is_dropped: Flags) -> "ParsedCommunities":
        """Leave out the flagged communities, with their members."""
        if not is_dropped.any():
            return self
        is_kept = ~is_dropped
        stays = is_kept.take(self.owners)
        owners = (np.cumsum(is_kept) - 1).astype(np.uint32).take(self.owners[stays])
        names = self.names and list(compress(self.names, is_kept))
        return ParsedCommunities(_select(self.members, stays), owners, int(is_kept.sum()), names)


def _select(members: Any, is_kept: Flags) -> Any:
    if isinstance(members, np.ndarray):
        return members[is_kept]
    return list(compress(members, is_kept.tobytes()))


def from_collections(
    collections: Iterable[Iterable[Any]], names: Sequence[Any] | None = None
) -> ParsedCommunities:
    rows: list[Any] = [row if hasattr(row, "__len__") else list(row) for row in collections]
    owners = np.repeat(singletons(len(rows)), np.fromiter(map(len, rows), np.intp, len(rows)))
    return ParsedCommunities(list(chain.from_iterable(rows)), owners, len(rows), names)


def from_masks(
    masks: Iterable[Iterable[Any]], names: Sequence[Any] | None = None
) -> ParsedCommunities:
    return from_collections((compress(count(), mask) for mask in masks), names).as_positions()


def from_labels(members: Any, labels: Any) -> ParsedCommunities:
    """Give each member the community of its label. Only integer labels are sorted."""
    labels = labels if is_integer_array(labels) else as_list(labels)
    if len(labels) and type(labels[0]) is not bool:
        integers = labels if isinstance(labels, np.ndarray) else as_integers(labels)
        if integers is not None and int(integers.max()) - int(integers.min()) < 2 * len(labels):
            return _from_close_integers(members, integers)
    return _from_any_labels(members, as_list(labels))


def _from_close_integers(members: Any, labels: NDArray[Any]) -> ParsedCommunities:
    """Number the labels through a table, which is much quicker than a dictionary."""
    wrapped = labels.astype(np.uint32)  # Their differences are small, and stay right.
    owners = compact(wrapped - wrapped[labels.argmin()])
    names = np.empty(count_labels(owners), labels.dtype)
    names[owners] = labels
    return ParsedCommunities(members, owners, len(names), names.tolist())


def _from_any_labels(members: Any, labels: Sequence[Any]) -> ParsedCommunities:
    try:
        names = [label for label in dict.fromkeys(labels) if not is_missing(label)]
    except TypeError as error:
        raise TypeError(f"The communities must give each node a hashable label: {error}.") from None
    if all(issubclass(kind, int | np.integer) for kind in set(map(type, names))):
        names.sort()
    number = dict(zip(names, range(len(names)), strict=True))
    owners = np.fromiter(map(number.get, labels, repeat(-1)), np.int64, len(labels))
    if not (has_label := owners >= 0).all():
        members, owners = _select(members, has_label), owners[has_label]
    return ParsedCommunities(members, owners.astype(np.uint32), len(names), names)


def in_node_order(labels: Any, index: NodeIndex | None) -> ParsedCommunities:
    check_length(len(labels), index)
    return from_labels(np.arange(len(labels), dtype=np.int64), labels)


def check_length(length: int, index: NodeIndex | None, things: str = "labels") -> None:
    if index is not None and length != len(index):
        missing = f" Node {index.labels[length]!r} has none." if length < len(index) else ""
        raise NotAPartition(f"There are {length} {things} for {len(index)} nodes.{missing}")


def flag_noise(names: Sequence[Any]) -> Flags:
    """Return which of the labels are -1, which stands for no community."""
    if (integers := as_integers(names)) is not None:
        return integers == -1
    return np.array([isinstance(name, Real) and name == -1 for name in names], np.bool_)
