"""Add levels between two nested partitions, so that no community has very many parts."""

import numpy as np

from ..graph import CSRGraph, Flags, Indices
from ..labels import find_parents, singletons
from ..runtime.threads import ThreadPool
from ..search.aggregation import community_graph
from ..totals import inside_links
from .candidates import choose_candidate, list_candidates, search_candidate
from .chance import is_like_chance
from .subgraphs import induce_subgraphs, replace_labels


def levels_between(
    graph: CSRGraph, coarse: Indices, fine: Indices, few_parts: int, seed: int, pool: ThreadPool
) -> list[Indices]:
    """Return levels that group the parts of each community which has more than a few.

    The graph has ranked weights. Their sums between parts are not ranked again, because that would
    turn chance differences among a few parts into groups.
    """

    def between(coarse: Indices, fine: Indices, is_open: Flags) -> list[Indices]:
        """Return the levels between two others, trying only the open nodes' communities."""
        parents = find_parents(coarse, fine)
        is_crowded = (np.bincount(parents) > few_parts) & (np.bincount(coarse, is_open) > 0)
        if not is_crowded.any():
            return []
        groups, is_grouped = _group_parts(
            community_graph(graph, fine, pool), parents, is_crowded, seed, pool
        )
        if not is_grouped.any():
            return []
        middle, is_open = groups.take(fine), is_grouped.take(fine)
        return [*between(coarse, middle, is_open), middle, *between(middle, fine, is_open)]

    return between(coarse, fine, np.ones(graph.n_nodes, np.bool_))


def _group_parts(
    parts: CSRGraph, parents: Indices, is_chosen: Flags, seed: int, pool: ThreadPool
) -> tuple[Indices, Flags]:
    """Return each part's group, and whether its parent's parts form groups. If not, it is alone."""
    labels, is_grouped = singletons(parts.n_nodes), np.zeros(parts.n_nodes, np.bool_)
    has_edges = np.bincount(parents, inside_links(parts, parents, pool)) > 0
    if not (is_chosen & has_edges).any():
        return labels, is_grouped
    members, siblings = induce_subgraphs(parts, parents, is_chosen & has_edges)
    best = choose_candidate(siblings, list_candidates(siblings, seed, pool))
    best = search_candidate(siblings, best, seed, pool)
    groups = best.partitions[0]
    n_groups = np.bincount(siblings.owners_of(groups))
    is_real = (n_groups > 1) & (2 * n_groups <= siblings.sizes)  # or it is hardly another level
    is_real &= ~is_like_chance(siblings, best, seed, pool)
    is_kept = is_real.take(siblings.owners)
    is_grouped[members] = is_kept
    return replace_labels(labels, members[is_kept], groups[is_kept]), is_grouped
