"""Hashes of seeded results. A change that only reshapes the code must leave them all the same."""

import hashlib
import warnings
from collections import defaultdict
from itertools import chain

import networkx as nx
import numpy as np
from scipy.sparse import triu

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
    yield "report", cs.community_report(G, seed=1).nodes.to_csv()
    yield "overlap", list(map(sorted, cs.overlapping_communities(G, weight="weight")))
    yield "hierarchy", cs.community_hierarchy(G, weight="weight", max_size=10, seed=1)
    for table in cs.community_table, cs.node_table:
        yield "scores", table(G, found, weight="weight").to_csv()
    yield "scores", sorted(cs.local_community(G, 3))
    yield "scores", cs.perturb_partition(G, found, "community", 0.2, seed=1)


def changes(matrix):
    """Three snapshots, each without a random tenth of the edges."""
    rng, upper = np.random.default_rng(0), triu(matrix, format="coo")
    snapshots = [upper * 1.0 for _ in range(3)]
    for snapshot in snapshots:
        snapshot.data *= rng.random(upper.nnz) > 0.1
    snapshots = [snapshot + snapshot.T for snapshot in snapshots]
    for detect in cs.find_communities, cs.leiden_communities, cs.ceil_communities:
        previous = detect(snapshots[0], weight="weight", seed=1)
        yield "updates", cs.update_communities(snapshots[1], previous, seed=1)
    yield "tracking", cs.track_communities(snapshots, seed=1).to_csv()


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
        G = cs.prepare(matrix := graphs.load(name))
        found = chain(detectors(G), default_and_scores(G), changes(matrix), stand_ins(G))
        for topic, result in found:
            with np.printoptions(threshold=2**62):
                results[topic].append(repr(result))
    table = Table("Seeded results", "Topic", "Results", "Hash")
    for topic, texts in results.items():
        table.row(topic, len(texts), hashlib.sha256("".join(texts).encode()).hexdigest()[:12])
