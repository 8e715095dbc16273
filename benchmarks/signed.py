"""Signed Leiden beside bctpy's Louvain, and beside dropping the negative edges."""

import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table, race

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
    yield "3 planted groups, only enemies", *rivals_among_friends(3, 300, 0, 20, 0)


def main(_):
    from bct import community_louvain

    methods = "signed Leiden", "bctpy"
    columns = [f"{what}, {method}" for what in ("Score", "AMI") for method in methods]
    table = Table(
        "Signed graphs: medians of 5 seeds",
        "Graph",
        *columns,
        "AMI, `find_communities`",
        "Times as fast as bctpy",
    )
    for name, matrix, truth in _cases():
        G, dense = cs.prepare(matrix), matrix.toarray()
        timings = race(
            {
                "ours": lambda seed, G=G: cs.leiden_communities(G, metric="signed", seed=seed),
                "bctpy": lambda seed, A=dense: community_louvain(A, B="negative_sym", seed=seed)[0],
            }
        )
        found = [timing.results for timing in timings.values()]
        scores = [[cs.modularity(G, one, metric="signed") for one in runs] for runs in found]
        found.append([cs.find_communities(G, weight="weight", seed=seed) for seed in range(5)])
        amis = [
            [cs.compare_partitions(G, one, truth, scores="ami")["ami"] for one in runs]
            for runs in found
        ]
        lead = f"{timings['bctpy'].seconds / timings['ours'].seconds:.1f}x"
        table.row(name, *(f"{np.median(one):.4f}" for one in scores), *map(np.median, amis), lead)
