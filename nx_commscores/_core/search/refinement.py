"""Leiden's refinement: split each community into well-connected parts, grown from single nodes."""

from typing import NamedTuple

import numpy as np

from ..graph import Floats, Indices, Records, arcs_of, prefetch_rows, weight_of
from ..jit import helper, kernel, prefetch
from ..labels import NodeSets, compact, group, singletons
from ..random import uniform
from ..tally import Tally, add_to_tally, make_tally
from ..threads import PerThread, Team, spans
from ..totals import (
    Level,
    Objective,
    add_part,
    add_up_totals,
    empty_totals,
    inside_links,
    singleton_totals,
    value_joined,
    value_of,
    value_without,
)


class _Refinement(NamedTuple):
    communities: Indices
    wholes: Records  # by community
    labels: Indices
    parts: Records  # by label
    cuts: Floats  # by label: the weight from a part to the rest of its community
    temperature: float
    salt: int


def refine(
    objective: Objective,
    level: Level,
    communities: Indices,
    order: Indices,
    temperature: float,
    salt: int,
    team: Team,
) -> Indices:
    """A lone node joins a part with a chance in proportion to exp(gain / temperature)."""
    n = level.graph.n_nodes
    sets = group(communities, order)
    cuts, wholes = inside_links(level.graph, communities, team), empty_totals(sets.n_sets)
    add_up_totals(level.nodes, communities, cuts, wholes)
    state = _Refinement(
        communities, wholes, singletons(n), singleton_totals(level), cuts, temperature, salt
    )
    tallies = PerThread(lambda: make_tally(n))
    team.map(  # communities do not touch each other's parts
        lambda thread, span: _refine(
            objective, level, state, sets, tallies[thread], span.start, span.stop
        ),
        spans(sets.volume_offsets(level.graph)),
    )
    return compact(state.labels)


@helper
def _is_well_connected(objective: Objective, state: _Refinement, label: int) -> bool:
    whole, part = state.wholes[state.communities[label]], state.parts[label]
    apart = value_without(objective, whole, part, state.cuts[label]) + value_of(objective, part)
    return value_of(objective, whole) >= apart


@helper
def _choose_part(
    objective: Objective, state: _Refinement, tally: Tally, n_seen: int, node: int
) -> tuple[int, float]:
    part = state.parts[node]
    alone = value_of(objective, part)
    target, best, to_target = node, -np.inf, 0.0
    for position in range(n_seen):
        label = tally.seen[position]
        link = tally.sums[label]
        tally.sums[label] = 0.0
        other = state.parts[label]
        gain = value_joined(objective, other, part, link) - value_of(objective, other) - alone
        # With Gumbel noise, the largest gain is a draw with the right chances. The noise stays
        # under 37 temperatures.
        hopeful = gain > 0 and gain + 37 * state.temperature > best
        if hopeful and _is_well_connected(objective, state, label):
            gain -= state.temperature * np.log(-np.log(uniform(state.salt, node, label)))
            if gain > best:
                target, best, to_target = label, gain, link
    return target, to_target


@kernel
def _refine(
    objective: Objective,
    level: Level,
    state: _Refinement,
    sets: NodeSets,
    tally: Tally,
    start: int,
    stop: int,
) -> None:
    graph = level.graph
    for position in range(sets.offsets[start], sets.offsets[stop]):
        prefetch_rows(graph, sets.members, position)
        if position + 4 < len(sets.members):
            prefetch(state.parts, sets.members[position + 4])
            prefetch(state.cuts, sets.members[position + 4])
        node = sets.members[position]
        if state.parts[node]["members"] > 1 or not _is_well_connected(objective, state, node):
            continue
        n_seen = 0
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            if state.communities[other] == state.communities[node]:
                n_seen = add_to_tally(tally, n_seen, state.labels[other], weight_of(graph, arc))
        target, link = _choose_part(objective, state, tally, n_seen, node)
        if target != node:
            state.labels[node] = target
            add_part(state.parts[target], state.parts[node], link, 1)
            state.cuts[target] += state.cuts[node] - 2 * link
