"""Haq, Moradi and Wang 2019."""

import networkx as nx
import numpy as np

import nx_commscores as cs

from .. import graphs
from ..timing import Table
from .common import beside, both_methods, mean_agreement

# By groups and degree: NMI, and VI, for 0, 1, 2... edges out of the group.
PLANTED = {
    (8, 8): (
        [1, 1, 0.98, 0.86, 0.59, 0.40, 0.29, 0.22, 0.18],
        [0, 0.01, 0.09, 0.59, 1.94, 2.91, 3.46, 3.76, 3.98],
    ),
    (16, 4): ([0.99, 0.88, 0.66, 0.50, 0.40], [0.08, 0.67, 2.03, 2.97, 3.54]),
    (32, 2): ([0.96, 0.78, 0.63], [0.29, 1.65, 2.60]),
}
LFR = ([1] * 9 + [0.98], [0] * 6 + [0.01] * 3 + [0.11])
# Communities, NMI, modularity and clustering coefficient, where the paper gives them: of the known
# groups, of the paper's algorithm, and of Clauset, Newman and Moore's greedy modularity.
REAL = {
    "football": [(12, None, None, None), (12, 0.91, None, None), (6, 0.70, None, None)],
    "polbooks": [(3, None, 0.42, 0.33), (7, 0.50, 0.52, 0.69), (None, None, None, None)],
}
COLUMNS = [
    "NMI, published algorithm",
    "VI, published algorithm",
    "NMI, our optimiser",
    "VI, our optimiser",
]


def cells(cases, nmi, vi):
    for detect in both_methods(cs.weighted_modularity_communities):
        scores = mean_agreement(cases, detect)
        yield from (beside(scores["nmi"], nmi), beside(scores["vi"], vi))


def planted():
    table = Table(
        "Weighted modularity table 2: planted groups, 128 nodes",
        "Groups, degree, edges out of a node's group",
        *COLUMNS,
    )
    for (groups, degree), published in PLANTED.items():
        size = 128 // groups
        for out, figures in enumerate(zip(*published, strict=True)):
            # The paper gives no formula. Dividing by size - 1 gives clearer groups than it had.
            chances = (degree - out) / size, out / (128 - size)
            cases = [graphs.planted([size] * groups, *chances, seed) for seed in range(20)]
            table.row(f"{groups}, {degree}, {out}", *cells(cases, *figures))


def lfr():
    table = Table("Weighted modularity table 3: LFR, 1,000 nodes", "Mixing", *COLUMNS)
    for step, figures in enumerate(zip(*LFR, strict=True), start=1):
        cases = [graphs.lfr(mixing=step / 20, seed=seed) for seed in range(20)]
        table.row(f"{step / 20:.2f}", *cells(cases, *figures))


def beside_if_given(ours, published, digits=2):
    return f"{ours:.{digits}f}" if published is None else beside(ours, published, digits)


def real():
    table = Table(
        "Weighted modularity section 3.4: real networks",
        "Graph",
        "Partition",
        "Communities",
        "NMI",
        "Modularity",
        "Clustering coefficient",
    )
    as_published, optimiser = both_methods(cs.weighted_modularity_communities)
    for name, (of_labels, of_detector, of_greedy) in REAL.items():
        G, truth = graphs.as_networkx(graphs.load(name)), graphs.ground_truth(name)
        for partition, found, (count, *published) in [
            ("known groups", truth, of_labels),
            ("published algorithm", as_published(G), of_detector),
            ("our optimiser", optimiser(G), of_detector),
            ("greedy modularity", nx.community.greedy_modularity_communities(G), of_greedy),
        ]:
            ours = (
                cs.compare_partitions(G, found, truth)["nmi"],
                nx.community.modularity(G, found),
                np.mean([nx.transitivity(G.subgraph(members)) for members in found]),
            )
            table.row(
                name,
                partition,
                beside_if_given(len(found), count, 0),
                *map(beside_if_given, ours, published),
            )


TABLES = [planted, lfr, real]
