"""Graphs in shards beside one machine: the scores, and 100 million edges from Parquet."""

import logging
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
from sklearn.metrics import normalized_mutual_info_score

import nx_commscores as cs

from . import graphs
from .clusters import local_cluster
from .memory import peak_memory
from .timing import Table

METHODS = {
    "Louvain": (cs.louvain_communities, nx.community.modularity),
    "weighted modularity": (cs.weighted_modularity_communities, cs.weighted_modularity),
    "CEIL": (cs.ceil_communities, cs.ceil_score),
}
WORKER_MEMORY = 2.5e9

_NODES, _GROUP, _FILES = 10_200_000, 100, 51
_PLANTED = graphs.CACHE / "planted-100M"


def edge_frame(name, shuffled):
    ends = graphs.edge_ends(graphs.load(name))
    if shuffled:
        ends = np.random.default_rng(0).permutation(ends.max() + 1).astype(np.int32)[ends]
    return pd.DataFrame(ends, columns=["source", "target"])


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
                shares = (share_of_the_score(method, *both, range(3)) for method in METHODS)
                table.row(name, ids, *(f"{share:.2%}" for share in shares))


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


def find_planted(read):
    """The number of edges, the seconds to read and to search, the peak memory, and the answer."""
    start = time.perf_counter()
    G = cs.prepare(read(_PLANTED))
    prepared = time.perf_counter()
    found = cs.weighted_modularity_communities(G, seed=0)
    seconds = prepared - start, time.perf_counter() - prepared
    return G.number_of_edges(), seconds, peak_memory(), found


def find_planted_in_shards():
    with local_cluster(2, memory_limit=WORKER_MEMORY) as client:
        workers, before = set(client.nthreads()), loopback_bytes()
        outcome = find_planted(dd.read_parquet)
        assert set(client.nthreads()) == workers, "a worker passed its limit and was restarted"
        return outcome, sorted(client.run(peak_memory).values()), loopback_bytes() - before


def loopback_bytes():
    return int(Path("/sys/class/net/lo/statistics/rx_bytes").read_text())


def in_new_process(function, *args):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def on_100_million_edges():
    if len(list(_PLANTED.glob("*.parquet"))) < _FILES:
        write_planted_graph()
    truth = pd.Series(np.arange(_NODES) // _GROUP, planted_ids())
    sharded, workers, moved = in_new_process(find_planted_in_shards)
    whole = in_new_process(find_planted, pd.read_parquet)
    title = f"Weighted modularity on {_NODES:,} nodes and {whole[0]:,} edges, from Parquet"
    columns = "Seconds to prepare", "To search", "Time vs one machine", "Peak GB", "GB moved", "NMI"
    table = Table(title, "Run", *columns)
    peaks = "{:.1f} and {:.1f}; client and scheduler ".format(*np.divide(workers, 1e9))
    for run, (_, seconds, peak, found), other_peaks, traffic in (
        ("One machine", whole, "", ""),
        (f"Two workers of {WORKER_MEMORY / 1e9:g} GB", sharded, peaks, f"{moved / 1e9:.1f}"),
    ):
        table.row(
            run,
            *(f"{part:.0f}" for part in seconds),
            f"{sum(seconds) / sum(whole[1]):.1f}x",
            f"{other_peaks}{peak / 1e9:.1f}",
            traffic,
            normalized_mutual_info_score(truth[found.index], found),
        )


def main(names):
    logging.getLogger("distributed.shuffle").setLevel(logging.ERROR)
    if names == ["100M"]:
        on_100_million_edges()
    else:
        scores(names or ["email-enron", "com-dblp", "LFR-1M"])
