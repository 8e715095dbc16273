"""Copy a caller's function with the outer values that it and its helpers read now.

A helper that Numba has compiled keeps the values of its first call. And pickle sends what can be
imported by its name alone, so another process would not see the changes that were made here.
"""

from collections.abc import Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
from numba.extending import is_jitted

_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "random", "scipy"}
_NOT_IMPORTABLE = "<frozen objective>"


def freeze(function: FunctionType, copies: dict[int, Any] | None = None) -> FunctionType:
    """Return a copy that belongs to no module, and so is pickled by value.

    `copies` holds what is being copied further up, by id, as a helper may call itself.
    """
    copies, names = {} if copies is None else copies, set(names_in(function.__code__))
    outer: dict[str, Any] = {"__name__": _NOT_IMPORTABLE}
    cells = tuple(CellType() for _ in function.__closure__ or ())
    frozen = FunctionType(function.__code__, outer, function.__name__, function.__defaults__, cells)
    frozen.__kwdefaults__ = function.__kwdefaults__
    copies[id(function)] = frozen
    for name in names & function.__globals__.keys():
        outer[name] = _freeze_value(function.__globals__[name], names, copies)
    for cell, original in zip(cells, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # a variable that has no value yet; compiling will say so
            cell.cell_contents = _freeze_value(original.cell_contents, names, copies)
    return frozen


def names_in(code: CodeType) -> Iterator[str]:
    """Yield the global names and the attributes that some code reads."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def _freeze_value(value: Any, names: set[str], copies: dict[int, Any]) -> Any:
    if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
        module = copies.setdefault(id(value), ModuleType(_NOT_IMPORTABLE))
        for name in (names & vars(value).keys()) - vars(module).keys():
            setattr(module, name, None)  # in case it leads back to this module
            setattr(module, name, _freeze_value(getattr(value, name), names, copies))
        return module
    # A helper with fixed signatures was compiled at import, as it will be in the other process.
    if is_jitted(value) and getattr(value, "_can_compile", True):
        if id(value.py_func) in copies:
            return copies.get(id(value), value)
        options = value.targetoptions | {"locals": value.locals}
        copies[id(value)] = numba.jit(**options)(freeze(value.py_func, copies))
        return copies[id(value)]
    return value
