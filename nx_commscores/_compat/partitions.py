"""Define leidenalg's partition types: clusterings that know their quality and can be changed."""

from dataclasses import replace
from typing import Any, Self

import numpy as np

from .._calls.options import check_count, check_number, make_thread_pool
from .._convert.libraries import import_extra, vertex_names
from .._core.graph import Counts, Floats, Indices
from .._core.labels import renumber
from .._core.methods.potts import Potts
from .._core.runtime.threads import ThreadPool
from .._core.totals import community_totals
from .arguments import read_igraph_arguments
from .leiden import PARTITION_TYPES

_igraph = import_extra("igraph", "igraph")


class _Partition(_igraph.VertexClustering):  # type: ignore[misc, name-defined]
    """A partition keeps the edges and the weights that its graph had when it was made."""

    _kind: str  # its key in PARTITION_TYPES

    def __init__(self, graph: Any, initial_membership: Any, weights: Any, **options: Any) -> None:
        rules, make_method = PARTITION_TYPES[self._kind]
        self._given = read_igraph_arguments(graph, weights, rules)
        self._method: Potts = make_method(self._given, **options)
        self._names = vertex_names(graph)
        self.set_membership(
            range(graph.vcount()) if initial_membership is None else initial_membership
        )

    def quality(self) -> float:
        """Return the value of the objective, on leidenalg's scale."""
        return self._quality(self._method, self._labels)

    def set_membership(self, membership: Any) -> None:
        """Put each vertex in the community that the list gives it."""
        labels = self._given.node_labels(membership, "The membership")
        if labels.min(initial=0) < 0:
            raise ValueError("The membership must not hold negative labels.")
        self._set_labels(labels)

    def renumber_communities(self) -> None:
        """Number the communities by falling size, and drop the empty ones."""
        self._set_labels(renumber(self._labels, largest_first=True))

    def move_node(self, v: int, new_comm: int) -> None:
        """Move a vertex to another community."""
        self._set_labels(self._moved(v, new_comm))

    def diff_move(self, v: int, new_comm: int) -> float:
        """Return by how much `move_node` would change the quality. That reads the whole graph."""
        return self._quality(self._method, self._moved(v, new_comm)) - self.quality()

    def total_weight_in_comm(self, comm: int) -> float:
        """Return the weight of the edges inside a community."""
        return float(self._inside_weights()[comm])

    def total_weight_in_all_comms(self) -> float:
        """Return the weight of the edges inside all communities."""
        return float(self._inside_weights().sum())

    def aggregate_partition(self) -> Self:
        """Return a partition of the graph of communities, in which each is alone."""
        graph, n = self._given.graph, len(self)
        ends = np.reshape(np.array(self.graph.get_edgelist(), np.int64), (-1, 2))
        coarse = _igraph.Graph(n, self._labels.take(ends).tolist(), graph.directed)
        weights = graph.igraph_weights
        coarse.es["weight"] = 1.0 if weights is None else weights.tolist()
        coarse.simplify(loops=False, combine_edges="sum")
        coarse.vs["node_size"] = np.bincount(self._labels, self._sizes, n).tolist()
        return type(self)(coarse, None, "weight", **self._options(coarse.vs["node_size"]))

    def from_coarse_partition(self, partition: Any, coarse_node: Any = None) -> None:
        """Take over the communities of a partition that `aggregate_partition` has given."""
        places = self._labels if coarse_node is None else coarse_node
        self.set_membership(np.take(partition.membership, places))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the arguments of the public class, which every release will take."""
        weights = self._given.graph.igraph_weights
        options = self._options(self._sizes.tolist()).values()
        given = self.graph, self.membership, None if weights is None else weights.tolist()
        return type(self), (*given, *options)

    def _options(self, sizes: list[float]) -> dict[str, Any]:
        """Return the constructor's further arguments in their order, for nodes of these sizes."""
        return {}

    @property
    def _sizes(self) -> Floats:
        return np.ones(self.n) if self._method.outgoing is None else self._method.outgoing

    def _set_labels(self, labels: Indices | Counts) -> None:
        self._labels: Indices = labels.astype(np.uint32)
        params = {"_vertex_names": self._names}
        super().__init__(self._given.graph.igraph, labels.tolist(), params=params)

    def _moved(self, vertex: int, community: int) -> Indices:
        labels = self._labels.copy()
        labels[check_count("v", vertex, 0)] = check_count("new_comm", community, 0)
        return labels

    def _inside_weights(self) -> Floats:
        network = self._given.network
        level = self._method.problem(network).level
        return (
            community_totals(level, self._labels, len(self), ThreadPool())["inside"] * network.unit
        )

    def _quality(self, method: Potts, labels: Indices) -> float:
        """Return the objective as leidenalg sums it: an undirected edge counts from both ends."""
        network = self._given.network
        with make_thread_pool(network.links.n_arcs) as pool:
            return method.evaluate(network, labels, pool) * (2 - network.directed)


