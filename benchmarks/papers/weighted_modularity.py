"""Haq, Moradi and Wang 2019."""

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
            chances = (degree - out) / (size - 1), out / (128 - size)
            cases = [graphs.planted([size] * groups, *chances, seed) for seed in range(20)]
            table.row(f"{groups}, {degree}, {out}", *cells(cases, *figures))


def lfr():
    table = Table("Weighted modularity table 3: LFR, 1,000 nodes", "Mixing", *COLUMNS)
    for step, figures in enumerate(zip(*LFR, strict=True), start=1):
        cases = [graphs.lfr(mixing=step / 20, seed=seed) for seed in range(20)]
        table.row(f"{step / 20:.2f}", *cells(cases, *figures))


TABLES = [planted, lfr]
