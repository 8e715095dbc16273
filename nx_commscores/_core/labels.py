"""Work on partitions as label arrays, and on lists of node sets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .dispatch import dispatch_on_graph
from .graph import Counts, CSRGraph, Flags, Floats, Indices, make_graph, sparse_matrix
from .rows import arcs_of, degree_of, prefetch_row
from .runtime.jit import int64, kernel, uint32, uint64
from .runtime.threads import SPAN_WORK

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

    def part(self, span: slice) -> "NodeSets":
        """Return a copy of a run of the sets."""
        offsets = self.offsets[span.start : span.stop + 1]
        return NodeSets(offsets - offsets[0], self.members[offsets[0] : offsets[-1]].copy())

    def copy(self) -> "NodeSets":
        """Return a writable copy. An executor's read-only arrays are another type to Numba."""
        return NodeSets(self.offsets.copy(), self.members.copy())

    def owners(self) -> Indices:
        """Return the set that each entry of `members` belongs to."""
        return rows_of(self.offsets)

    def volume_offsets(self, graph: CSRGraph) -> Counts:
        """Return the running total, from set to set, of the members' degrees."""
        volumes = np.empty(len(self.offsets), np.int64)
        _add_up_degrees(graph.indptr, self, volumes)
        return volumes


NO_SETS = NodeSets(np.zeros(1, np.int64), np.empty(0, np.uint32))


def offsets_from(sizes: ArrayLike) -> Counts:
    sizes = np.asarray(sizes)
    offsets = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(dtype=np.int64, out=offsets[1:])
    return offsets


def singletons(n_nodes: int) -> Indices:
    return np.arange(n_nodes, dtype=np.uint32)


def places_in(order: Indices | Counts) -> Indices:
    """Return where each item stands in a permutation. For a sorting order, that is its rank."""
    places = np.empty(len(order), np.uint32)
    places[order] = singletons(len(order))
    return places


def rows_of(offsets: Indices | Counts) -> Indices:
    """Return the row that each entry of compressed rows lies in."""
    return np.repeat(singletons(len(offsets) - 1), np.diff(offsets))


def count_labels(labels: Indices) -> int:
    return int(labels[labels.argmax()]) + 1 if len(labels) else 0  # `max` is slower to call


def has_merged(labels: Indices) -> bool:
    """Return whether any two nodes share one of the compact labels."""
    return count_labels(labels) < len(labels)


def find_parents(coarse: Indices, fine: Indices) -> Indices:
    """Return the coarse community in which each fine one lies."""
    parents = np.zeros(count_labels(fine), np.uint32)
    parents[fine] = coarse
    return parents


def compact(labels: Indices) -> Indices:
    """Renumber labels from 0 without gaps, keeping their order."""
    labels = labels.astype(np.uint32)
    _close_gaps(labels, np.zeros(count_labels(labels), np.uint32))
    return labels


def isolate_nodes(labels: Indices, nodes: Flags) -> Indices:
    """Return compact labels, in which each of the flagged nodes has its own."""
    labels = np.where(nodes, np.uint32(0), labels)
    labels[nodes] = singletons(int(np.count_nonzero(nodes))) + np.uint32(count_labels(labels))
    return compact(labels)


def join_communities(labels: Indices, sets: NodeSets) -> Indices:
    """Merge the communities of compact labels that share a set. They keep their order."""
    if not len(sets.members):
        return labels
    from scipy.sparse.csgraph import connected_components

    n, homes = count_labels(labels), labels.take(sets.members)
    firsts = homes.take(sets.offsets.take(sets.owners()))
    links = sparse_matrix(1.0, homes, firsts, (n, n))
    return connected_components(links, directed=False)[1].astype(np.uint32).take(labels)


def group(labels: Indices, order: Indices | None = None) -> NodeSets:
    """Return the nodes of each label, in `order` or else in node order."""
    sets = NodeSets(np.zeros(count_labels(labels) + 1, np.int64), np.empty_like(labels))
    _counting_sort(labels, singletons(len(labels)) if order is None else order, sets)
    return sets


