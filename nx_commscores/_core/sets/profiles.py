"""Find the values of the nodes' attributes that set a community apart, beyond chance.

One exact test serves all kinds of attribute. A category is a tag that some nodes hold, and a number
becomes a few tags such as "in the top quarter". The test asks how likely a random group of the
community's size would be to have so many holders of a tag.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..graph import Counts, Flags, Floats, Indices
from ..labels import count_labels

_FALSE_MARKS = 0.01  # the chance of any mark in a whole report, if no attribute means anything
# In a large graph, even a slight difference is beyond chance. A mark must also be worth telling.
_MIN_SHARE, _MIN_ODDS_RATIO = 0.1, 1.5
_TAILS = 0.5, 0.25, 0.1  # the shares of the nodes that count as high, or as low, in turn


class Tags(NamedTuple):
    """Hold an attribute of which a node has any number of values. A category is just one."""

    holders: Counts  # a node for each of its values
    codes: Counts  # the place of that value in `values`
    values: list[Any]
    is_known: Flags  # by node


Attribute = Tags | Floats  # Numbers are NaN where they are missing.


class Mark(NamedTuple):
    """Describe a value that sets a community apart. For a number, the two figures are means."""

    community: int
    attribute: Hashable
    value: Any  # "high" or "low" for a number
    share: float
    overall: float
    lift: float  # their ratio, or NaN for a number that can be negative
    is_mean: bool
    strength: float  # by how much the tag's share exceeds that among all nodes


class _Excesses(NamedTuple):
    communities: Counts
    codes: Counts
    shares: Floats
    overall: Floats


def find_marks(attributes: Sequence[tuple[Hashable, Attribute]], labels: Indices) -> list[Mark]:
    """Return the marks by community, and the strongest of each first."""
    marks: list[Mark] = []
    for name, values in attributes:
        risk = _FALSE_MARKS / len(attributes)
        if isinstance(values, Tags):
            marks += _mark_tags(name, values, labels, risk)
        elif (codes := _read_as_codes(values)) is None:
            marks += _mark_numbers(name, values, labels, risk)
        else:  # The reading that sets the communities apart more is the likelier one.
            as_numbers = list(_mark_numbers(name, values, labels, risk / 2))
            as_codes = list(_mark_tags(name, codes, labels, risk / 2))
            marks += max(as_numbers, as_codes, key=lambda found: _total_strength(found, labels))
    return sorted(marks, key=lambda mark: (mark.community, -mark.strength))


def _read_as_codes(numbers: Floats) -> Tags | None:
    """Return the categories that the numbers may stand for, if they count from 0 or from 1."""
    is_known = ~np.isnan(numbers)
    known = numbers[is_known]
    if (
        not len(known)
        or known.min() not in (0, 1)
        or known.max() >= len(known)
        or (known % 1).any()
    ):
        return None
    codes = known.astype(np.int64)
    is_used = np.bincount(codes)[1:] > 0
    if len(is_used) < 2 or is_used.mean() < 0.9:  # The mean of 0 and 1 is a share already.
        return None
    return Tags(np.flatnonzero(is_known), codes, list(range(len(is_used) + 1)), is_known)


def _total_strength(marks: list[Mark], labels: Indices) -> float:
    """Return the sum over the nodes of the strength of their community's strongest mark."""
    strongest = np.zeros(count_labels(labels))
    for mark in marks:
        strongest[mark.community] = max(strongest[mark.community], mark.strength)
    return float(strongest.take(labels).sum())


def _mark_tags(name: Hashable, tags: Tags, labels: Indices, risk: float) -> Iterator[Mark]:
    keys = labels.take(tags.holders).astype(np.int64) * len(tags.values) + tags.codes
    keys, counts = np.unique(keys, return_counts=True)
    sizes = np.bincount(labels[tags.is_known], minlength=count_labels(labels))
    pairs = np.divmod(keys, max(len(tags.values), 1))
    found = _test(*pairs, counts, sizes, np.bincount(tags.codes), risk)
    for community, code, share, overall in zip(*(column.tolist() for column in found), strict=True):
        value, lift = tags.values[code], share / overall
        yield Mark(community, name, value, share, overall, lift, False, share - overall)


