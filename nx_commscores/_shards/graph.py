"""Define the client's view of a graph in shards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._convert.payload import Payload
from .._core.graph import CSRGraph, Floats, make_graph
from .._core.labels import offsets_from
from . import shard
from .cluster import Cluster
from .shard import ArcList, Shard, ShardSummary

_MIN_SHARDS = 8  # A small graph should still keep a few workers busy.
_SHARD_ARCS = 4_000_000  # It keeps a task's memory small, and its overhead too.
_NODES_PER_ARC = 4  # each task makes a tally over the nodes, which its arcs must pay for


@dataclass(frozen=True)
class ShardedGraph:
    """Answer what the methods ask of a `CSRGraph`, without any arrays of arcs."""

    cluster: Cluster
    n_nodes: int
    shards: list[Any]  # futures
    summaries: list[ShardSummary]
    is_weighted: bool  # if not, the shards' weights are passed over

    @property
    def n_arcs(self) -> int:
        return sum(summary.n_arcs for summary in self.summaries)

    def lightest(self) -> float:
        is_plain = not (self.is_weighted and self.n_arcs)
        return 1.0 if is_plain else min(summary.lightest for summary in self.summaries)

    def strengths(self) -> Floats:
        return self.by_node(shard.strengths, 0.0)

    def scatter_by_node(self, values: NDArray[Any]) -> list[Any]:
        """Send each shard the values of its nodes."""
        placed = zip(self.summaries, self.cluster.holders(self.shards), strict=True)
        return [self.cluster.send((values.take(one.nodes),), workers) for one, workers in placed]

    def map(
        self, function: Callable[..., Any], *shared: Any, scattered: Sequence[Any] = ()
    ) -> list[Any]:
        """Return `function(shard, *shared)` for each shard. What was scattered comes last."""
        return self.cluster.client.gather(self._start(function, shared, scattered))

    def by_node(self, function: Callable[..., Any], default: Any, *shared: Any) -> NDArray[Any]:
        """Return an array over all nodes, from a function that gives a value for each row."""
        values = np.full(self.n_nodes, default)
        for summary, found in zip(self.summaries, self.map(function, *shared), strict=True):
            values[summary.nodes] = found
        return values

    def rescaled(self, unit: float) -> "ShardedGraph":
        return _summarised(self.cluster, self.n_nodes, self._start(shard.rescale, (unit,)), True)

    def contracted(self, labels: NDArray[Any], n_labels: int) -> "ShardedGraph":
        payload = self.cluster.send((labels,))
        step = partial(_run, shard.crossing_arcs, self.is_weighted)
        pieces = [self.cluster.defer(step, one, payload, name="contract") for one in self.shards]
        return shuffle(self.cluster, pieces, n_labels, min(self.n_arcs, n_labels**2), True)

    def fetch(self) -> CSRGraph:
        """Return the whole of a weighted graph, in this process."""
        shards: list[Shard] = self.cluster.client.gather(self.shards)
        degrees = np.zeros(self.n_nodes, np.uint32)
        for one in shards:
            degrees[one.nodes] = one.rows.degrees()
        whole = CSRGraph(
            offsets_from(degrees).astype(np.uint32),
            np.empty(self.n_arcs, np.uint32),
            np.empty(self.n_arcs),
        )
        for one in shards:
            _, arcs = whole.leaving(one.nodes)
            whole.indices[arcs], whole.weights[arcs] = one.rows.indices, one.rows.weights
        return make_graph(*whole)

    def on(self, cluster: Cluster, is_weighted: bool) -> "ShardedGraph":
        """Return the same shards for use in another call."""
        if cluster.client.status != "running" or any(one.cancelled() for one in self.shards):
            raise RuntimeError(
                "The Dask client that held this graph was closed or restarted. Prepare the frame "
                "again."
            )
        return replace(self, cluster=cluster, is_weighted=is_weighted and self.is_weighted)

    def _start(
        self, function: Callable[..., Any], shared: tuple[Any, ...], scattered: Sequence[Any] = ()
    ) -> list[Any]:
        payload, step = self.cluster.send(shared), partial(_run, function, self.is_weighted)
        rows = [(one, payload, *scattered[at : at + 1]) for at, one in enumerate(self.shards)]
        return self.cluster.map_beside(step, rows, function.__name__)


def _run(function: Callable[..., Any], is_weighted: bool, one: Shard, *payloads: Payload) -> Any:
    args = (arg for payload in payloads for arg in payload.content)
    return function(one if is_weighted else one.without_weights(), *args)


def shuffle(
    cluster: Cluster, pieces: list[Any], n_nodes: int, most_arcs: int, is_weighted: bool
) -> ShardedGraph:
    """Group deferred lists of arcs by their source. The cut depends on the graph's size alone."""
    count = max(most_arcs // max(_SHARD_ARCS, n_nodes // _NODES_PER_ARC), _MIN_SHARDS)
    none = np.empty(0, np.uint32)
    frame = dd.from_delayed(
        [cluster.defer(_as_frame, piece) for piece in pieces],
        meta=_as_frame(ArcList(none, none, np.empty(0) if is_weighted else None)),
        verify_meta=False,
    )
    # Never "disk", Dask's default at times: between machines, it loses rows without a word.
    method = "tasks" if dask.config.get("dataframe.shuffle.method", None) == "tasks" else "p2p"
    groups = frame.shuffle("source", ignore_index=True, npartitions=count, shuffle_method=method)
    shards = cluster.start(cluster.defer(_as_shard, group) for group in groups.to_delayed())
    return _summarised(cluster, n_nodes, shards, is_weighted)


def _summarised(
    cluster: Cluster, n_nodes: int, shards: list[Any], is_weighted: bool
) -> ShardedGraph:
    summaries = cluster.compute(cluster.defer(shard.summarise, future) for future in shards)
    return ShardedGraph(cluster, n_nodes, shards, summaries, is_weighted)


def _as_frame(arcs: ArcList) -> Any:
    columns = {name: column for name, column in arcs._asdict().items() if column is not None}
    return pd.DataFrame(columns, copy=False)


def _as_shard(frame: Any) -> Shard:
    weight = frame["weight"].to_numpy() if "weight" in frame else None
    return shard.make_shard(ArcList(frame["source"].to_numpy(), frame["target"].to_numpy(), weight))
