"""Count the nodes that two families of sets share, without listing every pair that a hub makes.

A hub is a node in very many sets. Sets are *alike* if they have the same size and the same hubs.
Any set shares as much with each of those, unless it has another of their members.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ..graph import Counts, Flags, sparse_matrix
from ..labels import NodeSets, offsets_from
from ..runtime.threads import spans

_BATCH = 1 << 14  # pairs of sets


class Pairs(NamedTuple):
    """Hold pairs of sets, one from each family, and the number of nodes that they share."""

    one: Counts
    other: Counts
    shared: Counts


class AlikeSets(NamedTuple):
    """Sort a family's sets into classes of alike ones."""

    classes: Counts  # by set
    firsts: Counts  # by class: its first set
    counts: Counts  # by class


def find_hubs(sets: NodeSets, n_nodes: int) -> Flags:
    """Return the nodes that are in more sets than the root of the number of all memberships."""
    return np.bincount(sets.members, minlength=n_nodes) > isqrt(len(sets.members))


def find_alike(sets: NodeSets, is_hub: Flags) -> AlikeSets:
    hubs, keys = incidence(sets, is_hub).sorted_indices(), sets.sizes()
    # Sets without a hub need no look at their members.
    rows, numbers = np.flatnonzero(np.diff(hubs.indptr)), dict[bytes, int]()
    bounds = pairwise(np.append(hubs.indptr[rows], hubs.nnz).tolist())
    texts = (hubs.indices[start:stop].tobytes() for start, stop in bounds)
    kinds = np.fromiter((numbers.setdefault(text, len(numbers) + 1) for text in texts), np.int64)
    keys[rows] += kinds * (len(is_hub) + 1)
    _, firsts, classes, counts = np.unique(keys, True, True, True)
    return AlikeSets(classes, firsts, counts)


def incidence(sets: NodeSets, is_kept: Flags) -> Any:
    """Return a CSR matrix of the sets against the nodes, of which only the flagged have entries."""
    from scipy.sparse import csr_array

    is_member = is_kept.take(sets.members)
    members, offsets = sets.members[is_member], offsets_from(is_member).take(sets.offsets)
    return csr_array(
        (np.ones(len(members), np.int64), members, offsets), (sets.n_sets, len(is_kept))
    )


def list_pairs(one: NodeSets, other: NodeSets, is_hub: Flags) -> Iterator[tuple[Pairs, Pairs]]:
    """Yield, in batches, the pairs that share an ordinary node, and those that share only hubs.

    Among the latter, the first of several alike sets of `other` stands for them all.
    """
    classes, firsts, counts = find_alike(other, is_hub)
    rows, hub_rows = incidence(one, ~is_hub), incidence(one, is_hub)
    columns, hub_columns = incidence(other, ~is_hub).T.tocsr(), incidence(other, is_hub)[firsts].T
    hub_columns = hub_columns.tocsr()
    work = rows @ np.diff(columns.indptr) + hub_rows @ np.diff(hub_columns.indptr)
    # Each product takes time for every column, so a batch has at least as many pairs.
    for span in spans(offsets_from(work), max(_BATCH, other.n_sets)):
        direct, by_hubs = (rows[span] @ columns).tocoo(), hub_rows[span] @ hub_columns
        if by_hubs.nnz and direct.nnz:
            by_hubs.sort_indices()
            where = direct.row, classes.take(direct.col)
            direct.data += by_hubs[where]
            # A class is left out if all its sets are listed already.
            listed = sparse_matrix(1, *where, by_hubs.shape)
            listed.data = listed.data == counts.take(listed.indices)
            by_hubs -= by_hubs.multiply(listed)
        by_hubs = by_hubs.tocoo()
        yield (
            Pairs(direct.row + span.start, direct.col, direct.data),
            Pairs(by_hubs.row + span.start, firsts.take(by_hubs.col), by_hubs.data),
        )
