"""The disk cache of compiled code, on a copy of the package in a new process."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import pytest

import nx_commscores as cs

from ..support import run_python

pytestmark = pytest.mark.slow

CODE = """if True:
    import sys
    sys.path.insert(0, {root!r})
    {before}
    import numpy as np
    from nx_commscores._core import labels
    from nx_commscores._core.runtime.interpreting import Interpreter
    Interpreter.max_seconds = 0
    assert labels.__file__.startswith({root!r})
    sets = labels.group(np.array([1, 0, 1], np.uint32))
    print(sets.members.tolist(), "cached" if labels._counting_sort.stats.cache_hits else "compiled")
"""
FITTING = [f"{name}=={version(name)}" for name in ("numba", "llvmlite")]
TERMINAL = "from unittest.mock import Mock; sys.stderr = Mock(write=sys.stdout.write)"


@pytest.fixture
def root(tmp_path):
    shutil.copytree(
        Path(cs.__file__).parent,
        tmp_path / "nx_commscores",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    return tmp_path


def run(root, before="", **variables):
    variables.setdefault("NUMBA_CACHE_DIR", str(root / "cache"))
    return run_python(CODE.format(root=str(root), before=before), **variables)


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_two_first_runs_at_once_then_damage_then_a_change(root):
    with ThreadPoolExecutor(2) as pool:
        assert all(out.startswith("[1, 0, 2]") for out in pool.map(run, [root, root]))
    assert run(root) == "[1, 0, 2] cached"
    for damage in (lambda _: b"", lambda whole: whole[:100], flip_a_bit):
        for path in root.rglob("*.kernel"):
            path.write_bytes(damage(path.read_bytes()))
        assert run(root) == "[1, 0, 2] compiled"
        assert run(root) == "[1, 0, 2] cached"
    with (root / "nx_commscores/_core/tally.py").open("a") as another_file:
        another_file.write("# changed\n")
    assert run(root) == "[1, 0, 2] compiled"


def test_nothing_is_writable(root):
    blocker = root / "nx_commscores/_core/__pycache__"
    blocker.touch()  # a file where a folder should be stops even the superuser
    homes = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocker / "below"))
    assert run(root, **homes) == "[1, 0, 2] compiled"
    assert not list(root.rglob("*.kernel"))
    assert "Every run will" in run(root, TERMINAL, **homes)


# Permissions would not stop the superuser, so the trial write is refused.
READ_ONLY = """from pathlib import Path; make = Path.touch
    def refuse(file):
        if str(file).startswith({folder!r}):
            raise PermissionError
        make(file)
    Path.touch = refuse"""


@pytest.mark.parametrize("folder", ["cache", "nx_commscores"])
def test_a_folder_that_has_become_read_only_is_still_read(root, folder):
    variables = {"XDG_CACHE_HOME": str(root / "home")}
    variables["NUMBA_CACHE_DIR"] = str(root / "cache") if folder == "cache" else ""
    assert run(root, **variables) == "[1, 0, 2] compiled"
    assert run(root, READ_ONLY.format(folder=str(root / folder)), **variables).endswith("cached")
    assert run(root, READ_ONLY.format(folder=str(root)), **variables).endswith("cached")


def test_a_terminal_is_told_why_it_waits(root):
    assert "compiling" in run(root, TERMINAL)
    assert "compiling" not in run(root, TERMINAL)


def test_two_kinds_of_processor_share_a_folder(root):
    kinds = [{}, {"NUMBA_CPU_NAME": "generic"}]
    outcomes = [run(root, **kind).split()[-1] for kind in kinds * 2]
    assert outcomes == ["compiled", "compiled", "cached", "cached"]


@pytest.fixture
def shipped(root):
    """The package as `.ci/wheel` leaves it."""
    run(root, NUMBA_CPU_NAME="generic")
    folder = (root / "cache/nx_commscores").rename(root / "nx_commscores/_compiled")
    (folder / "requirements.txt").write_text("\n".join(FITTING))
    return root


def test_shipped_code_is_loaded_after_moving_and_without_writing(shipped):
    moved = shipped / "elsewhere"
    shutil.copytree(shipped / "nx_commscores", moved / "nx_commscores", copy_function=shutil.copy)
    assert run(moved, READ_ONLY.format(folder="/")) == "[1, 0, 2] cached"
    assert not (moved / "cache").exists()


def test_shipped_code_that_does_not_fit_is_left_alone(shipped):
    told = run(shipped, f"import numba; numba.__version__ += '.1'; {TERMINAL}")
    assert f"`pip install {' '.join(FITTING)}`" in told
    assert told.endswith("[1, 0, 2] compiled")
    for change in (
        "import numba, llvmlite; llvmlite.__version__ += '.1'",
        "import numba, platform; platform.machine = lambda: 'riscv64'",
        "import numba; sys.implementation.cache_tag += '1'",
        "import os; os.environ['NUMBA_BOUNDSCHECK'] = '1'",
    ):
        assert run(shipped, change) == "[1, 0, 2] compiled", change
    with (shipped / "nx_commscores/_core/tally.py").open("a") as another_file:
        another_file.write("# changed\n")
    told = run(shipped, TERMINAL)
    assert "pip install" not in told
    assert told.endswith("[1, 0, 2] compiled")
