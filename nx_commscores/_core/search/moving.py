"""Move nodes: each in turn joins the community where it adds the most."""

from collections import defaultdict
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..graph import MAX_SIZE, CSRGraph, Indices, Record, Records
from ..labels import NO_LABEL
from ..rows import CACHED_LABELS, arcs_of, prefetch_labels, prefetch_row, weight_of
from ..runtime.jit import float32, helper, kernel, pick, prefetch, uint32
from ..runtime.threads import ThreadPool
from ..tally import UNSEEN, Tally, add_to_tally, clear_tally, make_tally
from ..totals import (
    Level,
    LinkWeights,
    Objective,
    total_value,
    value_joined,
    value_of,
    value_without,
)
from .partition import Partition, relabel, take_vacant_label
from .sweeps import DUE, MAX_SWEEPS, UNDECIDED, Budgets, sweeps

ALONE = np.uint32(NO_LABEL - 1)  # the target of a node that leaves for a community of its own

# Gains that differ by less than this share of the values behind them are a tie. That stops
# moves from cycling, and makes the result independent of the scale of the weights.
ROUNDING = 1e-13

_OFFERS, _MIN_OFFERED = 30_000, 12  # in a whole sweep, and to each node of a large level


class MoveOptions(NamedTuple):
    exhaustive: bool = False  # as published: visit every node, one by one, until none moves
    first_improvement: bool = False  # take the first move that gains, from the last community seen
    allow_new_community: bool = True  # a node may found a new community
    tolerance: float = 1e-4  # stop when a sweep adds less than this share of the score
    baseline: float = 0.0  # the value from which that score is counted
    min_size: int = 0  # a node may not leave fewer behind
    max_size: int = MAX_SIZE
    budget_share: float = 0.0  # of a node's edge weight; it is visited again once more has moved
    gain_bounded_by_links: bool = False  # a node gains no more than its edges to a community
    offers_unlinked: bool = False  # a node also tries large communities that it has no edge to


# Most searches stop early like this, as their coarser levels find what more sweeps would.
QUICK_OPTIONS = MoveOptions(tolerance=2e-3, budget_share=0.03)


class MoveState(NamedTuple):
    """It holds what the kernels read and change while they move the nodes of one level."""

    objective: Objective
    level: Level
    partition: Partition
    options: MoveOptions
    budgets: Budgets
    offered: Indices  # the labels that every node tries, besides its neighbours'