class ModularityVertexPartition(_Partition):
    """A partition whose quality is its modularity. The graph may be directed.

    Parameters
    ----------
    graph : igraph.Graph
        The graph. Loops and parallel edges count.
    initial_membership : a label per vertex, optional
        The communities. By default each vertex is alone.
    weights : str or a value per edge, optional
        The edge weights.
    """

    __module__, _kind = "nx_commscores.compat.leidenalg", "ModularityVertexPartition"

    def __init__(self, graph: Any, initial_membership: Any = None, weights: Any = None) -> None:
        super().__init__(graph, initial_membership, weights)

    def _quality(self, method: Potts, labels: Indices) -> float:
        total = self._given.total_weight * (2 - self._given.graph.directed)
        return super()._quality(method, labels) / (total or 1)


class _PartitionWithResolution(_Partition):
    @property
    def resolution_parameter(self) -> float:
        """Return the resolution, which can also be set. Higher values give smaller communities."""
        return self._method.resolution

    @resolution_parameter.setter
    def resolution_parameter(self, resolution: float) -> None:
        self._method = self._at(resolution)

    def quality(self, resolution_parameter: float | None = None) -> float:
        """Return the value of the objective on leidenalg's scale, by default at its resolution."""
        method = self._method if resolution_parameter is None else self._at(resolution_parameter)
        return self._quality(method, self._labels)

    def _at(self, resolution: float) -> Potts:
        return replace(self._method, resolution=check_number("resolution_parameter", resolution))


class RBConfigurationVertexPartition(_PartitionWithResolution):
    """A partition whose quality is modularity at some resolution, times the weight of all arcs.

    Parameters
    ----------
    graph, initial_membership, weights
        As for `ModularityVertexPartition`.
    resolution_parameter : float
        Higher values favour smaller communities.
    """

    __module__, _kind = "nx_commscores.compat.leidenalg", "RBConfigurationVertexPartition"

    def __init__(
        self,
        graph: Any,
        initial_membership: Any = None,
        weights: Any = None,
        resolution_parameter: float = 1.0,
    ) -> None:
        super().__init__(
            graph, initial_membership, weights, resolution_parameter=resolution_parameter
        )

    def _options(self, sizes: list[float]) -> dict[str, Any]:
        return {"resolution_parameter": self.resolution_parameter}


class CPMVertexPartition(_PartitionWithResolution):
    """A partition whose quality is that of the constant Potts model.

    Parameters
    ----------
    graph, initial_membership, weights
        As for `ModularityVertexPartition`, but weights may be negative.
    node_sizes : str or a value per vertex, optional
        The number of nodes that each vertex stands for. By default that is 1.
    resolution_parameter : float
        What a pair of nodes in one community costs. Communities are at least this dense.
    correct_self_loops : bool, optional
        Whether a node makes a pair with itself. By default it does if the graph has loops. That
        shifts the quality of all partitions alike.
    """

    __module__, _kind = "nx_commscores.compat.leidenalg", "CPMVertexPartition"

    def __init__(
        self,
        graph: Any,
        initial_membership: Any = None,
        weights: Any = None,
        node_sizes: Any = None,
        resolution_parameter: float = 1.0,
        correct_self_loops: bool | None = None,
    ) -> None:
        options = {"node_sizes": node_sizes, "resolution_parameter": resolution_parameter}
        super().__init__(graph, initial_membership, weights, **options)
        has_loops = self._given.graph.arcs.n_loops > 0
        self._counts_loops = has_loops if correct_self_loops is None else bool(correct_self_loops)

    def _options(self, sizes: list[float]) -> dict[str, Any]:
        return {
            "node_sizes": sizes,
            "resolution_parameter": self.resolution_parameter,
            "correct_self_loops": self._counts_loops,
        }

    def _quality(self, method: Potts, labels: Indices) -> float:
        # The core counts n * n ordered pairs. leidenalg has n less, or with loops n more if an
        # undirected loop counts from both ends.
        fewer = (self._given.graph.directed - 1) if self._counts_loops else 1
        return super()._quality(method, labels) + fewer * method.resolution * float(
            self._sizes.sum()
        )
