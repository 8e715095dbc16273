"""Match two families of sets one to one, so that the sum of their F1 scores is highest."""

from typing import Any

import numpy as np

from ..graph import Counts, Flags, sparse_matrix
from ..labels import NodeSets
from .intersections import find_alike, find_hubs, incidence, list_pairs

_SLOWER = 100  # A linear program takes about so many times as long for a pair as an assignment.


def mean_matched_f1(few: NodeSets, many: NodeSets, n_nodes: int) -> float:
    """Return the mean F1 over the best matching of each of `few` with one of `many`."""
    total = None
    if (is_hub := find_hubs(few, n_nodes) & find_hubs(many, n_nodes)).any():
        total = _match_around_hubs(few, many, is_hub)
    return (_match_all_pairs(few, many, n_nodes) if total is None else total) / few.n_sets


def _match_all_pairs(few: NodeSets, many: NodeSets, n_nodes: int) -> float:
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    everyone = np.ones(n_nodes, np.bool_)
    shared = (incidence(few, everyone) @ incidence(many, everyone).T).tocoo()
    f1 = 2 * shared.data / (few.sizes()[shared.row] + many.sizes()[shared.col])
    # A spare column for each row stands for a partner that it shares nothing with. The costs are
    # whole numbers, because rounding errors can make the solver cycle.
    spare = np.arange(few.n_sets)
    where = np.append(shared.row, spare), np.append(shared.col, many.n_sets + spare)
    scores = np.append(f1, np.zeros(few.n_sets))
    costs = sparse_matrix(np.round((2 - scores) * 2**30), *where)
    matched = min_weight_full_bipartite_matching(costs)
    return float(sparse_matrix(scores, *where)[matched].sum())


def _match_around_hubs(few: NodeSets, many: NodeSets, is_hub: Flags) -> float | None:
    """Return the best sum of F1 scores, or None if it would be quicker to list all pairs.

    The pairs that share only hubs are not listed. A linear program just counts them, for each two
    classes of alike sets. It is a problem of flows, so its best solution is in whole numbers.
    """
    from scipy.optimize import linprog
    from scipy.sparse import vstack

    one, other = find_alike(few, is_hub), find_alike(many, is_hub)
    hubs = (incidence(few, is_hub)[one.firsts] @ incidence(many, is_hub)[other.firsts].T).tocoo()
    most_pairs = one.counts[hubs.row] @ other.counts[hubs.col] / _SLOWER
    if hubs.nnz > most_pairs:
        return None
    direct = (pairs for pairs, _ in list_pairs(few, many, is_hub))
    rows, columns, shared = map(np.concatenate, zip(*direct, strict=True))
    if hubs.nnz + len(rows) > most_pairs:
        return None
    sizes = few.sizes()[np.append(rows, one.firsts[hubs.row])]
    sizes += many.sizes()[np.append(columns, other.firsts[hubs.col])]
    f1 = 2 * np.append(shared, hubs.data) / sizes
    # Each set is in one pair at most, and each class in as many as it has sets.
    uses = [
        _list_uses(rows, few.n_sets, len(f1)),
        _list_uses(columns, many.n_sets, len(f1)),
        _list_uses(np.append(one.classes[rows], hubs.row), len(one.counts), len(f1)),
        _list_uses(np.append(other.classes[columns], hubs.col), len(other.counts), len(f1)),
    ]
    limits = np.concatenate([np.ones(few.n_sets + many.n_sets), one.counts, other.counts])
    return float(f1 @ linprog(-f1, vstack(uses), limits, method="highs-ipm").x.round())


def _list_uses(owners: Counts, n_owners: int, n_pairs: int) -> Any:
    """Return a matrix with a 1 where a pair uses a set or a class. The last pairs may use none."""
    return sparse_matrix(1.0, owners, np.arange(len(owners)), (n_owners, n_pairs))
