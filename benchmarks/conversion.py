"""Conversion, beside a bare pass that only reads the same neighbours and weights into NumPy."""

from itertools import chain

import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .speed import igraph_leiden
from .timing import Table, race


def read_networkx(G, weight):
    rows = G._adj.values()
    arrays = [
        np.fromiter(map(len, rows), np.int64),
        np.fromiter(chain.from_iterable(rows), np.int32),
    ]
    if weight:
        values = (data.get(weight, 1) for row in rows for data in row.values())
        arrays.append(np.fromiter(values, float))
    return arrays


def read_igraph(graph, weight):
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32)
    return ends, weight and np.array(graph.es[weight])


def compare(table, name, graph, weight, read):
    rivals = {
        "ours": lambda _: cs.prepare(graph, weight=weight)._converted.network(weight),
        "bare": lambda _: read(graph, weight),
    }
    if isinstance(graph, nx.Graph):
        rivals["scipy"] = lambda _: nx.to_scipy_sparse_array(graph, weight=weight)
    seconds = {rival: timing.seconds for rival, timing in race(rivals).items()}
    ours, scipy = seconds["ours"], seconds.get("scipy")
    library = type(graph).__module__.partition(".")[0]
    cells = f"{ours / seconds['bare']:.2f}", f"{scipy / ours:.0f}x" if scipy else ""
    table.row(name, library, "yes" if weight else "no", ours, *cells)


def main(names):
    names = graphs.available(names or ["com-dblp", "LFR-1M"])
    columns = "Seconds", "Time / bare pass", "Speed vs `to_scipy_sparse_array`"
    table = Table("Conversion", "Graph", "From", "Weights", *columns)
    for name in names:
        matrix = graphs.load(name)
        G, ig = graphs.as_networkx(matrix), graphs.as_igraph(matrix)
        for weight in (None, "weight"):
            if weight:
                ig.es[weight] = values = (
                    np.random.default_rng(0).uniform(1, 2, ig.ecount()).tolist()
                )
                nx.set_edge_attributes(G, dict(zip(G.edges, values, strict=True)), weight)
            compare(table, name, G, weight, read_networkx)
            compare(table, name, ig, weight, read_igraph)
    del G

    table = Table("From igraph, conversion included", "Graph", "Method", "Seconds", "Modularity")
    for name in names:
        ig = graphs.as_igraph(graphs.load(name))
        rivals = {
            "`community_leiden`": lambda seed, ig=ig: igraph_leiden(ig, seed),
            "weighted modularity": lambda seed, ig=ig: cs.weighted_modularity_communities(
                ig, seed=seed
            ),
        }
        for method, (seconds, results) in race(rivals).items():
            table.row(name, method, seconds, results[0].modularity)