def _mark_numbers(name: Hashable, numbers: Floats, labels: Indices, risk: float) -> Iterator[Mark]:
    n_labels, is_known = count_labels(labels), ~np.isnan(numbers)
    numbers, labels = numbers[is_known], labels[is_known]
    if not len(numbers) or _are_ids(ordered := np.sort(numbers)):
        return
    sizes = np.bincount(labels, minlength=n_labels)
    # Values that tie with a cut lie outside its tail, so that a rare 1 among zeros has a tail too.
    cuts = [int(tail * len(numbers)) for tail in _TAILS]
    tails = [numbers > ordered[-cut - 1] for cut in cuts] + [numbers < ordered[cut] for cut in cuts]
    tails += [numbers > ordered[0], numbers < ordered[-1]]
    is_high = np.array([True] * len(cuts) + [False] * len(cuts) + [True, False])
    counts = np.array([np.bincount(labels[tail], minlength=n_labels) for tail in tails])
    codes, communities = np.nonzero(counts)
    found = _test(communities, codes, counts[codes, communities], sizes, counts.sum(axis=1), risk)
    means, overall = (
        np.bincount(labels, numbers, n_labels) / np.maximum(sizes, 1),
        float(numbers.mean()),
    )
    strengths = np.zeros(n_labels)
    agrees = is_high.take(found.codes) == (means.take(found.communities) > overall)
    np.maximum.at(strengths, found.communities[agrees], (found.shares - found.overall)[agrees])
    for community in np.flatnonzero(strengths).tolist():
        mean, strength = float(means[community]), float(strengths[community])
        side = "high" if mean > overall else "low"
        lift = mean / overall if ordered[0] >= 0 else np.nan
        yield Mark(community, name, side, mean, overall, lift, True, strength)


def _are_ids(ordered: Floats) -> bool:
    """Return whether they are whole numbers that lie too close for none to repeat by chance."""
    gaps = np.diff(ordered)
    if not len(gaps) or not gaps.all() or (ordered % 1).any() or gaps.max() > 2**53:
        return False
    # Among n draws that lie g steps apart, about n / 2g pairs would be equal.
    steps = float(np.median(gaps)) / int(np.gcd.reduce(gaps.astype(np.int64)))
    return len(ordered) / (2 * steps) > 5


def _test(
    communities: Counts, codes: Counts, counts: Counts, sizes: Counts, totals: Counts, risk: float
) -> _Excesses:
    """Keep the pairs of community and tag whose count of holders is notably above chance.

    `sizes` and `totals` count the nodes by community and by tag. The risk of any false mark is
    shared out among all the pairs that could be one, as Bonferroni does.
    """
    n_nodes = max(int(sizes.sum()), 1)
    n_tests = max(int((sizes > 1).sum()) * int((totals > 1).sum()), 1)
    shares, overall = counts / sizes.take(communities), totals.take(codes) / n_nodes
    is_notable = (counts > 1) & (shares >= _MIN_SHARE) & (shares > overall)
    is_notable &= shares * (1 - overall) >= _MIN_ODDS_RATIO * overall * (1 - shares)
    kept = np.flatnonzero(is_notable)
    chances = _log_tail(counts[kept], sizes[communities[kept]], totals[codes[kept]], n_nodes)
    kept = kept[chances < np.log(risk / n_tests)]
    return _Excesses(communities[kept], codes[kept], shares[kept], overall[kept])


def _log_tail(count: Counts, size: Counts, total: Counts, n_nodes: int) -> Floats:
    """Return a close upper bound on the log of the hypergeometric chance of `count` or more.

    Above the mean, each term of the tail falls by more than the one before. So a geometric series
    bounds their sum, and takes far less time than SciPy's exact one.
    """
    from scipy.special import gammaln

    def log_choose(n: Any, k: Counts) -> Floats:
        return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

    others = n_nodes - total
    first = log_choose(total, count) + log_choose(others, size - count) - log_choose(n_nodes, size)
    ratio = (total - count) / (count + 1) * (size - count) / (others - size + count + 1)
    return first - np.log1p(-ratio)
