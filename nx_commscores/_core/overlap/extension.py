"""Extend a partition: each node also joins the other communities that it is clearly tied to.

A node's surplus towards a community is its weight to the members, less what chance would give.
It joins where it has two neighbours or more, and a surplus of `threshold` times its best. Later
rounds count the new members too, and drop the ties that stray edges could explain.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..graph import CSRGraph, Flags, Floats, Indices, Records
from ..labels import NodeSets, group, singletons
from ..rows import arcs_of, degree_of, weight_of
from ..runtime.jit import helper, int64, kernel, pick, prefetch, uint64
from ..runtime.threads import ThreadPool, spans
from ..tally import UNSEEN, Tally, add_to_tally, make_tally
from .clubs import find_club_ties
from .cover import make_cover

_ROUNDS = 4  # More change hardly any node.
# A node between two halves of a graph has no surplus to either. So at first, no share counts more.
_FIRST_SHARE = 1 / 3
_FALSE_TIES = 0.01  # the chance that stray edges alone give a node a further community
# A neighbour that shares a node's home counts only this much for a further community that it is in.
_DISCOUNT = 0.7
# A neighbour in more communities points to none of them, and would cost time for each of its edges.
_MAX_MEMBERSHIPS = 32

_TIE = np.dtype([("node", "u4"), ("label", "u4"), ("link", "f8")])


class _Round(NamedTuple):
    graph: CSRGraph
    homes: Indices  # each node's community in the partition
    memberships: NodeSets  # for each node, its communities so far, with its home first
    strengths: Floats
    shares: Floats  # by community: of the graph's volume
    threshold: float


class _Counts(NamedTuple):
    """Hold one node's weight to each community, and its number of neighbours there."""

    tally: Tally
    neighbours: Floats
    is_own: Flags  # by community: whether the node is in it


def extend_partition(
    graph: CSRGraph, homes: Indices, threshold: float, pool: ThreadPool
) -> NodeSets:
    """Return the extended communities, largest first, without those that lie inside another."""
    ties, strengths = np.empty(0, _TIE), graph.strengths()
    for number in range(_ROUNDS if graph.n_arcs else 0):
        memberships = _list_memberships(homes, ties)
        each = (strengths / memberships.sizes()).take(memberships.owners())
        shares = np.bincount(memberships.members, each) / strengths.sum()
        shares = shares if number else np.minimum(shares, _FIRST_SHARE)
        state = _Round(graph, homes, memberships, strengths, shares, threshold)
        found, stray = _find_ties(state, pool)
        if not stray:  # Every edge lies in a community already.
            break
        # Before the first round, the edges of shared members would count as stray.
        ties = _drop_chance_ties(state, found, stray) if number else found
        if not len(ties):
            break
    people, clubs = find_club_ties(graph, homes, threshold)
    return make_cover(homes, np.append(ties["node"], people), np.append(ties["label"], clubs))


def _list_memberships(homes: Indices, ties: Records) -> NodeSets:
    offsets, entries = group(np.append(singletons(len(homes)), ties["node"]))
    return NodeSets(offsets, np.append(homes, ties["label"]).take(entries))


def _find_ties(state: _Round, pool: ThreadPool) -> tuple[Records, float]:
    """Return the ties that reach the threshold, and the weight of the arcs in no community."""
    indptr, count = state.graph.indptr, len(state.shares)
    scratch = defaultdict[int, _Counts](
        lambda: _Counts(make_tally(count), np.zeros(count), np.zeros(count, np.bool_))
    )

    def find(thread: int, span: slice) -> tuple[Records, float]:
        found = np.empty(indptr[span.stop] - indptr[span.start], _TIE)
        n_found, stray = _find_ties_of_span(state, scratch[thread], span.start, span.stop, found)
        return found[:n_found].copy(), stray

    ties, strays = zip(*pool.map(find, spans(indptr)), strict=True)
    return np.concatenate(ties), sum(strays)


def _drop_chance_ties(state: _Round, ties: Records, stray: float) -> Records:
    """Keep the ties that stray edges, falling at random on the communities, would hardly give."""
    from scipy.special import gammainc

    strengths, shares = state.strengths.take(ties["node"]), state.shares.take(ties["label"])
    stray_share = stray / state.strengths.sum() / (1 - state.shares @ state.shares)
    mean_weights = strengths / state.graph.degrees().take(ties["node"])
    # This is the upper tail of Poisson's distribution, for counts that need not be whole.
    chances = gammainc(ties["link"] / mean_weights, stray_share * strengths * shares / mean_weights)
    return ties[chances < _FALSE_TIES * shares]  # There are about 1 / share such communities.


@helper
def _entries_of(memberships: NodeSets, node: int) -> range:
    return range(uint64(memberships.offsets[node]), uint64(memberships.offsets[node + 1]))


@helper
def _prefetch_memberships(graph: CSRGraph, memberships: NodeSets, arc: int) -> None:
    ahead = int64(arc) + 16
    if ahead + 16 < len(graph.indices):
        prefetch(memberships.offsets, graph.indices[ahead + 16])
        prefetch(memberships.members, memberships.offsets[graph.indices[ahead]])


@helper
def _tally_memberships(state: _Round, counts: _Counts, node: int) -> tuple[int, float]:
    """Tally the neighbours' communities. Return their number, and the weight of stray edges."""
    graph, memberships, home = state.graph, state.memberships, state.homes[node]
    n_seen, stray = 0, 0.0
    for entry in _entries_of(memberships, node):
        counts.is_own[memberships.members[entry]] = True
    for arc in arcs_of(graph, node):
        _prefetch_memberships(graph, memberships, arc)
        other, weight = graph.indices[arc], weight_of(graph, arc)
        if memberships.offsets[other + 1] - memberships.offsets[other] > _MAX_MEMBERSHIPS:
            continue
        shares_home = shares_any = False
        for entry in _entries_of(memberships, other):
            shares_home |= memberships.members[entry] == home
            shares_any |= counts.is_own[memberships.members[entry]]
        for entry in _entries_of(memberships, other):
            label = memberships.members[entry]
            factor = pick(shares_home & (label != home), _DISCOUNT, 1.0)
            n_seen = add_to_tally(counts.tally, n_seen, label, factor * weight)
            counts.neighbours[label] += factor
        stray += pick(shares_any, 0.0, weight)
    for entry in _entries_of(memberships, node):
        counts.is_own[memberships.members[entry]] = False
    return n_seen, stray


@kernel
def _find_ties_of_span(
    state: _Round, counts: _Counts, start: int, stop: int, found: Records
) -> tuple[int, float]:
    """List the nodes' ties, at most one for each arc. Return their number, and the stray weight."""
    (tally, neighbours, _), n_found, stray = counts, 0, 0.0
    for node in range(start, stop):
        n_seen, weight = _tally_memberships(state, counts, node)
        strength, best, room = state.strengths[node], 0.0, n_found + degree_of(state.graph, node)
        for position in range(n_seen):
            label = tally.seen[position]
            best = max(best, tally.sums[label] - strength * state.shares[label])
        for position in range(n_seen):
            label = tally.seen[position]
            surplus = tally.sums[label] - strength * state.shares[label]
            is_tied = neighbours[label] >= 2 and surplus > 0 and surplus >= state.threshold * best
            if is_tied and label != state.homes[node] and n_found < room:
                tie = found[n_found]
                tie["node"], tie["label"], tie["link"] = node, label, tally.sums[label]
                n_found += 1
            tally.sums[label], neighbours[label] = UNSEEN, 0.0
        stray += weight
    return n_found, stray
