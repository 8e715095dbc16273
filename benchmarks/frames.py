"""From a frame of string ids to a graph, and from communities to a saved picture."""

import io

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl

import nx_commscores as cs

from . import graphs
from .timing import Table, race

KINDS = {
    "pandas, Arrow strings": lambda columns: pd.DataFrame(columns, dtype="string[pyarrow]"),
    "pandas, Python strings": lambda columns: pd.DataFrame(columns, dtype=object),
    "Polars": pl.DataFrame,
}


def frames():
    title = "A shuffled frame with string ids: `prepare` against `nx.from_pandas_edgelist`"
    table = Table(title, "Graph", "Frame", "Seconds", "Times as fast", "Same Leiden partition")
    for name in graphs.available(["com-dblp", "LFR-1M"]):
        ends = np.random.default_rng(0).permutation(graphs.edge_ends(graphs.load(name)))
        sources, targets = ([f"user{node}" for node in side.tolist()] for side in ends.T)
        given = {kind: make({"source": sources, "target": targets}) for kind, make in KINDS.items()}
        plain = given["pandas, Python strings"]  # the one that NetworkX reads fastest
        rivals = {kind: lambda _, frame=frame: cs.prepare(frame) for kind, frame in given.items()}
        rivals["networkx"] = lambda _, plain=plain: len(nx.from_pandas_edgelist(plain))
        timings = race(rivals)
        theirs = cs.leiden_communities(nx.from_pandas_edgelist(plain), seed=1)
        for kind in KINDS:
            seconds, (G, *_) = timings[kind]
            is_same = cs.to_sets(G, cs.leiden_communities(G, seed=1)) == theirs
            speed = f"{timings['networkx'].seconds / seconds:.1f}x"
            table.row(name, kind, seconds, speed, "yes" if is_same else "no")


def save(draw, G, labels):
    draw(G, labels).figure.savefig(io.BytesIO())
    plt.close()


def pictures():
    plt.switch_backend("agg")
    title = "Drawing and saving Leiden's communities, medians of 3"
    table = Table(title, "Graph", "Function", "Seconds", "Time vs NetworkX's Louvain")
    for name in graphs.available(["email-enron", "com-dblp"]):
        G = graphs.as_networkx(graphs.load(name))
        found = cs.leiden_communities(G, seed=1)
        rivals = {
            f"`{draw.__name__}`": lambda _, job=(draw, G, found): save(*job)
            for draw in (cs.plot.draw_communities, cs.plot.draw_overview)
        }
        if name == "email-enron":
            rivals["Louvain"] = lambda seed, G=G: nx.community.louvain_communities(G, seed=seed)
        timings = race(rivals, repeats=3)
        peer = timings.pop("Louvain", None)
        for function, (seconds, _) in timings.items():
            table.row(name, function, seconds, f"{seconds / peer.seconds:.2f}" if peer else "")


def main(names):
    for job in (frames, pictures):
        if not names or job.__name__ in names:
            job()
