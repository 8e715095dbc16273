"""Hierarchies beside graspologic's: the nodes that they leave alone, and the sets they hold."""

from importlib.util import find_spec
from statistics import mean
from time import perf_counter

import networkx as nx
import numpy as np

import nx_commscores as cs

from . import families, graphs
from .accuracy import OURS
from .timing import Table, race

HAS_GRASPOLOGIC = find_spec("graspologic_native") is not None


def hierarchical_leiden(matrix, max_size, seed):
    """Return graspologic's levels, and its time. It lists only the nodes that a level divides."""
    from graspologic_native import hierarchical_leiden

    ends, weights = graphs.edge_ends(matrix).tolist(), graphs.edge_weights(matrix)
    weights = [1.0] * len(ends) if weights is None else weights.tolist()
    edges = [(str(u), str(v), weight) for (u, v), weight in zip(ends, weights, strict=True)]
    began = perf_counter()
    entries = hierarchical_leiden(edges, max_cluster_size=max_size + 1, seed=seed + 1)
    seconds, labels, levels = perf_counter() - began, np.zeros(matrix.shape[0], int), []
    table = np.array([(entry.level, int(entry.node), entry.cluster) for entry in entries])
    for level in range(table[:, 0].max() + 1):
        _, nodes, clusters = table[table[:, 0] == level].T
        labels[nodes] = clusters
        levels.append(labels.copy())
    return levels, seconds


def tables(max_size=10, seeds=10):
    def ours(strict):
        options = {"weight": "weight", "max_size": max_size, "strict": strict}
        return lambda matrix, seed: cs.community_hierarchy(matrix, seed=seed, **options)

    methods = {
        "`strict=False`": ours(False),
        "graspologic": lambda matrix, seed: hierarchical_leiden(matrix, max_size, seed)[0],
        "`strict=True`": ours(True),
        "Leiden with `max_size`": lambda matrix, seed: [
            cs.leiden_communities(matrix, max_size=max_size, seed=seed)
        ],
    }
    if not HAS_GRASPOLOGIC:
        del methods["graspologic"]
    title = (
        f"Levels / lone nodes / largest community at `max_size={max_size}`, means of {seeds} seeds"
    )
    table = Table(title, "Edge list", *methods)
    for name in families.TABLES:
        for weight in "weight", None:
            matrix = nx.to_scipy_sparse_array(families.table(name), weight=weight, dtype=float)
            cells = []
            for find in methods.values():
                runs = [find(matrix, seed) for seed in range(seeds)]
                sizes = [np.bincount(levels[-1]) for levels in runs]
                lone, largest = np.mean([((s == 1).sum(), s.max()) for s in sizes], axis=0)
                cells.append(f"{mean(map(len, runs)):.1f} / {lone:.0f} / {largest:.0f}")
            table.row(name if weight else f"{name}, unweighted", *cells)


def small_sets():
    matrix, truth = graphs.load("com-dblp"), graphs.ground_truth("com-dblp")
    G, columns = (
        cs.prepare(matrix),
        (
            "Match with com-dblp's sets (mean best F1)",
            "Nodes in the largest community of the last level",
            "Seconds",
        ),
    )
    table = Table("The labelled sets of com-dblp", "Method", *columns)

    def show(method, levels, seconds):
        largest = f"{np.bincount(levels[-1]).max():,}"
        table.row(method, graphs.mean_best_f1(levels, truth), largest, f"{seconds:.1f}")

    rivals = {
        name: lambda seed, detect=detect: [detect(G, seed=seed)] for name, detect in OURS.items()
    }
    rivals["`community_hierarchy`, `max_size=20`"] = lambda seed: cs.community_hierarchy(
        G, weight="weight", max_size=20, seed=seed
    )
    for method, timing in race(rivals, 1).items():
        show(method, timing.results[0], timing.seconds)
    if HAS_GRASPOLOGIC:
        show("graspologic's `hierarchical_leiden`, 20", *hierarchical_leiden(matrix, 20, 0))


def main(names):
    parts = {part.__name__: part for part in (tables, small_sets)}
    for name in names or parts:
        try:
            parts[name]()
        except graphs.MissingDataError as error:
            print(f"Skipped: {error}.")
