"""Reading and checking edge weights."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Integral, Real
from types import NoneType
from typing import Any

import numpy as np

from .._core.graph import Floats

_NUMBERS = (Real, Decimal, np.bool_)
_CHUNK = 4096  # objects that stay in the cache from checking their types to converting them


class BadWeightError(ValueError, TypeError):
    """A weight is of the wrong type, or out of range."""


@dataclass(frozen=True)
class WeightReport:
    """What was found under the weight attribute.

    A bad weight is kept as a `fault` and raised by the first call that uses weights, because
    NetworkX would cache a failed conversion and later report it without its cause.
    """

    found: bool = False
    integral: bool = True
    fault: str | None = None


def read_weights(
    values: Iterable[Any], edge_at: Callable[[int], tuple[Hashable, ...]], none_is_one: bool = False
) -> tuple[Floats | None, WeightReport]:
    """The weights as floats, or None if all are 1 or any is bad."""
    stream, arrays, integral = iter(values), [], True
    chunks: Iterable[Any] = iter(lambda: list(islice(stream, _CHUNK)), [])
    for number, chunk in enumerate([values] if isinstance(values, np.ndarray) else chunks):
        is_array = isinstance(chunk, np.ndarray)
        kinds: set[type] = {chunk.dtype.type} if is_array else set(map(type, chunk))
        if none_is_one and NoneType in kinds:
            chunk = [1 if value is None else value for value in chunk]
            kinds.remove(NoneType)
        integral &= all(issubclass(kind, Integral | np.bool_) for kind in kinds)
        array = None
        if all(issubclass(kind, _NUMBERS) for kind in kinds):
            with suppress(OverflowError, ValueError):  # too large for a float, or a signalling NaN
                array = chunk if is_array else np.fromiter(chunk, np.float64, len(chunk))
        if array is None or not (
            _is_weight(array.min(initial=1)) and _is_weight(array.max(initial=1))
        ):
            at, value = next((at, value) for at, value in enumerate(chunk) if not _is_weight(value))
            fault = (
                f"Edge {edge_at(number * _CHUNK + at)} has the weight "
                f"{value.item() if isinstance(value, np.generic) else value!r}, "
                "but a weight must be a finite number that is not negative."
            )
            return None, WeightReport(True, integral, fault)
        arrays.append(array)
    report = WeightReport(True, integral)
    if all(array.min(initial=1) == array.max(initial=1) == 1 for array in arrays):
        return None, report
    return np.asarray(arrays[0] if len(arrays) == 1 else np.concatenate(arrays), np.float64), report


def _is_weight(value: Any) -> bool:
    with suppress(OverflowError, ValueError):
        return isinstance(value, _NUMBERS) and 0 <= float(value) < np.inf
    return False
