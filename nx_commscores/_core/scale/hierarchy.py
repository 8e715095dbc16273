"""Find nested partitions: the default one, parts of its communities, and groups in between."""

from collections.abc import Iterator

import numpy as np

from ..graph import CSRGraph, Indices, make_graph
from ..labels import (
    compact,
    connected_parts,
    count_labels,
    find_components,
    find_parents,
    rows_of,
    singletons,
)
from ..limits.constraints import Limits
from ..runtime.threads import ThreadPool
from .choice import divide
from .grouping import levels_between
from .nesting import align_by_depth
from .ranks import rank_weights
from .subgraphs import Subgraphs, induce_subgraphs, replace_labels
from .survey import TIER_RATIO, make_survey

# The caller wants large communities divided, so weaker evidence will do than for the whole graph.
_EVIDENCE_OF_PARTS = 0.4
_WEIGHTED_MARGIN = 0.5  # They also want small parts, so weighted modularity needs half the score.
_FEW_PARTS = 12  # A community with more parts gets a level in between, if they form groups.
_FEW_TOP_COMMUNITIES = 3  # Any more than this get a level above them, if they form groups.


def find_hierarchy(
    graph: CSRGraph, max_size: int, strict: bool, seed: int, pool: ThreadPool
) -> list[Indices]:
    """Return the levels, coarsest first."""
    default, components = make_survey(graph, seed, pool).labels, find_components(graph)
    if not graph.n_arcs:
        return [default]
    ranked = rank_weights(Subgraphs(graph, np.zeros_like(default)), pool).graph
    above = [
        *levels_between(ranked, components, default, _FEW_TOP_COMMUNITIES, seed, pool),
        default,
    ]
    # The components are a level only if they group the communities in more than one way.
    sizes, is_divided = np.bincount(components), np.bincount(find_parents(components, above[0])) > 1
    if np.count_nonzero(is_divided & (sizes * TIER_RATIO >= sizes.max())) > 1:
        above.insert(0, components)
    below = [default]
    for fine in _divisions(graph, default, max_size, strict, seed, pool):
        below += [*levels_between(ranked, below[-1], fine, _FEW_PARTS, seed, pool), fine]
    if strict:
        below = _rehome_lone_nodes(graph, below, max_size, pool)
    levels = align_by_depth(above) + align_by_depth(below)[1:]
    return levels[1:] if len(levels) > 1 and count_labels(levels[0]) == 1 else levels


def _divisions(
    graph: CSRGraph, labels: Indices, max_size: int, strict: bool, seed: int, pool: ThreadPool
) -> Iterator[Indices]:
    """Yield levels that each divide the communities which are still too large.

    If they must be divided, even doubtful parts are better than cuts to size.
    """
    is_final = np.zeros(graph.n_nodes, np.bool_)  # the nodes of communities that have no parts
    while (is_large := np.bincount(labels, ~is_final) > max_size).any():
        nodes, large = induce_subgraphs(graph, labels, is_large)
        evidence = 0 if strict else _EVIDENCE_OF_PARTS
        parts = divide(
            large, seed, pool, least_evidence=evidence, weighted_margin=_WEIGHTED_MARGIN
        ).labels
        is_whole = np.bincount(large.owners_of(parts)) == 1
        if not strict:
            is_final[nodes] = is_whole.take(large.owners)
            if is_whole.all():
                return
        elif is_whole.any():
            members, wholes = large.select(is_whole)
            pieces = _cut_to_size(wholes, graph.degrees()[nodes[members]], max_size, seed, pool)
            parts = replace_labels(parts, members, pieces)
        labels = replace_labels(labels, nodes, parts)
        yield labels


def _cut_to_size(
    subgraphs: Subgraphs, degrees: Indices, max_size: int, seed: int, pool: ThreadPool
) -> Indices:
    """Cut communities that have no parts. At resolution 0, the pieces grow as large as they may.

    An edge counts more if its ends have low degrees in the whole graph. So a hub keeps the leaves
    that have nowhere else to go.
    """
    graph, limits = rank_weights(subgraphs, pool).graph, Limits(min_size=2, max_size=max_size)
    needs = 1 / degrees.take(rows_of(graph.indptr)) + 1 / degrees.take(graph.indices)
    weights = needs * graph.weights_at(np.arange(graph.n_arcs))
    by_need = subgraphs.with_graph(make_graph(graph.indptr, graph.indices, weights))
    pieces = by_need.search_modularity(0.0, None, seed, pool, limits)
    return subgraphs.absorb_small(pieces, limits, pool)


def _rehome_lone_nodes(
    graph: CSRGraph, levels: list[Indices], max_size: int, pool: ThreadPool
) -> list[Indices]:
    """Move each node that was cut off into a neighbour's community with room, at every level.

    It stays within its community of the first level, which must not change.
    """
    first, last = levels[0], levels[-1]
    is_alone = (np.bincount(last).take(last) == 1) & (np.bincount(first).take(first) > 1)
    if not is_alone.any():
        return levels
    nodes, homes = induce_subgraphs(graph, first, np.bincount(first, is_alone) > 0)
    joined = homes.absorb_small(compact(last[nodes]), Limits(min_size=2, max_size=max_size), pool)
    # The members of a community all follow one of them, which was not alone if there is any such.
    leaders = np.empty(count_labels(joined), np.uint32)
    leaders[joined] = nodes
    leaders[joined[~is_alone[nodes]]] = nodes[~is_alone[nodes]]
    followed = singletons(graph.n_nodes)
    followed[nodes] = leaders.take(joined)
    # A node that leaves may have held its old community together.
    return [connected_parts(graph, labels.take(followed)) for labels in levels]
