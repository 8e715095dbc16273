"""Graphs in shards on worker processes: their scores, and what may befall a job."""

import gc
import os
import signal
import tempfile
import threading
import time
from contextlib import nullcontext
from functools import partial

import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pytest
from distributed import worker_client
from pytest import approx

import nx_commscores as cs
from benchmarks import graphs
from benchmarks.clusters import local_cluster
from benchmarks.shards import METHODS, as_if_large, default_amis, edge_frame, share_of_the_score
from nx_commscores._core.scale import candidates, random_copies
from nx_commscores._shards import graph

from ..clusters import DieMidJob

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Sending large graph")]

FRAME = nx.to_pandas_edgelist(nx.powerlaw_cluster_graph(1000, 3, 0.6, seed=0))
FRAME = FRAME.loc[[*FRAME.index] * 3].reset_index(drop=True)
FRAME["weight"] = np.random.default_rng(0).random(len(FRAME))


def prepare(npartitions=4):
    return cs.prepare(dd.from_pandas(FRAME, npartitions=npartitions))


def detect(G):
    return cs.weighted_modularity_communities(G, weight="weight", seed=1)


def tasks_become(client, expected):
    """Whether the scheduler comes to hold just so many tasks, and the workers so many results."""
    for _ in range(200):
        tasks = client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        results = sum(client.run(lambda dask_worker: len(dask_worker.data)).values())
        if tasks <= expected[0] and results == expected[1]:
            return True
        time.sleep(0.05)
    return False


@pytest.fixture(scope="module")
def expected():
    """From one worker and one partition. The first contracted graph stays in shards."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(graph, "MAX_LOCAL_EDGES", 500)
        with local_cluster(1):
            found = detect(prepare(npartitions=1))
        yield found


@pytest.fixture(scope="module")
def shared_client():
    # By default, a cluster gives up on a killed worker that is not back within 15 seconds.
    patience = {"distributed.deploy.lost-worker-timeout": "10 minutes"}
    with dask.config.set(patience), local_cluster(2) as client:
        yield client


@pytest.fixture
def client(shared_client):
    """Two workers that hold nothing, also after a test that has killed one."""
    shared_client.wait_for_workers(2, timeout=120)
    gc.collect()
    assert tasks_become(shared_client, (0, 0))
    return shared_client


@pytest.mark.parametrize("name", ["email-enron", "com-dblp", "LFR-1M"])
def test_the_score_is_that_of_one_machine(client, monkeypatch, name):
    if not graphs.available([name]):
        pytest.skip("needs COMMSCORES_DATA")
    if name in graphs.LFR_NODES:
        pytest.importorskip("networkit")
    frame = edge_frame(name, shuffled=True)
    monkeypatch.setattr(graph, "MAX_LOCAL_EDGES", 10_000_000)
    both = cs.prepare(frame), cs.prepare(dd.from_pandas(frame, npartitions=4))
    seeds = range(3 if name == "email-enron" else 1)  # There, one machine's own seeds differ by 1%.
    for method in METHODS:  # Leiden would fetch the whole of so small a graph.
        with as_if_large(frame) if method == "Leiden" else nullcontext():
            assert share_of_the_score(method, *both, seeds) >= 0.995, method


def test_the_default_is_as_accurate_as_on_one_machine(client, monkeypatch):
    monkeypatch.setattr(candidates, "_count_searches", lambda _: 2)  # as on any large graph
    one, ours = default_amis(*graphs.planted([50] * 60, 0.25, 0.002, seed=1), seeds=[0])
    assert ours >= one - 0.02 > 0.9


@pytest.mark.parametrize("detector", [cs.leiden_communities, cs.find_communities])
def test_other_workers_and_a_killed_one_change_nothing(client, monkeypatch, tmp_path, detector):
    monkeypatch.setattr(graph, "MAX_LOCAL_EDGES", 2000)
    monkeypatch.setattr(random_copies, "_ARCS_AT_ONCE", 0)
    monkeypatch.setattr(candidates, "_count_searches", lambda _: 2)  # as on any large graph
    with local_cluster(1):
        expected = detector(prepare(npartitions=1), weight="weight", seed=1)
    client.register_plugin(DieMidJob(str(tmp_path / "grave"), "split", 7))
    assert detector(prepare(npartitions=5), weight="weight", seed=1).equals(expected)
    assert (tmp_path / "grave").exists()


def test_one_result_for_any_workers_and_partitions(expected):
    with local_cluster(3, threads_per_worker=2):
        assert detect(prepare(npartitions=11)).equals(expected)
    whole = cs.prepare(FRAME)
    ours, one = (
        cs.weighted_modularity(whole, c, weight="weight") for c in (expected, detect(whole))
    )
    assert ours == approx(one, rel=0.02)


@pytest.mark.parametrize(
    ("word", "count"),
    [("list_arcs", 2), ("propose", 10), ("contract", 6), ("find_bridges", 2)],
)
def test_a_killed_worker_changes_nothing(client, expected, tmp_path, word, count):
    client.register_plugin(DieMidJob(str(tmp_path / "grave"), word, count))
    assert detect(prepare(npartitions=8)).equals(expected)
    assert (tmp_path / "grave").exists()


def interrupt(job, seconds):
    """The error, which keeps the frames alive as it would in a notebook."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    # Python drops an interrupt that lands in a finaliser. A user would then press again.
    main = threading.main_thread().ident
    timers = [
        threading.Timer(wait, signal.pthread_kill, [main, signal.SIGINT])
        for wait in (seconds, seconds + 10)
    ]
    try:
        for timer in timers:
            timer.start()
        while True:
            job()
    except KeyboardInterrupt as error:
        return error
    finally:
        for timer in timers:
            timer.cancel()


