"""Run the methods' own searches, with moving and aggregating done in shards."""

from collections.abc import Callable
from typing import cast

import numpy as np

from .._core.graph import CSRGraph, Indices, SimpleNetwork
from .._core.labels import singletons
from .._core.method import Method
from .._core.methods.modularity import Leiden, Louvain
from .._core.run import DEFAULT_OPTIONS, Run
from .._core.runtime.random import draw_salt
from .._core.runtime.threads import ThreadPool
from .._core.search.move_options import MoveOptions
from .._core.search.multilevel import Optimiser, Step, push_step
from .._core.totals import Level, Objective, total_value
from .graph import ShardedGraph
from .moves import ROUNDS, Communities, Round, commit, propose
from .partitions import community_totals

MAX_LOCAL_EDGES = 10_000_000  # edges. A contracted graph within it is searched on the client.

_ATTEMPTS = 8  # at that search, which is cheap beside the sweeps in shards
_MAX_SWEEPS = 12  # Each takes several passes over the cluster.
_TOLERANCE = 2e-3  # of the score. Finer costs passes over all arcs, and coarser leaves cliques cut.


def search_in_shards(
    method: Method, network: SimpleNetwork, seed: int, pool: ThreadPool
) -> Indices:
    """Return a method's labels. The client finishes once the aggregated graph is small."""
    run = _ShardedRun(network, method.problem(network), np.random.default_rng(seed), pool)
    steps: list[Step] = [(run.level, method.first_level(run))]
    return run.optimiser().uncoarsen(steps, _finish(method, run, _shrink(run.optimiser(), steps)))


def _shrink(optimiser: Optimiser, steps: list[Step]) -> Level:
    """Aggregate from the one step until the graph fits the client, or hardly anything merges."""
    level = optimiser.aggregate(*steps[0])
    while _is_sharded(level):
        labels, gain = optimiser.move_nodes(level, None)
        if gain <= _TOLERANCE * abs(total_value(optimiser.objective, level.nodes)):
            break
        push_step(steps, level, labels)
        level = optimiser.aggregate(level, labels)
    return level


def _finish(method: Method, run: Run, level: Level) -> Indices:
    """Run the method's own search, from the communities that the level's nodes stand for."""
    run = run.on_level(level, singletons(level.graph.n_nodes))

    def search() -> Indices:
        if not isinstance(method, Louvain):
            return method.search(run)
        # Louvain's own reads the arcs on every level, to split communities.
        found = run.multilevel()
        # On the client, refining makes up for the rougher first level in shards.
        return found if _is_sharded(level) else Leiden().improve(run, found)

    return search() if _is_sharded(level) else run.best(search() for _ in range(_ATTEMPTS))


def _is_sharded(level: Level) -> bool:
    return isinstance(level.graph, ShardedGraph)


class _ShardedRun(Run):
    def optimiser(
        self, options: MoveOptions = DEFAULT_OPTIONS, objective: Objective | None = None
    ) -> Optimiser:
        return _ShardedOptimiser(*super().optimiser(options, objective))

    def best_attempt(self, attempt: Callable[[Run], Indices]) -> Indices:
        return attempt(self)


class _ShardedOptimiser(Optimiser):
    def move_nodes(self, level: Level, start: Indices | None) -> tuple[Indices, float]:
        if not _is_sharded(level):
            return super().move_nodes(level, start)
        graph = cast(ShardedGraph, level.graph)
        if start is None:
            best = Communities(singletons(graph.n_nodes), level.nodes)
        else:
            best = Communities(start, community_totals(level, start))
        scattered = graph.scatter_by_node(level.nodes)
        first = value = total_value(self.objective, best.totals)
        for sweep in range(_MAX_SWEEPS):
            found, salt = best, sweep if self.rng is None else draw_salt(self.rng)
            for number in range(ROUNDS):
                self.pool.checkpoint()
                turn = Round(self.objective, self.options, salt, number)
                proposals = graph.map(propose, turn, found, scattered=scattered)
                found = commit(self.objective, level.nodes, found, proposals)
            found = found._replace(totals=community_totals(level, found.labels))
            gain = total_value(self.objective, found.totals) - value
            if gain > 0:  # moves that are made at once can undo each other
                best, value = found, value + gain
            if gain <= _TOLERANCE * abs(value):
                break
        return best.labels, value - first

    def aggregate(self, level: Level, labels: Indices) -> Level:
        if not _is_sharded(level):
            return super().aggregate(level, labels)
        totals = community_totals(level, labels)
        coarse = cast(ShardedGraph, level.graph).contracted(labels, len(totals))
        fits_client = coarse.n_arcs <= 2 * MAX_LOCAL_EDGES
        return Level(coarse.fetch() if fits_client else cast(CSRGraph, coarse), totals)
