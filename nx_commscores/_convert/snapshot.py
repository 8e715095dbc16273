"""What reading a graph yields, whichever library it came from."""

import gc
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from .._core.arcs import Arcs
from .._core.graph import Floats


@dataclass(frozen=True)
class WeightReport:
    """What was found under the weight attribute.

    A bad weight is kept as a `fault` and raised by the first call that uses weights, because
    NetworkX would cache a failed conversion and later report it without its cause.
    """

    found: bool = False
    integral: bool = True
    fault: str | None = None


@dataclass(frozen=True)
class Snapshot:
    library: Literal["networkx", "igraph", "scipy"]
    arcs: Arcs
    nodes: Sequence[Hashable]  # a range if they are the integers from 0, in order
    multigraph: bool
    weight: Hashable | None
    report: WeightReport
    igraph: Any = None  # the graph, which its clusterings must refer to
    igraph_weights: Floats | None = None  # in its edge order


class BadWeightError(ValueError, TypeError):
    """A weight is of the wrong type, or out of range."""


def read_weights(
    values: Any, edge_at: Callable[[int], tuple[Hashable, Hashable]]
) -> tuple[Floats | None, WeightReport]:
    """Turn a list or array of weights into floats, or None if all are 1 or any is bad."""
    kinds = {values.dtype.type} if isinstance(values, np.ndarray) else set(map(type, values))
    integral = all(issubclass(kind, Integral | np.bool_) for kind in kinds)
    if all(issubclass(kind, _NUMBERS) for kind in kinds):
        try:
            weights = values if isinstance(values, np.ndarray) else np.array(values, np.float64)
            lowest, highest = weights.min(initial=1), weights.max(initial=1)
        except (OverflowError, ValueError):  # too large for a float, or a signalling NaN
            lowest = highest = np.nan
        if lowest == highest == 1:
            return None, WeightReport(True, integral)
        if lowest >= 0 and highest <= np.finfo(np.float64).max:
            return np.asarray(weights, np.float64), WeightReport(True, integral)
    position = next(at for at, value in enumerate(values) if not _is_weight(value))
    value = values[position]
    fault = (
        f"Edge {edge_at(position)} has the weight "
        f"{value.item() if isinstance(value, np.generic) else value!r}, "
        "but a weight must be a finite number that is not negative."
    )
    return None, WeightReport(True, integral, fault)


_NUMBERS = (Real, Decimal, np.bool_)


def _is_weight(value: Any) -> bool:
    try:
        return isinstance(value, _NUMBERS) and 0 <= float(value) < np.inf  # type: ignore[arg-type]
    except (OverflowError, ValueError):
        return False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Making many containers would set off garbage collections that walk the user's whole graph."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
