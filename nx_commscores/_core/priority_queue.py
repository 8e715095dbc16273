"""A priority queue of the items 0..n-1 whose priorities can change."""

from typing import NamedTuple

import numpy as np

from .graph import Counts, Floats, Indices
from .runtime.jit import helper


class Tournament(NamedTuple):
    """The highest gain wins, and among equal gains the lowest rank. winners[1] is the best."""

    gains: Floats
    ranks: Counts
    winners: Indices  # a binary tree, with item i at leaf n + i


def make_tournament(n_items: int) -> Tournament:
    """All items start at minus infinity. Enter each once before reading the winner."""
    winners = np.zeros(2 * n_items, np.uint32)
    winners[n_items:] = np.arange(n_items)
    return Tournament(np.full(n_items, -np.inf), np.zeros(n_items, np.int64), winners)


@helper
def beats(gain: float, rank: int, other_gain: float, other_rank: int) -> bool:
    return gain > other_gain or (gain == other_gain and rank < other_rank)


@helper
def enter(queue: Tournament, item: int, gain: float, rank: int) -> None:
    queue.gains[item], queue.ranks[item] = gain, rank
    match = (len(queue.gains) + item) // 2
    while match >= 1:
        left, right = queue.winners[2 * match], queue.winners[2 * match + 1]
        upset = beats(queue.gains[right], queue.ranks[right], queue.gains[left], queue.ranks[left])
        queue.winners[match] = right if upset else left
        match //= 2
