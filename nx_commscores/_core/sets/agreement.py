"""Measure how far two partitions agree."""

import numpy as np

from ..graph import Counts, Floats, Indices
from ..labels import count_labels, group, offsets_from, rows_of


def common_refinement(one: Indices, other: Indices) -> tuple[Indices, Indices]:
    """Number the pairs of labels that occur. Return each node's, and a node for each pair."""
    order = group(one, group(other).members).members  # two counting sorts
    is_first = np.ones(len(order), np.bool_)
    is_first[1:] = (np.diff(one.take(order)) != 0) | (np.diff(other.take(order)) != 0)
    labels = np.empty(len(order), np.uint32)
    labels[order] = np.cumsum(is_first) - 1
    return labels, order[is_first]


def compare(found: Indices, truth: Indices, weights: Floats) -> dict[str, float]:
    """Return the measures of agreement. A pair of nodes counts with the product of its weights."""
    if len(found) == 0:
        return {"nmi": 1.0, "ari": 1.0, "rand": 1.0, "vi": 0.0, "purity": 1.0}
    weights = weights / weights.max() if weights.any() else np.ones(len(weights))
    cells, examples = common_refinement(found, truth)

    h_found, h_truth, h_both = (_entropy(labels, weights) for labels in (found, truth, cells))
    mutual = max(h_found + h_truth - h_both, 0.0)

    everyone = np.zeros(len(found), np.uint32)
    in_found, in_truth, in_both, pairs = (
        _pairs_together(labels, weights) for labels in (found, truth, cells, everyone)
    )
    disagreeing = in_found + in_truth - 2 * in_both
    by_chance = in_found * (pairs - in_truth) + in_truth * (pairs - in_found)

    largest = np.zeros(count_labels(found))
    np.maximum.at(largest, found[examples], np.bincount(cells, weights))
    return {
        "nmi": min(2 * mutual / (h_found + h_truth), 1.0) if h_found + h_truth else 1.0,
        "ari": 1 - disagreeing * pairs / by_chance if by_chance > 0 else 1.0,
        "rand": 1 - disagreeing / pairs if pairs else 1.0,
        "vi": max(2 * h_both - h_found - h_truth, 0.0),
        "purity": min(float(largest.sum() / weights.sum()), 1.0),
    }


def _entropy(labels: Indices | Counts, weights: Floats) -> float:
    totals = np.bincount(labels, weights)
    totals = np.sort(totals[totals > 0])  # equal partitions then agree to the last digit
    shares = totals / totals.sum()
    return float(-(shares * np.log(shares)).sum())


def _pairs_together(labels: Indices | Counts, weights: Floats) -> float:
    pairs = np.bincount(labels, weights) ** 2 - np.bincount(labels, weights**2)
    return float(np.sort(pairs[pairs > 0]).sum() / 2)


def adjusted_mutual_information(one: Indices, other: Indices) -> float:
    """Return the AMI of Vinh, Epps and Bailey: 0 for chance, and 1 for equal partitions."""
    cells, examples = common_refinement(one, other)
    sizes = [np.bincount(labels) for labels in (one, other)]
    if len(examples) == np.count_nonzero(sizes[0]) == np.count_nonzero(sizes[1]):
        return 1.0
    h_one, h_other, h_both = (_entropy(labels, np.ones(len(one))) for labels in (one, other, cells))
    expected = _expected_mutual_information(*sizes)
    return (h_one + h_other - h_both - expected) / ((h_one + h_other) / 2 - expected)


def _expected_mutual_information(one: Counts, other: Counts) -> float:
    """Return what chance gives. It sums over distinct sizes, of which there are under sqrt(2N)."""
    from scipy.special import gammaln

    n, total = int(one.sum()), 0.0
    log_factorial = gammaln(np.arange(n + 1) + 1)
    sizes, repeats = np.unique(other[other > 0], return_counts=True)
    for a, n_alike in zip(*np.unique(one[one > 0], return_counts=True), strict=True):
        # The overlap of two communities is hypergeometric, and never strays this far from its mean.
        means = a * sizes / n
        reach = 10 * np.sqrt(means) + 30
        lowest = np.maximum(np.maximum(a + sizes - n, 1), means - reach).astype(np.int64)
        highest = np.minimum(np.minimum(a, sizes), means + reach).astype(np.int64)
        starts = offsets_from(highest - lowest + 1)
        rows = rows_of(starts)
        b, shared = sizes[rows], lowest[rows] + np.arange(starts[-1]) - starts[rows]
        ways = sum(log_factorial[count] for count in (a, n - a, b, n - b))
        cells = (n, shared, a - shared, b - shared, n - a - b + shared)
        chances = np.exp(ways - sum(log_factorial[count] for count in cells))
        total += n_alike * (repeats[rows] * chances * shared * np.log(shared / means[rows])).sum()
    return float(total / n)