def test_nothing_is_left_behind(client, expected):
    errors = [interrupt(prepare, seconds) for seconds in (0.1, 1.5)]
    assert tasks_become(client, (0, 0))
    G = prepare()
    held = client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)), 8
    for seconds in 0.1, 0.5, 2:
        errors.append(interrupt(partial(detect, G), seconds))
        assert tasks_become(client, held)
    errors.clear()
    gc.collect()
    assert detect(G).equals(expected)
    assert tasks_become(client, held)
    del G
    assert tasks_become(client, (0, 0))


def test_a_graph_goes_with_its_client():
    with local_cluster(1) as client:
        G = prepare()
        client.restart()
        with pytest.raises(RuntimeError, match="Prepare the frame again"):
            detect(G)
        G = prepare()
    with pytest.raises(RuntimeError, match="Prepare the frame again"):
        detect(G)


@pytest.mark.skipif(not os.path.exists("/proc/self/cwd"), reason="needs Linux")
def test_workers_need_no_common_disk(client, tmp_path, request):
    request.addfinalizer(partial(client.run, os.chdir, os.getcwd()))
    client.run(lambda: os.chdir(tempfile.mkdtemp(dir=tmp_path)))
    with dask.config.set(temporary_directory="/proc/self/cwd"):
        assert prepare(npartitions=8).number_of_edges() == len(FRAME) // 3


def work_within_a_task():
    found = detect(prepare())
    with worker_client(separate_thread=False) as client:
        restarted = cs.leiden_communities(FRAME, restarts=2, seed=1, executor=client.get_executor())
    with worker_client():  # the task has left the worker's pool already
        return found, restarted, cs.modularity(prepare(), found)


def test_calls_from_within_a_task_on_a_worker_of_one_thread(monkeypatch):
    monkeypatch.setattr(
        graph, "MAX_LOCAL_EDGES", 10_000_000
    )  # as in the worker, which no fixture reaches
    with local_cluster(1) as client:
        found, restarted, score = client.submit(work_within_a_task).result(timeout=120)
        assert found.equals(detect(prepare()))
    assert restarted.equals(cs.leiden_communities(FRAME, restarts=2, seed=1))
    assert score == approx(cs.modularity(FRAME, found))
