"""Find the best partition by modularity times stability, among candidates of every scale.

A candidate is an objective: modularity at some resolution, or weighted modularity. It is searched
on several noisy copies of the graph. Each community that it finds there scores its share of the
graph's modularity, times how well the other copies have it too.
"""

from collections.abc import Sequence
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from ..graph import Flags, Floats, Indices
from ..labels import connected_parts, count_labels, find_components
from ..runtime.threads import ThreadPool
from .noisy_searches import CopyPartition, ModularityTask, NoisyCopies
from .resources import Resources
from .stability import community_stability
from .subgraphs import Subgraphs

# A larger graph is compared with one copy, and gets one final search and no weighted modularity,
# to bound the time and the memory. Its many communities even out the luck of a copy.
_MAX_ARCS_FOR_ALL_SEARCHES = 250_000
_FAR_BEHIND = 0.85  # It also skips a resolution after a score below this share of the best.
_MAX_ARCS_FOR_MORE_COPIES = 10_000  # Luck plays a large part in so small a graph.

_MIN_TOP_RESOLUTION = 8  # A dense graph needs some fine candidates too.
_LOWEST_RESOLUTION = 2.0**-12  # It ends the search if the components are never reached.
_MAX_VOLUME_SHARE = 0.55  # A community with more of the weight is stable too easily.
_MIN_SHARE_KEPT = 0.8  # The final search must keep this much of the candidate's modularity.
_ROUNDING = 1e-9  # Scores that differ by less are equal.

MIN_STABILITY = 0.6  # Random graphs stay below this stability, and most real ones are above it.
_FIRM = 0.9  # Noise alone never gives a candidate this stability.
_TIE_BELOW_ONE = 0.02  # A resolution below 1 must win by this share.
NEAR_TIE = 0.005  # A near tie goes to weighted modularity, which keeps tiny cliques apart.


class Candidate(NamedTuple):
    """It holds a candidate for each subgraph. The figures are means over the copies."""

    partitions: list[Indices]  # one from each copy
    resolutions: Floats
    is_weighted_modularity: Flags
    modularities: Floats
    stabilities: Floats  # of the communities, weighted by their shares of the modularity
    scores: Floats


def choose_candidate(
    subgraphs: Subgraphs,
    resources: Resources,
    weighted_margin: float = NEAR_TIE,
    seen: list[Candidate] | None = None,
) -> Candidate:
    """Return each subgraph's best candidate, or its components if none scores above 0.

    Weighted modularity wins unless its score falls short by more than the share `weighted_margin`.
    If `seen` is given, every candidate is added to it, with some coarser ones that cannot win.
    """
    copies = make_copies(subgraphs, resources.seed)
    best = choose_resolution(copies, _count_copies(subgraphs), resources, seen)
    if not is_small(subgraphs):
        return best
    search, n_copies = NoisyCopies.search_weighted_modularity, len(best.partitions)
    found = resources.run_tasks(
        search, copies, range(n_copies), work=n_copies * subgraphs.graph.n_arcs
    )
    weighted = _score(subgraphs, found, 1.0, is_weighted_modularity=True)
    if seen is not None:
        seen.append(weighted)
    wins = weighted.scores > (1 - weighted_margin) * best.scores + _ROUNDING
    # If it wins only by a wide margin's help, the higher score must show that there are parts.
    trails = weighted.scores < (1 - NEAR_TIE) * best.scores
    weighted = weighted._replace(
        modularities=np.where(trails, best.modularities, weighted.modularities),
        stabilities=np.where(trails, best.stabilities, weighted.stabilities),
    )
    return _combine(subgraphs, best, weighted, wins)


def make_copies(subgraphs: Subgraphs, seed: int) -> NoisyCopies:
    return NoisyCopies(subgraphs, seed, n_originals=0 if is_small(subgraphs) else 1)


def choose_resolution(
    copies: NoisyCopies, n_copies: int, resources: Resources, seen: list[Candidate] | None
) -> Candidate:
    """Return the best candidate of modularity, trying falling powers of two."""
    subgraphs, tries_all = copies.subgraphs, is_small(copies.subgraphs)
    components = find_components(subgraphs.graph)
    work, zeros = n_copies * subgraphs.graph.n_arcs, np.zeros(subgraphs.count)
    best = Candidate([components] * n_copies, zeros, zeros > 0, zeros, zeros, zeros)
    finer: Sequence[Indices | None] = [None] * n_copies
    resolution, highest, is_decided = _top_resolution(subgraphs), zeros, False
    while resolution >= _LOWEST_RESOLUTION:
        tasks = [ModularityTask(copy, resolution, labels) for copy, labels in enumerate(finer)]
        found = resources.run_tasks(NoisyCopies.search_modularity, copies, tasks, work=work)
        candidate = _score(subgraphs, found, resolution, is_weighted_modularity=False)
        # The discount on a giant community must not hand the choice to cuts that are only noise.
        is_firmer = (candidate.stabilities >= _FIRM) & (best.stabilities < MIN_STABILITY)
        in_full = candidate.stabilities * candidate.modularities
        candidate = candidate._replace(scores=np.where(is_firmer, in_full, candidate.scores))
        if seen is not None:
            seen.append(candidate)
        to_beat = highest * (1 + _TIE_BELOW_ONE * (resolution < 1))
        wins = candidate.scores > to_beat + _ROUNDING
        best, finer = (
            _combine(subgraphs, best, candidate, wins & (not is_decided)),
            candidate.partitions,
        )
        highest = np.maximum(highest, best.scores)
        # A score is at most the modularity, which only falls once it has begun to.
        is_decided |= bool(((candidate.modularities < highest) & (highest > 0)).all())
        is_worth_seeing = seen is not None and (candidate.modularities > highest / 2).any()
        is_coarsest = max(map(count_labels, candidate.partitions)) <= count_labels(components)
        if is_coarsest or (is_decided and not is_worth_seeing):
            break
        is_far_behind = not tries_all and (candidate.scores < _FAR_BEHIND * highest).all()
        resolution /= 4 if is_far_behind else 2
    return best


