"""Sweeps of single moves that raise permanence."""

from collections.abc import Iterator

import numpy as np

from ..graph import Flags, Indices, arcs_of, prefetch_labels
from ..jit import helper, kernel, prefetch
from ..sweeps import sweeps
from ..tally import Tally, make_tally
from ..threads import PerThread, Team
from .gains import Ledger, best_move, make_ledger
from .pulls import prefetch_pull
from .state import State, move_node

_BATCH_ARCS = 1 << 15  # an arc costs several times what it does in local moving


def climb(state: State, order: Indices, as_published: bool, team: Team) -> Iterator[float]:
    """Improve the state in place, a sweep at a time, yielding each gain in mean permanence."""
    graph, n = state.graph, state.graph.n_nodes
    max_degree = graph.max_degree()
    awake = np.ones(n, np.bool_)
    ledgers = PerThread(lambda: make_ledger(graph, max_degree))
    scratch = make_tally(n), np.zeros(n, np.uint32), np.empty(max_degree + 1, np.uint32)

    def propose(thread: int, nodes: Indices, proposals: Indices) -> None:
        _propose_moves(state, ledgers[thread], as_published, awake, nodes, proposals)

    def commit(nodes: Indices, proposals: Indices) -> float:
        return _commit_moves(state, ledgers[0], as_published, awake, nodes, proposals, *scratch)

    for gain in sweeps(
        graph, order, awake, commit, team, None if as_published else propose, _BATCH_ARCS
    ):
        yield gain / n
        if as_published and gain > 0:
            awake[:] = True


@helper
def _prefetch_standings(state: State, ledger: Ledger, node: int) -> None:
    graph = state.graph
    for arc in arcs_of(graph, node):
        prefetch(state.standings, graph.indices[arc])
        prefetch(ledger.entry_of, state.labels[graph.indices[arc]])
        prefetch_pull(state.pulls, graph.indices[arc], state.labels[node])


@kernel
def _propose_moves(
    state: State,
    ledger: Ledger,
    as_published: bool,
    awake: Flags,
    nodes: Indices,
    proposals: Indices,
) -> None:
    for position in range(len(nodes)):
        prefetch_labels(state.graph, state.labels, nodes, position)
        prefetch_labels(state.graph, state.graph.indptr, nodes, position)
        if position + 1 < len(nodes):
            _prefetch_standings(state, ledger, nodes[position + 1])
        awake[nodes[position]] = False
        proposals[position] = best_move(state, ledger, nodes[position], as_published)[0]


@kernel
def _commit_moves(
    state: State,
    ledger: Ledger,
    as_published: bool,
    awake: Flags,
    nodes: Indices,
    proposals: Indices,
    tally: Tally,
    marks: Indices,
    found: Indices,
) -> float:
    gained = 0.0
    for position in range(len(nodes)):
        if position + 1 < len(nodes) and proposals[position + 1] != state.labels[nodes[position + 1]]:
            _prefetch_standings(state, ledger, nodes[position + 1])
        node = nodes[position]
        if proposals[position] == state.labels[node]:
            continue
        # Moves two steps away alter the gain, so a proposal only tells us to look again.
        awake[node] = False
        target, gain = best_move(state, ledger, node, as_published)
        if target != state.labels[node]:
            move_node(state, tally, marks, found, node, target)
            gained += gain
            for arc in arcs_of(state.graph, node):
                awake[state.graph.indices[arc]] = True
    return gained
