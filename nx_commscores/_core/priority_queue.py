"""Keep the items 0 to n - 1 in a priority queue, in which their priorities can change."""

from typing import NamedTuple

import numpy as np

from .graph import Counts, Floats, Indices
from .runtime.jit import helper


class PriorityQueue(NamedTuple):
    """The queue is a tournament tree. The highest gain, then the lowest rank, is in tree[1]."""

    gains: Floats
    ranks: Counts
    tree: Indices  # a binary tree, with item i at leaf n + i


def make_priority_queue(n_items: int) -> PriorityQueue:
    """Return a queue at minus infinity. Set each item's priority before reading the best."""
    tree = np.zeros(2 * n_items, np.uint32)
    tree[n_items:] = np.arange(n_items)
    return PriorityQueue(np.full(n_items, -np.inf), np.zeros(n_items, np.int64), tree)


@helper
def comes_first(gain: float, rank: int, other_gain: float, other_rank: int) -> bool:
    return gain > other_gain or (gain == other_gain and rank < other_rank)


@helper
def set_priority(queue: PriorityQueue, item: int, gain: float, rank: int) -> None:
    queue.gains[item], queue.ranks[item] = gain, rank
    parent = (len(queue.gains) + item) // 2
    while parent >= 1:
        left, right = queue.tree[2 * parent], queue.tree[2 * parent + 1]
        is_right_first = comes_first(
            queue.gains[right], queue.ranks[right], queue.gains[left], queue.ranks[left]
        )
        queue.tree[parent] = right if is_right_first else left
        parent //= 2
