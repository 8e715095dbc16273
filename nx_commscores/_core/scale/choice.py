"""Divide subgraphs by the default's rule: each at the scale that it supports, or not at all."""

from typing import NamedTuple

import numpy as np

from ..graph import Flags, Indices
from ..labels import find_components
from ..limits.constraints import Limits
from ..runtime.threads import ThreadPool
from .candidates import Candidate, choose_candidate, list_candidates, search_candidate
from .chance import beats_rewired_copy, is_like_chance
from .ranks import rank_weights
from .stability import MIN_STABILITY
from .subgraphs import Subgraphs, replace_labels
from .tight_groups import divide_into_tight_groups

_MAX_DEGREE_FOR_GIVEN_WEIGHTS = 200  # Among more edges, ranks tell the heavy ones apart well.
_HEAVIEST_QUANTILE = 0.99  # Weights are capped here, so that a few cannot decide everything.


class Choice(NamedTuple):
    """Hold the candidates for one reading of the weights, and the best of them."""

    searched: Subgraphs  # with the weights as they were read
    candidates: list[Candidate]
    best: Candidate


class Division(NamedTuple):
    """Hold the communities of some subgraphs, and what was seen on the way to them."""

    labels: Indices
    runs: list[Indices]  # what the same steps give on each noisy copy
    choice: Choice
    is_random: Flags


def divide(
    subgraphs: Subgraphs,
    seed: int,
    pool: ThreadPool,
    *,
    start: Indices | None = None,
    least_evidence: float = MIN_STABILITY,
    weighted_margin: float | None = None,
) -> Division:
    """Return connected communities in which no node is alone, or else the components."""
    ranked = rank_weights(subgraphs, pool)
    candidates = list_candidates(ranked, seed, pool)
    best = choose_candidate(ranked, candidates, weighted_margin)
    choice = Choice(ranked, candidates, search_candidate(ranked, best, seed, pool, start))
    # A wide margin lets weighted modularity choose the parts, but not say whether there are any.
    judged = choose_candidate(ranked, candidates) if weighted_margin else choice.best
    is_random = is_like_chance(ranked, judged, seed, pool, least_evidence)
    components = find_components(subgraphs.graph)
    partitions = [subgraphs.overlay(one, components, is_random) for one in choice.best.partitions]
    # Ranks blur groups that only the weights carry.
    if is_random.any() and (is_retried := is_random & _may_need_given_weights(subgraphs)).any():
        nodes, retried = subgraphs.select(is_retried)
        begin = None if start is None else start[nodes]
        retry = _choose_by_given_weights(retried, len(partitions), begin, seed, pool)
        is_real = beats_rewired_copy(retry.searched, retry.best, seed, pool)
        is_random[is_retried], kept = ~is_real, is_real.take(retried.owners)
        pairs = zip(partitions, retry.best.partitions, strict=True)
        partitions = [replace_labels(old, nodes[kept], new[kept]) for old, new in pairs]
        choice = retry if is_retried.all() and is_real.all() else choice
    labels, *runs = divide_into_tight_groups(subgraphs.graph, ranked, partitions, seed, pool)
    labels = ranked.absorb_small(labels, Limits(min_size=2), pool)
    return Division(labels, runs, choice, is_random)


def _may_need_given_weights(subgraphs: Subgraphs) -> Flags:
    """Return which subgraphs have unequal weights and fairly low degrees."""
    is_sparse = subgraphs.arc_counts <= _MAX_DEGREE_FOR_GIVEN_WEIGHTS * subgraphs.sizes
    if not (subgraphs.graph.weights.size and is_sparse.any()):
        return np.zeros_like(is_sparse)
    return is_sparse & np.less(*map(subgraphs.extreme_weights, (np.minimum, np.maximum)))


def _choose_by_given_weights(
    subgraphs: Subgraphs, n_searches: int, start: Indices | None, seed: int, pool: ThreadPool
) -> Choice:
    cap = float(np.quantile(subgraphs.rescaled().graph.weights, _HEAVIEST_QUANTILE))
    given = subgraphs.rescaled(cap).rescaled()
    candidates = list_candidates(given, seed, pool, range(n_searches))
    best = choose_candidate(given, candidates)
    return Choice(given, candidates, search_candidate(given, best, seed, pool, start))
