"""Convert a Polars column of ids to Python's values and back, without losing any difference.

Python's times end at the microsecond, and it takes the two 02:00 of a clock change for equal.
"""

import sys
from collections.abc import Hashable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone
from importlib import import_module
from typing import Any

import numpy as np

_NANOSECONDS = {"ns": 1, "us": 1_000, "ms": 1_000_000}


def to_values(column: Any) -> list[Any]:
    """Return a list in which a time that has nanoseconds is one of NumPy's."""
    polars, values = sys.modules["polars"], column.to_list()
    if getattr(column.dtype, "time_zone", None):
        values = [_with_own_offset(value) for value in values]
    if _has_clock_times(column.dtype) and _unit_of(column.dtype) == 1:
        kind = np.datetime64 if column.dtype == polars.Datetime else np.timedelta64
        for place, ticks in enumerate(column.to_physical().to_list()):
            if ticks is not None and ticks % 1_000:
                values[place] = kind(ticks, "ns")
    return values


def to_column(values: Sequence[Hashable], dtype: Any) -> Any:
    """Undo `to_values`. Without a type, Polars picks one."""
    polars = sys.modules["polars"]
    if not _has_clock_times(dtype):
        return polars.Series(values, dtype=dtype, strict=False)
    ticks = [_count_nanoseconds(value) // _unit_of(dtype) for value in values]
    return polars.Series(ticks, dtype=polars.Int64).cast(dtype)


def to_pandas_index(column: Any) -> Any:
    """Convert a column without empty cells, and keep its order, zone and nanoseconds."""
    # Polars' own to_pandas would need pyarrow.
    polars, pandas, dtype = sys.modules["polars"], import_module("pandas"), column.dtype
    if dtype == polars.Enum:
        return pandas.CategoricalIndex(column.to_list(), dtype.categories.to_list(), ordered=True)
    if dtype == polars.Time and (column.to_physical() % 1_000 > 0).any():
        column = column.to_physical().cast(polars.Duration("ns"))  # since midnight
    elif dtype not in (polars.Datetime, polars.Duration):
        return pandas.Index(column.to_list())
    times, zone = pandas.Index(column.to_numpy()), getattr(dtype, "time_zone", None)
    return times.tz_localize("UTC").tz_convert(zone) if zone else times


def choose_type(values: list[Any], types: Sequence[Any], otherwise: str) -> Any:
    """Return the first type whose column gives the values back unchanged, or raise an error."""
    polars_error = sys.modules["polars"].exceptions.PolarsError
    for dtype in types:
        with suppress(TypeError, ValueError, OverflowError, polars_error):
            if to_values(to_column(values, dtype)) == values:
                return dtype
    raise ValueError(otherwise)


def _has_clock_times(dtype: Any) -> bool:
    polars = sys.modules["polars"]
    return isinstance(dtype, polars.Datetime | polars.Duration | polars.Time)


def _unit_of(dtype: Any) -> int:
    return _NANOSECONDS[getattr(dtype, "time_unit", "ns")]


def _with_own_offset(moment: datetime | None) -> datetime | None:
    """Give the second of two equal clock readings a fixed offset, which tells them apart."""
    if moment is None or not moment.fold:
        return moment
    return moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()), fold=0)


def _count_nanoseconds(value: Any) -> int:
    if isinstance(value, np.datetime64 | np.timedelta64):
        return int(value.astype(np.int64))
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    elif isinstance(value, datetime):
        value -= datetime(1970, 1, 1, tzinfo=UTC if value.tzinfo else None)
    return value // timedelta(microseconds=1) * 1_000
