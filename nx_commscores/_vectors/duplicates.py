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

from .._core.graph import Counts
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


def restore_copies(nodes: Nodes, neighbours: Neighbours, n_neighbours: int, most: int) -> Nodes:
    """Make nodes of up to `most` copies of each row that may be a cluster by itself.

    That is any row if there are very few, and else a frequent one with no crowd around it.
    """
    counts = np.bincount(nodes.of_row)
    restored = counts > 1
    if len(counts) > n_neighbours:
        reach = measure_log_reach(neighbours)
        restored = counts > n_neighbours * np.median(counts)
        restored &= reach > np.median(reach[neighbours.points], axis=1) + _APART
    keys = nodes.rows[nodes.of_row]
    for node in np.flatnonzero(restored):
        rows = np.flatnonzero(nodes.of_row == node)[:most]
        keys[rows] = rows
    return merge_equal(keys)
