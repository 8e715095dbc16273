"""Search for modularity near a previous partition.

Leiden first improves that partition freely. Most of its changes gain next to nothing, so a second
search chooses among them with a margin: an edge counts more if it lay inside a previous community,
and less if it lay between two.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from ..detection import Detection
from ..graph import CSRGraph, Flags, Indices, SimpleNetwork, make_graph
from ..labels import (
    NO_LABEL,
    NO_SETS,
    connected_parts,
    find_parents,
    isolate_nodes,
    rows_of,
    singletons,
)
from ..limits.pinning import make_pins
from ..methods.modularity import Leiden, ModularityValue, limit_resolution, modularity_problem
from ..run import Run
from ..runtime.threads import ThreadPool
from ..search.aggregation import aggregate
from ..search.move_options import QUICK_OPTIONS
from ..search.multilevel import Optimiser
from ..search.refinement import refine
from ..sets.agreement import common_refinement
from ..totals import Level, Problem
from .matching import share_changed

# In a sparse graph, a node then needs over twice as much weight to a new community as to its own.
_MARGIN = 0.4
_LOWER_MARGINS = 1 / 2, 1 / 4, 1 / 8, 0

# The margin is lowered if it gives up this share of the modularity, so that small losses cannot add
# up over many updates. But that may change only a few times as many nodes as had to change.
_SMALL_LOSS = 0.004
_EXTRA_CHANGES = 3
_LARGE_LOSS = 0.1  # A partition that is this far behind gets whatever changes it needs.
_OPTIONS = QUICK_OPTIONS._replace(gain_bounded_by_links=True)
_FEW_ARCS = 200_000  # Further passes cost little on so small a graph, and find more splits.


@dataclass(frozen=True)
class Anchored:
    """Hold a graph, and the previous partition that its searches start from."""

    graph: CSRGraph
    previous: Indices  # NO_LABEL for the nodes that are new
    seed: int
    pool: ThreadPool

    @cached_property
    def is_known(self) -> Flags:
        return self.previous != NO_LABEL

    @cached_property
    def start(self) -> Indices:
        """Return the previous partition in compact labels, with each new node alone."""
        return isolate_nodes(self.previous, ~self.is_known)

    @cached_property
    def _problem(self) -> Problem:
        return modularity_problem(SimpleNetwork(self.graph, self.graph), 1.0)

    @cached_property
    def communities(self) -> Level:
        """Return the graph of the communities that the searches start from."""
        return aggregate(self._problem.level, self.start, self.pool)

    @cached_property
    def margin(self) -> float:
        """Return a margin that fits how much denser communities are inside than between them.

        In a full matrix of similarities, no node has twice as much weight to one as to another.
        """
        graph, totals = self.communities
        shares = totals["volume"] / totals["volume"].sum()
        by_chance = float(shares @ shares)
        within = totals["inside"].sum() * (1 - by_chance)
        between = graph.weights.sum() / 2 * by_chance
        return _MARGIN * (max(within - between, 0) / (within + between) if between else 1.0)

    def share_changed(self, found: Indices) -> float:
        """Return the share of the known nodes whose label the partition would change."""
        return share_changed(found, self.previous)

    def problem(self, resolution: float) -> Problem:
        objective = cast(ModularityValue, self._problem.objective)
        resolution, _ = limit_resolution(float(resolution))  # Its scores are only compared.
        return replace(self._problem, objective=objective._replace(resolution=resolution))

    def search(self, resolution: float) -> Indices:
        """Return connected communities, with only those changes that pay clearly."""
        problem, blocks, best = self._propose_changes(self.problem(resolution))

        def search_blocks(margin: float) -> Indices:
            with_margin = _with_margin(problem, find_parents(self.previous, blocks), margin)
            labels = self._run_leiden(with_margin, find_parents(self.start, blocks), 1)
            return connected_parts(problem.level.graph, labels)

        chosen = needed = search_blocks(self.margin)
        for share in _LOWER_MARGINS:
            if (loss := best - problem.score(chosen, self.pool)) <= _SMALL_LOSS * abs(best):
                break
            bolder = search_blocks(share * self.margin)
            changes = [self.share_changed(one.take(blocks)) for one in (needed, bolder)]
            if changes[1] > _EXTRA_CHANGES * changes[0] and loss <= _LARGE_LOSS * abs(best):
                break
            chosen = bolder
        return chosen.take(blocks)

    def _propose_changes(self, problem: Problem) -> tuple[Problem, Indices, float]:
        """Search freely. Return the problem on blocks, each node's block, and the score reached.

        A block is a connected set of nodes that are together before and after.
        """
        optimiser = Optimiser(problem.objective, _OPTIONS, None, self.pool)
        level, parts, labels = problem.level, singletons(len(self.start)), self.start
        if is_large := self.graph.n_arcs > _FEW_ARCS:
            # Single nodes move only once, and all further work is done on a far smaller graph.
            moved = optimiser.polish(level, self.start)
            together, _ = common_refinement(self.start, moved)
            parts = refine(problem.objective, level, together, parts, 0.0, self.seed, self.pool)
            level, labels = optimiser.aggregate(level, parts), find_parents(moved, parts)
        free = self._run_leiden(replace(problem, level=level), labels, 1 if is_large else 3)
        together, _ = common_refinement(find_parents(self.start, parts), free)
        blocks = connected_parts(level.graph, together)
        problem = replace(problem, level=optimiser.aggregate(level, blocks))
        return problem, blocks.take(parts), problem.score(find_parents(free, blocks), self.pool)

    def search_directly(self, resolution: float, margin: float, is_fixed: Flags) -> Indices:
        """Return connected communities from a single search, which has the margin throughout."""
        pins = make_pins(len(is_fixed), np.where(is_fixed, self.previous, NO_LABEL), NO_SETS)
        passes = 1 if self.is_known.any() else 2
        method = _LeidenWithMargin(
            resolution=resolution, passes=passes, previous=self.previous, margin=margin
        )
        network = SimpleNetwork(self.graph, self.graph)
        found = Detection(network, method, self.previous, pins, seed=self.seed).run(self.pool)
        return connected_parts(self.graph, found.labels)

    def move_nodes(self, resolution: float, margin: float = 0.0) -> Indices:
        """Return the partition that moves of single nodes lead to."""
        problem = _with_margin(self.problem(resolution), self.previous, margin)
        optimiser = Optimiser(problem.objective, _OPTIONS, None, self.pool)
        return optimiser.polish(problem.level, self.start)

    def group_communities(self) -> Indices:
        """Return the groups that the communities form at resolution 1."""
        problem = replace(self._problem, level=self.communities)
        return self._run_leiden(problem, singletons(self.communities.graph.n_nodes), 1)

    def without(self, nodes: Flags) -> "Anchored":
        """Return the same graph, with the flagged nodes as new ones."""
        return (
            replace(self, previous=np.where(nodes, NO_LABEL, self.previous))
            if nodes.any()
            else self
        )

    def _run_leiden(self, problem: Problem, start: Indices, passes: int) -> Indices:
        graph, rng = problem.level.graph, np.random.default_rng(self.seed)
        run = Run(SimpleNetwork(graph, graph), problem, rng, self.pool)
        return Leiden(passes=passes).improve(run, start)


@dataclass(frozen=True, kw_only=True)
class _LeidenWithMargin(Leiden):
    is_monotonic = True

    previous: Indices
    margin: float

    def problem(self, network: SimpleNetwork) -> Problem:
        return _with_margin(super().problem(network), self.previous, self.margin)

    def search(self, run: Run) -> Indices:
        assert run.start is not None
        return self.improve(run, run.start)


def _with_margin(problem: Problem, previous: Indices, margin: float) -> Problem:
    """Return the problem with a margin on the edges. The nodes' volumes stay as they are."""
    if not margin:
        return problem
    graph, nodes = problem.level
    own, other = previous.take(rows_of(graph.indptr)), previous.take(graph.indices)
    weights = np.where(own == other, 1 + 1.5 * margin, 1 - 0.75 * margin)
    weights[(own == NO_LABEL) | (other == NO_LABEL)] = 1
    if graph.weights.size:
        weights *= graph.weights
    return replace(problem, level=Level(make_graph(graph.indptr, graph.indices, weights), nodes))
