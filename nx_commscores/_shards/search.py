"""Run the methods' own searches on a graph in shards."""

from dataclasses import replace
from typing import cast

import numpy as np

from .._core.graph import Indices, SimpleNetwork
from .._core.labels import singletons
from .._core.method import Method
from .._core.methods.modularity import Leiden, Louvain
from .._core.run import Run
from .._core.runtime.threads import ThreadPool
from .._core.scale.default import Default
from .._core.scale.survey import make_survey
from .._core.search.multilevel import Optimiser, Step, push_step
from .._core.totals import Level, total_value
from .graph import ShardedGraph
from .steps import TOLERANCE, connected_parts

_ATTEMPTS = 8  # at the search on the client, which is cheap beside the sweeps in shards


def search_in_shards(
    method: Method, network: SimpleNetwork, seed: int, pool: ThreadPool
) -> Indices:
    """Return a method's connected communities."""
    graph = cast(ShardedGraph, network.links)
    if isinstance(method, Leiden):  # Its many small steps would each wait for the scheduler.
        network = replace(network, links=(links := graph.fetch_if_small()), arcs=links)
    if isinstance(method, Default):
        return make_survey(network.links, seed, pool).labels
    run = Run(network, method.problem(network), np.random.default_rng(seed), pool, max_attempts=1)
    if isinstance(method, Leiden):
        return method.search(run)
    steps: list[Step] = [(run.level, method.first_level(run))]
    labels = _finish(method, run, _shrink(run.optimiser(), steps))
    return connected_parts(graph, run.optimiser().uncoarsen(steps, labels))


def _shrink(optimiser: Optimiser, steps: list[Step]) -> Level:
    """Aggregate from the one step until the graph fits the client, or hardly anything merges."""
    level = optimiser.aggregate(*steps[0])
    while _is_sharded(level):
        labels, gain = optimiser.move_nodes(level, None)
        if gain <= TOLERANCE * abs(total_value(optimiser.objective, level.nodes)):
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
        found = run.multilevel()
        # On the client, refining makes up for the rougher first level in shards.
        return found if _is_sharded(level) else Leiden().improve(run, found)

    return search() if _is_sharded(level) else run.best(search() for _ in range(_ATTEMPTS))


def _is_sharded(level: Level) -> bool:
    return isinstance(level.graph, ShardedGraph)
