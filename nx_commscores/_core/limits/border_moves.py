"""List the nodes that a community could hand to a neighbour without falling into pieces."""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Indices, Records
from ..labels import NodeSets, group, offsets_from
from ..rows import arcs_of
from ..runtime.jit import helper, kernel
from ..runtime.threads import ThreadPool, spans
from ..tally import UNSEEN, Tally, make_tally, tally_neighbours
from ..totals import Level

_MOVE = np.dtype([("node", "u4"), ("receiver", "u4"), ("loss", "f8")])
_UNREACHED = -1


class RootedPartition(NamedTuple):
    """Each member but the root has a neighbour inside of lower depth, so all stay connected."""

    graph: CSRGraph
    labels: Indices
    depths: Counts


class BorderMoves(NamedTuple):
    """The moves are sorted by donor, then by receiver, then by the weight that is lost."""

    starts: Counts  # by donor
    receivers: Indices
    nodes: Indices


def list_border_moves(
    level: Level, labels: Indices, count: int, rng: np.random.Generator, pool: ThreadPool
) -> tuple[RootedPartition, BorderMoves]:
    """Root each of `count` connected communities at its pinned node, or else at a random one."""
    graph, order = level.graph, rng.permutation(len(labels)).astype(np.uint32)
    members = group(labels, order[np.argsort(level.nodes["pinned"][order] == 0, kind="stable")])
    partition = RootedPartition(graph, labels, np.full(len(labels), _UNREACHED))
    tally, found, n_found = make_tally(count), np.empty(graph.n_arcs, _MOVE), 0
    for span in spans(members.volume_offsets(graph)):
        pool.checkpoint()
        n_found += _find_border_moves(
            partition, members, span.start, span.stop, tally, found[n_found:]
        )
    found = found[:n_found]
    found = found[level.nodes["pinned"][found["node"]] == 0]
    donors = labels.take(found["node"]).astype(np.int64)
    found = found[np.lexsort((found["loss"], donors * count + found["receiver"]))]
    starts = offsets_from(np.bincount(donors, minlength=count))
    return partition, BorderMoves(starts, found["receiver"].copy(), found["node"].copy())


@helper
def lowest_depth(partition: RootedPartition, node: int, label: int, ignored: int) -> int:
    """Return the lowest depth among the node's neighbours in a community, or -1 if it has none."""
    graph, labels, depths = partition
    lowest = -1
    for arc in arcs_of(graph, node):
        other = graph.indices[arc]
        if labels[other] == label and other != ignored and not 0 <= lowest <= depths[other]:
            lowest = depths[other]
    return lowest


@helper
def can_leave(partition: RootedPartition, node: int) -> bool:
    """Return whether each deeper neighbour in its community has another way towards the root."""
    graph, labels, depths = partition
    for arc in arcs_of(graph, node):
        other = graph.indices[arc]
        if labels[other] != labels[node] or depths[other] <= depths[node]:
            continue
        if not 0 <= lowest_depth(partition, other, labels[node], node) < depths[other]:
            return False
    return True


@helper
def _set_depths(partition: RootedPartition, queue: Indices) -> None:
    """Search a community breadth first. Its list of members, root first, serves as the queue."""
    graph, labels, depths = partition
    depths[queue[0]], tail = 0, 1
    for head in range(len(queue)):
        node = queue[head]
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            if labels[other] == labels[node] and depths[other] == _UNREACHED:
                depths[other], queue[tail] = depths[node] + 1, other
                tail += 1


@kernel
def _find_border_moves(
    partition: RootedPartition,
    members: NodeSets,
    start: int,
    stop: int,
    tally: Tally,
    found: Records,
) -> int:
    """Set the depths in a run of communities, list their moves, and return how many there are."""
    n_found = 0
    for label in range(start, stop):
        nodes = members.members[members.offsets[label] : members.offsets[label + 1]]
        if len(nodes):
            _set_depths(partition, nodes)
        for position in range(len(nodes)):
            node = nodes[position]
            n_seen = tally_neighbours(tally, 0, partition.graph, partition.labels, node)
            inside = tally.sums[label]
            may_cross = n_seen > (inside > 0) and can_leave(partition, node)
            for place in range(n_seen):
                receiver = tally.seen[place]
                if may_cross and receiver != label:
                    move = found[n_found]
                    move["node"], move["receiver"] = node, receiver
                    move["loss"] = inside - tally.sums[receiver]
                    n_found += 1
                tally.sums[receiver] = UNSEEN
    return n_found
