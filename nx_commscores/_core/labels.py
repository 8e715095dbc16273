"""Partitions as label arrays, and lists of node sets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .graph import Counts, Graph, Indices, arcs_of
from .jit import helper, kernel, uint32
from .threads import spans

NO_LABEL = np.uint32(2**32 - 1)


class NodeSets(NamedTuple):
    """Set i is members[offsets[i] : offsets[i + 1]]."""

    offsets: Counts
    members: Indices

    @property
    def n_sets(self) -> int:
        return len(self.offsets) - 1

    def sizes(self) -> Counts:
        return np.diff(self.offsets)

    def nodes(self, index: int) -> Indices:
        return self.members[self.offsets[index] : self.offsets[index + 1]]

    def part(self, span: slice) -> "NodeSets":
        """A copy of a run of the sets."""
        offsets = self.offsets[span.start : span.stop + 1]
        return NodeSets(offsets - offsets[0], self.members[offsets[0] : offsets[-1]].copy())

    def copy(self) -> "NodeSets":
        """Writable arrays. An executor may hand over read-only ones, another type to Numba."""
        return NodeSets(self.offsets.copy(), self.members.copy())

    def owners(self) -> Indices:
        """For each entry of `members`, the set that it belongs to."""
        return rows_of(self.offsets)

    def volume_offsets(self, graph: Graph) -> Counts:
        """The running total, from set to set, of the members' degrees."""
        degrees = graph.indptr[1:].take(self.members) - graph.indptr.take(self.members)
        return offsets_from(degrees).take(self.offsets)


def offsets_from(sizes: ArrayLike) -> Counts:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


def singletons(n_nodes: int) -> Indices:
    return np.arange(n_nodes, dtype=np.uint32)


def rows_of(offsets: Indices | Counts) -> Indices:
    """For each entry of compressed rows, the row that it lies in."""
    return np.repeat(singletons(len(offsets) - 1), np.diff(offsets))


def distinct_members(positions: Indices | Counts, offsets: Counts) -> NodeSets:
    """Each set in node order, whatever order it came in, and without repeats."""
    base = int(positions.max(initial=0)) + 1
    keys = np.sort(rows_of(offsets).astype(np.int64) * base + positions)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    starts = np.searchsorted(keys, np.arange(len(offsets)) * base)
    return NodeSets(starts, (keys % base).astype(np.uint32))


def count_labels(labels: Indices) -> int:
    return int(labels.max()) + 1 if len(labels) else 0


def compact(labels: Indices) -> Indices:
    """Renumber labels from 0 without gaps, keeping their order."""
    used = np.zeros(count_labels(labels), np.uint32)
    used[labels] = 1
    return (np.cumsum(used, dtype=np.uint32) - used).take(labels)


def group(labels: Indices, order: Indices | None = None) -> NodeSets:
    """The nodes of each label, by a counting sort that keeps `order` (default: node order)."""
    sets = NodeSets(np.zeros(count_labels(labels) + 1, np.int64), np.empty_like(labels))
    _counting_sort(labels, singletons(len(labels)) if order is None else order, sets)
    return sets


def renumber(labels: Indices, *, largest_first: bool) -> Indices:
    """Number the communities by their first node, or by falling size and then by that."""
    labels = compact(labels)
    sets = group(labels)
    first_nodes = sets.members[sets.offsets[:-1]]
    order = np.argsort(first_nodes - sets.sizes() * len(labels) * largest_first)
    rank = np.empty(sets.n_sets, np.uint32)
    rank[order] = singletons(sets.n_sets)
    return rank.take(labels)


def connected_parts(graph: Graph, labels: Indices) -> Indices:
    """Split every community into its connected parts, numbered by their first node.

    A node with NO_LABEL stays alone.
    """
    parents = singletons(graph.n_nodes)
    for span in spans(graph.indptr):
        _join_neighbours(graph, labels, parents, span.start, span.stop)
    _number_roots(parents)
    return parents


def split_pieces(graph: Graph, labels: Indices) -> Indices:
    """The same compact labels if every community is connected, and else its connected parts."""
    parts = connected_parts(graph, labels)
    return labels if count_labels(parts) == count_labels(labels) else parts


@helper
def find_root(parents: Indices, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def _join_neighbours(
    graph: Graph, labels: Indices, parents: Indices, start: int, stop: int
) -> None:
    for node in range(start, stop):
        if labels[node] == NO_LABEL:
            continue
        root = uint32(node)
        for arc in arcs_of(graph, node):
            neighbour = graph.indices[arc]
            if neighbour < node and labels[neighbour] == labels[node]:
                other = find_root(parents, neighbour)
                parents[max(root, other)] = min(root, other)
                root = min(root, other)


@kernel
def _number_roots(parents: Indices) -> None:
    n_roots = 0
    for node in range(len(parents)):
        if parents[node] == node:
            parents[node] = n_roots
            n_roots += 1
        else:
            parents[node] = parents[parents[node]]  # a parent comes first, and has its number


@kernel
def _counting_sort(labels: Indices, order: Indices, sets: NodeSets) -> None:
    ends = sets.offsets
    for node in range(len(labels)):
        ends[labels[node]] += 1
    for label in range(1, len(ends)):
        ends[label] += ends[label - 1]
    for position in range(len(order) - 1, -1, -1):
        node = order[position]
        ends[labels[node]] -= 1
        sets.members[ends[labels[node]]] = node
