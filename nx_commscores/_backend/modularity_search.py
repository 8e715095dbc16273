"""Stand-ins for NetworkX's Louvain, Leiden and greedy modularity."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from inspect import signature
from itertools import islice
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from .._api.options import check_number, make_rng, make_team
from .._convert.answers import as_sets
from .._convert.communities import read_partition
from .._convert.prepared import PreparedGraph, convert
from .._core.graph import Indices
from .._core.labels import singletons
from .._core.objectives.cpm import cpm_problem
from .._core.objectives.modularity import modularity_problem
from .._core.search.aggregation import aggregate
from .._core.search.leiden import Stage, leiden_stages
from .._core.search.merging import merge_greedily
from .._core.search.moving import Rules
from .._core.search.multilevel import Search, louvain_levels
from .._core.totals import Problem
from .registry import stand_in

_T = TypeVar("_T")
_Weight = Hashable | None
_Partition = list[set[Any]]

_RULES = Rules(tolerance=2e-3)  # the coarser levels find most of what further sweeps would


def _problem(graph: PreparedGraph, weight: _Weight, metric: str, resolution: float) -> Problem:
    if metric not in ("cpm", "modularity"):
        raise nx.NetworkXError(f'metric must be "cpm" or "modularity", not {metric!r}.')
    make = cpm_problem if metric == "cpm" else modularity_problem
    return make(graph._network(weight, "count", loops=True), check_number("resolution", resolution))


def _search(
    levels: Callable[[Search, Indices | None], Iterator[_T]],
    graph: PreparedGraph,
    problem: Problem,
    seed: Any,
    initial: Any,
    n_jobs: int | None,
) -> Iterator[_T]:
    """Check the arguments now, and search when the result is iterated."""
    start = None if initial is None else read_partition(graph._index, initial)
    team = make_team(problem.level.graph.n_arcs, n_jobs)
    search = Search(problem.objective, _RULES, make_rng(seed), team)

    def run() -> Iterator[_T]:
        with team:
            yield from levels(search, start)

    return run()


def _last(levels: Iterator[_T], max_level: int | None) -> _T:
    if max_level is not None and max_level <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    return deque(islice(levels, max_level), maxlen=1).pop()


def _louvain(
    graph: PreparedGraph, weight: _Weight, resolution: float, threshold: float, *common: Any
) -> Iterator[Indices]:
    problem = _problem(graph, weight, "modularity", resolution)
    threshold = float(threshold)
    return _search(
        lambda search, start: louvain_levels(problem, search, start, threshold),
        graph,
        problem,
        *common,
    )


@stand_in
def louvain_communities(
    G: Any,
    weight: _Weight = "weight",
    resolution: float = 1,
    threshold: float = 1e-07,
    max_level: int | None = None,
    seed: Any = None,
    *,
    initial: Any = None,
    n_jobs: int | None = None,
) -> _Partition:
    graph = convert(G, weight)
    levels = _louvain(graph, weight, resolution, threshold, seed, initial, n_jobs)
    return as_sets(graph, _last(levels, max_level))


@stand_in
def louvain_partitions(
    G: Any,
    weight: _Weight = "weight",
    resolution: float = 1,
    threshold: float = 1e-07,
    seed: Any = None,
    *,
    initial: Any = None,
    n_jobs: int | None = None,
) -> Iterator[_Partition]:
    graph = convert(G, weight)
    levels = _louvain(graph, weight, resolution, threshold, seed, initial, n_jobs)
    return (as_sets(graph, labels) for labels in levels)


def _leiden(
    graph: PreparedGraph,
    weight: _Weight,
    metric: str,
    resolution: float,
    theta: float,
    *common: Any,
) -> Iterator[Stage]:
    problem = _problem(graph, weight, metric, resolution)
    theta = check_number("theta", theta, low=0)
    return _search(
        lambda search, start: leiden_stages(problem.level, search, start, theta),
        graph,
        problem,
        *common,
    )


class _SinceNetworkX37:
    @staticmethod
    def leiden_communities(
        G: Any,
        *,
        weight: _Weight = "weight",
        resolution: float = 1.0,
        max_level: int | None = None,
        seed: Any = None,
        metric: str = "cpm",
        theta: float = 0.01,
        initial: Any = None,
        n_jobs: int | None = None,
    ) -> _Partition:
        graph = convert(G, weight)
        stages = _leiden(graph, weight, metric, resolution, theta, seed, initial, n_jobs)
        return as_sets(graph, _last(stages, max_level).labels())

    @staticmethod
    def leiden_partitions(
        G: Any,
        *,
        weight: _Weight = "weight",
        metric: str = "cpm",
        resolution: float = 1.0,
        seed: Any = None,
        theta: float = 0.01,
        initial: Any = None,
        n_jobs: int | None = None,
    ) -> Iterator[_Partition]:
        graph = convert(G, weight)
        stages = _leiden(graph, weight, metric, resolution, theta, seed, initial, n_jobs)
        return (as_sets(graph, stage.labels()) for stage in stages)


class _BeforeNetworkX37:
    """The metric is modularity, unless the backend keyword `metric` says otherwise."""

    @staticmethod
    def leiden_communities(
        G: Any,
        weight: _Weight = "weight",
        resolution: float = 1,
        max_level: int | None = None,
        seed: Any = None,
        **keywords: Any,
    ) -> _Partition:
        keywords.setdefault("metric", "modularity")
        return _SinceNetworkX37.leiden_communities(
            G, weight=weight, resolution=resolution, max_level=max_level, seed=seed, **keywords
        )

    @staticmethod
    def leiden_partitions(
        G: Any, weight: _Weight = "weight", resolution: float = 1, seed: Any = None, **keywords: Any
    ) -> Iterator[_Partition]:
        keywords.setdefault("metric", "modularity")
        return _SinceNetworkX37.leiden_partitions(
            G, weight=weight, resolution=resolution, seed=seed, **keywords
        )


_theirs = getattr(nx.community, "leiden_communities", lambda: None)
_Leiden: Any = _SinceNetworkX37 if "metric" in signature(_theirs).parameters else _BeforeNetworkX37
stand_in(_Leiden.leiden_communities)
stand_in(_Leiden.leiden_partitions)


@stand_in
def greedy_modularity_communities(
    G: Any,
    weight: _Weight = None,
    resolution: float = 1,
    cutoff: int = 1,
    best_n: int | None = None,
) -> list[Any]:
    graph = convert(G, weight)
    problem, n = _problem(graph, weight, "modularity", resolution), len(graph)
    if not graph.number_of_edges():
        return [{node} for node in graph]
    for name, value in (("cutoff", cutoff), ("best_n", best_n)):
        if value is not None and not 1 <= value <= n:
            raise ValueError(f"{name} must be between 1 and {n}. Got {value}.")
    if best_n is not None and best_n < cutoff:
        raise ValueError(f"Must have best_n >= cutoff. Got {best_n} < {cutoff}")
    if best_n == 1:
        return [set(graph)]
    most = n if best_n is None else int(best_n)

    by_rank = _in_label_order(graph)  # NetworkX breaks ties by comparing labels
    ranks = np.argsort(by_rank).astype(np.uint32)
    with make_team(problem.level.graph.n_arcs) as team:
        level = aggregate(problem.level, ranks, team)
        merges = merge_greedily(problem.objective, level, n - most, n - int(cutoff), team)
    sets = as_sets(graph, merges.labels_after(len(merges.gains), n).take(ranks))
    survivors = np.delete(by_rank, merges.absorbed)
    found = sorted((frozenset(sets[at]) for at in np.argsort(survivors)), key=len, reverse=True)
    if (excess := len(found) - most) > 0:  # there are more components than best_n
        found[: excess + 1] = [frozenset().union(*found[: excess + 1])]
    return found


def _in_label_order(graph: PreparedGraph) -> Indices:
    labels: Any = graph._index.labels
    with suppress(TypeError):
        return np.array(sorted(range(len(labels)), key=labels.__getitem__), np.uint32)
    return singletons(len(labels))
