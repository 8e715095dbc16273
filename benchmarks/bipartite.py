"""Documents and their words: our detectors beside scikit-network's Leiden."""

import numpy as np
import scipy.sparse as sp

import nx_commscores as cs

from . import graphs
from .timing import Table, as_labels, race

NAMES = [f"bipartite-{name}" for name in ("classic3", "cstr", "k1b", "tr41")]


def documents(name):
    """Return the counts of the words in each document, and the documents' topics."""
    rows, columns, counts = np.loadtxt(graphs.data_file(name, "edges.txt.gz")).T
    matrix = sp.csr_array((counts, (rows.astype(np.int32), columns.astype(np.int32))))
    return matrix, as_labels(graphs.ground_truth(name), matrix.shape[0])


def main(names):
    from sklearn.metrics import adjusted_mutual_info_score
    from sknetwork.clustering import Leiden

    methods = {
        "Leiden": lambda B, seed: cs.leiden_communities(cs.prepare(B, bipartite=True), seed=seed),
        "scikit-network": lambda B, seed: Leiden(random_state=seed).fit(sp.csr_matrix(B)).labels_,
        "`find_communities`": lambda B, seed: cs.find_communities(
            cs.prepare(B, bipartite=True), weight="weight", seed=seed
        ),
    }
    times = "Our Leiden's seconds", "Times as fast as scikit-network"
    table, rows = Table("Documents by topic: mean AMI of 5 seeds", "Graph", *methods, *times), []
    for name in graphs.available(names or NAMES):
        B, topics = documents(name)
        timings = race({m: lambda seed, f=f, B=B: f(B, seed) for m, f in methods.items()})
        rows.append(
            [
                np.mean([adjusted_mutual_info_score(topics, one[: len(topics)]) for one in found])
                for _, found in timings.values()
            ]
        )
        ours, theirs = (timings[method].seconds for method in ("Leiden", "scikit-network"))
        table.row(name.removeprefix("bipartite-"), *rows[-1], ours, f"{theirs / ours:.1f}x")
    if rows:
        table.row("Mean", *np.mean(rows, axis=0), "", "")
