"""Keep compiled code on disk, and tell the user when there is none."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import caching

# They stand for NUMBA_CACHE_DIR, the package's own folders, and the user's cache.
_LOCATORS = "UserProvidedCacheLocator", "InTreeCacheLocator", "UserWideCacheLocator"


class DiskCache:
    """It wraps Numba's cache, so that it is never stale or mixed up, and faults only cost time."""

    cache_path = None
    announces = True

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def holds(self, signature: Any, context: Any) -> bool:
        with suppress(Exception):
            pattern = f"*{_key(signature, context)}*.nbi"
            files = self._files_to_read(signature, context)
            return any(any(Path(file.cache_path).glob(pattern)) for file in files)
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        for file in self._files_to_read(signature, context):
            with suppress(Exception):  # a damaged file
                # The public method first sets the compiler up, which takes longer than all loading.
                load = getattr(file, "_load_overload", file.load_overload)
                if (compiled := load(signature, context)) is not None:
                    return compiled
        if self.announces:
            _announce_compilation(can_save(self._function))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            file = caching.FunctionCache(self._renamed(signature, compiled.target_context))
            file.flush()  # replaces a damaged index
            file.save_overload(signature, compiled)

    def _files_to_read(self, signature: Any, context: Any) -> Iterator[Any]:
        """Yield Numba's cache in the folder that it saves to, and then in each read-only one."""
        with suppress(Exception):  # no folder is writable
            yield caching.FunctionCache(self._renamed(signature, context))
        for name in _LOCATORS:
            with suppress(Exception):  # this folder is writable or not set, or Numba has changed
                yield _read_only_cache(name)(self._renamed(signature, context))

    def _renamed(self, signature: Any, context: Any) -> Callable[..., Any]:
        renamed = FunctionType(self._function.__code__, self._function.__globals__)
        renamed.__qualname__ += "_" + _key(signature, context)
        return renamed


@cache
def _read_only_cache(locator_name: str) -> Any:
    """Return a class of cache that takes just the folder which Numba refuses as not writable."""
    # Older releases of Numba start these names with an underscore.
    usual: Any = getattr(caching, locator_name, None) or getattr(caching, f"_{locator_name}")

    class Locator(usual):  # type: ignore[misc]
        def ensure_cache_path(self) -> None:
            path = self.get_cache_path()
            if not os.path.isdir(path) or _is_writable(path):
                raise OSError(f"{path} is no read-only folder.")

    class Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (Locator,)

    class Cache(caching.FunctionCache):  # type: ignore[misc]
        _impl_class = Implementation

    return Cache


def _is_writable(folder: str) -> bool:
    with suppress(OSError), tempfile.TemporaryFile(dir=folder):
        return True
    return False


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
            "nx-commscores: compiling for this machine. That takes about 5 to 15 seconds, and a "
            f"few more for each further method that you call. {later}",
            file=sys.stderr,
        )