def make_move_state(
    objective: Objective, level: Level, partition: Partition, options: MoveOptions
) -> MoveState:
    n = len(level.nodes)
    n_offered = min(max(_OFFERS // max(n, 1), _MIN_OFFERED), n) * options.offers_unlinked
    budgets, offered = np.empty(n, np.float32), np.zeros(n_offered, np.uint32)
    return MoveState(objective, level, partition, options, budgets, offered)


def run_sweeps(
    state: MoveState, order: Indices, pool: ThreadPool, links: LinkWeights | None = None
) -> tuple[float, float]:
    """Improve the partition in place. Return the gain, and the value that it then has.

    The nodes' `links` in that partition, if they are at hand, spare most of the first sweep.
    """
    objective, level, partition, options, budgets, _ = state
    tallies = defaultdict[int, Tally](lambda: make_tally(len(budgets)))
    budgets[:] = np.where(level.nodes["pinned"], np.inf, DUE)
    if links is not None and not options.exhaustive:
        _spare_settled_nodes(objective, level.nodes, partition, options, links, budgets)
    _choose_offered(state)

    def visit(thread: int, *batch: Any) -> float:
        return _visit_nodes(state, tallies[thread], *batch)

    before, gained = total_value(objective, partition.totals), 0.0
    gains = sweeps(level.graph, order, budgets, visit, pool, options.exhaustive)
    for gain in islice(gains, MAX_SWEEPS):
        gained += gain
        if gain <= options.tolerance * abs(before - options.baseline + gained):
            break
        _choose_offered(state)
    return gained, before + gained


def _choose_offered(state: MoveState) -> None:
    """Offer the communities of the largest volume, which for signed modularity is the negative."""
    if count := len(state.offered):
        state.offered[:] = np.argsort(-state.partition.totals["volume"], kind="stable")[:count]


@kernel
def _spare_settled_nodes(
    objective: Objective,
    nodes: Records,
    partition: Partition,
    options: MoveOptions,
    links: LinkWeights,
    budgets: Budgets,
) -> None:
    """Give a budget to each node that is due, but sure to stay where it is."""
    for node in range(len(budgets)):
        if budgets[node] == DUE:
            part = nodes[node]
            inside, outside = links.inside[node], links.outside[node]
            home = partition.totals[partition.labels[node]]
            staying = value_of(objective, home) - value_without(objective, home, part, inside)
            upper_bound = objective.community_value(
                part["size"], part["inside"] + outside, part["volume"]
            )
            stays = (upper_bound <= staying) & (options.gain_bounded_by_links | (outside == 0))
            budgets[node] = pick(stays, options.budget_share * (inside + outside), DUE)


@helper
def best_move(state: MoveState, tally: Tally, node: int) -> tuple[int, float, float, float, float]:
    """Return the best label, its gain, and the node's links to its own, to that, and to all."""
    objective, level, partition, options, _, offered = state
    own, totals = partition.labels[node], partition.totals
    n_seen = tally_other_communities(tally, level.graph, partition, node, own)
    for position in range(len(offered)):
        if totals[offered[position]]["members"]:
            n_seen = add_to_tally(tally, n_seen, offered[position], 0.0)
    return best_target(objective, totals, options, tally, n_seen, own, level.nodes[node])


@helper
def tally_other_communities(
    tally: Tally, graph: CSRGraph, partition: Partition, row: int, own: int
) -> int:
    """Sum a node's links by community. Return the number seen, among which is not its own."""
    n_seen, tally.sums[own] = 0, 0.0
    for arc in arcs_of(graph, row):
        label = partition.labels[graph.indices[arc]]
        prefetch(partition.totals, label)
        n_seen = add_to_tally(tally, n_seen, label, weight_of(graph, arc))
    return n_seen


@helper
def best_target(
    objective: Objective,
    totals: Records,
    options: MoveOptions,
    tally: Tally,
    n_seen: int,
    own: int,
    part: Record,
) -> tuple[int, float, float, float, float]:
    """Return what `best_move` does, for a node whose links are in the tally already."""
    to_own, tally.sums[own] = tally.sums[own], UNSEEN
    home = value_of(objective, totals[own])
    staying = home - value_without(objective, totals[own], part, to_own)
    noise = ROUNDING * abs(home)
    left_behind = totals[own]["members"] - part["members"]
    max_members = options.max_size - part["members"] if left_behind >= options.min_size else -1
    margin = -np.inf if options.first_improvement else noise  # by which to beat an earlier one

    target, to_beat = own, staying + noise
    for position in range(n_seen):
        label = tally.seen[position]
        if totals[label]["members"] <= max_members:
            joined = value_joined(objective, totals[label], part, tally.sums[label])
            adds = joined - value_of(objective, totals[label])
            target = pick(adds - ROUNDING * abs(joined) > to_beat, label, target)
            to_beat = max(to_beat, adds + margin)

    best, to_target = staying, to_own
    if target != own:
        away, to_target = totals[target], tally.sums[target]
        best = value_joined(objective, away, part, to_target) - value_of(objective, away)
    to_all = to_own + clear_tally(tally, n_seen)
    alone = value_of(objective, part)
    may_leave = options.allow_new_community and left_behind >= max(options.min_size, 1)
    if may_leave and alone > best + noise:
        target, best, to_target = uint32(ALONE), alone, 0.0
    return target, best - staying, to_own, to_target, to_all


@helper
def move_gain(
    objective: Objective, home: Record, away: Record, part: Record, to_own: float, to_target: float
) -> float:
    staying = value_of(objective, home) - value_without(objective, home, part, to_own)
    return value_joined(objective, away, part, to_target) - value_of(objective, away) - staying


@helper
def _charge_neighbours(
    graph: CSRGraph, labels: Indices, budgets: Budgets, node: int, target: int
) -> tuple[float, float]:
    """Take a move from the neighbours' budgets. Return the node's links to both communities."""
    own, to_own, to_target = labels[node], 0.0, 0.0
    for arc in arcs_of(graph, node):
        other, weight = graph.indices[arc], weight_of(graph, arc)
        to_own += pick(labels[other] == own, weight, 0.0)
        to_target += pick(labels[other] == target, weight, 0.0)
        budgets[other] -= pick(labels[other] != target, float32(weight), float32(0))
    return to_own, to_target


@helper
def _may_move(options: MoveOptions, home: Record, away: Record, part: Record) -> bool:
    fits = away["members"] + part["members"] <= options.max_size
    return fits and home["members"] - part["members"] >= options.min_size


@helper
def prefetch_communities(
    graph: CSRGraph, partition: Partition, tally: Tally, nodes: Indices, position: int
) -> None:
    """Fetch what the next node needs: on large graphs, most time goes in waiting for memory."""
    prefetch_labels(graph, partition.labels, nodes, position)
    if position + 1 < len(nodes) and len(partition.labels) > CACHED_LABELS:
        for arc in arcs_of(graph, nodes[position + 1]):
            label = partition.labels[graph.indices[arc]]
            prefetch(partition.totals, label)
            prefetch(tally.sums, label)


@helper
def _prefetch_totals(parts: Records, partition: Partition, nodes: Indices, position: int) -> None:
    if position + 8 < len(nodes):
        prefetch(parts, nodes[position + 8])
        prefetch(partition.labels, nodes[position + 8])
        prefetch(partition.totals, partition.labels[nodes[position + 4]])


@helper
def _prefetch_moves(
    level: Level, partition: Partition, nodes: Indices, proposals: Indices, position: int
) -> None:
    if position + 8 >= len(nodes):
        return
    labels, far, near = partition.labels, nodes[position + 8], nodes[position + 2]
    if proposals[position + 8] != labels[far]:
        prefetch_row(level.graph, far)
        prefetch(level.nodes, far)
        prefetch(partition.totals, labels[far])
        prefetch(partition.totals, proposals[position + 8])
    if len(labels) > CACHED_LABELS and proposals[position + 2] != labels[near]:
        for arc in arcs_of(level.graph, near):
            prefetch(labels, level.graph.indices[arc])


@kernel
def _visit_nodes(
    state: MoveState, tally: Tally, nodes: Indices, proposals: Indices, commit: bool
) -> float:
    """Find each node's best move. Make it if `commit` is set, and return the total gain."""
    objective, level, partition, options, budgets, _ = state
    graph, labels, gained = level.graph, partition.labels, 0.0
    for position in range(len(nodes)):
        node, target = nodes[position], proposals[position]
        if target == UNDECIDED:
            _prefetch_totals(level.nodes, partition, nodes, position)
            prefetch_communities(graph, partition, tally, nodes, position)
        else:
            _prefetch_moves(level, partition, nodes, proposals, position)
        if target == labels[node]:
            continue
        part, gain, to_own, to_target = level.nodes[node], 0.0, 0.0, 0.0
        if target < ALONE:  # It was proposed, and very likely still gains.
            to_own, to_target = _charge_neighbours(graph, labels, budgets, node, target)
            home, away = partition.totals[labels[node]], partition.totals[target]
            if to_target > 0 and _may_move(options, home, away, part):
                gain = move_gain(objective, home, away, part, to_own, to_target)
        if gain <= 0:
            target, gain, to_own, to_target, to_all = best_move(state, tally, node)
            budgets[node] = DUE if options.exhaustive else options.budget_share * to_all
            proposals[position] = target
            if target == labels[node] or not commit:
                continue
            _charge_neighbours(graph, labels, budgets, node, target)
        if target == ALONE:
            target = take_vacant_label(partition)
        relabel(partition, node, part, target, to_own, to_target)
        gained += gain
    return gained
