"""Define `InputGraph`, the converted graph that every public function works on."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..._core.arcs import RawArcs, Weighting, arcs_from_edges
from ..._core.graph import Floats, Indices, SimpleNetwork, as_indices
from ...exceptions import BadWeightError
from ..values import plain_name
from .node_order import NodeOrder, order_by_name
from .nodes import NodeIndex
from .sides import SidedIndex, Sides
from .vertices import VertexIndex
from .weights import Integers, WeightReport, Weights


@dataclass(frozen=True, eq=False)
class InputGraph:
    """An InputGraph holds the caller's graph as arrays, and what it takes to answer in kind."""

    library: Literal["networkx", "igraph", "scipy", "numpy", "pandas", "polars"]
    arcs: RawArcs
    nodes: Sequence[Hashable]  # a range if they are the integers from 0, in order
    multigraph: bool
    weight: Hashable | None
    report: WeightReport
    igraph: Any = None  # the graph, which its clusterings must refer to
    igraph_weights: Floats | None = None  # in its edge order
    owns_igraph: bool = False  # a private copy, which results must not expose
    integers: Integers | None = None  # the arcs' weights, if floats cannot hold them
    asymmetry: str | None = None  # why a matrix was read as directed
    id_type: Any = None  # of the frame's ids, if an answer must have it too
    sides: Sides | None = None  # of a graph that was read as bipartite

    @property
    def is_bare_matrix(self) -> bool:
        return self.library in ("scipy", "numpy")

    @cached_property
    def index(self) -> NodeIndex:
        if self.igraph is not None:
            return VertexIndex(self.igraph)
        if self.sides is not None:
            return SidedIndex(self.nodes, self.sides, self.library == "polars")
        pandas_type = self.id_type if self.library == "pandas" else None
        return NodeIndex(self.nodes, self.is_bare_matrix, pandas_type)

    @cached_property
    def _networks(self) -> dict[tuple[Weighting, bool], SimpleNetwork]:
        return {}

    @cached_property
    def _sorted_networks(self) -> dict[bool, SimpleNetwork]:
        return {}

    @cached_property
    def order_by_name(self) -> NodeOrder:
        return order_by_name(self.nodes, self.sides.sizes[0] if self.sides else 0)

    @property
    def directed(self) -> bool:
        return self.arcs.directed

    @property
    def n_edges(self) -> int:
        return self.arcs.n_edges

    @cached_property
    def has_unequal_weights(self) -> bool:
        """Return whether the weights tell any two edges apart, loops aside. Faulty ones may."""
        arcs, weights = self.arcs, self.arcs.weights
        if weights is None or self.report.signed:
            return self.report.fault is not None
        if arcs.n_loops:
            weights = weights[arcs.sources() != arcs.indices]
        return bool(len(weights) and weights.min() < weights.max())

    def __len__(self) -> int:
        return len(self.nodes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.nodes)

    def check_weight(
        self, weight: Hashable | None, *, signed_ok: bool = False, keyword: str = "weight"
    ) -> None:
        check_prepared_weight(weight, self.weight)
        report = self.report
        if weight is None or not report.fault or (report.signed and signed_ok):
            return
        advice = (
            " For likes and dislikes, pass metric='signed' to leiden_communities or modularity. "
            "For correlations, use find_communities, which reads a negative weight as no tie."
        )
        raise BadWeightError(report.fault + advice * report.signed, keyword)

    def arcs_with(self, weight: Hashable | None) -> RawArcs:
        """Return the arcs as they were given, with their weights unless `weight` is None."""
        self.check_weight(weight)
        return replace(self.arcs, weights=None) if weight is None else self.arcs

    def network(
        self,
        weight: Hashable | None,
        unweighted: Weighting = "binary",
        *,
        loops: bool = False,
        signed_ok: bool = False,
    ) -> SimpleNetwork:
        """Return the simple network. NetworkX's rules keep `loops`, and mostly "count" repeats."""
        self.check_weight(weight, signed_ok=signed_ok)
        arcs = self.arcs
        # Arguments that come to the same share one network.
        weighting = unweighted if weight is None else "sum"
        if weighting == "sum" and arcs.weights is None:
            weighting = "count"
        if weighting == "count" and not self.multigraph:
            weighting = "binary"
        key = weighting, loops and arcs.n_loops > 0
        if key not in self._networks:
            self._networks[key] = arcs.network(*key)
        return self._networks[key]

    def sorted_network(self, weight: Hashable | None) -> SimpleNetwork:
        """Return the simple network of an undirected graph, with its nodes in `order_by_name`."""
        if (key := weight is None) not in self._sorted_networks:
            self._sorted_networks[key] = self.order_by_name.sort_network(self.network(weight))
        return self._sorted_networks[key]


def check_prepared_weight(weight: Hashable | None, prepared_with: Hashable | None) -> None:
    """Raise an error unless a prepared graph has these weights. "weight" always means its own."""
    if weight is not None and weight != prepared_with and plain_name(weight) != "weight":
        raise other_weight_error(weight, prepared_with)


def other_weight_error(weight: Hashable, prepared_with: Hashable | None) -> ValueError:
    return ValueError(
        f"The graph was prepared with weight={prepared_with!r}, so it does not hold {weight!r}. "
        f"Pass weight={prepared_with!r} here too, or prepare it with weight={weight!r}."
    )


def place_edges(
    n_nodes: int, ends: Indices, weights: Weights, directed: bool
) -> tuple[RawArcs, Integers | None]:
    """Return the arcs of a list of edges, and any weights that must stay integers, in order."""
    arcs = arcs_from_edges(n_nodes, ends, weights.floats, directed)
    if weights.integers is None:
        return arcs, None
    numbered: Any = arcs_from_edges(n_nodes, ends, np.arange(len(ends), dtype=float), directed)
    return arcs, weights.integers[numbered.weights.astype(np.int64)]


def add_up_repeats(graph: InputGraph, is_weighted: bool) -> InputGraph:
    """Merge repeated arcs. Their weights add up, and without weights they count once."""
    arcs, report, integers = graph.arcs, graph.report, graph.integers
    if not arcs.has_repeats:
        return graph
    is_first = np.concatenate([[True], arcs.indices[1:] != arcs.indices[:-1], [True]])
    is_first[arcs.indptr] = True
    is_first, sums = is_first[:-1], None
    if is_weighted:
        weights = np.ones(len(is_first)) if arcs.weights is None else arcs.weights
        with np.errstate(over="ignore"):
            sums = np.add.reduceat(weights, np.flatnonzero(is_first))
        report = replace(report, found=True)
        check_sums(sums)
    if integers is not None:
        integers = np.add.reduceat(integers, np.flatnonzero(is_first))
    indptr = as_indices(arcs.indptr - np.flatnonzero(~is_first).searchsorted(arcs.indptr))
    arcs = RawArcs(indptr, as_indices(arcs.indices[is_first]), sums, arcs.directed)
    return replace(graph, arcs=arcs, integers=integers, report=report)


def check_sums(sums: Floats) -> None:
    if not np.isfinite(sums).all():
        raise ValueError("The weights between two nodes add up to more than a float holds.")