def search_original(subgraphs: Subgraphs, candidate: Candidate, resources: Resources) -> Indices:
    """Return the candidate's partition of the graph itself."""
    if not candidate.is_weighted_modularity.any():
        return _search_modularity(subgraphs, candidate, resources)
    weighted = subgraphs.search_weighted_modularity(resources.seed, resources.pool)
    if candidate.is_weighted_modularity.all():
        return weighted
    labels = _search_modularity(subgraphs, candidate, resources)
    return subgraphs.overlay(labels, weighted, candidate.is_weighted_modularity)


def _search_modularity(subgraphs: Subgraphs, candidate: Candidate, resources: Resources) -> Indices:
    """Return the best of Leiden's results, from each copy's partition and from single nodes."""
    starts = [*candidate.partitions, None] if is_small(subgraphs) else candidate.partitions[:1]
    shared = subgraphs, candidate.resolutions, resources.seed
    work = len(starts) * subgraphs.graph.n_arcs
    (labels, best), *others = resources.run_tasks(_search_and_score, shared, starts, work=work)
    for other, values in others:
        labels = subgraphs.overlay(labels, other, values > best + _ROUNDING)
        best = np.maximum(best, values)
    # At the edge of a scale, the graph itself may merge what all its copies kept apart.
    kept = subgraphs.modularities(labels, resources.pool) / _MIN_SHARE_KEPT
    if (has_collapsed := kept < candidate.modularities).any():
        on_copy = connected_parts(subgraphs.graph, candidate.partitions[0])
        labels = subgraphs.overlay(labels, on_copy, has_collapsed)
    return labels


def _search_and_score(
    shared: tuple[Subgraphs, Floats, int], start: Indices | None, pool: ThreadPool
) -> tuple[Indices, Floats]:
    subgraphs, resolutions, seed = shared
    labels = subgraphs.search_modularity(resolutions, start, seed, pool)
    return labels, subgraphs.modularities(labels, pool, resolutions)


def is_small(subgraphs: Subgraphs) -> bool:
    """Return whether the subgraphs are small enough to get all searches."""
    return bool(subgraphs.arc_counts.max() <= _MAX_ARCS_FOR_ALL_SEARCHES)


def _count_copies(subgraphs: Subgraphs) -> int:
    if subgraphs.graph.n_arcs <= _MAX_ARCS_FOR_MORE_COPIES:
        return 8
    return 4 if is_small(subgraphs) else 2


def _top_resolution(subgraphs: Subgraphs) -> float:
    """Return a power of two that would keep the triangles in a ring of them apart."""
    mean_degrees = subgraphs.arc_counts / subgraphs.sizes
    top = max((subgraphs.sizes / mean_degrees).max() / 8, _MIN_TOP_RESOLUTION)
    return 2.0 ** ceil(log2(top))


def _score(
    subgraphs: Subgraphs,
    found: Sequence[CopyPartition],
    resolution: float,
    *,
    is_weighted_modularity: bool,
) -> Candidate:
    """Return the candidate that these partitions of the copies amount to."""
    partitions, sums = [labels for labels, _ in found], np.zeros((3, subgraphs.count))
    for copy, (labels, shares) in enumerate(found):
        owners = subgraphs.owners_of(labels)
        stability = community_stability(labels, partitions[:copy] + partitions[copy + 1 :])
        volumes = np.bincount(labels, subgraphs.strengths) / subgraphs.volumes[owners]
        discount = (_MAX_VOLUME_SHARE / np.maximum(volumes, _MAX_VOLUME_SHARE)) ** 2
        for row, factors in enumerate([np.ones(len(shares)), stability, stability * discount]):
            # A community whose share is negative gains nothing by being unstable.
            sums[row] += np.bincount(owners, np.minimum(shares * factors, shares))
    modularities, stable_modularities, scores = sums / len(found)
    return Candidate(
        partitions,
        np.full(subgraphs.count, resolution),
        np.full(subgraphs.count, is_weighted_modularity),
        modularities,
        stable_modularities / np.maximum(modularities, _ROUNDING),
        scores,
    )


def _combine(subgraphs: Subgraphs, first: Candidate, second: Candidate, wins: Flags) -> Candidate:
    """Return the second candidate in the subgraphs where it wins, and the first in the others."""
    if not wins.any():
        return first
    pairs = zip(first.partitions, second.partitions, strict=True)
    figures = (np.where(wins, new, old) for old, new in zip(first[1:], second[1:], strict=True))
    return Candidate([subgraphs.overlay(old, new, wins) for old, new in pairs], *figures)
