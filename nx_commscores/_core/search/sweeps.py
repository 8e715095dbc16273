"""Sweeps over the nodes whose surroundings changed, with one result for any number of threads.

A long queue goes in batches. Threads first propose a move for each node of a batch against
frozen state. One thread then commits them in order, checking each against the state as it is
by then, so the score never falls. A short queue skips the proposals.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..graph import Flags, Graph, Indices
from ..labels import NO_LABEL, singletons
from ..runtime.jit import int64, kernel
from ..runtime.threads import Team, even_spans

UNDECIDED = NO_LABEL
MAX_SWEEPS = 1000  # a backstop against moves that cycle on rounding errors

_BATCH_ARCS = 1 << 17
_FEWEST_BATCHES = 6  # with fewer, so many proposals go stale that making them does not pay
_BLOCKS = 4096

# visit(thread, nodes, proposals, commit) fills in proposals, or commits and returns the gain.
Visit = Callable[[int, Indices, Indices, bool], float]


def visiting_order(n_nodes: int, rng: np.random.Generator | None) -> Indices:
    """Node order, or a random one. Blocks of consecutive nodes spare the cache."""
    if rng is None:
        return singletons(n_nodes)
    if n_nodes < _BLOCKS:
        return rng.permutation(singletons(n_nodes))
    block = n_nodes // _BLOCKS + 1
    starts = rng.permutation(np.arange(0, n_nodes, block, dtype=np.uint32))
    order = (starts[:, None] + singletons(block)).ravel()
    return order[order < n_nodes]


def sweeps(
    graph: Graph,
    order: Indices,
    awake: Flags,
    visit: Visit,
    team: Team,
    one_by_one: bool,
    batch_arcs: int = _BATCH_ARCS,
) -> Iterator[float]:
    """Visit the awake nodes again and again, yielding each sweep's gain, until none is awake."""
    buffer = np.empty(len(order) + 1, np.uint32)
    while True:
        count, arcs = _list_awake(graph.indptr, order, awake, buffer)
        if count == 0:
            return
        queue = buffer[:count]
        n_batches = arcs // batch_arcs + 1
        gain = 0.0
        for span in even_spans(count, count // n_batches + 1):
            team.check_in()
            nodes = queue[span]
            proposals = np.full(len(nodes), UNDECIDED)
            if not one_by_one and n_batches > _FEWEST_BATCHES:
                _propose(visit, nodes, proposals, team)
            gain += visit(0, nodes, proposals, True)
        yield gain


def _propose(visit: Visit, nodes: Indices, proposals: Indices, team: Team) -> None:
    shares = even_spans(len(nodes), len(nodes) // team.threads + 1)
    team.map(lambda thread, share: visit(thread, nodes[share], proposals[share], False), shares)


@kernel
def _list_awake(indptr: Indices, order: Indices, awake: Flags, queue: Indices) -> tuple[int, int]:
    count = arcs = 0
    for position in range(len(order)):
        node = order[position]
        queue[count] = node
        count += awake[node]
        arcs += awake[node] * int64(indptr[node + 1] - indptr[node])
    return count, arcs
