"""Other systems: containers, Windows, NumPy 1, and programs with several threads."""

import gc
import os
from pathlib import Path

import numpy as np
import pytest

from nx_commscores._calls.options import count_threads
from nx_commscores._convert.communities.groups import read_groups
from nx_commscores._convert.communities.parsed import ParsedCommunities
from nx_commscores._convert.prepared.node_order import given_order
from nx_commscores._convert.prepared.nodes import NodeIndex
from nx_commscores._core.runtime import cache, cores
from nx_commscores._core.runtime.garbage_collector import collector_paused
from nx_commscores._core.runtime.jit import uint64

QUOTA, PERIOD = "cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu.max": "200000 100000\n"}, 2),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "1000 100000\n"}, 1),
        ({"cpu.max": "12800000 100000\n"}, 64),
        ({"cpu.max": "100 0\n"}, 64),
        ({QUOTA: "-1\n", PERIOD: "100000\n"}, 64),
        ({QUOTA: "400000\n", PERIOD: "100000\n"}, 4),
        ({QUOTA: "400000\n"}, 64),
        ({"cpu.max": "", QUOTA: "400000\n", PERIOD: "100000\n"}, 4),
    ],
)
def test_threads_keep_to_a_containers_quota(files, expected, tmp_path, monkeypatch):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cores, "_CGROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert [count_threads(n_jobs, 10**9) for n_jobs in (None, -1, 99)] == [expected, expected, 99]


def test_a_forbidden_folder_is_tried_once(tmp_path, monkeypatch):
    assert cache._can_write(tmp_path)
    assert not list(tmp_path.iterdir())
    attempts = []

    def refuse(path, *_):
        attempts.append(path)
        raise PermissionError

    monkeypatch.setattr(os, "open", refuse)
    assert not cache._can_write(tmp_path)
    assert [Path(path).parent for path in attempts] == [tmp_path]


def test_a_pause_that_ends_while_another_begins_leaves_the_collector_on(monkeypatch):
    first, is_enabled = collector_paused(), gc.isenabled
    first.__enter__()

    def switch_threads():
        seen = is_enabled()
        first.__exit__(None, None, None)
        return seen

    monkeypatch.setattr(gc, "isenabled", switch_threads)
    with collector_paused():
        pass
    is_on = is_enabled()
    gc.enable()
    assert is_on


def test_a_collector_that_was_off_stays_off():
    with collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
    assert gc.isenabled()


def test_an_unsigned_index_stays_an_integer_when_uncompiled():
    assert "abc"[uint64(np.uint32(2)) - 1] == "b"
    assert uint64(-1) == 2**64 - 1


@pytest.fixture
def narrow_integers(monkeypatch):
    """Give `np.arange` the default of NumPy 1 on Windows."""
    arange = np.arange
    monkeypatch.setattr(np, "arange", lambda *args, dtype=np.int32: arange(*args, dtype=dtype))


def test_groups_stay_separate_with_32_bit_default_integers(narrow_integers):
    groups = read_groups(NodeIndex(range(4)), given_order(4), [(0, 1), (2, 3)], "apart")
    assert groups.sizes().tolist() == [2, 2]


def test_many_communities_are_read_with_32_bit_default_integers(narrow_integers):
    nodes = np.arange(50_000, dtype=np.uint32)
    sets = ParsedCommunities(nodes.tolist(), nodes, len(nodes)).sets(nodes)
    assert (sets.sizes() == 1).all()
