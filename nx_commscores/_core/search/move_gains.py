"""Work out what a node gains by a move, and which community is best for it."""

import numpy as np

from ..graph import CSRGraph, Record, Records
from ..labels import NO_LABEL
from ..rows import arcs_of, weight_of
from ..runtime.jit import helper, pick, prefetch, uint32
from ..tally import UNSEEN, Tally, add_to_tally, clear_tally
from ..totals import Objective, value_joined, value_of, value_without
from .move_options import MoveOptions
from .partition import Partition

ALONE = np.uint32(NO_LABEL - 1)  # the target of a node that leaves for a community of its own

# Gains that differ by less than this share of the values behind them are a tie. That stops
# moves from cycling, and makes the result independent of the scale of the weights.
ROUNDING = 1e-13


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
