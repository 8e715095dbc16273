"""The disk cache of compiled code, on a copy of the package in a new process."""

import os
import shutil
import time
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
    (tmp_path / "nx_commscores/__init__.py").write_text("")  # The core alone imports sooner.
    return tmp_path


def run(root, before="", **variables):
    variables.setdefault("NUMBA_CACHE_DIR", str(root / "cache"))
    return run_python(CODE.format(root=str(root), before=before), **variables)


def edit_the_core(root):
    with (root / "nx_commscores/_core/tally.py").open("a") as another_file:
        another_file.write("# changed\n")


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
    edit_the_core(root)
    assert run(root) == "[1, 0, 2] compiled"


def test_an_edit_to_an_objective_outside_the_core_is_noticed(root):
    objective = """if True:
        from typing import NamedTuple
        class Value(NamedTuple):
            constant: float
            def community_value(self, size, inside, volume):
                return {}
    """
    use = (
        "from nx_commscores._core.runtime.interpreting import Interpreter as I; I.max_seconds = 0;"
        "from nx_commscores._core import totals; from nx_commscores.toy import Value;"
        "print(totals.total_value(Value(1.0), totals.empty_totals(1)))"
    )
    for value in "2.0", "30.0":
        (root / "nx_commscores/toy.py").write_text(objective.format(value))
        assert run(root, use).split()[0] == value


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


def stored(root):
    return set(root.rglob("*.kernel"))


def leave_unused(files, days):
    for file in files:
        os.utime(file, (time.time() - days * 24 * 60 * 60,) * 2)


def test_builds_share_a_folder_until_one_has_gone_unused_for_a_month(root):
    generic = {"NUMBA_CPU_NAME": "generic"}
    assert run(root).endswith("compiled")
    [native] = stored(root)
    leave_unused([native], days=29)
    assert run(root, **generic).endswith("compiled")
    [abandoned] = stored(root) - {native}

    seldom_called = native.with_name(f"another_{native.name}")
    of_an_earlier_release = native.with_name("absorb-0123456789abcdef0123.kernel")
    not_ours = native.with_name("notes.txt")
    for file in seldom_called, of_an_earlier_release, not_ours:
        file.touch()
    leave_unused(native.parent.iterdir(), days=31)
    assert run(root).endswith("cached")
    edit_the_core(root)
    assert run(root).endswith("compiled")
    assert all(file.exists() for file in (native, seldom_called, not_ours))
    assert not any(file.exists() for file in (abandoned, of_an_earlier_release))


def test_inside_the_package_code_for_other_sources_goes_at_once(root):
    run(root, NUMBA_CACHE_DIR="")
    leave_unused(stored(root), days=29)
    run(root, NUMBA_CACHE_DIR="", NUMBA_CPU_NAME="generic")
    assert len(before := stored(root)) == 2
    edit_the_core(root)
    assert run(root, NUMBA_CACHE_DIR="").endswith("compiled")
    assert len(stored(root)) == 1
    assert not stored(root) & before


def test_a_build_keeps_its_own_code_and_saves_where_it_cannot_delete(root):
    run(root)
    [own] = stored(root)
    seldom_called = own.rename(own.with_name(f"another_{own.name}"))
    (undeletable := own.with_name("folder-0.kernel")).mkdir()
    leave_unused(stored(root), days=31)
    assert run(root).endswith("compiled")
    assert stored(root) == {own, seldom_called, undeletable}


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
    edit_the_core(shipped)
    told = run(shipped, TERMINAL)
    assert "pip install" not in told
    assert told.endswith("[1, 0, 2] compiled")
