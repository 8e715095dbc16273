"""What the detectors share: from a graph and a strategy to the best of several runs."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._convert.answers import as_partition
from .._convert.communities import read_partition
from .._convert.opening import open_graph
from .._core import measures
from .._core.graph import Indices, Network
from .._core.labels import connected_parts, count_labels, singletons
from .._core.runtime.threads import Team
from .._core.strategies import Run, Strategy, best_of
from .options import check_count, draw_seed, make_team
from .spread import Spread


class _Job(NamedTuple):
    network: Network
    strategy: Strategy
    measure: measures.Measure | None  # None if there is nothing to choose between
    start: Indices | None
    seed: int
    connected: bool


def detect(
    G: Any,
    weight: Hashable | None,
    strategy: Strategy,
    measure: measures.Measure,
    seed: Any,
    initial: Any,
    restarts: int,
    spread: Spread,
    connected: bool = True,
) -> Any:
    restarts, seed = check_count("restarts", restarts), draw_seed(seed)
    graph, network = open_graph(G, weight, directed_ok=measure is measures.ceil)
    start = None if initial is None else read_partition(graph.index, initial)
    work = network.links.n_arcs

    def score(labels: Indices) -> float:
        with make_team(work, spread.n_jobs) as team:
            return measure(network, labels, team)

    labels = singletons(network.n_nodes)
    if work:
        must_choose = restarts > 1 or start is not None
        job = _Job(network, strategy, measure if must_choose else None, start, seed, connected)
        outcomes = spread.run(_run_once, job, range(restarts), work=work * restarts, unit="run")
        if start is not None:
            # A start that is in pieces comes last, so it wins only if nothing else reaches it.
            pieces = connected_parts(network.links, start) if connected else start
            outcomes = [(score(pieces), pieces), *outcomes]
            if count_labels(pieces) > count_labels(start):
                outcomes.append((score(start), start))
        labels = best_of(outcomes)
    return as_partition(graph, labels, weight, lambda final: {measure.__name__: score(final)})


def _run_once(job: _Job, restart: int, team: Team) -> tuple[float, Indices]:
    # A copy, because an executor may hand over read-only arrays, which are another type to Numba.
    start = None if job.start is None else job.start.copy()
    rng = np.random.default_rng([job.seed, restart])
    labels = job.strategy(job.network, Run(start, rng, restart == 0, team))
    if job.connected:
        labels = connected_parts(job.network.links, labels)
    return (job.measure(job.network, labels, team) if job.measure else 0.0), labels
