"""Agreement with the planted communities of LFR graphs, as the mixing grows."""

from statistics import median

import nx_commscores as cs

from . import graphs
from .speed import METHODS
from .timing import Table

MIXINGS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]


def main(_):
    for n, draws in ((1000, 20), (50_000, 3)):
        table = Table(f"Median NMI on {draws} LFR graphs of {n:,} nodes", "Mixing", *METHODS)
        for mixing in MIXINGS:
            drawn = (graphs.lfr(n, mixing, seed=seed) for seed in range(draws))
            cases = [(cs.prepare(matrix), truth) for matrix, truth in drawn]
            scores = (
                median(
                    cs.compare_partitions(G, detect(G, seed=0), truth)["nmi"] for G, truth in cases
                )
                for detect, _, _ in METHODS.values()
            )
            table.row(str(mixing), *scores)
