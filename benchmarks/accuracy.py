"""Agreement with known groups, on real and planted graphs, beside igraph's Leiden and Infomap."""

from importlib.util import find_spec
from statistics import median
from time import perf_counter

import numpy as np

import nx_commscores as cs

from . import graphs
from .speed import igraph_leiden
from .timing import Table, race


def infomap(matrix, seed):
    from infomap import Infomap

    search = Infomap(two_level=True, silent=True, seed=seed + 1)
    search.add_links(graphs.edge_ends(matrix).tolist())
    search.run()
    modules = search.get_modules()
    return np.array([modules[node] for node in range(matrix.shape[0])])


METHODS = {
    "`find_communities`": cs.find_communities,
    "Leiden": cs.leiden_communities,
    "weighted modularity": cs.weighted_modularity_communities,
    "MaxPerm": cs.max_perm,
    "inclusion": cs.inclusion_communities,
    "CEIL": cs.ceil_communities,
    "igraph's Leiden": lambda matrix, seed: (
        igraph_leiden(graphs.as_igraph(matrix), seed).membership
    ),
    "Infomap": infomap,
}


def agreement(matrix, detect, truth, seeds):
    runs = (detect(matrix, seed=seed) for seed in range(seeds))
    scores = [cs.compare_partitions(matrix, found, truth, scores=["ami", "ari"]) for found in runs]
    return np.mean([list(pair.values()) for pair in scores], axis=0)


def agreement_table(title, cases, seeds):
    table, rows = Table(f"{title}: AMI / ARI, the mean of {seeds} seeds", "Graph", *METHODS), []

    def show(name, row):
        table.row(name, *(f"{ami:.3f} / {ari:.3f}" for ami, ari in row))

    for name, (matrix, truth) in cases:
        rows.append([agreement(matrix, detect, truth, seeds) for detect in METHODS.values()])
        show(name, rows[-1])
    show("**Mean**", np.mean(rows, axis=0))


def labelled():
    names = [*graphs.available(graphs.LABELLED), "digits"]
    agreement_table("Labelled graphs", ((name, graphs.labelled(name)) for name in names), 5)


def planted():
    agreement_table("Planted graphs", graphs.planted_cases(), 2)


def mixing():
    table = Table("Median AMI on 5 LFR graphs of 1,000 nodes", "Mixing", *METHODS)
    for share in (0.1, 0.3, 0.5, 0.6, 0.7):
        cases = [graphs.lfr(1000, share, seed=seed) for seed in range(5)]
        scores = (
            median(agreement(matrix, detect, truth, 1)[0] for matrix, truth in cases)
            for detect in METHODS.values()
        )
        table.row(str(share), *scores)


def hierarchical_leiden(matrix, max_size):
    """graspologic's levels. Each holds only the nodes whose community was divided for it."""
    from graspologic_native import hierarchical_leiden

    edges = [(str(u), str(v), 1.0) for u, v in graphs.edge_ends(matrix).tolist()]
    began = perf_counter()
    entries = hierarchical_leiden(edges, max_cluster_size=max_size + 1, seed=1)
    seconds, labels, levels = perf_counter() - began, np.zeros(matrix.shape[0], int), []
    table = np.array([(entry.level, int(entry.node), entry.cluster) for entry in entries])
    for level in range(table[:, 0].max() + 1):
        _, nodes, clusters = table[table[:, 0] == level].T
        labels[nodes] = clusters
        levels.append(labels.copy())
    return levels, seconds


def small_sets():
    for name in graphs.available(["com-dblp"]):
        matrix, truth = graphs.load(name), graphs.ground_truth(name)
        G = cs.prepare(matrix)
        title = f"The labelled sets of {name}"
        table = Table(title, "Method", "Mean best F1", "Largest of the last level", "Seconds")

        def show(method, levels, seconds, truth=truth, table=table):
            largest = f"{np.bincount(levels[-1]).max():,}"
            table.row(method, graphs.mean_best_f1(levels, truth), largest, f"{seconds:.1f}")

        for method, detect in list(METHODS.items())[:-2]:
            detect(graphs.ring_of_cliques(9, 4)[0], seed=0)
            timing = race({method: lambda s, d=detect, G=G: d(G, seed=s)}, 1, warm=False)[method]
            show(method, timing.results, timing.seconds)
        began = perf_counter()
        levels = cs.community_hierarchy(G, max_size=20, seed=0)
        show("`community_hierarchy`, `max_size=20`", levels, perf_counter() - began)
        if find_spec("graspologic_native"):
            show("graspologic's `hierarchical_leiden`, 20", *hierarchical_leiden(matrix, 20))


def times():
    from infomap import Infomap

    columns = "Seconds", "Time vs our Leiden", "Time vs Infomap"
    table = Table("`find_communities` on a prepared graph, medians of 3", "Graph", *columns)
    for name in graphs.available(["com-dblp", "LFR-1M"]):
        matrix = graphs.load(name)
        G, links = cs.prepare(matrix), graphs.edge_ends(matrix).tolist()
        searches = [Infomap(two_level=True, silent=True, seed=seed + 1) for seed in range(3)]
        for search in searches:
            search.add_links(links)
        cs.find_communities(G, seed=0)
        rivals = {
            "ours": lambda seed, G=G: cs.find_communities(G, seed=seed),
            "Leiden": lambda seed, G=G: cs.leiden_communities(G, seed=seed),
            "Infomap": lambda seed, searches=searches: searches[seed].run(),
        }
        ours, *peers = race(rivals, 3, warm=False).values()
        table.row(name, ours.seconds, *(f"{ours.seconds / peer.seconds:.2f}" for peer in peers))


def main(names):
    parts = {part.__name__: part for part in (labelled, planted, mixing, small_sets, times)}
    for name in names or parts:
        parts[name]()
