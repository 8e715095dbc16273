"""Provide the decorators, casts and intrinsics that kernels are written with."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload, overload_method

from .cache import DiskCache
from .garbage_collector import collector_paused
from .interpreting import Interpreter, without_compiler

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Number = TypeVar("_Number", int, float)

# Casts for compiled code, where integers of every width are `int` to the type checker.
int64 = cast(Callable[[Any], int], np.int64)
uint32 = cast(Callable[[Any], int], np.uint32)
float32 = cast(Callable[[Any], float], np.float32)

# Without the runtime (_nrt) compiled code cannot allocate, but neither does it count references
# to arrays, which takes an atomic operation that threads would fight over.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile an entry point. It releases the GIL, and writes into arrays that it is given.

    Ctrl-C waits for a kernel, so callers hand it a bounded piece of work at a time.
    """
    if numba.config.DISABLE_JIT:
        return cast(_Function, without_compiler(function))
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = DiskCache(function)
    compiled.compile = collector_paused()(compiled.compile)  # That spares a tenth of the wait.
    if hasattr(compiled, "_compile_for_args"):  # it is private; without it, Numba just compiles
        compiled._compile_for_args = Interpreter(compiled).choose
    return compiled


def helper(function: _Function) -> _Function:
    """Let kernels inline a function."""
    compile_as(function, function)
    return function


def compile_as(function: Callable[..., Any], substitute: Callable[..., Any]) -> None:
    """Make compiled code run the substitute, which must give the same result."""
    resolve = wraps(substitute)(lambda *_, **__: substitute)
    overload(function, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(resolve)


def compile_method(prototype: Callable[..., Any]) -> None:
    """Let kernels call a protocol's method on any NamedTuple that has it.

    Kernels then specialise on the tuple's class. Passing a function would defeat the disk cache.
    """
    name, options = prototype.__name__, {"forceinline": True, **_OPTIONS}
    resolve = wraps(prototype)(lambda self, *_: getattr(self.instance_class, name, None))
    overload_method(types.BaseNamedTuple, name, jit_options=options, strict=False)(resolve)


def uint64(number: Any) -> int:
    """Cast to unsigned 64 bits. Such an index spares compiled code the test for a negative one.

    Uncompiled it gives a plain integer, because in NumPy 1 `np.uint64(1) + 1` is a float.
    """
    return int(number) % 2**64


compile_as(uint64, lambda number: np.uint64(number))


def prefetch(array: Any, index: Any) -> None:
    """Hint that array[index] will be read soon. An index out of range is harmless."""


def _type_prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        offset = context.cast(builder, args[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, word(0), word(3), word(1)])  # read, all levels, data
        return context.get_dummy_value()

    return types.void(array, index), generate


_prefetch = intrinsic(_type_prefetch)
compile_as(prefetch, lambda array, index: _prefetch(array, index))


def pick(condition: Any, chosen: _Number, other: _Number) -> _Number:
    """Return `chosen if condition else other`, without a branch that could be mispredicted.

    Both numbers must have one type. The compiler makes a branch of any plain spelling, even of
    `chosen * condition`, which costs more than all else where the condition is like a coin toss.
    """
    return chosen if condition else other


def _type_pick(_: Any, condition: Any, chosen: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = ir.IntType(kind.bitwidth)
        # An empty piece of assembly hides that the mask is all ones or all zeros.
        hidden = ir.FunctionType(bits, [bits])
        mask = builder.asm(hidden, "", "=r,0", [builder.sext(args[0], bits)], side_effect=False)
        first, second = (builder.bitcast(number, bits) for number in args[1:])
        result = builder.xor(second, builder.and_(builder.xor(first, second), mask))
        return builder.bitcast(result, args[1].type)

    kind = types.unliteral(chosen)
    return kind(types.boolean, kind, kind), generate


_pick = intrinsic(_type_pick)
compile_as(pick, lambda condition, chosen, other: _pick(condition, chosen, other))


def multiply_add(first: int, second: int, third: int) -> int:
    """Return first * second + third in unsigned 64 bits, wrapping around as hashes want."""
    return uint64(int(first) * int(second) + int(third))


compile_as(multiply_add, lambda first, second, third: first * second + third)
