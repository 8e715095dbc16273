"""Raise permanence by sweeps of single moves."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...graph import MAX_SIZE, Indices
from ...rows import arcs_of, degree_of, prefetch_labels
from ...runtime.jit import helper, kernel, prefetch
from ...runtime.threads import ThreadPool
from ...search.sweeps import DUE, UNDECIDED, Budgets, sweeps
from .gains import MoveWorkspace, best_move, make_move_workspace
from .pulls import prefetch_pull
from .state import MoveScratch, PermanenceState, make_move_scratch, move_node

_BATCH_ARCS = 1 << 15  # an arc costs several times what it does in local moving
_BUDGET_SHARE = 0.05  # of a node's neighbours; it is visited again once more have moved


def hill_climb(
    state: PermanenceState,
    order: Indices,
    as_published: bool,
    pool: ThreadPool,
    max_size: int = MAX_SIZE,
) -> Iterator[float]:
    """Improve the state in place, a sweep at a time, yielding each gain in mean permanence."""
    graph, n = state.graph, state.graph.n_nodes
    budgets = np.full(n, DUE, np.float32)
    workspaces = defaultdict[int, Any](lambda: make_move_workspace(graph, max_size))
    scratch = make_move_scratch(graph)

    def visit(thread: int, *batch: Any) -> float:
        return _visit_nodes(state, workspaces[thread], as_published, budgets, scratch, *batch)

    for gain in sweeps(graph, order, budgets, visit, pool, as_published, _BATCH_ARCS):
        yield gain / n
        if as_published and gain > 0:
            budgets[:] = DUE


@helper
def _prefetch_neighbours(state: PermanenceState, workspace: MoveWorkspace, node: int) -> None:
    graph = state.graph
    for arc in arcs_of(graph, node):
        prefetch(state.node_counts, graph.indices[arc])
        prefetch(workspace.entry_of, state.labels[graph.indices[arc]])
        prefetch_pull(state.pulls, graph.indices[arc], state.labels[node])


@kernel
def _visit_nodes(
    state: PermanenceState,
    workspace: MoveWorkspace,
    as_published: bool,
    budgets: Budgets,
    scratch: MoveScratch,
    nodes: Indices,
    proposals: Indices,
    commit: bool,
) -> float:
    graph, labels, gained = state.graph, state.labels, 0.0
    for position in range(len(nodes)):
        node, following = nodes[position], min(position + 1, len(nodes) - 1)
        if proposals[position] == UNDECIDED:
            prefetch_labels(graph, labels, nodes, position)
        if proposals[following] != labels[nodes[following]]:
            _prefetch_neighbours(state, workspace, nodes[following])
        if proposals[position] == labels[node]:
            continue
        # Moves two steps away alter the gain, so a proposal only tells us to look again.
        budgets[node] = _BUDGET_SHARE * degree_of(graph, node)
        target, gain = best_move(state, workspace, node, as_published)
        proposals[position] = target
        if commit and target != labels[node]:
            move_node(state, scratch, node, target)
            gained += gain
            for arc in arcs_of(graph, node):
                budgets[graph.indices[arc]] -= 1
    return gained
