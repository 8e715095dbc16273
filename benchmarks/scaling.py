"""Threads, memory and growth on LFR, and one graph of 100 million edges mapped from files."""

import os
import signal
import threading
import time
from contextlib import suppress
from functools import partial

import numpy as np
import scipy.sparse as sp

import nx_commscores as cs

from . import graphs
from .memory import time_and_memory
from .speed import METHODS
from .timing import Table, as_labels, race


def interrupt_delay(job, duration):
    """The longest wait for a KeyboardInterrupt, over signals at three points of the job."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    waits = []
    for share in (0.05, 0.15, 0.35):
        timer = threading.Timer(share * duration, os.kill, [os.getpid(), signal.SIGINT])
        start = time.perf_counter()
        with suppress(KeyboardInterrupt):
            timer.start()
            while True:
                job()
        waits.append(time.perf_counter() - start - share * duration)
    return max(waits)


def run(detect, G, threads, seed):
    return detect(G, seed=seed, n_jobs=threads)


def with_enemies(matrix):
    """The graph with a negative edge between two random nodes for every five of its own."""
    n = matrix.shape[0]
    ends = np.random.default_rng(0).integers(n, size=(matrix.nnz // 10, 2))
    return matrix.astype(float) - graphs.from_edges(ends[ends[:, 0] != ends[:, 1]], n)


def on_lfr():
    matrices = [graphs.load(name) for name in ("LFR-1M", "LFR-10M")]
    detectors = {method: detect for method, (detect, _, _) in METHODS.items()}
    detectors["signed Leiden"] = signed = partial(cs.leiden_communities, metric="signed")
    columns = "Seconds", "2 threads vs 1", "Time vs LFR-1M", "Bytes an edge", "Ctrl-C, seconds"
    table = Table("Scaling on LFR-10M", "Method", *columns)
    for method, detect in detectors.items():
        small, large = (cs.prepare(with_enemies(m) if detect is signed else m) for m in matrices)
        detect(small)
        cases = {"small": (small, 2), "one": (large, 1), "two": (large, 2)}
        timings = race(
            {case: partial(run, detect, *how) for case, how in cases.items()}, repeats=3, warm=False
        )
        less, one, two = (timing.seconds for timing in timings.values())
        job = partial(detect, large, seed=0)
        per_edge = round(time_and_memory(job)[1] / large.number_of_edges())
        table.row(
            method,
            two,
            f"{one / two:.2f}x",
            f"{two / less:.1f}x",
            per_edge,
            interrupt_delay(job, two),
        )


def mapped_planted_graph(n=10_200_000, size=100):
    """Mean degree 20, of which 30% leaves the group; the nodes are shuffled."""
    files = {
        name: graphs.CACHE / f"planted-100M-{name}.npy"
        for name in ("data", "indices", "indptr", "labels")
    }
    if not files["labels"].exists():
        rng = np.random.default_rng(0)
        u, place = np.repeat(np.arange(n, dtype=np.int32), 11), rng.permutation(n).astype(np.int32)
        near = u // size * size + rng.integers(size, size=len(u), dtype=np.int32)
        v = np.where(rng.random(len(u)) < 0.72, near, rng.integers(n, size=len(u), dtype=np.int32))
        ends = place[np.column_stack([u, v])[u != v]]
        matrix = graphs.from_edges(ends, n, np.ones(len(ends), bool))
        graphs.CACHE.mkdir(exist_ok=True)
        for name in ("data", "indices", "indptr"):
            np.save(files[name], getattr(matrix, name))
        np.save(files["labels"], np.argsort(place) // size)
    *arrays, labels = (np.load(file, mmap_mode="r") for file in files.values())
    return sp.csr_array(tuple(arrays), (n, n)), labels


def on_100_million_edges(methods):
    matrix, truth = mapped_planted_graph()
    seconds, peak, G = time_and_memory(lambda: cs.prepare(matrix))
    edges, warm_up = G.number_of_edges(), cs.prepare(graphs.load("LFR-1M"))
    title = f"{len(G):,} nodes and {edges:,} edges, mapped from files"
    table = Table(title, "Method", "Seconds", "GB above the input", "Bytes an edge", "NMI")
    table.row(
        "`prepare` (with the mapped pages)",
        f"{seconds:.0f}",
        f"{peak / 1e9:.1f}",
        round(peak / edges),
        "",
    )
    for method in methods:
        detect = METHODS[method][0]
        detect(warm_up)
        seconds, peak, found = time_and_memory(partial(detect, G, seed=0))
        found = as_labels(found, len(G))
        nmi = cs.compare_partitions(G, found, truth)["nmi"]
        table.row(method, f"{seconds:.0f}", f"{peak / 1e9:.1f}", round(peak / edges), nmi)


def main(names):
    if names[:1] == ["100M"]:
        on_100_million_edges(names[1:] or METHODS)
    else:
        on_lfr()
