"""Sum a node's edge weights by the label at their far end."""

from math import copysign
from typing import NamedTuple

import numpy as np

from .graph import CSRGraph, Floats, Indices
from .rows import arcs_of, weight_of
from .runtime.jit import compile_as, helper, uint64

# Signed weights that cancel add up to 0.0 and never to -0.0, so that can mark a label as unseen.
UNSEEN = -0.0
_UNSEEN_BITS = np.float64(UNSEEN).view(np.int64)


class Tally(NamedTuple):
    """A Tally adds up weights by label, and lists the labels seen. Its reader resets the sums."""

    sums: Floats
    seen: Indices


def make_tally(n_labels: int) -> Tally:
    return Tally(np.full(n_labels, UNSEEN), np.empty(n_labels + 1, np.uint32))


def _is_unseen(total: float) -> bool:
    return total == 0 and copysign(1, total) < 0


compile_as(_is_unseen, lambda total: np.float64(total).view(np.int64) == _UNSEEN_BITS)


@helper
def add_to_tally(tally: Tally, n_seen: int, label: int, weight: float) -> int:
    # No branch: whether a label is new is too hard for the processor to predict.
    before = tally.sums[label]
    tally.seen[uint64(n_seen)] = label
    tally.sums[label] = before + weight
    return n_seen + _is_unseen(before)


@helper
def tally_neighbours(tally: Tally, n_seen: int, graph: CSRGraph, labels: Indices, node: int) -> int:
    """Add the node's edges to the tally, and return the new number of labels seen."""
    for arc in arcs_of(graph, node):
        n_seen = add_to_tally(tally, n_seen, labels[graph.indices[arc]], weight_of(graph, arc))
    return n_seen


@helper
def clear_tally(tally: Tally, n_seen: int) -> float:
    """Reset the sums, and return their total."""
    total = 0.0
    for position in range(n_seen):
        total += tally.sums[tally.seen[position]]
        tally.sums[tally.seen[position]] = UNSEEN
    return total
