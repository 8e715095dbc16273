"""Pass nodes from communities that can spare some to those that need some, however far apart.

Each community on the way hands a node to the next, and is given one by the one before. So those in
between keep their size, and no community is ever broken into pieces.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, Indices
from ..runtime.jit import helper, kernel
from ..runtime.threads import ThreadPool
from ..totals import Level
from .border_moves import BorderMoves, RootedPartition, can_leave, list_border_moves, lowest_depth
from .constraints import sum_by_label

_RETRY_ARCS, _MAX_RETRIES = 500_000, 30  # These bound the work that retries may add.
_MIN_PROGRESS = 0.1  # nodes that a round must move for each open community, or it counts as idle


class _Routes(NamedTuple):
    """Hold the shortest ways from the communities that have nodes to spare."""

    receivers: Counts  # those that need nodes and can be reached, the nearest first
    donors: Counts  # by label: the community before it on its way
    sources: Counts  # by label: the community at which its way starts


def count_retries(level: Level) -> int:
    """Return how often to repeat a random step that failed. On a small graph it costs little."""
    return min(_RETRY_ARCS // max(level.graph.n_arcs, 1), _MAX_RETRIES)


def transfer_nodes(
    level: Level, labels: Indices, targets: Counts, rng: np.random.Generator, pool: ThreadPool
) -> Indices:
    """Move nodes from communities above their target size to those below theirs.

    It ends when either kind has run out, or hardly any ways between them are found. The communities
    must be connected. One whose target is 0 may be left empty.
    """
    labels, least_left, idle_rounds = labels.copy(), np.inf, 0
    while True:
        pool.checkpoint()
        excess = sum_by_label(level, labels, count=len(targets)) - targets
        scarce = min(np.maximum(excess, 0), np.maximum(-excess, 0), key=np.sum)
        if least_left - scarce.sum() <= _MIN_PROGRESS * np.count_nonzero(scarce):
            idle_rounds += 1
        least_left = min(least_left, scarce.sum())
        if not scarce.any() or idle_rounds > 1 + count_retries(level):
            return labels
        partition, border = list_border_moves(level, labels, len(targets), rng, pool)
        moves = np.empty((len(targets), 3), np.int64)  # each node, with its old label and depth
        _transfer_along_routes(partition, border, _find_routes(border, excess, rng), excess, moves)


def _find_routes(border: BorderMoves, excess: Counts, rng: np.random.Generator) -> _Routes:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    rows = border.receivers.astype(np.int32), border.starts.astype(np.int32)
    borders = csr_array((np.ones(len(border.receivers)), *rows), shape=(len(excess),) * 2)
    borders.sum_duplicates()
    # Steps of slightly different lengths let a later round take another way.
    borders.data = rng.uniform(1, 2, borders.nnz)
    distances, donors, sources = dijkstra(
        borders, indices=np.flatnonzero(excess > 0), min_only=True, return_predecessors=True
    )
    receivers = np.flatnonzero((excess < 0) & (donors >= 0))
    receivers = receivers[np.argsort(distances[receivers], kind="stable")]
    return _Routes(receivers, donors.astype(np.int64), sources.astype(np.int64))


@helper
def _cross_border(
    partition: RootedPartition, border: BorderMoves, donor: int, receiver: int
) -> tuple[int, int]:
    """Move the best node that can still cross. Return it with its old depth, or -1 if none can."""
    position = border.starts[donor]
    while position < border.starts[donor + 1] and border.receivers[position] <= receiver:
        node = border.nodes[position]
        is_open = border.receivers[position] == receiver and partition.labels[node] == donor
        if is_open and can_leave(partition, node):
            anchor = lowest_depth(partition, node, receiver, node)
            if anchor >= 0:
                old_depth = partition.depths[node]
                partition.labels[node], partition.depths[node] = receiver, anchor + 1
                return node, old_depth
        position += 1
    return -1, 0


@helper
def _pass_one_node(
    partition: RootedPartition, border: BorderMoves, routes: _Routes, receiver: int, moves: Counts
) -> bool:
    """Pass a node across each border on the receiver's way. If one is shut, undo it all."""
    source, n_moves = routes.sources[receiver], 0
    while receiver != source:
        donor = routes.donors[receiver]
        node, depth = _cross_border(partition, border, donor, receiver)
        if node < 0:
            for move in range(n_moves):
                node = moves[move, 0]
                partition.labels[node], partition.depths[node] = moves[move, 1], moves[move, 2]
            return False
        moves[n_moves, 0], moves[n_moves, 1], moves[n_moves, 2] = node, donor, depth
        receiver, n_moves = donor, n_moves + 1
    return True


@kernel
def _transfer_along_routes(
    partition: RootedPartition, border: BorderMoves, routes: _Routes, excess: Counts, moves: Counts
) -> None:
    """Fetch nodes for each receiver, for as long as it lacks some and its source has too many."""
    for position in range(len(routes.receivers)):
        receiver = routes.receivers[position]
        source = routes.sources[receiver]
        while excess[receiver] < 0 < excess[source] and _pass_one_node(
            partition, border, routes, receiver, moves
        ):
            excess[receiver] += 1
            excess[source] -= 1
