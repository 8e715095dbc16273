"""List a candidate for each scale, and choose the best by modularity and stability.

A candidate is an objective: modularity at some resolution, or weighted modularity. It is searched
on the graph and on noisy copies. Each community that it finds scores its share of the graph's
modularity, times a power of how well the other searches have it too.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import chain
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from ..graph import Floats, Indices
from ..labels import NO_LABEL, connected_parts, count_labels, find_components
from ..runtime.threads import ThreadPool
from ..sets.agreement import common_refinement
from .noisy_searches import CopyPartition, NoisyCopies
from .random_copies import share_out_copies
from .stability import community_stability, stability_powers
from .subgraphs import Subgraphs, replace_labels

_SMALL_ARCS, _MIDDLING_ARCS, _LARGE_ARCS = 10_000, 100_000, 250_000
_MIN_TOP_RESOLUTION = 8  # A dense graph needs some fine candidates too.
_MAX_TOP_RESOLUTION = 64  # Weighted modularity finds any smaller communities in one search.
ROUNDING = 1e-9  # A modularity below this is 0.
_NEAR_TIE = 0.06  # A score within this share of the best is as good.

WEIGHTED = np.inf  # the resolution that stands for weighted modularity


class Candidate(NamedTuple):
    """Hold a candidate for each subgraph. The figures are means over the searches."""

    partitions: list[Indices]  # of the graph itself, and then of each noisy copy
    resolutions: Floats  # 0 for the connected components
    modularities: Floats
    stabilities: Floats  # of the communities, weighted by their shares of the modularity
    scores: Floats

    @property
    def stable_modularities(self) -> Floats:
        return self.modularities * self.stabilities

    @property
    def plain_resolutions(self) -> Floats:
        """Return the resolutions, with 1 in the place of weighted modularity."""
        return np.where(self.resolutions == WEIGHTED, 1, self.resolutions)


def list_candidates(
    subgraphs: Subgraphs,
    seed: int,
    pool: ThreadPool,
    numbers: range | None = None,
    max_resolution: float = _MAX_TOP_RESOLUTION,
) -> list[Candidate]:
    """Return weighted modularity, then modularity at falling powers of two, then the components.

    `numbers` are those of the copies to search, where 0 is the graph itself.
    """
    n_arcs, components = subgraphs.graph.n_arcs, find_components(subgraphs.graph)
    numbers = numbers or range(_count_searches(subgraphs))
    n_searches = len(numbers)
    # An integer would need other compiled code.
    top = float(min(_top_resolution(subgraphs), max_resolution))
    copies = NoisyCopies(subgraphs, seed, top, count_labels(components))
    tasks, work = share_out_copies(numbers, n_arcs), n_searches * n_arcs
    results = [*chain(*pool.run_tasks(NoisyCopies.search, copies, tasks, work=work, unit="search"))]
    found = {WEIGHTED: [result.weighted for result in results]}
    for step in range(max(len(result.by_resolution) for result in results)):
        # A copy that ended early would hardly have changed any more.
        found[top / 2**step] = [steps[min(step, len(steps) - 1)] for steps, _ in results]
    powers = stability_powers(subgraphs, n_searches)
    candidates = pool.map(lambda _, key: _score(subgraphs, key, found[key], powers), list(found))
    apart, ones = subgraphs.modularities(components, pool), np.ones(subgraphs.count)
    return [*candidates, Candidate([components] * n_searches, 0 * ones, apart, ones, apart)]


def choose_candidate(
    subgraphs: Subgraphs, candidates: Sequence[Candidate], weighted_margin: float | None = None
) -> Candidate:
    """Return each subgraph's best candidate, or its components if none scores above 0.

    Coarse partitions are stable too easily, so a near tie goes to a finer candidate if that has
    the higher modularity. Weighted modularity keeps small groups apart, so it wins if its score is
    within a margin of the best. By default that is a near tie, but no more than the best is unsure.
    """
    table = np.array([candidate[1:] for candidate in candidates])  # by candidate, figure, subgraph
    _, modularities, stabilities, scores = table.round(9).transpose(1, 0, 2)
    columns = np.arange(subgraphs.count)
    top, highest = scores.argmax(axis=0), scores.max(axis=0)
    is_near = (np.c_[: len(table)] <= top) & (scores >= (1 - _NEAR_TIE) * highest)
    chosen = np.where(is_near, modularities, -np.inf).argmax(axis=0)
    margins = weighted_margin or np.minimum(_NEAR_TIE, 1 - stabilities[top, columns])
    chosen[scores[0] >= (1 - margins) * highest] = 0
    chosen[highest <= 0] = len(table) - 1
    first, *others = np.unique(chosen).tolist()
    partitions = candidates[first].partitions
    for other in others:
        pairs = zip(partitions, candidates[other].partitions, strict=True)
        partitions = [subgraphs.overlay(old, new, chosen == other) for old, new in pairs]
    return Candidate(partitions, *table[chosen, :, columns].T)


def search_candidate(
    subgraphs: Subgraphs,
    candidate: Candidate,
    seed: int,
    pool: ThreadPool,
    start: Indices | None = None,
) -> Candidate:
    """Return the candidate with a more thorough search of the graph itself.

    Leiden begins with the groups that all the searches kept together, which does as well as a run
    from each of their partitions. The nodes that have a label in `start` begin there instead.
    """
    (labels, *runs), is_weighted = candidate.partitions, candidate.resolutions == WEIGHTED

    def begin_with(usual: Indices) -> Indices:
        if start is None:
            return usual
        is_known = start != NO_LABEL
        return connected_parts(subgraphs.graph, replace_labels(usual, is_known, start[is_known]))

    if (is_plain := ~is_weighted & (candidate.resolutions > 0)).any():
        begin = begin_with(reduce(_intersect, candidate.partitions))
        found = subgraphs.search_modularity(candidate.plain_resolutions, begin, seed, pool)
        labels = subgraphs.overlay(labels, found, is_plain)
    if start is not None and is_weighted.any():
        found = subgraphs.search_weighted_modularity(begin_with(labels), seed, pool)
        labels = subgraphs.overlay(labels, found, is_weighted)
    return candidate._replace(partitions=[labels, *runs])


def _intersect(one: Indices, other: Indices) -> Indices:
    return common_refinement(one, other)[0]


def _count_searches(subgraphs: Subgraphs) -> int:
    """Luck plays a large part in a small graph. The many communities of a large one even it out.

    They do so sooner where degrees are uneven, as stability then gets no high power.
    """
    if subgraphs.graph.n_arcs <= _SMALL_ARCS:
        return 8
    gains_power = (stability_powers(subgraphs, 4) > stability_powers(subgraphs, 2)).any()
    most_arcs = _LARGE_ARCS if gains_power else _MIDDLING_ARCS
    return 4 if subgraphs.arc_counts.max() <= most_arcs else 2


def _top_resolution(subgraphs: Subgraphs) -> float:
    """Return a power of two that would keep the triangles in a ring of them apart."""
    mean_degrees = subgraphs.arc_counts / subgraphs.sizes
    top = max((subgraphs.sizes / mean_degrees).max() / 8, _MIN_TOP_RESOLUTION)
    return 2.0 ** ceil(log2(top))


def _score(
    subgraphs: Subgraphs, resolution: float, found: Sequence[CopyPartition], powers: Floats
) -> Candidate:
    """Return the candidate that these partitions amount to."""
    partitions, sums = [labels for labels, _ in found], np.zeros((4, subgraphs.count))
    for copy, (labels, shares) in enumerate(found):
        owners, gains = subgraphs.owners_of(labels), np.maximum(shares, 0)
        stability = community_stability(labels, partitions[:copy] + partitions[copy + 1 :])
        terms = shares, gains, gains * stability, gains * stability ** powers.take(owners)
        sums += [np.bincount(owners, term) for term in terms]
    modularities = sums[0] / len(found)
    stabilities, factors = sums[2:] / np.maximum(sums[1], ROUNDING)
    resolutions = np.full(subgraphs.count, resolution)
    return Candidate(partitions, resolutions, modularities, stabilities, modularities * factors)
