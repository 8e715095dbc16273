"""Refine as Leiden does: split each community into well-connected parts, grown from nodes."""

from typing import NamedTuple

import numpy as np

from ..graph import Floats, Indices, Records
from ..labels import NodeSets, compact, group, singletons
from ..rows import arcs_of, prefetch_labels, weight_of
from ..runtime.jit import helper, kernel, prefetch
from ..runtime.random import uniform
from ..runtime.threads import ThreadPool, spans
from ..tally import UNSEEN, Tally, add_to_tally, make_tally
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

# With Gumbel noise added, the largest gain is a draw in proportion to exp(gain). A table of its
# quantiles spares two logarithms an edge.
_GUMBEL = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))


class _Refinement(NamedTuple):
    communities: Indices
    wholes: Records  # by community
    labels: Indices
    parts: Records  # by label
    cuts: Floats  # by label: the weight from a part to the rest of its community
    noise: Floats
    salt: int


def refine(
    objective: Objective,
    level: Level,
    communities: Indices,
    order: Indices,
    temperature: float,
    salt: int,
    pool: ThreadPool,
) -> Indices:
    """Return the parts.

    A lone node joins one with a chance that grows as exp(gain / temperature).
    """
    n = level.graph.n_nodes
    sets = group(communities, order)
    cuts, wholes = inside_links(level.graph, communities, pool), empty_totals(sets.n_sets)
    add_up_totals(level.nodes, communities, cuts, wholes)
    state = _Refinement(
        communities,
        wholes,
        singletons(n),
        singleton_totals(level),
        cuts,
        temperature * _GUMBEL,
        salt,
    )
    pieces = spans(sets.volume_offsets(level.graph))  # Communities never share a part.
    pool.map_spans(_refine, pieces, objective, level, state, sets, scratch=lambda: make_tally(n))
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
        tally.sums[label] = UNSEEN
        other = state.parts[label]
        gain = value_joined(objective, other, part, link) - value_of(objective, other) - alone
        if gain > 0 and gain + state.noise[-1] > best and label != node:
            drawn = gain + state.noise[int(uniform(state.salt, node, label) * len(state.noise))]
            if drawn > best and _is_well_connected(objective, state, label):
                target, best, to_target = label, drawn, link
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
    """Merge the lone nodes of a run of communities into well-connected parts."""
    graph = level.graph
    for position in range(sets.offsets[start], sets.offsets[stop]):
        prefetch_labels(graph, state.communities, sets.members, position)
        if position + 4 < len(sets.members):
            prefetch(state.parts, sets.members[position + 4])
            prefetch(state.cuts, sets.members[position + 4])
        node = sets.members[position]
        is_alone = state.parts[node]["members"] == level.nodes[node]["members"]
        is_free = is_alone and not state.parts[node]["pinned"]
        if not (is_free and _is_well_connected(objective, state, node)):
            continue
        n_seen = 0
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            # Edges that leave go to the node's own label, which is no candidate: no branch needed.
            is_inside = state.communities[other] == state.communities[node]
            label = state.labels[other if is_inside else node]
            n_seen = add_to_tally(tally, n_seen, label, weight_of(graph, arc))
        target, link = _choose_part(objective, state, tally, n_seen, node)
        if target != node:
            state.labels[node] = target
            add_part(state.parts[target], state.parts[node], link, 1)
            state.cuts[target] += state.cuts[node] - 2 * link
