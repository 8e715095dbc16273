"""Copy a caller's function with the outer values that it and its helpers read now.

cloudpickle, through Numba, sends the copy to other processes, but cannot make it. It passes what
can be imported by name, and so without the changes that were made here. Told not to, it takes the
whole of a module, locks and all, and a compiled helper still keeps the values of its first call.
"""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from numbers import Number
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "random", "scipy"}
_NOT_IMPORTABLE = "<frozen objective>"


class Frozen:
    """A Frozen holds the copy as its `function`. Two are equal if they compile to the same code."""

    def __init__(self, function: FunctionType) -> None:
        self._copies: dict[int, Any] = {}  # by the id of the original, as a helper may call itself
        self._read: list[Hashable] = []  # all the code and the values that were met, in order
        self.function = self._copy_function(function)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frozen) and self._read == other._read

    def __hash__(self) -> int:
        return hash(tuple(self._read))

    def _copy_function(self, function: FunctionType) -> FunctionType:
        """Return a copy that belongs to no module, and so is pickled by value."""
        code, defaults = function.__code__, function.__defaults__
        names = set(_names_in(code))
        outer: dict[str, Any] = {"__name__": _NOT_IMPORTABLE}
        cells = tuple(CellType() for _ in function.__closure__ or ())
        copy = FunctionType(code, outer, function.__name__, defaults, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        self._copies[id(function)] = copy
        self._read.append(_identify((code, defaults, *(copy.__kwdefaults__ or {}).items())))
        for name in sorted(names & function.__globals__.keys()):
            outer[name] = self._copy_value(name, function.__globals__[name], names)
        originals = function.__closure__ or ()
        for name, cell, original in zip(code.co_freevars, cells, originals, strict=True):
            with suppress(ValueError):  # a variable that has no value yet; compiling will say so
                cell.cell_contents = self._copy_value(name, original.cell_contents, names)
        return copy

    def _copy_value(self, variable: str, value: Any, names: set[str]) -> Any:
        self._read.append((variable, _identify(value)))
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
            module = self._copies.setdefault(id(value), ModuleType(_NOT_IMPORTABLE))
            for name in sorted((names & vars(value).keys()) - vars(module).keys()):
                setattr(module, name, None)  # in case it leads back to this module
                setattr(module, name, self._copy_value(name, getattr(value, name), names))
            return module
        # A helper with fixed signatures was compiled at import, as it will be in the other process.
        if is_jitted(value) and getattr(value, "_can_compile", True):
            if id(value.py_func) not in self._copies:
                options = value.targetoptions | {"locals": value.locals}
                self._copies[id(value)] = numba.jit(**options)(self._copy_function(value.py_func))
            return self._copies.get(id(value), value)
        return value


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield the global names and the attributes that some code reads."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _identify(value: Any) -> Hashable:
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return type(value), *map(_identify, value)
    if isinstance(value, Number | str):
        return type(value), repr(value)
    return value if isinstance(value, Hashable) else object()
