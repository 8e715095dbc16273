"""Sweep over the nodes whose surroundings changed, with one result for any number of threads.

A long queue goes in batches. Threads first propose a move for each node of a batch against
frozen state. One thread then commits them in order, checking each against the state as it is
by then, so the score never falls. A short queue skips the proposals.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..graph import CSRGraph, Indices
from ..labels import NO_LABEL, singletons
from ..runtime.jit import int64, kernel, uint64
from ..runtime.threads import ThreadPool, even_spans

# How much may still change around each node before it is visited again. Below 0, it is due.
Budgets = NDArray[np.float32]

DUE = -np.inf  # It stays due, even when a negative weight is taken from it.
UNDECIDED = NO_LABEL
MAX_SWEEPS = 1000  # a backstop against moves that cycle on rounding errors

_BATCH_ARCS = 1 << 17  # It pays for waking a thread, and leaves few proposals stale.
_MIN_BATCHES = 6  # with fewer, so many proposals go stale that making them does not pay
_BLOCKS = 4096  # Visiting runs of consecutive nodes spares the cache on a large graph.

# visit(thread, nodes, proposals, commit) fills in proposals, or commits and returns the gain.
Visit = Callable[[int, Indices, Indices, bool], float]


def visiting_order(n_nodes: int, rng: np.random.Generator | None) -> Indices:
    """Return the nodes in their own order or, given `rng`, in shuffled blocks."""
    if rng is None:
        return singletons(n_nodes)
    block = n_nodes // _BLOCKS + 1
    order = np.empty(n_nodes, np.uint32)
    _list_blocks(rng.permutation(-(-n_nodes // block)).astype(np.uint32), block, order)
    return order


def sweeps(
    graph: CSRGraph,
    order: Indices,
    budgets: Budgets,
    visit: Visit,
    pool: ThreadPool,
    one_by_one: bool,
    batch_arcs: int = _BATCH_ARCS,
) -> Iterator[float]:
    """Visit the nodes that are due again and again, yielding each sweep's gain, until none is."""
    buffer = np.empty(len(order) + 1, np.uint32)
    while True:
        count, arcs = _list_due_nodes(graph.indptr, order, budgets, buffer)
        if count == 0:
            return
        queue = buffer[:count]
        n_batches = arcs // batch_arcs + 1
        gain = 0.0
        for span in even_spans(count, count // n_batches + 1):
            pool.checkpoint()
            nodes = queue[span]
            proposals = np.full(len(nodes), UNDECIDED)
            if not one_by_one and n_batches > _MIN_BATCHES:
                _propose(visit, nodes, proposals, pool)
            gain += visit(0, nodes, proposals, True)
        yield gain


def _propose(visit: Visit, nodes: Indices, proposals: Indices, pool: ThreadPool) -> None:
    shares = even_spans(len(nodes), len(nodes) // pool.n_threads + 1)
    pool.map(lambda thread, share: visit(thread, nodes[share], proposals[share], False), shares)


@kernel
def _list_blocks(blocks: Indices, size: int, order: Indices) -> None:
    count = 0
    for position in range(len(blocks)):
        first = int64(blocks[position]) * size
        for node in range(first, min(first + size, len(order))):
            order[uint64(count)] = node
            count += 1


@kernel
def _list_due_nodes(
    indptr: Indices, order: Indices, budgets: Budgets, queue: Indices
) -> tuple[int, int]:
    count = arcs = 0
    for position in range(len(order)):
        node = order[position]
        queue[uint64(count)] = node
        count += budgets[node] < 0
    for position in range(count):
        arcs += int64(indptr[queue[position] + 1] - indptr[queue[position]])
    return count, arcs
