"""Search from a seed node as Yang and Leskovec do: sweep a ranking, and find the optima.

A query takes microseconds, so it is one kernel call, in memory that each thread keeps.
"""

import threading
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Floats, GraphSummary, Indices, Records, SimpleNetwork
from ..heap import Heap, make_heap
from ..runtime.jit import helper, int64, kernel
from .counts import SET_COUNTS, SetWorkspace, add_member, add_triangles, make_set_workspace
from .induced import induce
from .pagerank import (
    FINISHED,
    OUT_OF_CAPACITY,
    UNFINISHED,
    PageRankState,
    make_state,
    push_rank,
    rank_nodes,
    start_walk,
)
from .scores import COUNTED, LOWER_IS_BETTER, NEED_TRIANGLES, score_of

_USUAL_CAPACITY = 2048  # The default tolerance reaches fewer nodes than this.
_kept = threading.local()


class Query(NamedTuple):
    score: int
    sign: float  # that makes lower better
    with_triangles: bool
    teleport: float
    tolerance: float
    confirmation: float


def make_query(score: str, teleport: float, tolerance: float, confirmation: float) -> Query:
    sign = 1.0 if score in LOWER_IS_BETTER else -1.0
    return Query(COUNTED[score], sign, score in NEED_TRIANGLES, teleport, tolerance, confirmation)


class Sweep(NamedTuple):
    nodes: Indices
    values: Floats
    optima: Counts  # sizes of prefixes


class _Workspace(NamedTuple):
    walk: PageRankState
    heap: Heap
    workspace: SetWorkspace
    counts: Records  # the first is the running total, and the second stays 0
    sweep: Sweep


def _make_workspace(capacity: int, weighted: bool = True) -> _Workspace:
    sweep = Sweep(np.empty(capacity, np.uint32), np.empty(capacity), np.empty(capacity, np.int64))
    workspace = make_set_workspace(capacity, 8 * capacity, weighted)
    counts = np.zeros(2, SET_COUNTS)
    return _Workspace(make_state(capacity), make_heap(capacity), workspace, counts, sweep)


def sweep_from(network: SimpleNetwork, seed: int, query: Query) -> Sweep:
    """Return the seed's sweep curve. Its arrays are good until this thread's next query."""
    if not hasattr(_kept, "memory"):
        _kept.memory = _make_workspace(_USUAL_CAPACITY)
    memory, size = _kept.memory, OUT_OF_CAPACITY
    while True:
        size, n_optima = _sweep(
            network.links, network.summary, seed, query, memory, size == UNFINISHED
        )
        if size > 0:
            nodes, values, optima = memory.sweep
            return Sweep(nodes[:size], values[:size], optima[:n_optima])
        if size == OUT_OF_CAPACITY:
            memory = _make_workspace(4 * len(memory.walk.nodes), network.links.weights.size > 0)


@kernel
def _sweep(
    graph: CSRGraph,
    summary: GraphSummary,
    seed: int,
    query: Query,
    memory: _Workspace,
    resume: bool,
) -> tuple[int, int]:
    """Return the curve's length (or UNFINISHED or OUT_OF_CAPACITY) and the number of optima."""
    walk, heap, workspace, counts, sweep = memory
    if not resume:
        start_walk(graph, walk, seed)
    status = push_rank(graph, summary, walk, query.teleport, query.tolerance)
    if status != FINISHED:
        return status, 0
    size, volume = rank_nodes(graph, summary, walk, heap, sweep.nodes)
    if volume > len(workspace.rows.indices):
        return OUT_OF_CAPACITY, 0
    members, values = sweep.nodes[:size], sweep.values[:size]
    induce(graph, members, int64(0), workspace.table, workspace.rows)
    counts[0] = counts[1]
    for member in range(size):
        add_member(counts[0], workspace, graph, summary, members[member], member)
        if query.with_triangles:
            add_triangles(counts[0], workspace, member)
        values[member] = score_of(len(graph.indptr) - 1, summary, query.score, counts[0])
    return size, find_optima(values, query.sign, query.confirmation, sweep.optima)


@helper
def find_optima(values: Floats, sign: float, factor: float, sizes: Counts) -> int:
    """List the low points of sign * values that get worse by the factor, and count them.

    The curve must have come down to it. If none counts, the lowest point of all stands in.
    """
    count, candidate, lowest = 0, -1, 0
    for position in range(1, len(values)):
        value, low = sign * values[position], sign * values[candidate]
        if value <= sign * values[lowest]:
            lowest = position
        if candidate < 0:
            if value < sign * values[position - 1]:
                candidate = position
        elif value <= low:
            candidate = position
        elif value > max(low * factor, low / factor):
            sizes[count] = candidate + 1
            count, candidate = count + 1, -1
    if count == 0:
        sizes[0], count = lowest + 1, 1
    return count
