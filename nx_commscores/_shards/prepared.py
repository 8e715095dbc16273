"""The public face of a graph in shards."""

from collections.abc import Hashable, Iterator
from typing import Any

from .._convert.graphs.on_cluster import needs_whole_graph
from .._convert.prepared.graph import PreparedGraph
from .._convert.prepared.input_graph import InputGraph
from .distributed_graph import DistributedGraph


class PreparedShards(PreparedGraph[Any]):
    """A Dask edge list that `prepare` has left on the cluster, for as long as this object lives."""

    _is_in_shards = True

    def __init__(self, _held: DistributedGraph) -> None:
        self._held = _held

    @property
    def _converted(self) -> InputGraph:  # type: ignore[override]
        raise needs_whole_graph()

    @property
    def weight(self) -> Hashable | None:
        return self._held.weight

    def is_directed(self) -> bool:
        return False

    def is_multigraph(self) -> bool:
        return False

    def number_of_nodes(self) -> int:
        return len(self._held.nodes)

    def number_of_edges(self) -> int:
        graph = self._held.graph
        return graph.n_arcs // 2 + sum(len(outline.loops.source) for outline in graph.outlines)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._held.nodes)

    def __contains__(self, node: object) -> bool:
        return node in self._held.index

    def __repr__(self) -> str:
        return (
            f"<PreparedGraph from dask: {len(self):,} nodes, {self.number_of_edges():,} edges in "
            f"{len(self._held.graph.shards):,} shards, weight={self.weight!r}>"
        )

    def __sizeof__(self) -> int:
        outlined = sum(outline.nodes.nbytes for outline in self._held.graph.outlines)
        return int(self._held.nodes.memory_usage(deep=True)) + outlined

    def __getstate__(self) -> dict[str, Any]:
        raise needs_whole_graph("Pickling")
