"""Read SciPy sparse arrays and matrices.

SciPy's compiled routines trust their input as much as ours do, so the structure is checked
before either sees it. The flags that SciPy caches on a matrix are not believed.
"""

import mmap
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.arcs import RawArcs, Slack, check_size
from ..._core.graph import Floats, as_indices, as_matrix
from ..libraries import FOR_POINTS
from ..prepared.input_graph import InputGraph
from ..prepared.weights import WeightReport, read_weights

NOT_SQUARE = (
    f"{FOR_POINTS} If its rows and columns are two kinds of node, such as users and items, pass "
    "nx_commscores.prepare(matrix, bipartite=True)."
)
_ROUNDING_STEPS = 64  # a product or a sum, taken in two orders, differs by a few of them


def read_scipy(
    matrix: Any, weight: Hashable | None, *, keep: bool, nodes: Sequence[Hashable] | None = None
) -> InputGraph:
    """Convert a matrix. `keep` copies what the caller could change, unless a file maps it."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, but its shape is {matrix.shape}. {NOT_SQUARE}"
        )
    check_real(matrix)
    n, dtype = matrix.shape[0], matrix.dtype
    check_size(n, 0)
    nodes = range(n) if nodes is None else nodes
    matrix = _compress(matrix)
    indptr, indices, values = _compressed_arrays(matrix, n, n)
    check_size(n, len(indices))
    indptr, indices = as_indices(indptr), as_indices(indices)

    arcs = RawArcs(indptr, indices, None, directed=False)
    if arcs.has_repeats or not values.all():
        clean = as_matrix(indptr.copy(), indices.copy(), _summable(values))
        clean.sum_duplicates()
        clean.eliminate_zeros()
        arcs = RawArcs(as_indices(clean.indptr), as_indices(clean.indices), None, directed=False)
        values = clean.data
    elif keep:
        arcs = replace(arcs, indptr=as_indices(indptr.copy()), indices=as_indices(_own(indices)))

    is_transposed = matrix.format == "csc"
    step = -1 if is_transposed else 1

    def name(pair: tuple[int, ...]) -> tuple[Hashable, ...]:
        return tuple(nodes[end] for end in pair[::step])

    weights, integers, report = read_weights(values, lambda arc: name(arcs.ends_of(arc)))
    if report.fault and not report.signed:
        weights = np.asarray(values, np.float64)  # they still decide symmetry
    if keep and weights is not None and np.may_share_memory(weights, matrix.data):
        weights = _own(weights)
    arcs, asymmetry = replace(arcs, weights=weights), None
    pair = arcs.find_asymmetry()
    if pair and dtype.kind == "f" and weights is not None:
        pair = arcs.find_asymmetry(_slack(dtype, weights))
        if not pair:
            arcs = replace(arcs, weights=np.maximum(weights, _transposed(arcs, weights).data))
    if pair:
        check_size(n, len(arcs.indices), directed=True)
        rows = as_matrix(arcs.indptr, arcs.indices, values)
        here, there = (f"A{list(name(ends))} is {rows[ends]}" for ends in (pair, pair[::-1]))
        asymmetry = f"The matrix is read as directed, because {here} and {there}."
        if is_transposed and integers is not None:
            integers = _transposed(arcs, values).data.astype(object)
        arcs = _reversed(arcs) if is_transposed else replace(arcs, directed=True)
    if weight != "weight":
        report = WeightReport()
    if (report.fault and not report.signed) or not report.found:
        arcs, integers = replace(arcs, weights=None), None
    return InputGraph(
        "scipy", arcs, nodes, False, weight, report, integers=integers, asymmetry=asymmetry
    )


def check_real(matrix: Any) -> None:
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")


def _slack(dtype: np.dtype[Any], weights: Floats) -> Slack:
    """Return how far a value may be from its mirror image, in a matrix that is symmetric on paper.

    A small value may be the difference of large ones, and carry their rounding errors.
    """
    step = float(max(np.finfo(dtype).eps, np.finfo(np.float64).eps))
    largest = float(np.abs(weights[np.isfinite(weights)]).max(initial=0))
    return _ROUNDING_STEPS * step * largest, step**0.5


def _transposed(arcs: RawArcs, values: NDArray[Any]) -> Any:
    return as_matrix(arcs.indptr, arcs.indices, values).tocsc()


def _reversed(arcs: RawArcs) -> RawArcs:
    values = np.empty(len(arcs.indices), np.int8) if arcs.weights is None else arcs.weights
    flipped = _transposed(arcs, values)
    weights = None if arcs.weights is None else flipped.data
    return RawArcs(as_indices(flipped.indptr), as_indices(flipped.indices), weights, directed=True)


def _own(array: NDArray[Any]) -> NDArray[Any]:
    base: Any = array
    while isinstance(base, np.ndarray | memoryview):
        base = base.base if isinstance(base, np.ndarray) else base.obj
    return array if isinstance(base, mmap.mmap) else array.copy()


def _summable(values: NDArray[Any]) -> NDArray[Any]:
    """Return a copy in which repeated entries can add up without wrapping around."""
    return values.astype({"b": np.bool_, "f": np.float64}.get(values.dtype.kind, np.int64))


def checked_rows(matrix: Any) -> Any:
    """Return a sparse matrix of any shape and format as a well-formed one in CSR format."""
    matrix = _compress(matrix)
    _compressed_arrays(matrix, *matrix.shape[:: 1 if matrix.format == "csr" else -1])
    return matrix.tocsr()


def _compress(matrix: Any) -> Any:
    """Return a matrix in CSR or CSC format. Any other format is checked before it is converted."""
    from scipy import sparse

    if matrix.format in ("csr", "csc"):
        return matrix
    n, m = matrix.shape
    if matrix.format == "bsr":
        _require(matrix.data.ndim == 3 and 0 not in matrix.blocksize, "its blocks have no shape")
        height, width = matrix.blocksize
        _require(n % height == 0 and m % width == 0, "its blocks do not tile it")
        _compressed_arrays(matrix, n // height, m // width)
    elif matrix.format == "dia":
        _require(matrix.data.shape[:-1] == matrix.offsets.shape, "diagonals and offsets differ")
    elif matrix.format == "lil":
        lengths = list(map(len, matrix.rows))
        _require(
            len(lengths) == n and lengths == list(map(len, matrix.data)), "rows and values differ"
        )
        return matrix.tocsr()
    entries = matrix.tocoo()
    _require(
        entries.row.shape == entries.col.shape == entries.data.shape, "its arrays differ in length"
    )
    _require_indices(entries.row, n)
    _require_indices(entries.col, m)
    return sparse.csr_array((_summable(entries.data), (entries.row, entries.col)), shape=(n, m))


def _compressed_arrays(
    matrix: Any, n_rows: int, n_columns: int
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    indptr, indices, values = map(np.asarray, (matrix.indptr, matrix.indices, matrix.data))
    _require(indptr.shape == (n_rows + 1,), "indptr has the wrong length")
    _require(
        indices.ndim == 1 and values.ndim == (3 if matrix.format == "bsr" else 1),
        "an array is not flat",
    )
    _require_indices(indptr, min(len(indices), len(values)) + 1)
    _require(indptr[0] == 0 and (indptr[:-1] <= indptr[1:]).all(), "indptr does not rise from 0")
    indices, values = indices[: indptr[-1]], values[: indptr[-1]]
    _require_indices(indices, n_columns)
    return indptr, indices, values


def _require_indices(array: NDArray[Any], limit: int) -> None:
    _require(array.dtype.kind in "iu", "its indices are not integers")
    _require(not array.size or 0 <= array.min() <= array.max() < limit, "an index is out of range")


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(f"The sparse matrix is malformed: {otherwise}.")
