"""Inclusion is the share of a node's edges that are inside, and of its non-edges outside.

With b = 1 / (N - degree), twice a node's inclusion is

    1 + (its inside weight) / strength + (its inside edges) * b - (its community's size - 1) * b.

So an edge weighs the sum of (weight / strength + b) over its ends, and a node's volume is b.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..graph import CSRGraph, Flags, Floats, Indices, SimpleNetwork, make_graph
from ..method import Method
from ..rows import arcs_of, weight_of
from ..run import PUBLISHED_OPTIONS, Run
from ..runtime.jit import kernel
from ..runtime.threads import ThreadPool, spans
from ..search.move_options import MoveOptions
from ..spectral import spectral_partitions
from ..totals import Problem, inside_links, make_level
from .modularity import modularity_problem

_OPTIONS = MoveOptions(budget_share=0.02, gain_bounded_by_links=True)


class InclusionValue(NamedTuple):
    unused: float = 0.0  # Numba gives an empty tuple no class

    def community_value(self, size: float, inside: float, volume: float) -> float:
        return inside - (size - 1) * volume


@dataclass(frozen=True, kw_only=True)
class Inclusion(Method):
    score_name = "inclusion"
    variants = ("auto", "paper", "multilevel", "spectral")
    merges_communities = False

    spectral_counts: tuple[int, ...] = ()

    @property
    def is_connected(self) -> bool:
        return self.variant != "spectral"

    def problem(self, network: SimpleNetwork) -> Problem:
        graph, n = network.links, network.n_nodes
        terms, weights = _node_terms(graph), np.empty(graph.n_arcs)
        for span in spans(graph.indptr):
            _add_ends(graph, terms, weights, span.start, span.stop)
        level = make_level(make_graph(graph.indptr, graph.indices, weights), 1, volume=terms[:, 1])
        return Problem(InclusionValue(), level, scale=0.5 / max(n, 1), offset=0.5 if n else 0.0)

    def search(self, run: Run) -> Indices:
        if self.variant == "spectral":
            graph = run.network.links
            return run.best(spectral_partitions(graph, self.spectral_counts, run.rng))
        if self.variant == "paper":
            optimiser = run.optimiser(PUBLISHED_OPTIONS._replace(first_improvement=True))
            return optimiser.move_nodes(run.level, run.start)[0]
        labels = run.best_attempt(_move_single_nodes)
        return labels if self.variant == "auto" else run._replace(start=labels).multilevel()


def _move_single_nodes(run: Run) -> Indices:
    """Move only single nodes, as merging communities would meet the resolution limit."""
    start = run.start
    if start is None or (run.unplaced is not None and _are_many(run.unplaced, run)):
        # From singletons, inclusion ties each hub to its leaves and sticks there. A few sweeps
        # of modularity, also by single nodes, bring the hubs together first.
        start = run.rough_partition(run.restate(modularity_problem(run.network, 1.0)), _OPTIONS)
    return run.optimiser(_OPTIONS).move_nodes(run.level, start)[0]


def _are_many(unplaced: Flags, run: Run) -> bool:
    """Return whether too many nodes lack a place for each to find a neighbour that has one."""
    return bool(np.count_nonzero(unplaced) > run.copies * run.network.n_nodes / 20)


def inclusion_by_node(network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> Floats:
    graph, (per_weight, per_member) = network.links, _node_terms(network.links).T
    others = np.bincount(labels)[labels] - 1
    weights = edges = inside_links(graph, labels, pool)
    if graph.weights.size:
        edges = inside_links(make_graph(graph.indptr, graph.indices), labels, pool)
    return (1 + weights * per_weight + (edges - others) * per_member) / 2


def _node_terms(graph: CSRGraph) -> Floats:
    """Return a row of 1 / strength and b for each node."""
    strengths = graph.strengths()
    shares = 1 / np.maximum(strengths, np.finfo(float).tiny) * (strengths > 0)
    return np.column_stack([shares, 1 / (graph.n_nodes - graph.degrees().astype(float))])


@kernel
def _add_ends(graph: CSRGraph, terms: Floats, weights: Floats, start: int, stop: int) -> None:
    for node in range(start, stop):
        for arc in arcs_of(graph, node):
            other, weight = graph.indices[arc], weight_of(graph, arc)
            near = weight * terms[node, 0] + terms[node, 1]
            weights[arc] = near + (weight * terms[other, 0] + terms[other, 1])