def renumber(labels: Indices, *, largest_first: bool) -> Indices:
    """Number the communities by their first node, or by falling size and then by that."""
    labels = compact(labels)
    sets = group(labels)
    first_nodes = sets.members[sets.offsets[:-1]]
    order = np.argsort(first_nodes - sets.sizes() * len(labels) * largest_first)
    return places_in(order).take(labels)


@dispatch_on_graph
def connected_parts(graph: CSRGraph, labels: Indices) -> Indices:
    """Split every community into its connected parts, numbered by their first node.

    A node with NO_LABEL stays alone.
    """
    n = graph.n_nodes
    sizes = np.bincount(labels[labels != NO_LABEL], minlength=1)
    flood = _Flood(labels.copy(), sizes, np.empty(n + 1, np.uint32), np.zeros(4, np.int64))
    parts = np.full(n, NO_LABEL)
    while not _flood_parts(graph, labels, flood, parts):
        pass
    return parts


def find_components(graph: CSRGraph) -> Indices:
    return connected_parts(graph, np.zeros(graph.n_nodes, np.uint32))


def split_disconnected(graph: CSRGraph, labels: Indices) -> Indices:
    """Return the communities' connected parts, or the very same labels if all are connected."""
    parts = connected_parts(graph, labels)
    return labels if count_labels(parts) == count_labels(labels) else parts


class _Flood(NamedTuple):
    unreached: Indices  # each node's label, until it is reached
    missing: Counts  # by label: the members that are not yet reached
    queue: Indices
    progress: Counts  # where a call left off


@kernel
def _flood_parts(graph: CSRGraph, labels: Indices, flood: _Flood, parts: Indices) -> bool:
    """Go on for a while, and say whether all is done.

    A search ends as soon as it has every member of its community, which spares most rows.
    """
    unreached, missing, queue, progress = flood
    first, n_parts, head, tail, work = progress[0], progress[1], progress[2], progress[3], 0
    while first < len(parts) and work < SPAN_WORK:
        label = labels[first]
        if parts[first] != NO_LABEL:
            first += 1
        elif tail == 0:
            queue[0], unreached[first], tail = first, NO_LABEL, 1
        elif label != NO_LABEL and head < tail < missing[label]:
            prefetch_row(graph, queue[min(head + 2, tail - 1)])
            for arc in arcs_of(graph, queue[head]):
                other = graph.indices[arc]
                is_new = unreached[other] == label
                unreached[other] |= uint32(-int64(is_new))  # NO_LABEL if new, without a branch
                queue[uint64(tail)] = other
                tail += is_new
            work += degree_of(graph, queue[head])
            head += 1
        else:
            for position in range(tail):
                parts[queue[position]] = n_parts
            if label != NO_LABEL:
                missing[label] -= tail
            n_parts, head, tail = n_parts + 1, 0, 0
    progress[0], progress[1], progress[2], progress[3] = first, n_parts, head, tail
    return first == len(parts)


@kernel
def _add_up_degrees(indptr: Indices, sets: NodeSets, volumes: Counts) -> None:
    total = position = 0
    for index in range(len(volumes)):
        while position < sets.offsets[index]:
            node = int64(sets.members[position])
            total += int64(indptr[node + 1] - indptr[node])
            position += 1
        volumes[index] = total


@kernel
def _close_gaps(labels: Indices, numbers: Indices) -> None:
    for node in range(len(labels)):
        numbers[labels[node]] = 1
    count = 0
    for label in range(len(numbers)):
        numbers[label], count = count, count + numbers[label]
    for node in range(len(labels)):
        labels[node] = numbers[labels[node]]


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


def keep_arcs(
    indptr: Indices, indices: Indices, is_kept: Flags, weights: Floats | None = None
) -> CSRGraph:
    """Return compressed rows that hold only the flagged arcs."""
    weights = None if weights is None else weights[is_kept]
    return make_graph(offsets_from(is_kept).take(indptr), indices[is_kept], weights)


def keep_inside_arcs(graph: CSRGraph, labels: Indices) -> tuple[CSRGraph, Flags]:
    """Return the graph without the arcs between communities, and which arcs it has kept."""
    is_inside = labels.repeat(graph.degrees()) == labels.take(graph.indices)
    weights = graph.weights if graph.weights.size else None
    return keep_arcs(graph.indptr, graph.indices, is_inside, weights), is_inside
