"""Propagate labels: each node takes the label that weighs most among its neighbours."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Flags, Floats, Indices, SimpleNetwork, from_scipy
from ..labels import NO_LABEL, offsets_from, singletons
from ..rows import arcs_of, prefetch_rows
from ..runtime.jit import helper, kernel, uint32
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import spans
from ..search.sweeps import MAX_SWEEPS
from ..tally import UNSEEN, Tally, add_to_tally, make_tally, tally_neighbours

_TIE = 1 - 1e-12  # sums of weights this close are equal but for rounding


class Ties(IntEnum):
    KEEP_OR_HIGHEST = 0  # keep the node's label if it is among the best
    KEEP_OR_RANDOM = 1
    RANDOM = 2


class VotingGraph(NamedTuple):
    voters: CSRGraph  # whom each node listens to
    listeners: CSRGraph  # at least those who listen to each node
    own_votes: Floats  # from self-loops
    indifferent: Flags  # nodes whose votes all weigh 0, so that every label they hear ties


def make_voting_graph(
    weighted: SimpleNetwork, unweighted: SimpleNetwork | None, both_ways: bool
) -> VotingGraph:
    """Return who votes for whom. `unweighted` is the same graph, if some weights are 0."""

    def votes(network: SimpleNetwork) -> tuple[CSRGraph, Floats]:
        if both_ways:
            return network.links, network.loop_weights() * (1 + network.directed)
        return network.arcs, network.loop_weights()

    voters, own_votes = votes(weighted)
    if unweighted is None:
        return VotingGraph(voters, weighted.links, own_votes, np.zeros(weighted.n_nodes, np.bool_))
    indifferent = (voters.degrees() == 0) & (own_votes == 0)
    heard, loops = votes(unweighted)
    voters = from_scipy((voters.to_scipy() + heard.to_scipy() * indifferent[:, None]).tocsr())
    return VotingGraph(voters, unweighted.links, own_votes + loops * indifferent, indifferent)


def propagate(
    voting: VotingGraph, order: Indices | None, ties: Ties, rng: np.random.Generator
) -> tuple[Indices, bool]:
    """Return the labels, and whether they settled.

    Without an `order` each sweep draws its own, or labels could circle a directed cycle.
    """
    n, degrees = voting.voters.n_nodes, voting.voters.degrees()
    labels, awake, tally = singletons(n), np.ones(n, np.bool_), make_tally(n)

    def batches(nodes: Indices) -> list[Indices]:
        return [nodes[span] for span in spans(offsets_from(degrees.take(nodes)))]

    def shuffled() -> Iterator[list[Indices]]:
        for _ in range(MAX_SWEEPS):
            # With random ties, a node that is woken waits its turn, as in NetworkX's queue.
            due = np.flatnonzero(awake) if ties == Ties.RANDOM else singletons(n)
            yield batches(rng.permutation(due).astype(np.uint32))

    # In a fixed order on an undirected graph every change raises the agreement, so it must end.
    for sweep in shuffled() if order is None else repeat(batches(order)):
        salt = draw_salt(rng)
        for nodes in sweep:
            _vote(voting, nodes, int(ties), salt, labels, awake, tally)
        if not awake.any():
            break
    return labels, not awake.any()


def colour_order(graph: CSRGraph, degrees: Counts) -> Indices:
    """Return the nodes by colour, in a greedy colouring that takes the largest degrees first."""
    order = np.argsort(-degrees, kind="stable").astype(np.uint32)
    colours, taken_for = np.full(graph.n_nodes, NO_LABEL), np.full(graph.n_nodes, NO_LABEL)
    _colour(graph, order, colours, taken_for)
    return np.argsort(colours, kind="stable").astype(np.uint32)


@helper
def _elect(tally: Tally, n_seen: int, own: int, ties: int, all_tie: bool, chance: float) -> int:
    most = 0.0
    for position in range(n_seen):
        if all_tie:
            tally.sums[tally.seen[position]] = 1.0
        most = max(most, tally.sums[tally.seen[position]])
    keep = tally.sums[own] >= most * _TIE and (ties != Ties.RANDOM or n_seen == 0)
    n_best, highest = 0, uint32(0)
    for position in range(n_seen):
        label = tally.seen[position]
        if tally.sums[label] >= most * _TIE:
            tally.seen[n_best], highest = label, max(highest, label)
            n_best += 1
        tally.sums[label] = UNSEEN
    if keep:
        return own
    return highest if ties == Ties.KEEP_OR_HIGHEST else tally.seen[int(chance * n_best)]


@kernel
def _vote(
    voting: VotingGraph,
    nodes: Indices,
    ties: int,
    salt: int,
    labels: Indices,
    awake: Flags,
    tally: Tally,
) -> None:
    for position in range(len(nodes)):
        node = nodes[position]
        if not awake[node]:
            continue
        prefetch_rows(voting.voters, nodes, position)
        awake[node] = False
        n_seen = tally_neighbours(tally, 0, voting.voters, labels, node)
        if voting.own_votes[node] > 0:
            n_seen = add_to_tally(tally, n_seen, labels[node], voting.own_votes[node])
        chance = uniform(salt, node, 0)
        label = _elect(tally, n_seen, labels[node], ties, voting.indifferent[node], chance)
        if label != labels[node]:
            labels[node] = label
            for arc in arcs_of(voting.listeners, node):
                listener = voting.listeners.indices[arc]
                awake[listener] |= labels[listener] != label


@kernel
def _colour(graph: CSRGraph, order: Indices, colours: Indices, taken_for: Indices) -> None:
    for position in range(len(order)):
        node = order[position]
        for arc in arcs_of(graph, node):
            if colours[graph.indices[arc]] != NO_LABEL:
                taken_for[colours[graph.indices[arc]]] = node
        colour = 0
        while taken_for[colour] == node:
            colour += 1
        colours[node] = colour
