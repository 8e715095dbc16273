"""Threads, processes, Dask and interrupts never change a result."""

import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from dask.sizeof import sizeof

import nx_commscores as cs
from benchmarks.clusters import local_cluster
from nx_commscores._calls.call_pool import CallPool

from ..clusters import DieMidJob
from ..support import OBJECTIVES, each_objective, leiden, planted_graph, run_python

SMALL = cs.prepare(nx.powerlaw_cluster_graph(400, 3, 0.6, seed=0))


def random_sets(G):
    rng = np.random.default_rng(0)
    return [rng.integers(len(G), size=40).tolist() for _ in range(1500)]


def spread_jobs(G, **spread):
    """Everything that can be shared out, in a form that == compares."""
    sets = random_sets(G)
    tables = [
        cs.community_scores(G, sets, **spread),
        cs.perturbation_z_scores(G, sets[:50], "node_swap", [0.3], trials=3, seed=1, **spread),
    ]
    return [
        [np.array(values).tobytes() for table in tables for values in table.values()],
        list(cs.max_perm(SMALL, seed=1, restarts=3, initial=[0, 1] * 200, **spread)),
        list(cs.ceil_communities(G, seed=1, restarts=3, **spread)),
        cs.local_community_batch(G, range(300), **spread),
    ]


@each_objective
def test_detectors_agree_on_any_number_of_threads(name):
    one, *others = (OBJECTIVES[name][0](planted_graph(), seed=2, n_jobs=n) for n in (1, 2, 5, -1))
    assert all(np.array_equal(one, other) for other in others)


@pytest.mark.parametrize("search", [nx.community.louvain_communities, leiden])
def test_stand_ins_agree_on_any_number_of_threads(search):
    one, *others = (search(planted_graph(), seed=2, n_jobs=n) for n in (1, 2, 5))
    assert others == [one, one]


@pytest.mark.slow
def test_shared_out_jobs_agree():
    G = planted_graph()
    expected = spread_jobs(G, n_jobs=1)
    assert spread_jobs(G, n_jobs=3) == expected
    with ThreadPoolExecutor(2) as executor:
        assert spread_jobs(G, executor=executor) == expected
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert spread_jobs(G, executor=executor) == expected


def test_python_threads_share_a_prepared_graph():
    G = pickle.loads(pickle.dumps(planted_graph()))  # nothing derived from it yet
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: cs.ceil_communities(G, seed=0, n_jobs=2), range(4)))
    assert all(np.array_equal(result, cs.ceil_communities(G, seed=0)) for result in results)


def detect_planted():
    return cs.ceil_communities(planted_graph(), seed=0, n_jobs=2)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_fork_after_a_call():
    expected = detect_planted()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(detect_planted).get(120), expected)


@pytest.mark.parametrize("earlier", ["", "detect()"], ids=["first call", "later call"])
@pytest.mark.slow
def test_a_thread_that_outlives_the_main_one(earlier):
    code = f"""if True:
        import threading, networkx as nx
        def detect():
            import nx_commscores as cs
            return len(cs.ceil_communities(nx.ring_of_cliques(50, 5), restarts=4, n_jobs=2))
        {earlier}
        threading.Thread(target=lambda: threading.main_thread().join() or print(detect())).start()
    """
    assert run_python(code) == "50"


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupt_stops_the_run_and_the_next_call_works(n_jobs):
    expected, threads = detect_planted(), threading.active_count()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    # Python drops an interrupt that lands in a finaliser. A user would then press again.
    timers = [threading.Timer(wait, signal.raise_signal, [signal.SIGINT]) for wait in (0.2, 10)]
    for timer in timers:
        timer.start()
    with pytest.raises(KeyboardInterrupt):
        cs.ceil_communities(planted_graph(), restarts=2_000, n_jobs=n_jobs)
    for timer in timers:
        timer.cancel()
        timer.join()
    assert threading.active_count() <= threads
    assert np.array_equal(detect_planted(), expected)


@pytest.fixture
def client():
    with local_cluster(2) as client:
        yield client


def test_a_prepared_graph_tells_its_size():
    for G in planted_graph(), cs.prepare(nx.relabel_nodes(nx.les_miserables_graph(), str.upper)):
        assert 0.9 < sizeof(G) / len(pickle.dumps(G)) < 3


@pytest.mark.slow
def test_dask_agrees_and_sends_the_graph_once_knowing_its_size(client):
    client.amm.stop()  # which may drop a worker's copy between two rounds, to be fetched again
    G, executor = planted_graph(), client.get_executor()
    found = cs.ceil_communities(G, seed=0, restarts=12, executor=executor)
    assert np.array_equal(found, cs.ceil_communities(G, seed=0, restarts=12))
    sendings = client.run_on_scheduler(
        lambda dask_scheduler: dask_scheduler.task_prefixes["arrive"].state_counts["memory"]
    )
    assert sendings == 1  # for the runs and all the rounds of recombination
    # One worker gets it from the scheduler, and the other from that worker.
    logs = client.run(lambda dask_worker: list(dask_worker.transfer_incoming_log)).values()
    (transfer,) = (entry for log in logs for entry in log)
    assert 8 * G.number_of_edges() < transfer["total"] < 2 * len(pickle.dumps(G))
    assert spread_jobs(G, executor=executor) == spread_jobs(G)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.slow
def test_dask_survives_a_killed_worker(tmp_path, workers):
    G = planted_graph()
    with local_cluster(workers) as client:
        client.register_plugin(DieMidJob(str(tmp_path / "grave")))
        found = cs.ceil_communities(G, seed=0, restarts=12, executor=client.get_executor())
    assert (tmp_path / "grave").exists()
    assert np.array_equal(found, cs.ceil_communities(G, seed=0, restarts=12))


def test_the_error_of_a_helper_thread_is_the_one_raised():
    failed = threading.Event()

    def task(_, number, pool):
        if threading.current_thread() is not threading.main_thread():
            failed.set()
            raise MemoryError
        failed.wait(10)
        while True:
            pool.checkpoint()

    with pytest.raises(MemoryError):
        CallPool(n_jobs=2).run_tasks(task, None, range(4), work=0, unit="task")
