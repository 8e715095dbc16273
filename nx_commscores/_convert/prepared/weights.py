"""Read and check edge weights."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from numbers import Integral, Real
from types import NoneType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Floats
from ...exceptions import BadWeightError

Integers = NDArray[np.object_]  # Python's, which have no limit
LARGE_INTEGER = 2**52  # below this, floats hold every integer and the sum of any two

_NUMBERS = (Real, Decimal, np.bool_)
_INTEGERS = (Integral, np.bool_)
_CHUNK = 4096  # objects that stay in the cache from checking their types to converting them


@dataclass(frozen=True)
class WeightReport:
    """A WeightReport tells what was found under the weight attribute.

    A bad weight is kept as a `fault`, which only the calls that use weights raise. If the only
    fault is that some are negative, the weights are `signed`, and are kept too.
    """

    found: bool = False
    integral: bool = True
    fault: str | None = None
    signed: bool = False


class Weights(NamedTuple):
    floats: Floats | None = None  # None if all are 1, or any is no finite number
    integers: Integers | None = None  # the same, if all are integers and some too large for floats
    report: WeightReport = WeightReport()


def read_weights(
    values: Iterable[Any], edge_at: Callable[[int], tuple[Hashable, ...]], none_is_one: bool = False
) -> Weights:
    """Read the weights, with a report of any fault. A loop of infinite or NaN weight weighs 0."""
    stream, arrays, integral, fault = iter(values), [], True, None
    large: dict[int, Any] = {}  # chunks that floats may round
    chunks: Iterable[Any] = iter(lambda: list(islice(stream, _CHUNK)), [])
    for number, chunk in enumerate([values] if isinstance(values, np.ndarray) else chunks):
        is_array = isinstance(chunk, np.ndarray)
        kinds: set[type] = {chunk.dtype.type} if is_array else set(map(type, chunk))
        if none_is_one and NoneType in kinds:
            chunk = [1 if value is None else value for value in chunk]
            kinds.remove(NoneType)
        integral &= all(issubclass(kind, _INTEGERS) for kind in kinds)
        array = _as_array(chunk, kinds)
        if array is None:
            chunk, start = chunk.copy(), number * _CHUNK
            for at in _find_non_finite(chunk):
                edge = edge_at(start + at)
                if not (isinstance(chunk[at], float | np.floating) and edge and edge[0] == edge[1]):
                    fault = describe_fault(edge, chunk[at])
                    return Weights(report=WeightReport(True, integral, fault))
                chunk[at] = 0  # Fisher's z, for one, is infinite on the diagonal.
            array = np.asarray(chunk, np.float64)
        if fault is None and array.min(initial=0) < 0:
            at = int(np.argmax(array < 0))
            fault = describe_fault(edge_at(number * _CHUNK + at), chunk[at])
        if integral and float(array.max(initial=0)) >= LARGE_INTEGER:
            large[number] = chunk
        arrays.append(array)
    report = WeightReport(True, integral, fault, signed=fault is not None)
    if all(array.min(initial=1) == array.max(initial=1) == 1 for array in arrays):
        return Weights(report=report)
    floats = np.asarray(arrays[0] if len(arrays) == 1 else np.concatenate(arrays), np.float64)
    if report.signed or not (integral and large):
        return Weights(floats, None, report)
    exact = chain.from_iterable(large.get(number, array) for number, array in enumerate(arrays))
    return Weights(floats, np.fromiter(map(int, exact), object), report)


def add_weights(values: list[Any], edge_at: Callable[[int], tuple[Hashable, ...]]) -> float:
    """Check weights and return their sum. Integers stay exact."""
    kinds = set(map(type, values))
    if kinds <= {int} and min(values, default=0) >= 0 and _is_weight(total := sum(values)):
        return total
    floats = _as_array(values, kinds)
    if floats is None or floats.min(initial=0) < 0:
        at = next(at for at, value in enumerate(values) if not _is_weight(value))
        raise BadWeightError(describe_fault(edge_at(at), values[at]))
    integral = all(issubclass(kind, _INTEGERS) for kind in kinds)
    return sum(map(int, values)) if integral else float(floats.sum())


def describe_fault(edge: tuple[Hashable, ...], value: Any) -> str:
    return (
        f"Edge {edge} has the weight {value.item() if isinstance(value, np.generic) else value!r}, "
        "but a weight must be a finite number that is not negative."
    )


def _as_array(values: Any, kinds: set[type]) -> NDArray[Any] | None:
    """Return the values as an array, or None if any of them is no finite number."""
    if all(issubclass(kind, _NUMBERS) for kind in kinds):
        with suppress(OverflowError, ValueError):  # too large for a float, or a signalling NaN
            is_array = isinstance(values, np.ndarray)
            array = values if is_array else np.fromiter(values, np.float64, len(values))
            if _is_finite(array.min(initial=1)) and _is_finite(array.max(initial=1)):
                return array
    return None


def _find_non_finite(values: Any) -> Iterable[int]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return map(int, np.flatnonzero(~np.isfinite(values)))
    return (at for at, value in enumerate(values) if not _is_finite(value))


def _is_weight(value: Any) -> bool:
    return _is_finite(value) and float(value) >= 0


def _is_finite(value: Any) -> bool:
    with suppress(OverflowError, ValueError):
        return isinstance(value, _NUMBERS) and abs(float(value)) < np.inf
    return False
