"""Search and score an edge list that a cluster holds."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from .._convert.communities.arrays import read_partition
from .._convert.frames.columns import EndColumns
from .._convert.prepared.input_graph import check_prepared_weight
from .._convert.prepared.nodes import NodeIndex, as_range_if_possible
from .._convert.rules import Rules
from .._core.arcs import in_safe_range, unit_for
from .._core.graph import CSRGraph, Floats, Indices, SimpleNetwork
from .._core.labels import renumber, singletons
from .._core.method import Method
from .._core.runtime.threads import ThreadPool
from .cluster import Cluster, find_client
from .edge_list import read_edge_list
from .graph import ShardedGraph
from .search import search_in_shards
from .shard import rescale


class DistributedGraph:
    def __init__(self, frame: Any, ends: EndColumns, weight: Hashable | None) -> None:
        self.client, self.weight = find_client(), weight
        with Cluster(self.client) as cluster:
            self.nodes, self.graph = read_edge_list(cluster, frame, ends, weight)

    @cached_property
    def index(self) -> NodeIndex:
        return NodeIndex(as_range_if_possible(self.nodes.tolist()))

    def check_weight(self, weight: Hashable | None) -> None:
        check_prepared_weight(weight, self.weight)

    def detect(
        self, weight: Hashable | None, rules: Rules, method: Method, seed: int, pool: ThreadPool
    ) -> Any:
        with Cluster(self.client) as cluster:
            graph, network = self._open(cluster, weight, rules)
            labels = singletons(graph.n_nodes)
            if graph.n_arcs:
                labels = search_in_shards(method, network, seed, pool)
        labels = renumber(labels, largest_first=True)
        return pd.Series(labels.astype(np.int64), self.nodes.copy(), name="community")

    def evaluate(
        self, weight: Hashable | None, rules: Rules, method: Method, communities: Any
    ) -> float:
        labels = self._read_partition(communities)
        with Cluster(self.client) as cluster:
            return method.problem(self._open(cluster, weight, rules)[1]).score(labels, ThreadPool())

    def _read_partition(self, communities: Any) -> Indices:
        """Return labels. A detector's answer is read without a Python object for each node."""
        is_numbered = isinstance(communities, pd.Series) and communities.dtype == np.int64
        if is_numbered and communities.index.equals(self.nodes):
            return pd.factorize(communities, sort=True)[0].astype(np.uint32)
        return read_partition(self.index, communities)

    def _open(
        self, cluster: Cluster, weight: Hashable | None, rules: Rules
    ) -> tuple[ShardedGraph, SimpleNetwork]:
        """Return the graph as the rules would read it on one machine."""
        self.check_weight(weight)
        graph, unit = self.graph.on(cluster, weight is not None), 1.0
        loops = _loop_weights(graph) if rules.counts_loops else None
        if graph.is_weighted:
            ranges = [(one.lightest, one.heaviest) for one in graph.summaries if one.n_arcs]
            extremes = np.append(ranges, [] if loops is None else loops[loops > 0])
            if not in_safe_range(extremes):
                unit = unit_for(extremes)
                graph, loops = graph.derived(rescale, unit), None if loops is None else loops / unit
        return graph, SimpleNetwork(cast(CSRGraph, graph), cast(CSRGraph, graph), loops, unit=unit)


def _loop_weights(graph: ShardedGraph) -> Floats:
    weights = np.zeros(graph.n_nodes)
    for summary in graph.summaries:
        weights[summary.loops.source] = summary.loops.weight if graph.is_weighted else 1.0
    return weights
