"""Signed Leiden beside bctpy's Louvain, and beside dropping the negative edges."""

import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table

NAMES = [
    f"signed-{name}"
    for name in ("sampson", "tribes", "eu-parliament", "stocks-2002", "stocks-2019")
]


def rivals_among_friends(groups, size, friends, enemies, seed):
    """Return a graph whose positive edges fall anywhere, and its negative ones between groups."""
    rng, n = np.random.default_rng(seed), groups * size
    labels = np.arange(n) // size
    positive = rng.integers(n, size=(n * friends // 2, 2))
    negative = rng.integers(n, size=(n * enemies // 2, 2))
    negative = negative[labels[negative[:, 0]] != labels[negative[:, 1]]]
    positive = positive[positive[:, 0] != positive[:, 1]]
    return graphs.from_edges(positive, n) - graphs.from_edges(negative, n), labels


def _cases():
    for name in graphs.available(NAMES):
        yield name.removeprefix("signed-"), graphs.load(name), graphs.ground_truth(name)
    yield "4 planted groups, random friends", *rivals_among_friends(4, 100, 6, 40, 0)
    yield "2 planted groups, random friends", *rivals_among_friends(2, 1000, 4, 20, 0)


def main(_):
    from bct import community_louvain

    methods = {
        "signed Leiden": lambda A, seed: cs.leiden_communities(A, metric="signed", seed=seed),
        "bctpy": lambda A, seed: community_louvain(A, B="negative_sym", seed=seed)[0],
        "`find_communities`": lambda A, seed: cs.find_communities(A, weight="weight", seed=seed),
    }
    columns = [f"Score, {name}" for name in methods][:2] + [f"AMI, {name}" for name in methods]
    table = Table("Signed graphs: medians of 5 seeds", "Graph", *columns)
    for name, matrix, truth in _cases():
        A, scores, amis = matrix.toarray(), [], []
        for find in methods.values():
            found = [find(A, seed) for seed in range(5)]
            scores.append(np.median([cs.modularity(A, one, metric="signed") for one in found]))
            agreements = (cs.compare_partitions(A, one, truth, scores="ami") for one in found)
            amis.append(np.median([agreement["ami"] for agreement in agreements]))
        table.row(name, *(f"{score:.4f}" for score in scores[:2]), *(f"{a:z.2f}" for a in amis))
