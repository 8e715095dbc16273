"""Refine as Leiden does: split each community into well-connected parts, grown from nodes.

The nodes are listed community by community, and a part is labelled with the position of its first
node in that list. So a label tells the community too, and a community's totals lie together.
"""

from typing import NamedTuple

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import Floats, Indices, Record, Records
from ..labels import NodeSets, compact, group, singletons
from ..rows import arcs_of, prefetch_labels, weight_of
from ..runtime.jit import helper, int64, kernel, pick, prefetch, uint64
from ..runtime.random import uniform
from ..runtime.threads import ThreadPool, spans
from ..tally import UNSEEN, Tally, add_to_tally, make_tally
from ..totals import (
    Level,
    Objective,
    add_part,
    empty_totals,
    merge_gain,
    value_of,
    value_without,
)

# With Gumbel noise added, the largest gain is a draw in proportion to exp(gain). A table of its
# quantiles, in scattered order, spares two logarithms an edge.
_N_QUANTILES = 1024
_GUMBEL = -np.log(-np.log((np.argsort(np.sin(np.arange(_N_QUANTILES) ** 2)) + 0.5) / _N_QUANTILES))


class _Refinement(NamedTuple):
    communities: NodeSets
    labels: Indices
    wholes: Records  # by community
    noise: Floats
    salt: int


class _Parts(NamedTuple):
    """Hold the parts of the community that a thread is at, counted from its first label."""

    totals: Records
    cuts: Floats  # the weight from a part to the rest of the community
    tally: Tally


@dispatch_on_graph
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
    sets, labels = group(communities, order), np.empty_like(communities)
    labels[sets.members] = singletons(len(labels))
    state = _Refinement(sets, labels, empty_totals(sets.n_sets), temperature * _GUMBEL, salt)
    largest = int(sets.sizes().max(initial=0))

    def make_parts() -> _Parts:
        return _Parts(empty_totals(largest), np.empty(largest), make_tally(largest))

    pieces = spans(sets.volume_offsets(level.graph))
    pool.map_spans(_refine, pieces, objective, level, state, scratch=make_parts)
    return compact(labels)


@helper
def _is_well_connected(objective: Objective, whole: Record, part: Record, cut: float) -> bool:
    apart = value_without(objective, whole, part, cut) + value_of(objective, part)
    return value_of(objective, whole) >= apart


@helper
def _choose_part(
    objective: Objective,
    whole: Record,
    parts: _Parts,
    n_seen: int,
    own: int,
    noise: Floats,
    first_draw: int,
) -> tuple[int, float]:
    """Return the part that a lone node joins, which may be its own, and the link to it."""
    totals, cuts, tally = parts
    target, best, to_target = own, -np.inf, 0.0
    for position in range(n_seen):
        part = uint64(tally.seen[position])
        link, tally.sums[part] = tally.sums[part], UNSEEN
        gain = merge_gain(objective, totals[part], totals[own], link)
        is_open = (gain > 0) & _is_well_connected(objective, whole, totals[part], cuts[part])
        drawn = pick(is_open, gain + noise[(first_draw + position) % _N_QUANTILES], -np.inf)
        target, to_target = pick(drawn > best, part, target), pick(drawn > best, link, to_target)
        best = max(best, drawn)
    return target, to_target


@kernel
def _refine(
    objective: Objective, level: Level, state: _Refinement, parts: _Parts, start: int, stop: int
) -> None:
    """Merge the lone nodes of a run of communities into well-connected parts."""
    (graph, nodes), (totals, cuts, tally) = level, parts
    (offsets, members), labels, wholes, noise, salt = state
    for community in range(start, stop):
        first, end = uint64(offsets[community]), uint64(offsets[community + 1])
        whole = wholes[community]
        for label in range(first, end):
            prefetch_labels(graph, labels, members, int64(label))
            prefetch(nodes, members[min(int64(label) + 6, len(members) - 1)])
            node, cut = members[label], 0.0
            for arc in arcs_of(graph, node):
                other = labels[graph.indices[arc]]
                cut += pick((first <= other) & (other < end), weight_of(graph, arc), 0.0)
            totals[label - first], cuts[label - first] = nodes[node], cut
            add_part(whole, nodes[node], cut / 2, 1)

        for label in range(first, end):
            prefetch_labels(graph, labels, members, int64(label))
            node, own = members[label], label - first
            is_alone = totals[own]["members"] == nodes[node]["members"]
            is_free = is_alone and not totals[own]["pinned"]
            if not (is_free and _is_well_connected(objective, whole, totals[own], cuts[own])):
                continue
            # Edges that leave the community count for the node's own part, which is not seen.
            n_seen, tally.sums[own] = 0, 0.0
            for arc in arcs_of(graph, node):
                other = uint64(labels[graph.indices[arc]])
                part = pick((first <= other) & (other < end), other, label) - first
                n_seen = add_to_tally(tally, n_seen, part, weight_of(graph, arc))
            tally.sums[own] = UNSEEN
            first_draw = int64(uniform(salt, node, 0) * _N_QUANTILES)
            target, link = _choose_part(objective, whole, parts, n_seen, own, noise, first_draw)
            if target != own:
                labels[node] = first + target
                add_part(totals[target], totals[own], link, 1)
                cuts[target] += cuts[own] - 2 * link
