"""Sweeps over the nodes whose surroundings changed, with one result for any number of threads.

A long queue goes in batches. Threads first propose a move for each node of a batch against
frozen state. One thread then commits them in order, checking each against the state as it is
by then, so the score never falls. A short queue skips the proposals.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph, Indices
from ..labels import NO_LABEL, singletons
from ..runtime.jit import int64, kernel, uint64
from ..runtime.threads import ThreadPool, even_spans

# How much may still change around each node before it is visited again. Below 0, it is due.
Patience = NDArray[np.float32]

DUE = -1.0
UNDECIDED = NO_LABEL
MAX_SWEEPS = 1000  # a backstop against moves that cycle on rounding errors

_BATCH_ARCS = 1 << 17
_FEWEST_BATCHES = 6  # with fewer, so many proposals go stale that making them does not pay
_BLOCKS = 4096
_HUB = 2  # times the mean degree

# visit(thread, nodes, proposals, commit) fills in proposals, or commits and returns the gain.
Visit = Callable[[int, Indices, Indices, bool], float]


def visiting_order(
    graph: Graph, rng: np.random.Generator | None, hubs_last: bool = False
) -> Indices:
    """Node order, or a random one. Blocks of consecutive nodes spare the cache.

    A hub that chooses before its neighbours have gathered follows luck, and many then follow it.
    """
    n = graph.n_nodes
    if rng is None:
        return singletons(n)
    block, order = n // _BLOCKS + 1, np.empty(n, np.uint32)
    starts = np.arange(0, n, block, dtype=np.uint32)
    rng.shuffle(starts)
    hub_degree = _HUB * graph.n_arcs // max(n, 1) if hubs_last else n
    _unfold_blocks(graph.indptr, starts, block, hub_degree, order)
    return order


def sweeps(
    graph: Graph,
    order: Indices,
    patience: Patience,
    visit: Visit,
    pool: ThreadPool,
    one_by_one: bool,
    batch_arcs: int = _BATCH_ARCS,
) -> Iterator[float]:
    """Visit the nodes that are due again and again, yielding each sweep's gain, until none is."""
    buffer = np.empty(len(order) + 1, np.uint32)
    while True:
        count, arcs = _list_due(graph.indptr, order, patience, buffer)
        if count == 0:
            return
        queue = buffer[:count]
        n_batches = arcs // batch_arcs + 1
        gain = 0.0
        for span in even_spans(count, count // n_batches + 1):
            pool.check_in()
            nodes = queue[span]
            proposals = np.full(len(nodes), UNDECIDED)
            if not one_by_one and n_batches > _FEWEST_BATCHES:
                _propose(visit, nodes, proposals, pool)
            gain += visit(0, nodes, proposals, True)
        yield gain


def _propose(visit: Visit, nodes: Indices, proposals: Indices, pool: ThreadPool) -> None:
    shares = even_spans(len(nodes), len(nodes) // pool.n_threads + 1)
    pool.map(lambda thread, share: visit(thread, nodes[share], proposals[share], False), shares)


@kernel
def _unfold_blocks(
    indptr: Indices, starts: Indices, block: int, hub_degree: int, order: Indices
) -> None:
    front, back = 0, len(order) - 1
    for position in range(len(starts)):
        start = int64(starts[position])
        for node in range(start, min(start + block, len(order))):
            order[uint64(front)] = order[uint64(back)] = node  # a later node overwrites one
            is_hub = indptr[node + 1] - indptr[node] > hub_degree
            front, back = front + (not is_hub), back - is_hub


@kernel
def _list_due(
    indptr: Indices, order: Indices, patience: Patience, queue: Indices
) -> tuple[int, int]:
    count = arcs = 0
    for position in range(len(order)):
        node = order[position]
        queue[uint64(count)] = node
        count += patience[node] < 0
    for position in range(count):
        arcs += int64(indptr[queue[position] + 1] - indptr[queue[position]])
    return count, arcs
