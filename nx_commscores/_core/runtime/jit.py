"""The one place that talks to Numba: compile options, the disk cache and intrinsics."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils, types
from numba.extending import intrinsic, overload, overload_method

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Casts for compiled code, where integers of every width are `int` to the type checker.
int64 = cast(Callable[[Any], int], np.int64)
uint64 = cast(Callable[[Any], int], np.uint64)
uint32 = cast(Callable[[Any], int], np.uint32)

# Without the runtime (_nrt) compiled code cannot allocate, but neither does it count references
# to arrays, which takes an atomic operation that threads would fight over.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile an entry point. It releases the GIL, and writes into arrays that it is given.

    Ctrl-C waits for a kernel, so callers hand it a bounded piece of work at a time.
    """
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = _DiskCache(function)
    return compiled


def helper(function: _Function) -> _Function:
    """Compile a function for kernels to inline. Python must never call it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def compile_method(prototype: Callable[..., Any]) -> None:
    """Let kernels call a protocol's method on any NamedTuple that has it.

    Kernels then specialise on the tuple's class. Passing a function would defeat the disk cache.
    """
    name, options = prototype.__name__, {"forceinline": True, **_OPTIONS}
    resolve = wraps(prototype)(lambda self, *_: getattr(self.instance_class, name, None))
    overload_method(types.BaseNamedTuple, name, jit_options=options, strict=False)(resolve)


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
overload(prefetch, jit_options={"forceinline": True, **_OPTIONS})(
    lambda array, index: lambda array, index: _prefetch(array, index)
)


class _DiskCache:
    """Numba's cache, made safe: it is never stale or mixed up, and its faults only cost time."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = None
        with suppress(Exception):  # no writable directory, or a damaged file
            compiled = self._file_for(signature, context).load_overload(signature, context)
        if compiled is None:
            _announce_compilation()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            file = self._file_for(signature, compiled.target_context)
            file.flush()  # replaces a damaged index
            file.save_overload(signature, compiled)

    def _file_for(self, signature: Any, context: Any) -> Any:
        # Numba misses changes to callees in other files, and processes that save different code
        # under one name swap or evict it. So all that the code depends on goes into the name.
        compiler = numba.__version__, numba.config.BOUNDSCHECK, context.codegen().magic_tuple()
        key = f"{_source_hash()} {signature} {compiler}"
        renamed = FunctionType(self._function.__code__, self._function.__globals__)
        renamed.__qualname__ += "_" + hashlib.sha256(key.encode()).hexdigest()[:16]
        return caching.FunctionCache(renamed)


@cache
def _source_hash() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def _announce_compilation() -> None:
    if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
        message = "nx-commscores: compiling for this machine; later runs skip these few seconds."
        print(message, file=sys.stderr)
