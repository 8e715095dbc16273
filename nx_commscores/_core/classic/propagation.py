"""Propagate labels: each node takes the label that weighs most among its neighbours."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from itertools import repeat
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Flags, Floats, Indices, SimpleNetwork, from_scipy
from ..labels import NO_LABEL, compact, connected_parts, keep_arcs, offsets_from, singletons
from ..methods.modularity import modularity_problem
from ..rows import arcs_of, prefetch_rows
from ..runtime.jit import helper, kernel, uint32
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import SPAN_WORK, ThreadPool, spans
from ..search.sweeps import MAX_SWEEPS
from ..tally import UNSEEN, Tally, add_to_tally, make_tally, tally_neighbours

_TIE = 1 - 1e-12  # sums of weights this close are equal but for rounding
_FEW_NODES = 256


class Ties(IntEnum):
    KEEP_OR_HIGHEST = 0  # keep the node's label if it is among the best
    KEEP_OR_RANDOM = 1
    RANDOM = 2  # whenever a neighbour has changed
    RANDOM_ANEW = 3  # in every sweep, until all nodes have one of their best labels at once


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
    voting: VotingGraph,
    order: Indices | None,
    ties: Ties,
    rng: np.random.Generator,
    start: Indices | None = None,
    on_sweep: Callable[[], None] = lambda: None,
) -> tuple[Indices, bool]:
    """Return the labels, and whether they settled.

    Without an `order` each sweep draws its own, or labels could circle a directed cycle.
    In `start`, the label that equals the number of nodes means none, and has no say in a vote.
    """
    n, degrees = voting.voters.n_nodes, voting.voters.degrees()
    labels = singletons(n) if start is None else start.astype(np.uint32)
    awake, tally = np.ones(n, np.bool_), make_tally(n + 1)

    def batches(nodes: Indices) -> list[Indices]:
        return [nodes[span] for span in spans(offsets_from(degrees.take(nodes)))]

    def shuffled() -> Iterator[list[Indices]]:
        for _ in range(MAX_SWEEPS):
            # With random ties, a node that is woken waits its turn, as in NetworkX's queue.
            due = np.flatnonzero(awake) if ties == Ties.RANDOM else singletons(n)
            yield batches(rng.permutation(due).astype(np.uint32))

    def are_content(salt: int) -> bool:
        """Return whether no node would change if it kept its label in a tie. A few often tell."""
        due, trial, woken = np.flatnonzero(awake).astype(np.uint32), labels.copy(), awake.copy()
        for nodes in due[:_FEW_NODES], *batches(due[_FEW_NODES:]):
            _vote(voting, nodes, int(Ties.KEEP_OR_RANDOM), salt, trial, woken, tally)
            if not np.array_equal(trial.take(nodes), labels.take(nodes)):
                return False
        return True

    # In a fixed order on an undirected graph every change raises the agreement, so it must end.
    for sweep in shuffled() if order is None else repeat(batches(order)):
        on_sweep()
        salt = draw_salt(rng)
        for nodes in sweep:
            _vote(voting, nodes, int(ties), salt, labels, awake, tally)
        if not awake.any() or (ties == Ties.RANDOM_ANEW and are_content(salt)):
            return labels, True
    return labels, False


def spread_labels(
    network: SimpleNetwork, start: Indices | None, is_fixed: Flags, seed: int, pool: ThreadPool
) -> tuple[Indices, bool]:
    """Propagate labels along the arcs, as igraph does. `start` may have NO_LABEL for some nodes.

    Single runs vary widely, and one label may flood the graph. So it returns the run of the highest
    modularity among a few, and whether that has settled.
    """
    n, voters = network.n_nodes, network.links
    if network.directed:
        voters = from_scipy(network.arcs.to_scipy().T.tocsr())
    if is_fixed.any():
        weights = voters.weights if voters.weights.size else None
        voters = keep_arcs(*voters[:2], ~is_fixed.repeat(voters.degrees()), weights)
    voting = VotingGraph(voters, network.arcs, network.loop_weights(), np.zeros(n, np.bool_))
    start, problem = None if start is None else np.minimum(start, n), modularity_problem(network, 1)

    def attempt(_: int, number: int) -> tuple[float, Indices, bool]:
        rng = np.random.default_rng([seed, number])
        labels, has_settled = propagate(voting, None, Ties.RANDOM_ANEW, rng, start, pool.checkpoint)
        if (is_unreached := labels == n).any():
            parts = connected_parts(network.links, compact(labels))
            labels = np.where(is_unreached, parts + np.uint32(n), labels)
        return problem.score(labels := compact(labels), ThreadPool()), labels, has_settled

    attempts = pool.map(attempt, range(4 if voters.n_arcs <= SPAN_WORK else 2))
    return max(attempts, key=itemgetter(0))[1:]


def colour_order(graph: CSRGraph, degrees: Counts) -> Indices:
    """Return the nodes by colour, in a greedy colouring that takes the largest degrees first."""
    order = np.argsort(-degrees, kind="stable").astype(np.uint32)
    colours, taken_for = np.full(graph.n_nodes, NO_LABEL), np.full(graph.n_nodes, NO_LABEL)
    _colour(graph, order, colours, taken_for)
    return np.argsort(colours, kind="stable").astype(np.uint32)


@helper
def _elect(
    tally: Tally, n_seen: int, own: int, ties: int, all_tie: bool, chance: float
) -> tuple[int, bool]:
    """Return the winning label, and whether it has won a tie."""
    most = 0.0
    for position in range(n_seen):
        if all_tie:
            tally.sums[tally.seen[position]] = 1.0
        most = max(most, tally.sums[tally.seen[position]])
    keep = tally.sums[own] >= most * _TIE and (ties < Ties.RANDOM.value or most == 0)
    n_best, highest = 0, uint32(0)
    for position in range(n_seen):
        label = tally.seen[position]
        if tally.sums[label] >= most * _TIE:
            tally.seen[n_best], highest = label, max(highest, label)
            n_best += 1
        tally.sums[label] = UNSEEN
    if keep:
        return own, False
    label = highest if ties == Ties.KEEP_OR_HIGHEST else tally.seen[int(chance * n_best)]
    return label, n_best > 1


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
        n_seen = tally_neighbours(tally, 0, voting.voters, labels, node)
        if voting.own_votes[node] > 0:
            n_seen = add_to_tally(tally, n_seen, labels[node], voting.own_votes[node])
        tally.sums[len(labels)] *= 0.0  # Nodes without a label have no say. UNSEEN stays as it is.
        chance = uniform(salt, node, 0)
        label, is_tie = _elect(tally, n_seen, labels[node], ties, voting.indifferent[node], chance)
        awake[node] = is_tie and ties == Ties.RANDOM_ANEW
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
