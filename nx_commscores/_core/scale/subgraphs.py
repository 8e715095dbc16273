"""Store separate graphs as one, so that a single search serves them all.

A hierarchy divides thousands of communities at each level. Searching them one at a time would
spend nearly all its time in Python.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arcs import check_size
from ..graph import Counts, CSRGraph, Flags, Floats, Indices, SimpleNetwork, make_graph
from ..labels import (
    NodeSets,
    compact,
    connected_parts,
    count_labels,
    find_parents,
    group,
    offsets_from,
    rows_of,
    singletons,
)
from ..limits.constraints import NO_LIMITS, Limits
from ..limits.min_size import absorb_by_value
from ..methods.modularity import Leiden, modularity_problem
from ..methods.weighted_modularity import WeightedModularity
from ..run import Run
from ..runtime.threads import ThreadPool
from ..search.copies import copy_graph, copy_labels
from ..sets.induced import induced_union
from ..totals import Problem, inside_links

_LIGHTEST = 2.0**-200  # The product of two such weights is still far from underflowing.


@dataclass(frozen=True)
class Subgraphs:
    """Each subgraph is a run of consecutive nodes. It has edges, and none of them leaves it."""

    graph: CSRGraph
    owners: Indices  # the number of each node's subgraph

    def __reduce__(self) -> tuple[Any, ...]:
        return Subgraphs, (self.graph, self.owners)

    @property
    def count(self) -> int:
        return int(self.owners[-1]) + 1

    @property
    def network(self) -> SimpleNetwork:
        return SimpleNetwork(self.graph, self.graph)

    @cached_property
    def sizes(self) -> Counts:
        return np.bincount(self.owners)

    @cached_property
    def first_nodes(self) -> Counts:
        return offsets_from(self.sizes)[:-1]

    @cached_property
    def arc_counts(self) -> Floats:
        return self.add_up(self.graph.degrees())

    @cached_property
    def strengths(self) -> Floats:
        return self.graph.strengths()

    @cached_property
    def volumes(self) -> Floats:
        return self.add_up(self.strengths)

    def add_up(self, node_values: Any) -> Floats:
        """Return each subgraph's sum of a value of its nodes."""
        return np.add.reduceat(node_values, self.first_nodes, dtype=np.float64)

    def with_graph(self, graph: CSRGraph) -> "Subgraphs":
        """Return the same nodes with other edges or weights."""
        return replace(self, graph=graph)

    def repeated(self, count: int) -> "Subgraphs":
        """Return so many copies of all the subgraphs, one after the other."""
        if count == 1:
            return self
        return Subgraphs(copy_graph(self.graph, count), copy_labels(self.owners, count))

    def extreme_weights(self, extreme: np.ufunc) -> Floats:
        """Return each subgraph's least or greatest weight."""
        return extreme.reduceat(self.graph.reduce_rows(extreme), self.first_nodes)

    def rescaled(self, cap: float = 1.0) -> "Subgraphs":
        """Return the subgraphs with a top weight of 1 in each, so that no product underflows.

        Any weight that is then above the cap is lowered to it.
        """
        if not self.graph.weights.size:
            return self
        tops = self.extreme_weights(np.maximum).take(self.owners)
        return self.with_graph(self.graph.divided(tops, _LIGHTEST, cap))

    def select(self, is_chosen: Flags) -> tuple[Indices, "Subgraphs"]:
        """Return the nodes of the chosen subgraphs, and those subgraphs alone."""
        return induce_subgraphs(self.graph, self.owners, is_chosen)

    def owners_of(self, labels: Indices) -> Indices:
        """Return the subgraph of each community."""
        if self.count == 1:
            return np.zeros(count_labels(labels), np.uint32)
        return find_parents(self.owners, labels)

    def overlay(self, labels: Indices, others: Indices, takes_other: Flags) -> Indices:
        """Return a partition that has `others` in the flagged subgraphs and `labels` elsewhere."""
        if takes_other.all():
            return others
        if not takes_other.any():
            return labels
        return replace_labels(labels, flagged := takes_other.take(self.owners), others[flagged])

    def modularity_problem(self, resolutions: Floats | float = 1.0) -> Problem:
        """Return the problem in which each subgraph has its own total weight and resolution."""
        problem = modularity_problem(self.network, 1.0)
        volumes = self.add_up(problem.level.nodes["volume"])
        problem.level.nodes["size"] *= (resolutions * volumes.sum() / volumes).take(self.owners)
        return problem

    def modularity_shares(
        self, labels: Indices, pool: ThreadPool, resolutions: Floats | float = 1.0
    ) -> Floats:
        """Return what each community adds to the modularity of its subgraph."""
        owners = self.owners_of(labels)
        inside = np.bincount(labels, inside_links(self.graph, labels, pool))
        expected = np.bincount(labels, self.strengths) ** 2 * (resolutions / self.volumes)[owners]
        return (inside - expected) / self.volumes[owners]

    def modularities(
        self, labels: Indices, pool: ThreadPool, resolutions: Floats | float = 1.0
    ) -> Floats:
        """Return the modularity of each subgraph."""
        shares = self.modularity_shares(labels, pool, resolutions)
        return np.bincount(self.owners_of(labels), shares).astype(np.float64)

    def search_modularity(
        self,
        resolutions: Floats | float,
        start: Indices | None,
        seed: int,
        pool: ThreadPool,
        limits: Limits = NO_LIMITS,
    ) -> Indices:
        """Return Leiden's partition of each subgraph at its resolution."""
        problem, rng = self.modularity_problem(resolutions), np.random.default_rng(seed)
        return Leiden().search(Run(self.network, problem, rng, pool, limits, start=start))

    def search_weighted_modularity(self, start: Indices, seed: int, pool: ThreadPool) -> Indices:
        """Return the connected communities that weighted modularity finds in each subgraph."""
        method = WeightedModularity()
        problem = method.problem(self.network)
        # Volumes are squared, so this gives each subgraph its own total weight.
        factors = np.sqrt(self.volumes.sum() / self.volumes)
        problem.level.nodes["volume"] *= factors.take(self.owners)
        rng = np.random.default_rng(seed)
        run = Run(self.network, problem, rng, pool, start=start, max_attempts=1)
        return connected_parts(self.graph, method.search(run))

    def absorb_small(self, labels: Indices, limits: Limits, pool: ThreadPool) -> Indices:
        """Merge each community that is too small with the neighbour that costs the least."""
        if np.bincount(labels).min() >= limits.min_size:
            return labels
        return absorb_by_value(self.rescaled().modularity_problem(), labels, limits, pool)


