"""Recognise graphs in which nearly all pairs are linked, so that only the weights say anything."""

from collections.abc import Hashable

import numpy as np

from ..._core.graph import CSRGraph, Floats, make_graph
from ...exceptions import IgnoredWeightsWarning, SuspectWeightsWarning
from ..prepared.input_graph import InputGraph
from ..warn import warn

_NEARLY_ALL = 0.8
_SAMPLES, _MOST_SAMPLES = 50, 0.9
_FEW_NODES = 8  # Shorter rows are alike by chance.


def is_full_matrix(graph: InputGraph) -> bool:
    """Return whether nearly every pair of nodes has an edge, and their weights differ."""
    arcs, n = graph.arcs, len(graph)
    enough = _NEARLY_ALL * n * (n - 1)
    most = (len(arcs.indices) - arcs.n_loops) * (2 if graph.directed else 1)  # as in one triangle
    if n <= 2 or most <= enough or not graph.has_unequal_weights:
        return False
    return _is_simple(graph) or graph.network(None).links.n_arcs > enough


def _is_simple(graph: InputGraph) -> bool:
    return not (graph.multigraph or graph.directed)


def warn_if_values_are_lost(graph: InputGraph) -> None:
    """Warn for a function without `weight`, if the graph has no structure but in its weights."""
    if graph.library in ("numpy", "pandas", "polars") and is_full_matrix(graph):
        warn(
            "This function ignores edge weights, but nearly every pair of nodes is linked, so "
            "without them the graph has no structure. Keep only the strongest links.",
            IgnoredWeightsWarning,
        )


def warn_if_distances(graph: InputGraph, weight: Hashable) -> None:
    """Warn if a full matrix looks like distances: a node is most like its lightest partner."""
    if (n := len(graph)) < _FEW_NODES or graph.report.signed or not is_full_matrix(graph):
        return
    arcs = graph.arcs
    links = make_graph(arcs.indptr, arcs.indices, arcs.weights)
    if not _is_simple(graph):
        links = graph.network(weight).links
    if np.count_nonzero(links.weights) - arcs.n_loops <= _NEARLY_ALL * n * (n - 1):
        return
    samples = np.unique(np.linspace(0, n - 1, _SAMPLES).astype(np.int64)).tolist()
    if np.mean([_is_most_like_lightest(links, node) for node in samples]) >= _MOST_SAMPLES:
        example = "D.max() - D" if graph.is_bare_matrix else "the largest distance less each one"
        warn(
            "These weights look like distances: the nodes that are most alike have the lowest. "
            "But a high weight counts as a strong tie, so the communities will be wrong. Pass "
            f"similarities, such as {example}, or a graph of nearest neighbours.",
            SuspectWeightsWarning,
        )


def _is_most_like_lightest(links: CSRGraph, node: int) -> bool:
    row = _read_row(links, node)
    lightest, heaviest = int(np.where(row > 0, row, np.inf).argmin()), int(row.argmax())
    rows = np.array([row, _read_row(links, lightest), _read_row(links, heaviest)])
    rows[:, [node, lightest, heaviest]] = 0
    rows /= rows.max() or 1  # Squares of large weights would overflow.
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    return bool(rows[0] @ rows[1] > rows[0] @ rows[2])


def _read_row(links: CSRGraph, node: int) -> Floats:
    row, arcs = np.zeros(links.n_nodes), slice(links.indptr[node], links.indptr[node + 1])
    row[links.indices[arcs]] = links.weights[arcs]
    row[node] = 0
    return row
