"""Measure how far two families of sets agree, whose sets may overlap."""

from typing import Any

import numpy as np

from ..graph import Floats
from ..labels import NodeSets


def shared_members(one: NodeSets, other: NodeSets, n_nodes: int) -> Any:
    """Return a COO matrix with the number of nodes that each two sets share, if there are any."""
    from scipy.sparse import csr_array

    rows, columns = (
        csr_array((np.ones(len(sets.members)), sets.members, sets.offsets), (sets.n_sets, n_nodes))
        for sets in (one, other)
    )
    return (rows @ columns.T).tocoo()


def compare_covers(found: NodeSets, truth: NodeSets, n_nodes: int) -> dict[str, float]:
    """Return the overlapping NMI, and the mean best F1 of the true sets that are not empty."""
    shared = shared_members(found, truth, n_nodes)
    f1 = 2 * shared.data / (found.sizes()[shared.row] + truth.sizes()[shared.col])
    n_true = int(np.count_nonzero(truth.sizes()))
    return {
        "onmi": _overlapping_nmi(found, truth, shared, n_nodes),
        "f1": _add_up_best(shared.col, f1) / n_true if n_true else float(not len(found.members)),
    }


def _overlapping_nmi(found: NodeSets, truth: NodeSets, shared: Any, n: int) -> float:
    """Return McDaid, Greene and Hurley's measure. As in NetworKit, disjoint sets never match."""
    from scipy.special import entr

    entropies = [entr(sets.sizes() / n) + entr(1 - sets.sizes() / n) for sets in (found, truth)]
    if not (largest := max(float(one.sum()) for one in entropies)):
        return float(bool(len(found.members)) == bool(len(truth.members)))
    both = shared.data
    only_found, only_true = found.sizes()[shared.row] - both, truth.sizes()[shared.col] - both
    agreeing = entr(both / n) + entr((n - both - only_found - only_true) / n)
    differing = entr(only_found / n) + entr(only_true / n)
    mutual = entropies[0][shared.row] + entropies[1][shared.col] - agreeing - differing
    mutual[agreeing < differing] = 0  # A set tells much about its complement, but is no match.
    total = _add_up_best(shared.row, mutual) + _add_up_best(shared.col, mutual)
    return min(total / 2 / largest, 1.0)


def _add_up_best(owners: Any, values: Floats) -> float:
    best = np.zeros(owners.max(initial=0) + 1)
    np.maximum.at(best, owners, values)
    return float(best.sum())
