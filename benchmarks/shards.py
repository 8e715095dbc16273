"""Graphs in shards beside one machine: scores, accuracy, and 100 million edges from Parquet."""

import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from unittest.mock import patch

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd

import nx_commscores as cs
from nx_commscores._core.scale import random_copies
from nx_commscores._shards import graph as sharded_graph

from . import families, graphs
from .clusters import local_cluster
from .memory import peak_memory, reset_peak_memory
from .timing import Table

METHODS = {
    "Louvain": (cs.louvain_communities, nx.community.modularity),
    "weighted modularity": (cs.weighted_modularity_communities, cs.weighted_modularity),
    "CEIL": (cs.ceil_communities, cs.ceil_score),
    "Leiden": (cs.leiden_communities, nx.community.modularity),
}
LABELLED = "LFR lastfm-asia cora-full musae-facebook umap-mnist text-banking77 cosine-digits"
ON_100M = {
    "weighted modularity": cs.weighted_modularity_communities,
    "Leiden": cs.leiden_communities,
    "`find_communities`": cs.find_communities,
}
WORKER_MEMORY = 2.5e9

_NODES, _GROUP, _FILES = 10_200_000, 100, 51
_PLANTED = graphs.CACHE / "planted-100M"


def edge_frame(name, shuffled):
    ends = graphs.edge_ends(graphs.load(name))
    if shuffled:
        ends = np.random.default_rng(0).permutation(ends.max() + 1).astype(np.int32)[ends]
    return pd.DataFrame(ends, columns=["source", "target"])


@contextmanager
def as_if_large(frame, share=0.1):
    """Let the client hold only a tenth of the edges, as it would of 100 million."""
    with (
        patch.object(sharded_graph, "MAX_LOCAL_EDGES", share * len(frame)),
        patch.object(random_copies, "_ARCS_AT_ONCE", 0),
    ):
        yield


def share_of_the_score(method, whole, sharded, seeds):
    detect, score = METHODS[method]
    one, ours = (median(score(whole, detect(G, seed=s)) for s in seeds) for G in (whole, sharded))
    return ours / one


def scores(names):
    table = Table("The score in shards, as a share of one machine's", "Graph", "Ids", *METHODS)
    with local_cluster(2):
        for name in graphs.available(names):
            for ids in "as given", "shuffled":
                frame = edge_frame(name, shuffled=ids == "shuffled")
                both = cs.prepare(frame), cs.prepare(dd.from_pandas(frame, npartitions=4))
                with as_if_large(frame):
                    shares = [share_of_the_score(method, *both, range(3)) for method in METHODS]
                table.row(name, ids, *(f"{share:.2%}" for share in shares))


def default_amis(matrix, truth, seeds):
    """The default's mean AMI on one machine, and in shards."""
    frame = pd.DataFrame(graphs.edge_ends(matrix), columns=["source", "target"])
    weights, known = graphs.edge_weights(matrix), pd.Series(truth)[truth >= 0]
    frame["weight"] = 1.0 if weights is None else weights

    def ami(G, seed):
        found = cs.find_communities(G, weight="weight", seed=seed)
        return cs.compare_partitions(None, found, known, scores="ami")["ami"]

    both = cs.prepare(frame), cs.prepare(dd.from_pandas(frame, npartitions=4))
    with as_if_large(frame):
        return [float(np.mean([ami(G, seed) for seed in seeds])) for G in both]


def accuracy(names):
    table = Table("The default's AMI, the mean of 3 seeds", "Graph", "One machine", "In shards")
    with local_cluster(2):
        for name in names:
            if name == "LFR":
                table.row(name, *default_amis(*graphs.lfr(20_000, 0.5), range(3)))
            elif graphs.available([name]):
                table.row(name, *default_amis(*families.labelled(name), range(3)))


def planted_ids():
    """Scattered integers, in the order of the planted groups."""
    rng = np.random.default_rng(0)
    return rng.permutation(np.cumsum(rng.integers(1, 1000, _NODES)))


def write_planted_graph():
    """Mean degree 20, of which 30% leaves the group. The rows are in no order, and some repeat."""
    rng, ids, count = np.random.default_rng(1), planted_ids(), 11 * _NODES // _FILES
    _PLANTED.mkdir(parents=True, exist_ok=True)
    for number in range(_FILES):
        u = rng.integers(_NODES, size=count)
        near = u // _GROUP * _GROUP + rng.integers(_GROUP, size=count)
        v = np.where(rng.random(count) < 0.72, near, rng.integers(_NODES, size=count))
        frame = pd.DataFrame({"source": ids[u], "target": ids[v]})
        frame.to_parquet(_PLANTED / f"{number:02}.parquet")


def run_on_planted(read, methods, workers_peak=lambda: 0):
    """Prepare and search. Give each step's seconds, peaks of memory, bytes moved and scores."""
    truth, rows = pd.Series(np.arange(_NODES) // _GROUP, planted_ids()), {}

    def measure(job):
        reset_peak_memory(), workers_peak()
        start, moved = time.perf_counter(), loopback_bytes()
        result, seconds = job(), time.perf_counter() - start
        return result, [seconds, peak_memory(), workers_peak(), loopback_bytes() - moved]

    G, figures = measure(lambda: cs.prepare(read(_PLANTED)))
    rows["`prepare`"] = [*figures, f"{G.number_of_edges():,} edges"]
    for method in methods:
        found, figures = measure(lambda method=method: ON_100M[method](G, seed=0))
        ami = cs.compare_partitions(None, found, truth, scores="ami")["ami"]
        rows[method] = [*figures, f"{cs.modularity(G, found):.5f}, {ami:.3f}"]
    return rows


def run_in_shards(methods):
    with local_cluster(2, memory_limit=WORKER_MEMORY) as client:

        def workers_peak():
            peak = max(client.run(peak_memory).values())
            client.run(reset_peak_memory)
            return peak

        workers = set(client.nthreads())
        rows = run_on_planted(dd.read_parquet, methods, workers_peak)
        assert set(client.nthreads()) == workers, "a worker passed its limit and was restarted"
        return rows


def loopback_bytes():
    return int(Path("/sys/class/net/lo/statistics/rx_bytes").read_text())


def in_new_process(function, *args):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def on_100_million_edges(methods):
    if len(list(_PLANTED.glob("*.parquet"))) < _FILES:
        write_planted_graph()
    sharded = in_new_process(run_in_shards, methods)
    whole = in_new_process(run_on_planted, pd.read_parquet, methods)
    title = f"One machine / two workers of {WORKER_MEMORY / 1e9:g} GB, on {_NODES:,} nodes"
    columns = "Seconds", "Time in shards, with `prepare`", "Peak GB: one machine / client, worker"
    table = Table(title, "Step", *columns, "GB moved", "Modularity, AMI")
    for step, (seconds, client, worker, moved, scores) in sharded.items():
        one, peak, _, _, own_scores = whole[step]
        ours, theirs = (sum(run[key][0] for key in {"`prepare`", step}) for run in (sharded, whole))
        table.row(
            step,
            f"{one:.0f} / {seconds:.0f}",
            f"{ours / theirs:.1f}x",
            f"{peak / 1e9:.1f} / {client / 1e9:.1f}, {worker / 1e9:.1f}",
            f"{moved / 1e9:.0f}",
            f"{own_scores} / {scores}",
        )


def main(names):
    if names[:1] == ["100M"]:
        on_100_million_edges(names[1:] or list(ON_100M))
    elif names[:1] == ["accuracy"]:
        accuracy(names[1:] or LABELLED.split())
    else:
        scores(names or ["email-enron", "com-dblp", "LFR-1M"])
