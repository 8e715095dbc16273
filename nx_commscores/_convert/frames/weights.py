"""Read and check a frame's column of weights."""

from collections.abc import Hashable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Flags
from ..prepared.weights import WeightReport, Weights, read_weights
from .tables import Table

NO_NUMBER = -np.inf  # is refused like any infinite weight, but is not taken for an empty cell


def read_cells(table: Table, name: Hashable) -> NDArray[Any]:
    """Return a number for each row, with NaN for an empty cell."""
    if (cells := table.numbers(name)) is not None:
        return cells
    try:
        codes, values = table.factorise(name)
    except TypeError:  # some are lists or the like
        return np.array(list(map(_parse, table.column(name))))
    return np.array([*map(_parse, values), np.nan]).take(codes[:, 0])


def _parse(value: Any) -> float:
    if value is None or (isinstance(value, str) and not value.strip()):
        return np.nan
    if isinstance(value, Real | Decimal | np.bool_) or (
        isinstance(value, str) and "_" not in value
    ):
        with suppress(ValueError, OverflowError):
            return float(value)
    return NO_NUMBER


def check_cells(table: Table, name: Hashable, cells: NDArray[Any], is_edge: Flags) -> Weights:
    """Return the weights of the rows that are edges."""
    weights = read_weights(cells if is_edge.all() else cells[is_edge], lambda _: ())
    if not weights.report.fault:
        return weights
    row = int((is_edge & (cells < 0 if weights.report.signed else ~np.isfinite(cells))).argmax())
    cell, value = table.name_cell(row, name), table.value(row, name)
    fault = f"The weight in {cell} is {value!r}, but must be a finite number that is not negative."
    if np.isnan(cells[row]):
        fault = f"The weight in {cell} is missing. Fill it in, or drop the row."
    elif isinstance(value, str) and "," in value:
        fault += " A comma may mark decimals or thousands: tell the file's reader which."
    return weights._replace(report=WeightReport(True, False, fault, weights.report.signed))
