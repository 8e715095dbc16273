"""Tell whether a partition is any better than one of a random graph."""

import numpy as np

from ..graph import Flags
from ..runtime.threads import ThreadPool
from .candidates import ROUNDING, Candidate, list_candidates
from .random_copies import rewire, rewire_sample
from .stability import MIN_STABILITY
from .subgraphs import Subgraphs

_MIN_RATIO_TO_CHANCE = 1.4  # A random graph scores up to 1.2 times as high as its rewired copy.


def is_like_chance(
    subgraphs: Subgraphs,
    best: Candidate,
    seed: int,
    pool: ThreadPool,
    least_evidence: float = MIN_STABILITY,
) -> Flags:
    """Return which subgraphs are neither stable, nor make up for that by a lead over chance.

    The lead is the share of the modularity that Leiden does not reach on a rewired copy.
    """
    evidence = best.stabilities.copy()
    found = np.maximum(subgraphs.modularities(best.partitions[0], pool), best.modularities)
    if (is_doubtful := (evidence < least_evidence) & (found > ROUNDING)).any():
        _, doubtful = subgraphs.select(is_doubtful)
        rewired = rewire_sample(doubtful, np.random.default_rng(seed))
        # A sample has fewer communities of the same size. Below 1, it would not be split at all.
        resolutions = best.plain_resolutions[is_doubtful] * rewired.sizes / doubtful.sizes
        resolutions = resolutions.clip(min=1)
        by_chance = rewired.search_modularity(resolutions, None, seed, pool)
        evidence[is_doubtful] += 1 - rewired.modularities(by_chance, pool) / found[is_doubtful]
    return (evidence < least_evidence) | (found <= ROUNDING)


def beats_rewired_copy(subgraphs: Subgraphs, best: Candidate, seed: int, pool: ThreadPool) -> Flags:
    """Return which subgraphs are stable, and score far higher than a rewired copy does.

    This stricter test is for weights as given. Uneven ones make even a random graph stable.
    """
    if (is_real := best.stabilities >= MIN_STABILITY).any():
        rewired = rewire(subgraphs.select(is_real)[1], np.random.default_rng(seed))
        others = list_candidates(rewired, seed, pool)
        by_chance = np.max([other.stable_modularities for other in others], axis=0)
        is_real[is_real] = best.stable_modularities[is_real] > _MIN_RATIO_TO_CHANCE * by_chance
    return is_real & (best.modularities > ROUNDING)
