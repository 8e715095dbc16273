"""Recognise equal rows, and choose the nodes that stand for them.

The copies of a row would fill each other's lists of neighbours, and each row would become a
cluster. So a row is one node, however often it occurs.
"""

from hashlib import blake2b
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from .._core.graph import Counts, Flags
from .neighbours import Neighbours
from .remoteness import measure_log_reach

_APART = np.log(3)  # A row lies apart if its reach is this many times that of its neighbours.


def digest_rows(points: Any) -> NDArray[np.uint64]:
    """Return a number for each row that only equal rows share. Pickles hold it, so it must last."""
    if issparse(points):
        cells = np.column_stack([points.indices, points.data + 0.0]).astype("<f8")
        rows = (cells[start:stop] for start, stop in pairwise(points.indptr.tolist()))
    else:
        rows = (row.astype("<f8") + 0.0 for row in points)  # The sum turns -0.0 into 0.0.
    digests = b"".join(blake2b(row.tobytes(), digest_size=8).digest() for row in rows)
    return np.frombuffer(digests, "<u8").astype(np.uint64)


class Nodes(NamedTuple):
    """Map between the rows and the nodes, which are in the order of their rows."""

    rows: Counts  # the first row of each node
    of_row: Counts


def merge_equal(keys: NDArray[Any]) -> Nodes:
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    rows = np.sort(firsts)
    return Nodes(rows, np.searchsorted(rows, firsts)[places])


def find_own_clusters(neighbours: Neighbours, nodes: Nodes, n_neighbours: int) -> Flags:
    """Flag the nodes whose copies are a cluster: they are many, and have no crowd around them."""
    is_frequent = np.bincount(nodes.of_row) > n_neighbours
    if len(nodes.rows) <= n_neighbours or not is_frequent.any():
        return is_frequent
    reach = measure_log_reach(neighbours)
    return is_frequent & (reach > np.median(reach[neighbours.points], axis=1) + _APART)


def restore_copies(
    neighbours: Neighbours, nodes: Nodes, restored: Flags, n_copies: int
) -> tuple[Neighbours, Nodes, list[Counts]]:
    """Make nodes of up to `n_copies` copies of some rows. Their neighbours are then each other.

    The third result lists the nodes of each such row.
    """
    keys, groups = nodes.rows[nodes.of_row], []
    for node in np.flatnonzero(restored):
        groups.append(rows := np.flatnonzero(nodes.of_row == node)[:n_copies])
        keys[rows] = rows
    more = merge_equal(keys)
    earlier = nodes.of_row[more.rows]
    distances = neighbours.distances[earlier]
    points = more.of_row[nodes.rows][neighbours.points[earlier]]
    groups = [more.of_row[rows] for rows in groups]
    for copies in groups:
        steps = np.arange(len(copies))[:, None] + np.arange(1, points.shape[1] + 1)
        distances[copies], points[copies] = 0, copies[steps % len(copies)]
    return Neighbours(distances, points), more, groups
