"""Measure how far two families of sets agree, whose sets may overlap."""

from itertools import chain

import numpy as np

from ..graph import Floats
from ..labels import NodeSets
from .intersections import find_hubs, list_pairs


def compare_covers(found: NodeSets, truth: NodeSets, n_nodes: int) -> dict[str, float]:
    """Return the overlapping NMI, and the mean best F1 of the true sets that are not empty.

    The former is McDaid, Greene and Hurley's. As in NetworKit, disjoint sets never match.
    """
    from scipy.special import entr

    terms = entr(np.arange(n_nodes + 1) / max(n_nodes, 1))
    largest = max(float(_entropies(sets, terms).sum()) for sets in (found, truth))
    information, f1 = _add_up_best_matches(truth, found, terms)
    information += _add_up_best_matches(found, truth, terms)[0]
    are_both_empty_or_not = bool(len(found.members)) == bool(len(truth.members))
    n_true = int(np.count_nonzero(truth.sizes()))
    return {
        "onmi": min(information / 2 / largest, 1.0) if largest else float(are_both_empty_or_not),
        "f1": f1 / n_true if n_true else float(are_both_empty_or_not),
    }


def _entropies(sets: NodeSets, terms: Floats) -> Floats:
    """Return each set's entropy. `terms` has -p log p for each number of nodes."""
    return terms[sets.sizes()] + terms[::-1][sets.sizes()]


def _add_up_best_matches(one: NodeSets, other: NodeSets, terms: Floats) -> tuple[float, float]:
    """Return the sums, over `one`, of the best mutual information and the best F1 with `other`."""
    n, sizes, other_sizes = len(terms) - 1, one.sizes(), other.sizes()
    entropies, other_entropies = _entropies(one, terms), _entropies(other, terms)
    information, f1 = np.zeros((2, one.n_sets))
    for rows, columns, both in chain.from_iterable(list_pairs(one, other, find_hubs(other, n))):
        a, b = sizes.take(rows), other_sizes.take(columns)
        agreeing = terms.take(both) + terms.take(n - a - b + both)
        differing = terms.take(a - both) + terms.take(b - both)
        mutual = entropies.take(rows) + other_entropies.take(columns) - agreeing - differing
        mutual[agreeing < differing] = 0  # A set tells much about its complement, but is no match.
        np.maximum.at(information, rows, mutual)
        np.maximum.at(f1, rows, 2 * both / (a + b))
    return float(information.sum()), float(f1.sum())
