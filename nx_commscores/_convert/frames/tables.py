"""Read pandas and Polars frames through one interface, without importing either library."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from contextlib import suppress
from importlib import import_module
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Counts, Flags
from ..._core.runtime.threads import even_spans
from ..._core.string_numbering import END, factorise_strings
from ..libraries import is_pandas
from ..polars_values import choose_type, to_pandas_index, to_values
from .arrow_values import as_plain_column

Codes = NDArray[np.int32]  # of cells in a list of values; -1 for an empty cell
_CHUNK = 1 << 17  # rows whose strings are joined and numbered at a time


class Table(ABC):
    library: ClassVar[Literal["pandas", "polars"]]

    def __init__(self, frame: Any) -> None:
        self.frame = frame

    def factorise(self, *names: Hashable) -> tuple[Codes, list[Any]]:
        """Return a code for each of the columns' cells, row by row, and the distinct values.

        An empty cell among strings may come as the empty string.
        """
        columns = list(map(self.column, names))
        with suppress(TypeError):  # not all are strings
            texts = (self._join(columns, rows) for rows in even_spans(len(self.frame), _CHUNK))
            if numbered := factorise_strings(texts, len(self.frame) * len(names)):
                return numbered[0].reshape(-1, len(names)), numbered[1]
        if all(column.dtype == columns[0].dtype for column in columns):
            codes, values = self._factorise_alike(columns)
            return np.ascontiguousarray(codes.reshape(len(names), -1).T, np.int32), values
        known: dict[Any, int] = {}
        merged = []
        for codes, values in (self._factorise_alike([column]) for column in columns):
            common = [known.setdefault(value, len(known)) for value in values]
            merged.append(np.array([*common, -1], np.int32).take(codes))
        return np.column_stack(merged), list(known)

    def column(self, name: Hashable) -> Any:
        return self.frame[name]

    def name_cell(self, row: int, name: Hashable) -> str:
        return f"row {row}, column {name!r}"

    def float_digits(self, *names: Hashable) -> int:
        """Return the binary digits that a float in any of the columns is sure to hold."""
        return 24 if any(map(self.has_short_floats, names)) else 53

    @abstractmethod
    def distinct(self, name: Hashable, rows: Flags | None = None) -> tuple[Counts, Any]:
        """Return each cell's code, or -1, and a pandas index of the values as they first appear."""

    @abstractmethod
    def id_type(self, source: Hashable, target: Hashable, nodes: list[Any]) -> Any:
        """Return the type that a column of nodes needs to be joined with these, if it matters."""

    @abstractmethod
    def _join(self, columns: list[Any], rows: slice) -> str:
        """Join the cells row by row with END. Raise a TypeError unless they are strings."""

    @abstractmethod
    def _factorise_alike(self, columns: list[Any]) -> tuple[NDArray[Any], list[Any]]:
        """Factorise columns of one type, one after the other."""

    @abstractmethod
    def numbers(self, name: Hashable) -> NDArray[Any] | None:
        """Return a numeric column with NaN in its empty cells, or None for any other column."""

    @abstractmethod
    def value(self, row: int, name: Hashable) -> Any: ...

    @abstractmethod
    def has_short_floats(self, name: Hashable) -> bool: ...


class PandasTable(Table):
    library = "pandas"

    def __init__(self, frame: Any, first_row: int = 0) -> None:
        """Wrap a frame whose first row is at the position `first_row` of a larger one."""
        # A new frame on the same data has no `attrs`, which pandas would copy and compare.
        super().__init__(sys.modules["pandas"].DataFrame(frame))
        self._first_row = first_row

    def column(self, name: Hashable) -> Any:
        """Return a column. Sparse ones and some of Arrow's, which few operations take, are cast."""
        pandas, column = sys.modules["pandas"], self.frame[name]
        if isinstance(column.dtype, pandas.SparseDtype):
            return column.sparse.to_dense()
        return as_plain_column(column)

    def distinct(self, name: Hashable, rows: Flags | None = None) -> tuple[Counts, Any]:
        column = self.column(name)
        return (column if rows is None else column[rows]).factorize()

    def _join(self, columns: list[Any], rows: slice) -> str:
        parts = [column.array[rows] for column in columns]
        if all(_is_arrow_text(part.dtype) for part in parts):
            return _join_in_arrow(parts)
        if not all(part.dtype.type in (str, np.object_) for part in parts):
            raise TypeError
        cells = np.column_stack([np.asarray(part, object) for part in parts]).ravel()
        try:
            return END.join(cells.tolist())
        except TypeError:
            return END.join(np.where(sys.modules["pandas"].isna(cells), "", cells).tolist())

    def _factorise_alike(self, columns: list[Any]) -> tuple[NDArray[Any], list[Any]]:
        cells = sys.modules["pandas"].concat(columns, ignore_index=True)
        if cells.dtype.type in (str, np.object_):
            # pandas 2 reads a string only up to its first NUL, and fails on a lone surrogate.
            known: dict[Any, int] = {}
            codes, is_filled = np.full(len(cells), -1), cells.notna().to_numpy()
            codes[is_filled] = [known.setdefault(v, len(known)) for v in cells[is_filled].tolist()]
            return codes, list(known)
        codes, values = cells.factorize()
        if str(cells.dtype) == "time64[ns][pyarrow]":
            ticks = import_module("pyarrow").array(values).cast("int64").to_numpy()
            if (ticks % 1000).any():
                raise TypeError("Python's times of day hold no nanoseconds, so cast them to int64")
        return codes, values.tolist()

    def numbers(self, name: Hashable) -> NDArray[Any] | None:
        column = self.column(name)
        if column.dtype.kind not in "biuf":
            return None
        if column.dtype.kind == "f" or column.hasnans:
            return column.to_numpy(np.float64, na_value=np.nan)
        return column.to_numpy(np.uint64 if column.dtype.kind == "u" else np.int64)

    def value(self, row: int, name: Hashable) -> Any:
        return self.column(name).iloc[row : row + 1].tolist()[0]

    def has_short_floats(self, name: Hashable) -> bool:
        dtype = self.column(name).dtype
        return dtype.kind == "f" and dtype.itemsize < 8

    def id_type(self, source: Hashable, target: Hashable, nodes: list[Any]) -> Any:
        dtype = self.column(source).dtype
        return dtype if dtype.kind in "mM" and dtype == self.column(target).dtype else None

    def name_cell(self, row: int, name: Hashable) -> str:
        label = self.frame.index[row : row + 1].tolist()[0]
        row += self._first_row
        position = "" if isinstance(label, int) and label == row else f" (position {row})"
        return f"row {label!r}{position}, column {name!r}"


