"""Eight recombined runs of Leiden on one thread, beside VieClus with twice the time."""

from time import perf_counter

import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .speed import GRAPHS
from .timing import Table


def vieclus(matrix, seconds):
    from chszlablib import Decomposition, Graph

    is_weighted = graphs.edge_weights(matrix) is not None  # it takes only integers
    weights = np.maximum(np.round(1000 * matrix.data), 1).astype(int) if is_weighted else None
    graph = Graph.from_csr(matrix.indptr, matrix.indices, edge_weights=weights)
    return np.array(Decomposition.cluster(graph, time_limit=seconds).assignment)


def main(names):
    columns = (
        "Modularity of one run",
        "Of `restarts=8`",
        "Our seconds",
        "Of VieClus",
        "VieClus's seconds",
    )
    table = Table("Leiden's modularity with restarts", "Graph", *columns)
    for name in graphs.available(names or GRAPHS):
        matrix = graphs.load(name)
        G = cs.prepare(matrix)
        found, start = [cs.leiden_communities(G, seed=0)], perf_counter()
        found.append(cs.leiden_communities(G, seed=0, restarts=8, n_jobs=1))
        ours = perf_counter() - start
        found.append(vieclus(matrix, 2 * ours))
        theirs = perf_counter() - start - ours
        one, eight, peer = (f"{nx.community.modularity(G, labels):.4f}" for labels in found)
        table.row(name, one, eight, f"{ours:.1f}", peer, f"{theirs:.1f}")
