"""Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick 2016."""

import numpy as np

import nx_commscores as cs

from .. import graphs
from ..timing import Table, as_labels
from .common import beside, both_methods, louvain

# MaxPerm's accuracy less Louvain's (table III), and permanence assortativity (table II).
PUBLISHED = {
    0.1: (0.00, 0.520),
    0.3: (0.00, 0.551),
    0.6: (-0.75, 0.430),
    "football": (0.02, 0.747),
    "railway": (0.14, 0.531),
}


def accuracy(G, found, truth):
    """The mean of NMI, ARI and purity, each plain and weighted by degree."""
    both = [cs.compare_partitions(G, found, truth, node_weights=w) for w in (None, "degree")]
    return np.mean([scores[name] for scores in both for name in ("nmi", "ari", "purity")])


def cases_of(name):
    if not isinstance(name, str):
        return [graphs.lfr(mixing=name, seed=seed) for seed in range(10)]
    matrix = graphs.load(name)
    return [(matrix, as_labels(graphs.ground_truth(name), matrix.shape[0]))]


def detection():
    columns = (
        "Louvain's accuracy",
        "Lead of the published algorithm",
        "Lead of our optimiser",
        "Assortativity",
    )
    table = Table("Permanence tables II and III", "Network", *columns)
    for name, (lead, assortativity) in PUBLISHED.items():
        cases = cases_of(name)
        baseline, *ours = (
            float(np.mean([accuracy(G, detect(G), truth) for G, truth in cases]))
            for detect in (louvain, *both_methods(cs.max_perm))
        )
        table.row(
            name if isinstance(name, str) else f"LFR, mixing {name}",
            f"{baseline:.2f}",
            *(beside(value - baseline, lead) for value in ours),
            beside(np.mean([cs.permanence_assortativity(*case) for case in cases]), assortativity),
        )


TABLES = [detection]
