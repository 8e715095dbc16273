"""`find_communities` starts here. It takes the best candidate, unless chance does as well."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..graph import Counts, CSRGraph, Flags, Indices, make_graph
from ..labels import compact, count_labels, find_components
from ..limits.constraints import Limits
from .candidates import MIN_STABILITY, NEAR_TIE, Candidate, choose_candidate, search_original
from .random_copies import rewire
from .ranks import rank_weights
from .resources import Resources
from .subgraphs import Subgraphs, induce_subgraphs, replace_labels

TIER_RATIO = 10  # A component is weighed with those that are up to this many times as large.
_MIN_RATIO_TO_CHANCE = 1.4  # A random graph scores up to 1.2 times as high as its rewired copy.
_MAX_DEGREE_FOR_GIVEN_WEIGHTS = 200  # Among more edges, ranks tell the heavy ones apart well.
_HEAVIEST_QUANTILE = 0.99  # Weights are capped here, so that a few cannot decide everything.


@dataclass
class Trace:
    """It records what the search of some components saw on its way, for a report."""

    nodes: Indices
    subgraphs: Subgraphs  # with the weights that the candidates were found on
    candidates: list[Candidate] = field(default_factory=list)
    best: Candidate | None = None


def find_partition(
    graph: CSRGraph, resources: Resources, min_size: int = 1, traces: list[Trace] | None = None
) -> Indices:
    """Return connected communities, in which no node that has an edge is alone.

    If `traces` is given, it gets one for the largest components, and then one for any others.
    """
    labels = components = find_components(graph)
    sizes = np.bincount(components)
    tiers = _sort_into_tiers(sizes)
    has_edges, is_first = np.bincount(tiers, sizes > 1) > 0, np.arange(count_labels(tiers)) == 0
    # The first tier is searched by itself, so that the others cannot change its random numbers.
    for is_chosen in has_edges & is_first, has_edges & ~is_first:
        if is_chosen.any():
            nodes, subgraphs = induce_subgraphs(graph, tiers.take(components), is_chosen)
            trace = None
            if traces is not None:
                traces.append(trace := Trace(nodes, subgraphs))
            found = divide(subgraphs, resources, min_size=min_size, trace=trace)
            labels = replace_labels(labels, nodes, found)
    return labels


def divide(
    subgraphs: Subgraphs,
    resources: Resources,
    *,
    least_evidence: float = MIN_STABILITY,
    weighted_margin: float = NEAR_TIE,
    min_size: int = 1,
    trace: Trace | None = None,
) -> Indices:
    """Return the communities of each subgraph, or its components if it has none."""
    pool, components = resources.pool, find_components(subgraphs.graph)
    ranked = rank_weights(subgraphs, pool)
    best = _choose(ranked, resources, trace, weighted_margin)
    labels = search_original(ranked, best, resources)
    is_whole = is_random = is_like_chance(ranked, best, labels, least_evidence, resources)
    if count_labels(components) > subgraphs.count:
        # Any cloud of points can be cut fairly stably. So stability counts twice against clusters
        # that are apart already.
        apart = ranked.modularities(components, pool)
        is_whole = is_random | (best.scores * best.stabilities < apart)
    labels = subgraphs.overlay(labels, components, is_whole)
    if (is_retried := is_random & _may_need_given_weights(subgraphs)).any():
        nodes, retried = subgraphs.select(is_retried)
        labels = replace_labels(
            labels,
            nodes,
            _divide_by_given_weights(retried, resources, trace if is_retried.all() else None),
        )
    # Ranking drops weak edges, which may be all that a small community has to others.
    for weighted in ranked, subgraphs:
        labels = weighted.absorb_small(labels, Limits(min_size=max(min_size, 2)), pool)
    return labels


def _choose(
    subgraphs: Subgraphs,
    resources: Resources,
    trace: Trace | None,
    weighted_margin: float = NEAR_TIE,
) -> Candidate:
    if trace is None:
        return choose_candidate(subgraphs, resources, weighted_margin)
    trace.subgraphs, trace.candidates = subgraphs, []
    trace.best = choose_candidate(subgraphs, resources, weighted_margin, trace.candidates)
    return trace.best


def is_like_chance(
    subgraphs: Subgraphs,
    best: Candidate,
    labels: Indices,
    least_evidence: float,
    resources: Resources,
) -> Flags:
    """Return which subgraphs are neither stable, nor make up for that by a lead over chance.

    The lead is the share of the modularity that Leiden does not reach on a rewired copy.
    """
    seed, pool, _ = resources
    evidence = best.stabilities.copy()
    found = np.maximum(subgraphs.modularities(labels, pool), best.modularities)
    if (is_doubtful := (evidence < least_evidence) & (found > 0)).any():
        rewired = rewire(subgraphs.select(is_doubtful)[1], np.random.default_rng(seed))
        resolutions = np.maximum(best.resolutions[is_doubtful], 1)  # Less would not split it.
        by_chance = rewired.search_modularity(resolutions, None, seed, pool)
        evidence[is_doubtful] += 1 - rewired.modularities(by_chance, pool) / found[is_doubtful]
    return evidence < least_evidence


def _sort_into_tiers(sizes: Counts) -> Indices:
    """Return each component's tier. A tier holds components of like size, the largest first.

    Well separated clusters must be weighed together, or each would be cut up. But many tiny
    components would pull the choice for a large one towards no split. Isolated nodes come last.
    """
    tiers, is_left = np.zeros(len(sizes), np.uint32), sizes > 1
    tiers[~is_left] = len(sizes)
    while is_left.any():
        is_left &= sizes * TIER_RATIO < sizes[is_left].max()
        tiers += is_left
    return compact(tiers)


def _may_need_given_weights(subgraphs: Subgraphs) -> Flags:
    """Return which subgraphs have unequal weights and fairly low degrees."""
    weights, starts = subgraphs.graph.weights, subgraphs.graph.indptr[subgraphs.first_nodes]
    is_sparse = subgraphs.arc_counts <= _MAX_DEGREE_FOR_GIVEN_WEIGHTS * subgraphs.sizes
    if not (weights.size and is_sparse.any()):
        return np.zeros_like(is_sparse)
    return is_sparse & (np.minimum.reduceat(weights, starts) < np.maximum.reduceat(weights, starts))


def _divide_by_given_weights(
    subgraphs: Subgraphs, resources: Resources, trace: Trace | None
) -> Indices:
    """Divide subgraphs in which ranks show nothing. Ranks blur groups that only weights carry.

    Uneven weights make even a random graph stable, so the score must also beat a rewired copy's.
    """
    graph, components = subgraphs.rescaled().graph, find_components(subgraphs.graph)
    weights = np.minimum(graph.weights, np.quantile(graph.weights, _HEAVIEST_QUANTILE))
    given = subgraphs.with_graph(make_graph(graph.indptr, graph.indices, weights)).rescaled()
    retry = trace and replace(trace)
    best = _choose(given, resources, retry)
    if (is_real := best.stabilities >= MIN_STABILITY).any():
        rewired = rewire(given.select(is_real)[1], np.random.default_rng(resources.seed))
        by_chance = choose_candidate(rewired, resources).scores
        is_real[is_real] = best.scores[is_real] > _MIN_RATIO_TO_CHANCE * by_chance
    if not is_real.any():
        return components
    if trace and retry:
        trace.subgraphs, trace.candidates, trace.best = given, retry.candidates, best
    return subgraphs.overlay(components, search_original(given, best, resources), is_real)
