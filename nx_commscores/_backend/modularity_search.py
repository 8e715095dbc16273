"""Stand-ins for NetworkX's Louvain and Leiden."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from inspect import signature
from itertools import islice
from typing import Any, TypeVar

import networkx as nx

from .._calls.options import check_number, make_rng, make_team
from .._convert.answers import as_sets
from .._convert.communities import read_partition
from .._convert.converted import Converted
from .._convert.opening import convert
from .._core.graph import Indices
from .._core.labels import count_labels
from .._core.methods.cpm import cpm_problem
from .._core.methods.modularity import modularity_problem
from .._core.search.leiden import leiden_levels
from .._core.search.moving import Rules
from .._core.search.multilevel import Search, louvain_levels
from .._core.totals import Problem
from .guards import admit_matrices
from .registry import stand_in

_T = TypeVar("_T")
_Weight = Hashable | None
_Partition = list[set[Any]]

_RULES = Rules(tolerance=2e-3)  # the coarser levels find most of what further sweeps would


def _problem(graph: Converted, weight: _Weight, metric: str, resolution: float) -> Problem:
    if metric not in ("cpm", "modularity"):
        raise nx.NetworkXError(f'metric must be "cpm" or "modularity", not {metric!r}.')
    make = cpm_problem if metric == "cpm" else modularity_problem
    return make(graph.network(weight, "count", loops=True), check_number("resolution", resolution))


def _search(
    levels: Callable[[Search, Indices | None], Iterator[_T]],
    graph: Converted,
    problem: Problem,
    seed: Any,
    initial: Any,
    n_jobs: int | None,
) -> Iterator[_T]:
    """Check the arguments now, and search when the result is iterated."""
    start = None if initial is None else read_partition(graph.index, initial)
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
    graph: Converted, weight: _Weight, resolution: float, threshold: float, *common: Any
) -> Iterator[Indices]:
    problem = _problem(graph, weight, "modularity", resolution)
    threshold = float(threshold)
    return _search(
        lambda search, start: louvain_levels(problem, search, start, threshold, resolution >= 0),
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
    graph: Converted,
    weight: _Weight,
    metric: str,
    resolution: float,
    theta: float,
    *common: Any,
) -> Iterator[Indices]:
    problem = _problem(graph, weight, metric, resolution)
    theta = check_number("theta", theta, low=0)
    return _search(
        lambda search, start: leiden_levels(problem.level, search, start, theta),
        graph,
        problem,
        *common,
    )


def _at_least_two(levels: Iterator[Indices]) -> Iterator[Indices]:
    """Programs may count on it: once nodes merge, NetworkX repeats its last level."""
    first = next(levels)
    yield first
    if count_labels(first) < len(first):
        yield next(levels, first)
        yield from levels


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
        levels = _leiden(graph, weight, metric, resolution, theta, seed, initial, n_jobs)
        return as_sets(graph, _last(levels, max_level))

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
        levels = _leiden(graph, weight, metric, resolution, theta, seed, initial, n_jobs)
        if initial is None:
            levels = _at_least_two(levels)
        return (as_sets(graph, labels) for labels in levels)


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
if _Leiden is _BeforeNetworkX37:
    admit_matrices("leiden_communities")
    admit_matrices("leiden_partitions")
