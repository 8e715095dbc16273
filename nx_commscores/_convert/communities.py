"""Communities as arrays over a graph's nodes."""

from typing import Any

import numpy as np

from .._core.graph import Counts, Indices
from .._core.labels import NodeSets, compact, distinct_members, rows_of
from .forms.reading import NotAPartition, Reading
from .forms.recognise import read_form
from .nodes import NodeIndex


def read_partition(index: NodeIndex, communities: Any) -> Indices:
    """Compact labels in node order, numbered in the order of the communities."""
    n = len(index)
    is_array = type(communities) is np.ndarray and communities.dtype.kind in "iu"
    if (
        is_array
        and n
        and communities.shape == (n,)
        and 0 <= communities.min() <= communities.max() < n
    ):
        return compact(communities.astype(np.uint32))
    return label_nodes(index, read_form(communities, index, is_partition=True))


def label_nodes(index: NodeIndex, reading: Reading) -> Indices:
    positions = locate(index, reading)
    if positions.min(initial=0) < 0:
        raise NotAPartition(index.describe_unknown(reading.members[positions.argmin()]))
    counts = np.bincount(positions, minlength=len(index))
    if counts.max(initial=1) > 1:
        raise NotAPartition(
            f"Node {index.labels[int(counts.argmax())]!r} is listed more than once."
        )
    if counts.min(initial=1) < 1:
        raise NotAPartition(f"Node {index.labels[int(counts.argmin())]!r} is in no community.")
    labels = np.empty(len(positions), np.uint32)
    labels[positions] = rows_of(reading.offsets)
    return compact(labels)


def read_sets(index: NodeIndex, communities: Any) -> NodeSets:
    """Sets that may overlap, or leave nodes out."""
    reading = read_form(communities, index)
    return distinct_members(require_members(index, reading), reading.offsets)


def locate(index: NodeIndex, reading: Reading) -> Counts:
    """The members' positions, with -1 for those that are no nodes."""
    if reading.by_position:
        return np.array(reading.members, np.int64)
    index.check_meaning(reading.members)
    return index.find_all(reading.members)


def require_members(index: NodeIndex, reading: Reading) -> Indices:
    if reading.by_position:
        return np.array(reading.members, np.uint32)
    return index.require_all(reading.members)
