"""What a function's first call in this process would cost, told without importing Numba."""

import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

LOAD_SECONDS = 1.0
_COMPILE_SECONDS = 10.0

_PACKAGE = Path(__file__).parents[1] / "nx_commscores"
_running: set[str] = set()


def is_running(name: str) -> bool:
    return name in _running


def note_running(name: str) -> None:
    """Leave a mark beside Numba's cache, for later processes to find."""
    if name not in _running:
        _running.add(name)
        with suppress(OSError):
            _mark(name).touch()


def startup_seconds(name: str) -> float:
    numba = find_spec("numba")
    with suppress(OSError):
        sources = [*_PACKAGE.glob("_core/**/*.py"), Path((numba and numba.origin) or __file__)]
        if _mark(name).stat().st_mtime >= max(path.stat().st_mtime for path in sources):
            return 0.0 if _running else LOAD_SECONDS
    return LOAD_SECONDS + _COMPILE_SECONDS


def _mark(name: str) -> Path:
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or _PACKAGE / "_core" / "__pycache__")
    return folder / f"commscores-{name}.{sys.implementation.cache_tag}.compiled"
