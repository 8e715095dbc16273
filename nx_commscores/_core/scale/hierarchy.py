"""Nested partitions: the default one, parts of its communities, and groups in between."""

from collections.abc import Iterator

import numpy as np

from ..graph import Graph, Indices
from ..labels import count_labels, find_components
from ..limits.wishes import Limits
from .choice import TIER_RATIO, divide, find_partition
from .grouping import levels_between
from .nesting import align_by_depth, find_parents
from .ranks import rank_weights
from .resources import Resources
from .subgraphs import Subgraphs, induce_subgraphs, replace_labels

# The caller wants large communities divided, so weaker evidence will do than for the whole graph.
_EVIDENCE_OF_PARTS = 0.4
_DENSE_ALLOWANCE = 0.5  # They also want small parts, so weighted modularity needs half the score.
_FEW_PARTS = 12  # A community with more parts gets a level in between, if they form groups.
_FEW_TOP_COMMUNITIES = 3


def find_hierarchy(
    graph: Graph, max_size: int, strict: bool, resources: Resources
) -> list[Indices]:
    """Return the levels, coarsest first."""
    default, components = find_partition(graph, resources), find_components(graph)
    if not graph.n_arcs:
        return [default]
    ranked = rank_weights(Subgraphs(graph, np.zeros_like(default)), resources.team).graph
    above = [*levels_between(ranked, components, default, _FEW_TOP_COMMUNITIES, resources), default]
    # The components are a level only if they group the communities in more than one way.
    sizes, is_divided = np.bincount(components), np.bincount(find_parents(components, above[0])) > 1
    if np.count_nonzero(is_divided & (sizes * TIER_RATIO >= sizes.max())) > 1:
        above.insert(0, components)
    below = [default]
    for fine in _divisions(graph, default, max_size, strict, resources):
        below += [*levels_between(ranked, below[-1], fine, _FEW_PARTS, resources), fine]
    levels = align_by_depth(above) + align_by_depth(below)[1:]
    return levels[1:] if len(levels) > 1 and count_labels(levels[0]) == 1 else levels


def _divisions(
    graph: Graph, labels: Indices, max_size: int, strict: bool, resources: Resources
) -> Iterator[Indices]:
    """Yield levels that each divide the communities which are still too large.

    If they must be divided, even doubtful parts are better than cuts to size.
    """
    is_final = np.zeros(graph.n_nodes, np.bool_)  # the nodes of communities that have no parts
    while (is_large := np.bincount(labels, ~is_final) > max_size).any():
        nodes, large = induce_subgraphs(graph, labels, is_large)
        evidence = 0 if strict else _EVIDENCE_OF_PARTS
        parts = divide(large, resources, least_evidence=evidence, dense_allowance=_DENSE_ALLOWANCE)
        is_whole = np.bincount(large.owners_of(parts)) == 1
        if not strict:
            is_final[nodes] = is_whole.take(large.owners)
            if is_whole.all():
                return
        elif is_whole.any():
            members, wholes = large.select(is_whole)
            parts = replace_labels(parts, members, _cut_to_size(wholes, max_size, resources))
        labels = replace_labels(labels, nodes, parts)
        yield labels


def _cut_to_size(subgraphs: Subgraphs, max_size: int, resources: Resources) -> Indices:
    """Cut communities that have no parts. At resolution 0, the pieces grow as large as they may."""
    seed, team, _ = resources
    limits = Limits(min_size=2, max_size=max_size)
    pieces = rank_weights(subgraphs, team).search_modularity(0.0, None, seed, team, limits)
    return subgraphs.absorb_small(pieces, limits, team)
