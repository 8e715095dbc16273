"""Define the client's view of a graph in shards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._convert.payload import Payload
from .._core.graph import CSRGraph, Floats, Indices, make_graph
from .._core.labels import offsets_from
from .._core.scale.random_copies import Noise, apply_noise
from . import shard
from .cluster import Cluster
from .exchange import exchange
from .shard import ArcList, Shard, ShardSummary

MAX_LOCAL_EDGES = 10_000_000  # A graph within this is searched on the client.

_MIN_SHARDS = 8  # A small graph should still keep a few workers busy.
_SHARD_ARCS = 4_000_000  # It keeps a task's memory small, and its overhead too.
_NODES_PER_ARC = 4  # each task makes a tally over the nodes, which its arcs must pay for
_SAMPLE_ARCS = 100_000

Merge = Callable[[ArcList], ArcList]


@dataclass(frozen=True)
class ShardedGraph:
    """Answer what the methods ask of a `CSRGraph`, without any arrays of arcs."""

    cluster: Cluster
    n_nodes: int
    shards: list[Any]  # futures
    summaries: list[ShardSummary]
    uses_weights: bool  # if not, the shards' weights are passed over
    noise: Noise | None = None  # Each task applies it anew, which spares storing a copy.

    @property
    def n_arcs(self) -> int:
        return sum(summary.n_arcs for summary in self.summaries)

    @property
    def is_weighted(self) -> bool:
        return self.uses_weights or self.noise is not None

    @property
    def has_unequal_weights(self) -> bool:
        heaviest = max((one.heaviest for one in self.summaries if one.n_arcs), default=1.0)
        return self.uses_weights and self.lightest() < heaviest

    def lightest(self) -> float:
        """With noise, return a lower bound."""
        is_plain = not (self.uses_weights and self.n_arcs)
        lightest = 1.0 if is_plain else min(summary.lightest for summary in self.summaries)
        return lightest if self.noise is None else lightest * float(self.noise.factors.min())

    @cached_property
    def weights(self) -> Floats:
        """Return only a sample, which serves for a mean, a quantile or a draw."""
        if not self.is_weighted:
            return np.empty(0)
        return np.concatenate(self.map(shard.sample_weights, self.n_arcs // _SAMPLE_ARCS + 1))

    def degrees(self) -> Indices:
        return self.by_node(shard.degrees, np.uint32(0))

    def strengths(self) -> Floats:
        return self._strengths

    @cached_property
    def _strengths(self) -> Floats:
        return self.by_node(shard.strengths, 0.0)

    def reduce_rows(self, operation: np.ufunc) -> Floats:
        return self.by_node(shard.reduce_rows, 0.0, operation)

    def divided(self, divisors: Floats, low: float, high: float) -> "ShardedGraph":
        return self.derived(shard.divide, divisors, low, high)

    def without_weights(self) -> "ShardedGraph":
        return replace(self, uses_weights=False)

    def with_noise(self, noise: Noise) -> "ShardedGraph":
        return replace(self, noise=noise)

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

    def derived(
        self, function: Callable[..., Shard], *shared: Any, n_nodes: int | None = None
    ) -> "ShardedGraph":
        """Return the graph whose shards are `function(shard, *shared)`."""
        n_nodes = self.n_nodes if n_nodes is None else n_nodes
        return _summarised(self.cluster, n_nodes, self._start(function, shared), self.is_weighted)

    def shuffled(
        self,
        function: Callable[..., ArcList],
        *shared: Any,
        merge: Merge,
        n_nodes: int | None = None,
    ) -> "ShardedGraph":
        """Return the weighted graph of all the arcs that `function(shard, *shared)` lists."""
        n_nodes = self.n_nodes if n_nodes is None else n_nodes
        pieces = self._start(function, shared)
        return shuffle(self.cluster, pieces, n_nodes, min(self.n_arcs, n_nodes**2), True, merge)

    def fetch_if_small(self) -> CSRGraph:
        return self.fetch() if self.n_arcs <= 2 * MAX_LOCAL_EDGES else cast(CSRGraph, self)

    def fetch(self) -> CSRGraph:
        """Return the whole graph, in this process."""
        shards: list[Shard] = self.map(shard.itself)
        degrees = np.zeros(self.n_nodes, np.uint32)
        for one in shards:
            degrees[one.nodes] = one.rows.degrees()
        whole = CSRGraph(
            offsets_from(degrees).astype(np.uint32),
            np.empty(self.n_arcs, np.uint32),
            np.empty(self.n_arcs * self.is_weighted),
        )
        for one in shards:
            _, arcs = whole.leaving(one.nodes)
            whole.indices[arcs] = one.rows.indices
            if self.is_weighted:
                whole.weights[arcs] = one.rows.weights
        return make_graph(*whole)

    def on(self, cluster: Cluster, is_weighted: bool) -> "ShardedGraph":
        """Return the same shards for use in another call."""
        if cluster.client.status != "running" or any(one.cancelled() for one in self.shards):
            raise RuntimeError(
                "The Dask client that held this graph was closed or restarted. Prepare the frame "
                "again."
            )
        return replace(self, cluster=cluster, uses_weights=is_weighted and self.uses_weights)

    def _start(
        self, function: Callable[..., Any], shared: tuple[Any, ...], scattered: Sequence[Any] = ()
    ) -> list[Any]:
        payload, step = (
            self.cluster.send(shared),
            partial(_run, function, self.uses_weights, self.noise),
        )
        rows = [(one, payload, *scattered[at : at + 1]) for at, one in enumerate(self.shards)]
        return self.cluster.map_beside(step, rows, function.__name__)


def _run(
    function: Callable[..., Any],
    uses_weights: bool,
    noise: Noise | None,
    one: Shard,
    *payloads: Payload,
) -> Any:
    rows = one.rows if uses_weights else make_graph(one.rows.indptr, one.rows.indices)
    rows = rows if noise is None else apply_noise(rows, one.nodes, noise)
    args = (arg for payload in payloads for arg in payload.content)
    return function(replace(one, rows=rows), *args)


def shuffle(
    cluster: Cluster,
    pieces: list[Any],
    n_nodes: int,
    most_arcs: int,
    is_weighted: bool,
    merge: Merge = shard.merge_repeats,
) -> ShardedGraph:
    """Group the futures of arc lists by their source. The cut depends on the graph's size alone."""
    count = max(most_arcs // max(_SHARD_ARCS, n_nodes // _NODES_PER_ARC), _MIN_SHARDS)
    shards = cluster.map(_as_shard, [(merge, group) for group in exchange(cluster, pieces, count)])
    pieces.clear()  # or the workers would have to keep them
    return _summarised(cluster, n_nodes, shards, is_weighted)


def _summarised(
    cluster: Cluster, n_nodes: int, shards: list[Any], is_weighted: bool
) -> ShardedGraph:
    summaries = cluster.client.gather(cluster.map(shard.summarise, [(one,) for one in shards]))
    return ShardedGraph(cluster, n_nodes, shards, summaries, is_weighted)


def _as_shard(merge: Merge, pieces: list[ArcList]) -> Shard:
    return shard.make_shard(merge(shard.concatenate(pieces)))
