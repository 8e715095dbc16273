"""Compiled code on disk, and what a user is told when there is none."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import caching


class DiskCache:
    """Numba's cache, made safe: it is never stale or mixed up, and its faults only cost time."""

    cache_path = None
    announces = True

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def holds(self, signature: Any, context: Any) -> bool:
        with suppress(Exception):
            folder = Path(self._file_for(signature, context).cache_path)
            return any(folder.glob(f"*{_key(signature, context)}*.nbi"))
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # no writable directory, or a damaged file
            file = self._file_for(signature, context)
            # The public method first sets the compiler up, which takes longer than all the loading.
            load = getattr(file, "_load_overload", file.load_overload)
            if (compiled := load(signature, context)) is not None:
                return compiled
        if self.announces:
            _announce_compilation(can_save(self._function))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            file = self._file_for(signature, compiled.target_context)
            file.flush()  # replaces a damaged index
            file.save_overload(signature, compiled)

    def _file_for(self, signature: Any, context: Any) -> Any:
        renamed = FunctionType(self._function.__code__, self._function.__globals__)
        renamed.__qualname__ += "_" + _key(signature, context)
        return caching.FunctionCache(renamed)


def can_save(function: Callable[..., Any]) -> bool:
    with suppress(RuntimeError):
        return bool(caching.FunctionCache(function).cache_path)
    return False


def _key(signature: Any, context: Any) -> str:
    # Numba misses changes to callees in other files, and processes that save different code
    # under one name swap or evict it. So all that the code depends on goes into the name.
    compiler = numba.__version__, numba.config.BOUNDSCHECK, context.codegen().magic_tuple()
    return hashlib.sha256(f"{_source_hash()} {signature} {compiler}".encode()).hexdigest()[:16]


@cache
def _source_hash() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def _announce_compilation(is_saved: bool) -> None:
    if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
        later = "Later runs skip it, and `python -m nx_commscores compile` does it all ahead."
        if not is_saved:
            later = "Every run will, until NUMBA_CACHE_DIR names a folder that can be written."
        print(
            "nx-commscores: compiling for this machine. That takes about 5 to 20 seconds, and a "
            f"few more for each further method that you call. {later}",
            file=sys.stderr,
        )
