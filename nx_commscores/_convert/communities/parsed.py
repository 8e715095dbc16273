"""Hold one way to parse communities, measure its fit to the graph, and choose among several."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain, compress, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np

from ..._core.graph import Counts, Indices
from ..._core.labels import NodeSets, singletons
from ...exceptions import AmbiguousError, NotAPartition
from ..prepared.nodes import NodeIndex
from ..values import as_integers, is_missing


def ambiguous(one: str, other: str) -> AmbiguousError:
    return AmbiguousError(
        f"The communities are ambiguous: they could be {one}, or {other}. Pass a list of sets of "
        "nodes, or a {node: label} dict with numbers or strings as labels."
    )


class ParsedCommunities(NamedTuple):
    meaning: str
    members: list[Any]
    owners: Indices  # the number of each member's community
    n_communities: int
    by_position: bool = False  # the members are places in the graph's order of nodes
    names: Sequence[Any] | None = None  # the caller's label for each community, if it has one

    def sets(self, positions: Indices | Counts) -> NodeSets:
        """Return sorted sets without repeats, given a position for each member."""
        base = int(positions.max(initial=0)) + 1
        keys = np.sort(self.owners.astype(np.int64) * base + positions)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        starts = np.searchsorted(keys, np.arange(self.n_communities + 1, dtype=np.int64) * base)
        return NodeSets(starts, (keys % base).astype(np.uint32))


def from_collections(meaning: str, collections: Iterable[Iterable[Any]]) -> ParsedCommunities:
    rows: list[Any] = [row if hasattr(row, "__len__") else list(row) for row in collections]
    owners = np.repeat(singletons(len(rows)), np.fromiter(map(len, rows), np.intp, len(rows)))
    return ParsedCommunities(meaning, list(chain.from_iterable(rows)), owners, len(rows))


def from_labels(meaning: str, nodes: Iterable[Any], labels: Sequence[Any]) -> ParsedCommunities:
    numbers, names = _number_labels(labels)
    members = list(nodes)
    if (has_label := numbers >= 0).sum() < len(members):
        members, numbers = list(compress(members, has_label.tobytes())), numbers[has_label]
    return ParsedCommunities(meaning, members, numbers.astype(np.uint32), len(names), names=names)


def _number_labels(labels: Sequence[Any]) -> tuple[Counts, list[Any]]:
    """Return each label's number, or -1, and the names. Only integer labels are sorted."""
    integers = as_integers(labels)
    if integers is not None and len(labels) and type(labels[0]) is not bool:
        lowest = int(integers.min())
        if int(integers.max()) - lowest < 2 * len(labels):
            is_used = np.bincount(integers - lowest) > 0
            names = (np.flatnonzero(is_used) + lowest).tolist()
            return (np.cumsum(is_used) - 1).take(integers - lowest), names
    try:
        names = [label for label in dict.fromkeys(labels) if not is_missing(label)]
    except TypeError as error:
        raise TypeError(f"The communities must give each node a hashable label: {error}.") from None
    if all(issubclass(kind, int | np.integer) for kind in set(map(type, names))):
        names.sort()
    number = dict(zip(names, range(len(names)), strict=True))
    return np.fromiter(map(number.get, labels, repeat(-1)), np.int64, len(labels)), names


def in_node_order(labels: Sequence[Any], index: NodeIndex | None) -> ParsedCommunities:
    check_length(len(labels), index)
    parsed = from_labels("a label for each node", range(len(labels)), labels)
    return parsed._replace(by_position=True)


def check_length(count: int, index: NodeIndex | None, things: str = "labels") -> None:
    if index is not None and count != len(index):
        missing = f" Node {index.labels[count]!r} has none." if count < len(index) else ""
        raise NotAPartition(f"There are {count} {things} for {len(index)} nodes.{missing}")


class Fit:
    """It tells how well parsed communities fit a graph. Without one, any hashable is a node."""

    def __init__(self, parsed: ParsedCommunities, index: NodeIndex | None) -> None:
        self.parsed, self._index = parsed, index

    @cached_property
    def _positions(self) -> Counts:
        """Return the members' positions. Those of unknown nodes lie past the graph's."""
        members = self.parsed.members
        if self.parsed.by_position:
            return np.array(members, np.int64)
        index = NodeIndex(()) if self._index is None else self._index
        positions, unknown = index.find_all(members), dict[Any, int]()
        for place in np.flatnonzero(positions < 0).tolist():
            key = members[place] if isinstance(members[place], Hashable) else object()
            positions[place] = unknown.setdefault(key, len(index) + len(unknown))
        return positions

    @cached_property
    def _sets(self) -> NodeSets:
        return self.parsed.sets(self._positions)

    @cached_property
    def family(self) -> list[bytes]:
        """Return the communities that are not empty, in a form that ignores their order."""
        members, bounds = self._sets.members, pairwise(self._sets.offsets.tolist())
        return sorted(members[start:stop].tobytes() for start, stop in bounds if start < stop)

    @cached_property
    def _n_nodes(self) -> int:
        return len(np.unique(self._positions))

    @property
    def is_known(self) -> bool:
        return self._index is None or self._positions.max(initial=-1) < len(self._index)

    @property
    def repeats_member(self) -> bool:
        return len(self._sets.members) < len(self._positions)

    @property
    def repeats(self) -> bool:
        """Return whether it lists a community twice, or a node twice in one community."""
        return self.repeats_member or len(set(self.family)) < len(self.family)

    @property
    def groups_nodes(self) -> bool:
        return bool(self._sets.sizes().max(initial=0) > 1)

    @property
    def covers(self) -> bool:
        return self._index is not None and self.is_known and self._n_nodes == len(self._index)

    @property
    def is_partition(self) -> bool:
        return (self.covers or self._index is None) and self._n_nodes == len(self._positions)


def choose(candidates: Sequence[ParsedCommunities], index: NodeIndex | None) -> ParsedCommunities:
    """Return the candidate that fits best. Those that tie must give the same communities."""
    fits = [Fit(parsed, index) for parsed in candidates]
    known = [fit for fit in fits if fit.is_known]
    if not any(fit.covers or (fit.groups_nodes and not fit.repeats) for fit in known):
        # One wrong node must lead to an error, and not to a far-fetched reading.
        sound = [fit for fit in fits if not (fit.is_known or fit.repeats)]
        if (sound and not any(fit.parsed is candidates[0] for fit in known)) or not known:
            return (sound or fits)[0].parsed
    merits = np.array([(not fit.repeats, fit.covers, fit.is_partition) for fit in known])
    first, *others = (
        fit
        for fit, own in zip(known, merits, strict=True)
        if not ((merits >= own).all(axis=1) & (merits > own).any(axis=1)).any()
    )
    for other in others:
        if index is None:  # each fit numbers the nodes in its own way
            is_same = _as_sets(first.parsed) == _as_sets(other.parsed)
        else:
            is_same = first.family == other.family
        if not is_same:
            raise ambiguous(first.parsed.meaning, other.parsed.meaning)
    return first.parsed


def _as_sets(parsed: ParsedCommunities) -> set[frozenset[Any]]:
    sets = defaultdict(set)
    for member, owner in zip(parsed.members, parsed.owners.tolist(), strict=True):
        sets[owner].add(member)
    return set(map(frozenset, sets.values()))
