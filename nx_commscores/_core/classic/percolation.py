"""Percolate cliques (Palla et al.): those that share enough nodes are in one community.

If two share s nodes, the rarest of those is not among the s - 1 commonest of either. So a clique
is indexed only under its rarer nodes, and hubs bring no cliques together by themselves. A clique
that has been reached is removed from the index.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, Indices
from ..labels import NO_LABEL, NodeSets, count_labels, group, offsets_from, places_in
from ..runtime.jit import helper, kernel
from ..runtime.threads import SPAN_WORK


class _Flood(NamedTuple):
    by_node: NodeSets  # by node: cliques
    ends: Counts  # of what is left of each node's list
    marks: Indices  # by node: the last clique that was taken from the queue with it
    compared: Indices  # by clique: the last that it was compared with
    labels: Indices
    queue: Indices
    progress: Counts  # where a call left off


def percolate(cliques: NodeSets, overlap: int) -> NodeSets:
    """Return the nodes of each community, in the order of the first cliques."""
    n, owners = count_labels(cliques.members), cliques.owners()
    ranks = places_in(np.argsort(np.bincount(cliques.members))).take(cliques.members)
    ranks = ranks.take(group(owners, group(ranks).members).members)  # rarest first in each clique
    is_indexed = np.arange(len(ranks)) <= np.repeat(cliques.offsets[1:] - overlap, cliques.sizes())
    places = group(ranks[is_indexed])
    starts = np.pad(places.offsets, (0, n - places.n_sets), "edge")
    flood = _Flood(
        by_node=NodeSets(starts, owners[is_indexed].take(places.members)),
        ends=starts[1:].copy(),
        marks=np.full(n, NO_LABEL),
        compared=np.full(cliques.n_sets, NO_LABEL),
        labels=np.full(cliques.n_sets, NO_LABEL),
        queue=np.empty(cliques.n_sets, np.uint32),
        progress=np.zeros(4, np.int64),
    )
    while not _flood_some(NodeSets(cliques.offsets, ranks), overlap, flood, 16 * SPAN_WORK):
        pass
    return _unite(cliques, group(flood.labels), n)


@kernel
def _flood_some(cliques: NodeSets, overlap: int, flood: _Flood, max_work: int) -> bool:
    """Go on for a while, and say whether all is done."""
    labels, queue, progress, work = flood.labels, flood.queue, flood.progress, 0
    first, n_labels, head, tail = progress[0], progress[1], progress[2], progress[3]
    while head < len(labels) and work < max_work:
        if head == tail:
            while labels[first] != NO_LABEL:
                first += 1
            labels[first], queue[tail] = n_labels, first
            n_labels, tail = n_labels + 1, tail + 1
        clique = queue[head]
        start, stop = cliques.offsets[clique], cliques.offsets[clique + 1]
        for position in range(start, stop):
            flood.marks[cliques.members[position]] = clique
        for position in range(start, stop - overlap + 1):
            node = cliques.members[position]
            work += (flood.ends[node] - flood.by_node.offsets[node]) * (stop - start)
            tail = _search_index(cliques, overlap, flood, node, clique, tail)
        head += 1
    progress[0], progress[1], progress[2], progress[3] = first, n_labels, head, tail
    return head == len(labels)


@helper
def _search_index(
    cliques: NodeSets, overlap: int, flood: _Flood, node: int, clique: int, tail: int
) -> int:
    """Queue those in the node's list that adjoin the marked clique, and return the new tail."""
    labels, entries, kept = flood.labels, flood.by_node.members, flood.by_node.offsets[node]
    for entry in range(kept, flood.ends[node]):
        other = entries[entry]
        if labels[other] == NO_LABEL and flood.compared[other] != clique:
            flood.compared[other], shared = clique, 0
            for position in range(cliques.offsets[other], cliques.offsets[other + 1]):
                shared += flood.marks[cliques.members[position]] == clique
            if shared >= overlap:
                labels[other], flood.queue[tail] = labels[clique], other
                tail += 1
        entries[kept] = other
        kept += labels[other] == NO_LABEL
    flood.ends[node] = kept
    return tail


def _unite(cliques: NodeSets, communities: NodeSets, n_nodes: int) -> NodeSets:
    members, sizes = np.empty_like(cliques.members), np.zeros(communities.n_sets, np.int64)
    _list_members(cliques, communities, np.full(n_nodes, NO_LABEL), members, sizes)
    return NodeSets(offsets_from(sizes), members[: sizes.sum()])


@kernel
def _list_members(
    cliques: NodeSets, communities: NodeSets, marks: Indices, members: Indices, sizes: Counts
) -> None:
    used = 0
    for label in range(len(sizes)):
        for entry in range(communities.offsets[label], communities.offsets[label + 1]):
            clique = communities.members[entry]
            for position in range(cliques.offsets[clique], cliques.offsets[clique + 1]):
                node = cliques.members[position]
                if marks[node] != label:
                    marks[node], members[used] = label, node
                    used += 1
                    sizes[label] += 1
