"""Move nodes: each in turn joins the community where it adds the most."""

from collections import defaultdict
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..graph import CSRGraph, Indices, Record, Records
from ..rows import CACHED_LABELS, arcs_of, prefetch_labels, prefetch_row, weight_of
from ..runtime.jit import float32, helper, kernel, pick, prefetch
from ..runtime.threads import ThreadPool
from ..tally import Tally, add_to_tally, make_tally
from ..totals import (
    Level,
    LinkWeights,
    Objective,
    total_value,
    value_of,
    value_without,
)
from .move_gains import ALONE, best_target, move_gain, tally_other_communities
from .move_options import MoveOptions
from .partition import Partition, relabel, take_vacant_label
from .sweeps import DUE, MAX_SWEEPS, UNDECIDED, Budgets, sweeps

_OFFERS, _MIN_OFFERED = 30_000, 12  # in a whole sweep, and to each node of a large level


class MoveState(NamedTuple):
    """Hold what the kernels read and change while they move the nodes of one level."""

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
    _make_due(level.nodes, budgets)
    if links is not None and not options.exhaustive:
        spare_settled_nodes(objective, level.nodes, partition, options, links, budgets)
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
def _make_due(nodes: Records, budgets: Budgets) -> None:
    for node in range(len(budgets)):
        budgets[node] = np.inf if nodes[node]["pinned"] else DUE


@kernel
def spare_settled_nodes(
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
