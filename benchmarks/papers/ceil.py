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
    "tpr, third node anywhere": (0.4052, -0.0240, 0.3399),
    "ceil": (0.7034, 0.7954, 0.6332),
}
# The Rand index on four groups of 32, by a node's degree and its edges out of the group.
FOUR_GROUPS = {
    (32, 8): 1,
    (32, 15): 1,
    (16, 0): 1,
    (16, 1): 1,
    (16, 2): 0.9922,
    (16, 3): 0.93,
    (8, 0): 0.9506,
}
DETECTORS = both_methods(cs.ceil_communities)


def loose_tpr(matrix, members):
    """The share of members in a triangle with another member and any third node."""
    rows = matrix[sorted(members)]
    shared_neighbours = rows @ rows.T
    triangles = (shared_neighbours * rows[:, sorted(members)]).sum(axis=1)
    return np.mean(triangles > 0)


def correlations():
    matrix, truth = graphs.load("com-dblp"), graphs.ground_truth("com-dblp")
    scores = cs.community_scores(matrix, truth)
    scores["conductance"] *= -1
    scores["tpr, third node anywhere"] = [loose_tpr(matrix, members) for members in truth]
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


def cliques():
    cases = {}
    for count, size in [(30, 5), (300, 5), (3000, 5), (30_000, 5), (10, 50), (10, 500), (10, 1000)]:
        cases[f"ring of {count:,} cliques of {size:,}"] = graphs.ring_of_cliques(count, size)
    for size in (20, 200, 2000, 5000):
        cases[f"two cliques of {size:,}, two of 5"] = graphs.two_pairs_of_cliques(size)
    table = Table(
        "CEIL section 6.1: Rand index on cliques", "Network", "Published algorithm", "Our optimiser"
    )
    for name, case in cases.items():
        table.row(name, *(beside(mean_agreement([case], d)["rand"], 1, 4) for d in DETECTORS))


def exact_groups(degree, out, seed):
    """Four groups of 32 in which every node has just `degree` edges, and `out` of them leave."""
    import networkit as nk

    threads = nk.getMaxNumberOfThreads()
    nk.setNumberOfThreads(1)  # the generator repeats itself only on one thread
    try:
        nk.setSeed(seed, False)
        generator = nk.generators.LFRGenerator(128)
        generator.setDegreeSequence([degree] * 128)
        generator.setCommunitySizeSequence([32] * 4)
        generator.setMu(out / degree)
        ends = np.array(list(generator.generate().iterEdges()))
    finally:
        nk.setNumberOfThreads(threads)
    return graphs.from_edges(ends, 128), np.array(generator.getPartition().getVector())


def independent_groups(degree, out, seed):
    """The same with every edge drawn independently, so that the degrees hold on average."""
    return graphs.planted([32] * 4, (degree - out) / 31, out / 96, seed)


def four_groups():
    table = Table(
        "CEIL section 6.2: Rand index on four groups of 32",
        "Degree, edges out",
        "Degrees hold",
        "Published algorithm",
        "Our optimiser",
        "CEIL of the groups",
        "CEIL of one community",
    )
    for kind, draw in [("exactly", exact_groups), ("on average", independent_groups)]:
        for (degree, out), published in FOUR_GROUPS.items():
            cases = [draw(degree, out, seed) for seed in range(20)]
            table.row(
                f"{degree}, {out}",
                kind,
                *(beside(mean_agreement(cases, d)["rand"], published, 4) for d in DETECTORS),
                np.mean([cs.ceil_score(G, truth) for G, truth in cases]),
                np.mean([cs.ceil_score(G, np.zeros_like(truth)) for G, truth in cases]),
            )


TABLES = [correlations, rand_index, cliques, four_groups]
