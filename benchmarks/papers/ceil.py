"""Sankar, Ravindran and Shivashankar 2015."""

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.stats import spearmanr

import nx_commscores as cs

from .. import graphs
from ..timing import Table, as_labels
from .common import beside, both_methods, louvain, mean_agreement

GOODNESS = ["internal_density", "separability", "clustering_coefficient"]
SPEARMAN = {
    "modularity": (-0.2313, 0.0687, -0.0559),
    "conductance": (0.1736, 1.0, 0.1433),
    "tpr": (0.4052, -0.0240, 0.3399),
    "ceil": (0.7034, 0.7954, 0.6332),
}
DETECTORS = both_methods(cs.ceil_communities)


def correlations():
    scores = cs.community_scores(graphs.load("com-dblp"), graphs.ground_truth("com-dblp"))
    scores["conductance"] *= -1
    table = Table("CEIL tables 2 to 4: Spearman correlations on com-dblp", "Score", *GOODNESS)
    for name, published in SPEARMAN.items():
        ours = [spearmanr(scores[name], scores[metric]).statistic for metric in GOODNESS]
        table.row(name, *(beside(*pair, 4) for pair in zip(ours, published, strict=True)))


def rand_index():
    G, truth = cs.prepare(graphs.load("com-dblp")), graphs.ground_truth("com-dblp")
    first_label = {v: label for label, S in reversed(list(enumerate(truth))) for v in S}
    nodes, labels = np.array(list(first_label.items())).T
    table = Table("CEIL table 5: Rand index on com-dblp", "Method", "Rand", "ARI")
    for method, found, published in [
        ("Louvain", louvain(G), 0.9702),
        ("label propagation", nx.community.asyn_lpa_communities(G, seed=0), 0.9818),
        ("CEIL, paper", DETECTORS[0](G), 0.9828),
        ("CEIL, auto", DETECTORS[1](G), 0.9828),
    ]:
        labelled = csr_array((len(nodes), len(nodes)))
        scores = cs.compare_partitions(labelled, as_labels(found, len(G))[nodes], labels)
        table.row(method, beside(scores["rand"], published, 4), scores["ari"])


def synthetic():
    cases = {}
    for count, size in [(30, 5), (300, 5), (3000, 5), (30_000, 5), (10, 50), (10, 500), (10, 1000)]:
        cases[f"ring of {count:,} cliques of {size:,}"] = [graphs.ring_of_cliques(count, size)], 1
    for size in (20, 200, 2000, 5000):
        cases[f"two cliques of {size:,}, two of 5"] = [graphs.two_pairs_of_cliques(size)], 1
    groups = [(32, 8, 1), (32, 15, 1), (16, 0, 1), (16, 1, 1), (16, 2, 0.9922), (16, 3, 0.93)]
    for degree, out, published in [*groups, (8, 0, 0.9506)]:
        drawn = [graphs.planted([32] * 4, (degree - out) / 31, out / 96, s) for s in range(20)]
        cases[f"4 groups of 32, degree {degree}, {out} out"] = drawn, published
    table = Table(
        "CEIL section 6: Rand index on synthetic networks",
        "Network",
        "Published algorithm",
        "Our optimiser",
    )
    for name, (drawn, published) in cases.items():
        table.row(
            name, *(beside(mean_agreement(drawn, d)["rand"], published, 4) for d in DETECTORS)
        )


TABLES = [correlations, rand_index, synthetic]
