"""Stand in for NetworkX's Louvain and Leiden."""

from collections import deque
from collections.abc import Hashable, Iterator
from inspect import signature
from itertools import islice
from typing import Any

import networkx as nx

from .._calls import sharded
from .._calls.detector_options import DetectorOptions
from .._calls.options import check_number
from .._calls.pipeline import detect_levels
from .._convert.answers import as_sets
from .._convert.libraries import is_on_cluster, needs_whole_graph
from .._convert.rules import RULES
from .._core.graph import Indices
from .._core.labels import has_merged
from .._core.methods.modularity import Leiden, Louvain, Multilevel
from .registry import BAD_WEIGHTS, OTHER_STREAM, stand_in

_Weight = Hashable | None
_Partition = list[set[Any]]

_stand_in_for_louvain = stand_in(
    f"{OTHER_STREAM} Settled nodes are skipped, a level ends once a sweep gains little, and "
    f"communities are connected. {BAD_WEIGHTS}",
    setting="louvain_min_edges",
    keywords=("initial", "n_jobs"),
)


def _louvain(resolution: float, threshold: float) -> Louvain:
    return Louvain(resolution=check_number("resolution", resolution), threshold=float(threshold))


def _leiden(metric: str, resolution: float, theta: float) -> Leiden:
    if metric not in ("cpm", "modularity"):
        raise nx.NetworkXError(f'metric must be "cpm" or "modularity", not {metric!r}.')
    resolution, theta = check_number("resolution", resolution), check_number("theta", theta, low=0)
    return Leiden(metric=metric, resolution=resolution, theta=theta)


def _last_level(
    G: Any, weight: _Weight, method: Multilevel, options: DetectorOptions, max_level: int | None
) -> _Partition:
    if max_level is not None and max_level <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    if is_on_cluster(G):
        if max_level is not None:
            raise needs_whole_graph("The option max_level")
        if isinstance(method, Leiden) and method.theta != Leiden.theta:
            raise needs_whole_graph("The option theta")
        found = sharded.detect(G, weight, RULES["louvain_communities"], method, options)
        return [set(members.index) for _, members in found.groupby(found)]
    graph, levels = detect_levels(G, weight, method, options, last_only=max_level is None)
    return as_sets(graph, deque(islice(levels, max_level), maxlen=1).pop())


@_stand_in_for_louvain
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
    options = DetectorOptions(seed, initial, n_jobs=n_jobs)
    method = _louvain(resolution, threshold)
    if is_on_cluster(G) and threshold != Louvain.threshold:
        raise needs_whole_graph("The option threshold")
    return _last_level(G, weight, method, options, max_level)


@_stand_in_for_louvain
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
    options = DetectorOptions(seed, initial, n_jobs=n_jobs)
    graph, levels = detect_levels(G, weight, _louvain(resolution, threshold), options)
    return (as_sets(graph, labels) for labels in levels)


def _at_least_two(levels: Iterator[Indices]) -> Iterator[Indices]:
    """Yield the levels. Repeat a lone one in which nodes merged, as NetworkX does."""
    first = next(levels)
    yield first
    if has_merged(first):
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
        options = DetectorOptions(seed, initial, n_jobs=n_jobs)
        return _last_level(G, weight, _leiden(metric, resolution, theta), options, max_level)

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
        options = DetectorOptions(seed, initial, n_jobs=n_jobs)
        graph, levels = detect_levels(G, weight, _leiden(metric, resolution, theta), options)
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


for _name in "leiden_communities", "leiden_partitions":  # A TypeError shows this name.
    for _version in _SinceNetworkX37, _BeforeNetworkX37:
        getattr(_version, _name).__qualname__ = _name

_theirs = getattr(nx.community, "leiden_communities", lambda: None)
_Leiden: Any = _SinceNetworkX37 if "metric" in signature(_theirs).parameters else _BeforeNetworkX37
for _function in _Leiden.leiden_communities, _Leiden.leiden_partitions:
    stand_in(
        f"{OTHER_STREAM} It makes two passes, and the levels are parts of the final communities. "
        f"theta is in units of the mean edge weight. {BAD_WEIGHTS}",
        setting="leiden_min_edges",
        keywords=("initial", "n_jobs"),
        asks_direction=_Leiden is _BeforeNetworkX37,
    )(_function)
