"""Compile a caller's function of three numbers, for kernels to call by its address."""

from contextlib import suppress
from ctypes import CFUNCTYPE, c_double, c_void_p, cast
from functools import lru_cache
from inspect import signature
from types import FunctionType, SimpleNamespace
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic, is_jitted

from .freezing import Frozen
from .jit import compile_as

_SIGNATURE = "float64(float64, float64, float64)"
_C_FUNCTION = CFUNCTYPE(*[c_double] * 4)
# Sizes, inside weights and volumes at which two processes must agree on the function's values.
_SAMPLES = [(1, 0, 1), (2, 1, 3), (5, 7, 20), (30, 100, 260), (1000, 4000, 9000)]


def _type_call(_: Any, address: Any, first: Any, second: Any, third: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 3)
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), args[1:])

    return types.float64(types.int64, types.float64, types.float64, types.float64), generate


def call_address(address: int, first: float, second: float, third: float) -> float:
    return _C_FUNCTION(address)(first, second, third)


_call: Any = intrinsic(_type_call)
compile_as(call_address, lambda address, first, second, third: _call(address, first, second, third))


class UserFunction:
    def __init__(self, function: Any, expected: list[float] | None = None) -> None:
        """Compile it. `expected` are its values at the samples, in the process it came from."""
        self._expected = expected
        self._function = function.py_func if is_jitted(function) else function
        if not isinstance(self._function, FunctionType):
            raise TypeError(
                "value must be a plain Python function of size, inside and volume, not "
                f"{function!r}. A lambda can wrap what needs more arguments."
            )
        try:
            signature(self._function).bind(1.0, 0.0, 0.0)
        except TypeError as error:
            raise TypeError(f"value must take size, inside and volume: {error}.") from None
        self._compiled, self._takes_integers = _compile(Frozen(self._function))

    @property
    def address(self) -> int:
        if self._expected and not np.allclose(self._sample(), self._expected, 1e-9, 0, True):
            raise ValueError(
                "value gives other results in a worker than in this process. A helper that Numba "
                "has compiled may keep old outer values, so pass those that change to it as "
                "arguments."
            )
        return int(self._compiled.address)

    def _sample(self) -> list[float]:
        return [self._compiled.ctypes(*totals) for totals in _SAMPLES]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle it through Numba, whose cloudpickle can send a lambda or a local function too."""
        return UserFunction, (CPUDispatcher(Frozen(self._function).function), self._sample())

    def describe_fault(self, size: float, inside: float, volume: float) -> str:
        try:
            self._function(int(size) if self._takes_integers else size, inside, volume)
        except Exception as error:
            return f"raised {error!r}, and so gave NaN or infinity,"
        result = self._compiled.ctypes(size, inside, volume)
        return f"returned {'NaN' if np.isnan(result) else 'infinity'}"


@lru_cache(maxsize=64)
def _compile(frozen: Frozen) -> tuple[Any, bool]:
    """Return the compiled function, and whether it needs its size as an integer."""
    function = numba.njit(error_model="numpy", boundscheck=True)(frozen.function)
    if numba.config.DISABLE_JIT:
        return _make_callback(function), False
    errors = []
    # As an integer, a size overflows in high powers and gives 0 in negative ones.
    for size_type in (np.float64, np.int64):

        def guarded(size: float, inside: float, volume: float) -> float:
            try:
                return float(function(size_type(size), inside, volume))  # noqa: B023
            except Exception:  # it could not be passed on, and the result would be 0
                return np.nan

        try:
            return numba.cfunc(_SIGNATURE)(guarded), size_type is np.int64
        except Exception as error:
            errors.append(error)
    raise TypeError(
        "value could not be compiled. It must return a number, and may use arithmetic, if, math, "
        "NumPy, outer variables that hold numbers or arrays, and functions under numba.njit. "
        f"Numba says: {_gist(errors[0])}"
    ) from errors[0]


def _make_callback(function: Any) -> Any:
    """Give an uncompiled function an address, as `numba.cfunc` gives a compiled one."""

    def guarded(size: float, inside: float, volume: float) -> float:
        for size_type in (np.float64, np.int64):
            with suppress(Exception), np.errstate(all="ignore"):
                return float(function(size_type(size), np.float64(inside), np.float64(volume)))
        return np.nan

    callback = _C_FUNCTION(guarded)
    return SimpleNamespace(ctypes=callback, address=cast(callback, c_void_p).value)


def _gist(error: Exception) -> str:
    if "<class 'float'>" in str(error):  # our own cast of the result
        return "the result is not always one number."
    lines = [line.strip() for line in str(error).splitlines()]
    return next((line for line in lines if line and "Failed in nopython" not in line), repr(error))
