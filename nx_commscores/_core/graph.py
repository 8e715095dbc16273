"""Define the graphs that the algorithms read, and the types of their arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.uint32]  # unsigned, so that compiled indexing has no wrap-around test
Counts = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records = NDArray[Any]
Record = Any  # one element of them

MAX_SIZE = 2**31 - 1  # of nodes and of arcs; SciPy reads the same arrays as signed


class CSRGraph(NamedTuple):
    """Hold compressed sparse rows. Weights are empty if all are 1.

    They are positive, except for signed modularity.
    """

    indptr: Indices
    indices: Indices
    weights: Floats

    @property
    def n_nodes(self) -> int:
        return len(self.indptr) - 1

    @property
    def n_arcs(self) -> int:
        return len(self.indices)

    def degrees(self) -> Indices:
        return np.diff(self.indptr)

    def max_degree(self) -> int:
        return int(self.degrees().max(initial=0))

    def lightest(self) -> float:
        return float(self.weights.min()) if self.weights.size else 1.0

    def strengths(self) -> Floats:
        return self.reduce_rows(np.add) if self.weights.size else self.degrees().astype(np.float64)

    def reduce_rows(self, operation: np.ufunc) -> Floats:
        """Return the sum or an extreme of each node's stored weights, or 0 if it has none."""
        values, filled = np.zeros(self.n_nodes), np.flatnonzero(self.degrees())
        values[filled] = operation.reduceat(self.weights, self.indptr[filled])
        return values

    def divided(self, divisors: Floats, low: float, high: float) -> "CSRGraph":
        """Return the graph with each node's stored weights divided, and then kept within bounds."""
        weights = self.weights / np.repeat(divisors, self.degrees())
        return make_graph(self.indptr, self.indices, weights.clip(low, high, out=weights))

    def weights_at(self, arcs: Counts) -> Floats:
        return self.weights[arcs] if self.weights.size else np.ones(len(arcs))

    def leaving(self, nodes: NDArray[Any]) -> tuple[NDArray[Any], Counts]:
        """Return the source and the number of each arc that starts at one of the nodes."""
        ends = self.indptr[nodes + 1].astype(np.int64)
        degrees = ends - self.indptr[nodes]
        numbers = np.repeat(ends - np.cumsum(degrees), degrees) + np.arange(degrees.sum())
        return np.repeat(nodes, degrees), numbers

    def to_scipy(self) -> Any:
        weights = self.weights if self.weights.size else np.ones(self.n_arcs)
        return as_matrix(self.indptr, self.indices, weights)

    def __reduce__(self) -> tuple[Any, ...]:
        return make_graph, tuple(self)


def make_graph(
    indptr: NDArray[Any], indices: NDArray[Any], weights: Floats | None = None
) -> CSRGraph:
    """Wrap arrays as read-only, so that every graph has the same compiled type."""
    weights = np.empty(0) if weights is None else weights
    return CSRGraph(as_indices(indptr), as_indices(indices), read_only(weights))


def from_scipy(matrix: Any) -> CSRGraph:
    """Wrap the arrays of a matrix in CSR format."""
    return make_graph(matrix.indptr, matrix.indices, matrix.data)


def as_matrix(indptr: Indices, indices: Indices, values: NDArray[Any]) -> Any:
    """Return a SciPy matrix that shares the arrays."""
    from scipy.sparse import csr_array

    n = len(indptr) - 1
    return csr_array((values, indices.view(np.int32), indptr.view(np.int32)), shape=(n, n))


def sparse_matrix(
    values: ArrayLike, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int] | None = None
) -> Any:
    """Return a CSR matrix in which repeated entries add up. One value may stand for all."""
    from scipy.sparse import csr_array

    # Older versions of SciPy's graph routines take only indices of 32 bits.
    rows, columns = np.asarray(rows, np.int32), np.asarray(columns, np.int32)
    return csr_array((np.broadcast_to(values, len(rows)), (rows, columns)), shape)


def as_indices(array: NDArray[Any]) -> Indices:
    """Return non-negative integers as read-only indices, without a copy if they have 32 bits."""
    return read_only(array.view(np.uint32) if array.dtype == np.int32 else array, np.uint32)


def read_only(array: NDArray[Any], dtype: Any = np.float64) -> NDArray[Any]:
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


class GraphSummary(NamedTuple):
    """Hold what the scores of a few nodes need to know of the whole graph."""

    strengths: Floats  # empty if they are the degrees
    median_strength: float
    total_weight: float
    unit: float


@dataclass(frozen=True)
class SimpleNetwork:
    """Hold a graph without repeated edges, with its loops set aside and its weights in `unit`s.

    A stored weight times `unit` is the caller's. The unit is often 1. But equal weights become the
    unit and are not stored, and others may be scaled so that no product overflows.
    """

    links: CSRGraph  # symmetric: the two arcs between a pair of nodes add up
    arcs: CSRGraph  # each node's outgoing arcs; the links themselves if undirected
    loops: Floats | None = None  # each node's self-loop weight
    directed: bool = False
    unit: float = 1.0

    @property
    def n_nodes(self) -> int:
        return self.links.n_nodes

    def loop_weights(self) -> Floats:
        return np.zeros(self.n_nodes) if self.loops is None else self.loops

    @cached_property
    def summary(self) -> GraphSummary:
        strengths = self.links.strengths()
        median = float(np.median(strengths)) if self.n_nodes else 0.0
        kept = strengths if self.links.weights.size else np.empty(0)
        return GraphSummary(read_only(kept), median, float(strengths.sum()) / 2, self.unit)

    def __reduce__(self) -> tuple[Any, ...]:
        return SimpleNetwork, (self.links, self.arcs, self.loops, self.directed, self.unit)
