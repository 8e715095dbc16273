"""Load compiled code from the wheel or from the cache, and tell the user when there is none.

Numba's own cache cannot do that. It refuses a read-only folder, and it goes by the time stamp of
one source file, which installing changes and an edit to a helper in another file does not.
"""

import hashlib
import os
import pickle
import platform
import sys
import time
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from inspect import getfile
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import numba
from numba.core import compiler, serialize

_CORE = Path(__file__).parents[1]
_IN_PACKAGE = _CORE / "__pycache__"
_SHIPPED = _CORE.parent / "_compiled"  # `.ci/wheel` puts it there
_SHIPPED_FOR = _SHIPPED / "requirements.txt"  # the versions of Numba and llvmlite that compiled it
_GENERIC_PROCESSOR = "generic", ""  # its name and its features
_KEPT_IDLE = 30 * 24 * 60 * 60  # the seconds for which another build's code may go unused


class DiskCache:
    """A DiskCache stands in for a kernel's cache in Numba. Any fault in it only costs time."""

    cache_path = None  # Numba's statistics read it.
    announces = True  # The compile command has its own words.

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def holds(self, signature: Any, context: Any) -> bool:
        return any(map(os.path.isfile, self._files_to_read(signature, context)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        for file in self._files_to_read(signature, context):
            with suppress(Exception):  # it is missing, or zlib's checksum shows damage
                parts = pickle.loads(zlib.decompress(file.read_bytes()))
                compiled = compiler.CompileResult._rebuild(context, *parts)
                _mark_as_used(file)
                return compiled
        if self.announces:
            _announce_compilation()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            folder = folder_to_save_in()
            if folder is not None and not compiled.library.has_dynamic_globals:
                processor = _processor(compiled.target_context)
                _evict(folder, _name_build(processor))
                content = zlib.compress(serialize.dumps(compiled._reduce()))
                _write_whole(folder / self._file_name(signature, processor), content)

    def _files_to_read(self, signature: Any, context: Any) -> Iterator[Path]:
        with suppress(Exception):
            yield _SHIPPED / self._file_name(signature, _GENERIC_PROCESSOR)
            name = self._file_name(signature, _processor(context))
            yield from (folder / name for folder in _folders_to_read(numba.config.CACHE_DIR))

    def _file_name(self, signature: Any, processor: tuple[str, str]) -> str:
        """Name a file after all that its code depends on, so that no other code is ever loaded."""
        code = self._function.__code__
        files = {self._function.__globals__["__file__"], *map(getfile, _classes_in(signature))}
        homes = sorted({_hash_sources(Path(file).parent) for file in files})
        kernel = self._function.__module__, code.co_qualname, code.co_firstlineno, str(signature)
        return f"{code.co_name.strip('_<>')}-{_hash(homes, kernel)}-{_name_build(processor)}.kernel"


def _classes_in(kinds: Any) -> Iterator[type]:
    """Yield the named tuples among some types. Their methods are inlined, wherever they live."""
    for kind in kinds:
        if isinstance(kind, numba.types.BaseNamedTuple):
            yield kind.instance_class
        if isinstance(kind, numba.types.BaseTuple):
            yield from _classes_in(kind)


def _name_build(processor: tuple[str, str]) -> str:
    """Name what all kernels of a process depend on: the core's sources, and then the rest."""
    compilers = numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK
    system = sys.implementation.cache_tag, EXTENSION_SUFFIXES[0], platform.machine()
    return f"{_hash_sources(_CORE)}-{_hash(compilers, system, processor)}"


@cache
def _evict(folder: Path, own_build: str) -> None:
    """Delete the code of other builds, unless a process may still want it.

    Code for other sources is of no use inside the package. Any other build may be another
    environment's or machine's, so it stays until none of its files has been used for a month.
    A process that loses a file, even while it runs, only compiles again.
    """
    builds: dict[str, list[Path]] = defaultdict(list)
    for file in folder.glob("*.kernel"):
        builds["-".join(file.stem.split("-")[2:])].append(file)
    builds.pop(own_build, None)
    for build, files in builds.items():
        with suppress(OSError):  # another process is deleting them, or they are not ours to delete
            is_outdated = folder == _IN_PACKAGE and not build.startswith(_hash_sources(_CORE))
            last_used = max(file.stat().st_mtime for file in files)
            if is_outdated or time.time() - last_used > _KEPT_IDLE:
                for file in files:
                    file.unlink(missing_ok=True)


def _mark_as_used(file: Path) -> None:
    if file.parent != _SHIPPED:
        with suppress(OSError):  # a read-only folder, from which nothing is evicted either
            os.utime(file)


def folder_to_save_in() -> Path | None:
    return next(filter(_can_write, _cache_folders(numba.config.CACHE_DIR)), None)


def _cache_folders(chosen: str) -> list[Path]:
    """Return the folders under NUMBA_CACHE_DIR, in the package, and in the user's own cache."""
    from numba.misc.appdirs import user_cache_dir

    folders = [_IN_PACKAGE, Path(user_cache_dir("numba", False), "nx_commscores")]
    return [Path(chosen, "nx_commscores"), *folders] if chosen else folders


@cache
def _folders_to_read(chosen: str) -> list[Path]:
    """Return the folder that is saved in, and each one that has been made read-only."""
    saved_in = folder_to_save_in()
    folders = filter(os.path.isdir, _cache_folders(chosen))
    return [folder for folder in folders if folder == saved_in or not _can_write(folder)]


def _can_write(folder: Path) -> bool:
    """Try once. On Windows, `tempfile` answers a refusal by trying billions of other names."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        (trial := folder / uuid4().hex).touch()
        trial.unlink()
        return True
    return False


def _write_whole(file: Path, content: bytes) -> None:
    """Write a file so that another process finds all of it or nothing."""
    draft = file.with_name(uuid4().hex[:8] + file.name)  # If left behind, it goes with its build.
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _processor(context: Any) -> tuple[str, str]:
    _, name, features = context.codegen().magic_tuple()
    return name, features


@cache
def _hash_sources(folder: Path) -> str:
    if getattr(sys, "frozen", False):  # a bundled program, which holds no sources
        return _hash(os.path.getmtime(sys.executable))
    if not (sources := sorted(folder.rglob("*.py"))):
        raise FileNotFoundError(f"{folder} holds no sources to tell stale code by.")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def _hash(*values: Any) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


@cache
def _announce_compilation() -> None:
    if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
        later = "Later runs skip it, and `python -m nx_commscores compile` does it all ahead."
        if folder_to_save_in() is None:
            later = "Every run will, until NUMBA_CACHE_DIR names a folder that can be written."
        print(
            "nx-commscores: compiling for this machine. That takes about 5 to 15 seconds, and a "
            f"few more for each further method that you call. {later}{_advise_versions()}",
            file=sys.stderr,
        )


def _advise_versions() -> str:
    """Name the versions that the wheel's code fits, if others are installed."""
    installed = [f"{module.__name__}=={module.__version__}" for module in (numba, llvmlite)]
    with suppress(OSError):  # installed from source
        if (fitting := _SHIPPED_FOR.read_text("utf-8").split()) != installed:
            return (
                f" This wheel's compiled code does not fit {' and '.join(installed)}. After "
                f"`pip install {' '.join(fitting)}` there is no wait."
            )
    return ""
