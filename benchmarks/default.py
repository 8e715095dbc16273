"""The time and the memory of `find_communities`, beside those of our Leiden."""

from statistics import median

import numpy as np

import nx_commscores as cs

from . import graphs
from .memory import time_and_memory
from .timing import Table, race

GRAPHS = ["email-enron", "com-dblp", "LFR-1M", graphs.KNN]


def correlations(n=5000, groups=10, samples=100):
    """Return the absolute correlations of series that each follow their group's and their own."""
    rng = np.random.default_rng(0)
    series = rng.normal(size=(groups, samples))[np.arange(n) % groups]
    return np.abs(np.corrcoef(series + 1.5 * rng.normal(size=(n, samples))))


def compare(table, name, G, n_edges):
    rivals = {
        "default": lambda seed: cs.find_communities(G, weight="weight", seed=seed),
        "Leiden": lambda seed: cs.leiden_communities(G, seed=seed),
    }
    default, leiden = race(rivals).values()
    memory = median(time_and_memory(lambda s=seed: rivals["default"](s))[1] for seed in range(3))
    counts = (
        median(int(found.max()) + 1 for found in timing.results) for timing in (default, leiden)
    )
    ratio = f"{default.seconds / leiden.seconds:.1f}x"
    table.row(
        name, default.seconds, ratio, round(memory / n_edges), " / ".join(f"{n:,}" for n in counts)
    )


def main(names):
    columns = "Seconds", "Time vs our Leiden", "Bytes an edge", "Communities, and Leiden's"
    table = Table("`find_communities` on prepared graphs", "Graph", *columns)
    for name in graphs.available(names or GRAPHS):
        matrix = graphs.load(name)
        compare(table, name, cs.prepare(matrix), matrix.nnz // 2)
    if not names:
        matrix = correlations()
        compare(table, "5,000 rows of correlations", cs.prepare(matrix), matrix.size // 2)
        compare(table, "the same, not prepared", matrix, matrix.size // 2)
