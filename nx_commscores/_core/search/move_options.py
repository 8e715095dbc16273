"""Define the options that say which moves a search makes, and when it stops."""

from typing import NamedTuple

from ..graph import MAX_SIZE


class MoveOptions(NamedTuple):
    exhaustive: bool = False  # as published: visit every node, one by one, until none moves
    first_improvement: bool = False  # take the first move that gains, from the last community seen
    allow_new_community: bool = True  # a node may found a new community
    tolerance: float = 1e-4  # stop when a sweep adds less than this share of the score
    baseline: float = 0.0  # the value from which that score is counted
    min_size: int = 0  # a node may not leave fewer behind
    max_size: int = MAX_SIZE
    budget_share: float = 0.0  # of a node's edge weight; it is visited again once more has moved
    gain_bounded_by_links: bool = False  # a node gains no more than its edges to a community
    offers_unlinked: bool = False  # a node also tries large communities that it has no edge to


# Most searches stop early like this, as their coarser levels find what more sweeps would.
QUICK_OPTIONS = MoveOptions(tolerance=2e-3, budget_share=0.03)