def induce_subgraphs(
    graph: CSRGraph, labels: Indices, is_chosen: Flags
) -> tuple[Indices, Subgraphs]:
    """Return the nodes of the chosen communities, and the subgraphs that they induce."""
    if is_chosen.tolist() == [True]:
        return singletons(graph.n_nodes), Subgraphs(graph, labels)
    communities = group(labels)
    members = communities.members[np.repeat(is_chosen, communities.sizes())]
    chosen = NodeSets(offsets_from(communities.sizes()[is_chosen]), members)
    return members, Subgraphs(induced_union(graph, chosen), chosen.owners())


def side_by_side(graphs: Sequence[CSRGraph]) -> Subgraphs:
    """Return the graphs as one, each with its own run of nodes."""
    firsts = offsets_from([graph.n_nodes for graph in graphs])
    indptr = offsets_from(np.concatenate([graph.degrees() for graph in graphs]))
    check_size(int(firsts[-1]), int(indptr[-1]))
    shifted = zip(graphs, firsts.astype(np.uint32), strict=False)
    indices, weights = np.concatenate([graph.indices + first for graph, first in shifted]), None
    if any(graph.weights.size for graph in graphs):
        weights = np.concatenate([graph.weights_at(np.arange(graph.n_arcs)) for graph in graphs])
    return Subgraphs(make_graph(indptr, indices, weights), rows_of(firsts))


def replace_labels(labels: Indices, nodes: Indices | Flags, new_labels: Indices) -> Indices:
    """Return compact labels in which the nodes have left for new communities."""
    labels = labels.copy()
    labels[nodes] = new_labels + np.uint32(count_labels(labels))
    return compact(labels)
