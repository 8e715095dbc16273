"""Hashes of seeded results. A change that only reshapes the code must leave them all the same."""

import hashlib
import warnings
from collections import defaultdict

import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .steering import COUNTING, DETECTORS
from .timing import Table

GRAPHS = ["football", "umap-pbmc68k", "cora-full"]
SMALL = 1000  # Only graphs with fewer nodes get the slow methods.


def detectors(G):
    some = dict.fromkeys(range(0, len(G), 7), 0) | {1: 1}
    for name, (detect, score) in DETECTORS.items():
        weight = None if name == "MaxPerm" else "weight"
        found = detect(G, weight=weight, seed=1)
        yield name, (found, score(G, found, weight=weight))
        yield name, detect(G, weight=weight, seed=2, restarts=2, initial=found)
        yield name, detect(G, weight=weight, seed=3, initial=some, fixed=some.keys())
        yield "size limits", detect(G, weight=weight, seed=4, min_size=9, max_size=12)
        if name in COUNTING:
            yield "counts", detect(G, seed=5, n_communities=30)
            yield "counts", detect(G, seed=5, n_communities=20, max_size=len(G) // 15)
        if len(G) < SMALL and name not in ("Leiden", "Louvain"):
            yield name, detect(G, weight=weight, seed=6, method="paper")
    yield "custom", cs.custom_communities(G, lambda n, inside, _: inside - n * n / 20, seed=1)


def default_and_scores(G):
    found = cs.find_communities(G, weight="weight", seed=1)
    yield "default", found
    yield "hierarchy", cs.community_hierarchy(G, weight="weight", max_size=10, seed=1)
    for table in cs.community_table, cs.node_table:
        yield "scores", table(G, found, weight="weight").to_csv()
    yield "scores", sorted(cs.local_community(G, 3))
    yield "scores", cs.perturb_partition(G, found, "community", 0.2, seed=1)


def stand_ins(G):
    calls = [
        nx.community.asyn_lpa_communities(G, seed=1),
        nx.community.k_clique_communities(G, 4),
        nx.community.kernighan_lin_bisection(G, seed=1),
    ]
    if len(G) < SMALL:
        calls += [
            nx.community.asyn_fluidc(G, 5, seed=1),
            nx.community.greedy_modularity_communities(G),
        ]
    return (("stand-ins", list(map(sorted, found))) for found in calls)


def main(names):
    warnings.simplefilter("ignore")
    results = defaultdict(list)
    for name in graphs.available(names or GRAPHS):
        G = cs.prepare(graphs.load(name))
        for topic, result in (*detectors(G), *default_and_scores(G), *stand_ins(G)):
            with np.printoptions(threshold=2**62):
                results[topic].append(repr(result))
    table = Table("Seeded results", "Topic", "Results", "Hash")
    for topic, texts in results.items():
        table.row(topic, len(texts), hashlib.sha256("".join(texts).encode()).hexdigest()[:12])
