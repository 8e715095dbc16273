"""Read NumPy's arrays and pandas' frames as adjacency matrices."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..frames.tables import PandasTable
from ..frames.weights import NO_NUMBER, read_cells
from ..libraries import is_pandas
from ..prepared.input_graph import InputGraph
from ..prepared.nodes import as_range_if_possible
from .from_scipy import NOT_SQUARE, check_real, read_scipy


def read_dense(matrix: NDArray[Any], weight: Hashable | None) -> InputGraph:
    if matrix.ndim == 3 and (axis := find_time_axis(matrix)) is not None:
        steps = f"np.moveaxis(A, {axis}, 0)" if axis else "A"
        raise ValueError(
            f"A graph is one square matrix, but this array has the shape {matrix.shape}. For one "
            f"answer, pass A.mean(axis={axis}). To follow the communities from matrix to matrix, "
            f"call nx_commscores.track_communities({steps})."
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, but its shape is {matrix.shape}. {NOT_SQUARE} "
            "For an array of edges, pass pandas.DataFrame(edges, columns=['source', 'target'])."
        )
    return _read(matrix, weight, range(len(matrix)), "numpy")


def find_time_axis(array: NDArray[Any]) -> int | None:
    """Find the axis of time by the shape or, in a cube, by the matrices that are symmetric."""
    others = {0: (1, 2), 2: (0, 1), 1: (0, 2)}
    axes = [axis for axis, (a, b) in others.items() if array.shape[a] == array.shape[b]]
    if len(axes) > 1 and array.dtype.kind in "biuf":
        mirrors = ((axis, array.swapaxes(*others[axis])) for axis in axes)
        return next((at for at, one in mirrors if np.allclose(array, one, equal_nan=True)), 0)
    return axes[0] if axes else None


def is_adjacency_frame(frame: Any) -> bool:
    return is_pandas(frame) and _column_order(frame) is not None


def _column_order(frame: Any) -> list[int] | None:
    """Return the column of each row's node. A file's header is text even if its index is not."""
    if not 0 < frame.shape[0] == frame.shape[1]:
        return None
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if set(rows) != set(columns):
        rows, columns = list(map(str, rows)), list(map(str, columns))
    place = dict(zip(columns, range(len(columns)), strict=True))
    return [place[node] for node in rows] if set(rows) == place.keys() else None


def read_adjacency_frame(frame: Any, weight: Hashable | None) -> InputGraph:
    refuse_repeated_labels(frame)
    frame = PandasTable(frame).frame.iloc[:, _column_order(frame)]
    return _read(read_values(frame), weight, as_range_if_possible(frame.index.tolist()), "pandas")


def refuse_repeated_labels(frame: Any) -> None:
    for labels in (frame.index, frame.columns):
        if labels.has_duplicates:
            repeated = labels[labels.duplicated()].tolist()[0]
            raise ValueError(f"The adjacency matrix lists the node {repeated!r} more than once.")


def read_values(frame: Any) -> NDArray[Any]:
    """Return the numbers of a pandas frame as a matrix."""
    matrix = frame.to_numpy()
    if matrix.dtype.kind not in "biuf":
        return np.column_stack([_read_column(frame, name) for name in frame.columns])
    return matrix


def _read_column(frame: Any, name: Hashable) -> NDArray[Any]:
    table = PandasTable(frame[[name]])
    cells = read_cells(table, name)
    if table.numbers(name) is None and (cells == NO_NUMBER).any():
        row = int(np.argmax(cells == NO_NUMBER))
        raise ValueError(
            f"An adjacency matrix must hold numbers, but "
            f"{table.name_cell(row, name)} holds {table.value(row, name)!r}."
        )
    return cells


def _read(
    matrix: NDArray[Any], weight: Hashable | None, nodes: Sequence[Hashable], library: Any
) -> InputGraph:
    rows = as_sparse(matrix, nodes, nodes)
    return replace(read_scipy(rows, weight, keep=False, nodes=nodes), library=library)


def as_sparse(matrix: NDArray[Any], rows: Sequence[Hashable], columns: Sequence[Hashable]) -> Any:
    """Return the matrix in CSR format. The names of its rows and columns are for errors.

    If the same names stand for both, the diagonal holds loops and may be NaN.
    """
    from scipy.sparse import csr_array

    check_real(matrix)
    matrix = np.asarray(np.ma.filled(matrix, 0))
    is_nan = np.isnan(matrix)  # It is not 0, so it would be an edge.
    if rows is columns:
        np.fill_diagonal(is_nan, False)
    if is_nan.any():
        row, column = divmod(int(is_nan.argmax()), len(columns))
        raise ValueError(
            f"The adjacency matrix has NaN in row {rows[row]!r}, column {columns[column]!r}. Write "
            "0 where there is no edge, with fillna(0) or np.nan_to_num."
        )
    native = np.float32 if matrix.dtype == np.float16 else matrix.dtype.newbyteorder("=")
    return csr_array(matrix.astype(native, copy=False))
