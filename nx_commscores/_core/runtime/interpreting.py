"""Run a kernel as plain Python, where that is done long before the compiler would be."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial, wraps
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LONGEST_ARRAY = 8192  # the arcs of the eight attempts at a graph of 500 edges


class Interpreter:
    """An Interpreter steps in when Numba has no code for a call, in memory or on disk."""

    max_seconds = 3.0  # to spend on one kernel: about what compiling it takes. 0 always compiles.

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, self._compile_for = dispatcher, dispatcher._compile_for_args
        self._spent: dict[Any, float] = defaultdict(float)  # by signature

    def choose(self, *args: Any) -> Callable[..., Any]:
        """Return the function to call with these arguments, compiled or not."""
        if self.max_seconds and all(array.size <= _LONGEST_ARRAY for array in _arrays_in(args)):
            dispatcher = self._dispatcher
            signature = tuple(map(dispatcher.typeof_pyval, args))
            is_new = signature not in self._spent
            is_stored = is_new and dispatcher._cache.holds(signature, dispatcher.targetctx)
            if not is_stored and self._spent[signature] < self.max_seconds:
                return partial(self._run, signature)
        return self._compile_for(*args)

    def _run(self, signature: Any, *args: Any) -> Any:
        """Run the kernel in Python, where NumPy adds in its operands' width and not in 64 bits.

        The two agree unless something overflows. Then the call is undone, and compiled after all.
        """
        start = perf_counter()
        saved = [(array, array.copy()) for array in _arrays_in(args) if array.flags.writeable]
        try:
            with np.errstate(all="ignore", over="raise"):
                return _as_python(self._dispatcher.py_func(*args))
        except ArithmeticError:
            for array, copy in saved:
                array[...] = copy
            return self._compile_for(*args)(*args)
        finally:
            self._spent[signature] += perf_counter() - start


def without_compiler(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a kernel for NUMBA_DISABLE_JIT. An overflow cannot be made good then, so it warns."""

    @wraps(function)
    def run(*args: Any) -> Any:
        with np.errstate(all="ignore", over="warn"):
            return _as_python(function(*args))

    return run


def _arrays_in(values: tuple[Any, ...]) -> Iterator[NDArray[Any]]:
    for value in values:
        if isinstance(value, np.ndarray):
            yield value
        elif isinstance(value, tuple):
            yield from _arrays_in(value)


def _as_python(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result