class PolarsTable(Table):
    library = "polars"

    def distinct(self, name: Hashable, rows: Flags | None = None) -> tuple[Counts, Any]:
        polars, pandas = sys.modules["polars"], import_module("pandas")
        cells = self.frame[name] if rows is None else self.frame[name].filter(rows)
        if cells.dtype.is_nested() or cells.dtype == polars.Object:
            return pandas.Series(cells.to_list(), dtype=object).factorize()
        codes, values = _number_cells(cells.fill_nan(None) if cells.dtype.is_float() else cells)
        return np.asarray(codes, np.int64), to_pandas_index(values.cast(cells.dtype))

    def _join(self, columns: list[Any], rows: slice) -> str:
        polars = sys.modules["polars"]
        if not all(column.dtype == polars.String for column in columns):
            raise TypeError
        cells = [column[rows].fill_null("") for column in columns]
        return polars.select(polars.concat_str(cells, separator=END).str.join(END)).item()

    def _factorise_alike(self, columns: list[Any]) -> tuple[NDArray[Any], list[Any]]:
        polars = sys.modules["polars"]
        cells = polars.concat(columns)
        if cells.dtype.is_nested() or cells.dtype == polars.Object:
            raise TypeError(f"their type is {cells.dtype}")
        codes, values = _number_cells(cells)
        return codes, to_values(values)

    def numbers(self, name: Hashable) -> NDArray[Any] | None:
        column, polars = self.frame[name], sys.modules["polars"]
        if not (column.dtype.is_numeric() or column.dtype == polars.Boolean):
            return None
        for dtype in (polars.Int64, polars.UInt64) if column.dtype.is_integer() else ():
            if not (integers := column.cast(dtype, strict=False)).null_count():
                return integers.to_numpy()
        return column.cast(polars.Float64).to_numpy()

    def value(self, row: int, name: Hashable) -> Any:
        return self.frame[name][row]

    def has_short_floats(self, name: Hashable) -> bool:
        dtype = self.frame[name].dtype
        return dtype.is_float() and dtype != sys.modules["polars"].Float64

    def id_type(self, source: Hashable, target: Hashable, nodes: list[Any]) -> Any:
        one, other = self.frame[source].dtype, self.frame[target].dtype
        if one == other:
            return one
        return choose_type(
            nodes,
            (one, other) if one.is_temporal() else (None, one, other),
            f"The ids in {source!r} are of type {one}, and those in {target!r} of type {other}. No "
            "one column of the answer can hold them all. Cast both to one type, such as String.",
        )


def _number_cells(cells: Any) -> tuple[NDArray[Any], Any]:
    """Return a code for each cell of a Polars column, or -1, and its values as they first come."""
    polars = sys.modules["polars"]
    if cells.dtype in (polars.Categorical, polars.Enum, polars.Null):
        cells = cells.cast(polars.String)
    values = cells.drop_nulls().unique(maintain_order=True)
    if values.is_empty():
        return np.full(len(cells), -1), values
    codes = polars.int_range(len(values), eager=True)
    return cells.replace_strict(values, codes, default=-1).to_numpy(), values


def _is_arrow_text(dtype: Any) -> bool:
    return dtype.type is str and getattr(dtype, "storage", "").startswith("pyarrow")


def _join_in_arrow(parts: list[Any]) -> str:
    arrow, compute = import_module("pyarrow"), import_module("pyarrow.compute")
    end = arrow.scalar(END, arrow.large_string())
    cells = [arrow.array(part).cast(end.type) for part in parts]
    rows = compute.binary_join_element_wise(*cells, end, null_handling="replace")
    if isinstance(rows, arrow.ChunkedArray):
        rows = rows.combine_chunks()
    return compute.binary_join(arrow.ListArray.from_arrays([0, len(rows)], rows), end)[0].as_py()


def as_table(frame: Any, names: list[Hashable]) -> Table:
    """Wrap a frame. Of a lazy one, only the named columns are computed."""
    if is_pandas(frame):
        return PandasTable(frame)
    # By position, as Polars would read a name such as "*" as a pattern.
    places = map(frame.collect_schema().names().index, names)
    return PolarsTable(frame.lazy().select(sys.modules["polars"].nth(*places)).collect())
