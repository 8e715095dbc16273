"""Count each node's neighbours in each other community. That is the community's pull on it."""

from typing import NamedTuple

import numpy as np

from ...graph import CSRGraph, Indices, Records
from ...runtime.jit import helper, int64, prefetch, uint32

_SLOT = np.dtype([("label", "u4"), ("count", "u4")], align=True)  # free while the count is 0


class Pulls(NamedTuple):
    """Hold a hash table per node, at most two thirds full, with linear probing."""

    indptr: Indices
    slots: Records
    # At indptr[node] + k - 1: how many communities pull with k. It tells the strongest pull
    # after any change without a search, which hubs could not afford.
    histogram: Indices


def make_pulls(graph: CSRGraph) -> Pulls:
    slots = np.zeros(3 * graph.n_arcs // 2 + graph.n_nodes, _SLOT)
    return Pulls(graph.indptr, slots, np.zeros(graph.n_arcs, np.uint32))


@helper
def _bounds(pulls: Pulls, node: int) -> tuple[int, int]:
    start, stop = int64(pulls.indptr[node]), int64(pulls.indptr[node + 1])
    return (3 * start >> 1) + node, (3 * stop >> 1) + node + 1


@helper
def _home(label: int, start: int, stop: int) -> int:
    scrambled = (int64(label) * 2654435761) & 0xFFFFFFFF
    return start + (scrambled * (stop - start) >> 32)


@helper
def _find(pulls: Pulls, node: int, label: int) -> int:
    """Return the label's slot, or the free one where it belongs."""
    start, stop = _bounds(pulls, node)
    slot = _home(label, start, stop)
    while pulls.slots[slot]["count"] and pulls.slots[slot]["label"] != label:
        slot = slot + 1 if slot + 1 < stop else start
    return slot


@helper
def prefetch_pull(pulls: Pulls, node: int, label: int) -> None:
    start, stop = _bounds(pulls, node)
    prefetch(pulls.slots, _home(label, start, stop))


@helper
def pull_of(pulls: Pulls, node: int, label: int) -> int:
    return int64(pulls.slots[_find(pulls, node, label)]["count"])


@helper
def communities_pulling(pulls: Pulls, node: int, count: int) -> int:
    return pulls.histogram[pulls.indptr[node] + count - 1] if count else uint32(0)


@helper
def clear_pulls(pulls: Pulls, node: int) -> None:
    start, stop = _bounds(pulls, node)
    for slot in range(start, stop):
        pulls.slots[slot]["count"] = 0
    for arc in range(pulls.indptr[node], pulls.indptr[node + 1]):
        pulls.histogram[arc] = 0


@helper
def change_pull(pulls: Pulls, node: int, label: int, change: int) -> int:
    """Add to a community's pull, and return what it becomes."""
    slot = _find(pulls, node, label)
    before = int64(pulls.slots[slot]["count"])
    after = before + change
    pulls.slots[slot]["label"], pulls.slots[slot]["count"] = label, after
    if before:
        pulls.histogram[pulls.indptr[node] + before - 1] -= 1
    if after:
        pulls.histogram[pulls.indptr[node] + after - 1] += 1
    else:
        _close_gap(pulls, node, slot)
    return after


@helper
def _close_gap(pulls: Pulls, node: int, gap: int) -> None:
    """Shift back the entries that probing could no longer reach."""
    start, stop = _bounds(pulls, node)
    slots, slot = pulls.slots, gap
    while True:
        slot = slot + 1 if slot + 1 < stop else start
        if slots[slot]["count"] == 0:
            return
        home = _home(slots[slot]["label"], start, stop)
        reachable = gap < home <= slot if gap < slot else home > gap or home <= slot
        if not reachable:
            slots[gap]["label"], slots[gap]["count"] = slots[slot]["label"], slots[slot]["count"]
            slots[slot]["count"] = 0
            gap = slot
