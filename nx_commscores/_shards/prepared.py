"""Define the `PreparedGraph` of a graph in shards."""

from collections.abc import Hashable, Iterator
from typing import Any

from .._convert.libraries import needs_whole_graph
from .._convert.prepared.graph import PreparedGraph
from .._convert.prepared.input_graph import InputGraph
from .distributed_graph import DistributedGraph


class PreparedShards(PreparedGraph[Any]):
    """Keep a Dask edge list on the cluster, for as long as this object lives."""

    _is_in_shards = True

    def __init__(self, _distributed: DistributedGraph) -> None:
        self._distributed = _distributed

    @property
    def _converted(self) -> InputGraph:  # type: ignore[override]
        raise needs_whole_graph()

    @property
    def weight(self) -> Hashable | None:
        return self._distributed.weight

    def is_directed(self) -> bool:
        return False

    def is_multigraph(self) -> bool:
        return False

    def number_of_nodes(self) -> int:
        return len(self._distributed.nodes)

    def number_of_edges(self) -> int:
        graph = self._distributed.graph
        return graph.n_arcs // 2 + sum(len(summary.loops.source) for summary in graph.summaries)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._distributed.nodes)

    def __contains__(self, node: object) -> bool:
        return node in self._distributed.index

    def __repr__(self) -> str:
        return (
            f"<PreparedGraph from dask: {len(self):,} nodes, {self.number_of_edges():,} edges in "
            f"{len(self._distributed.graph.shards):,} shards, weight={self.weight!r}>"
        )

    def __sizeof__(self) -> int:
        in_summaries = sum(summary.nodes.nbytes for summary in self._distributed.graph.summaries)
        return int(self._distributed.nodes.memory_usage(deep=True)) + in_summaries

    def __getstate__(self) -> dict[str, Any]:
        raise needs_whole_graph("Pickling")
