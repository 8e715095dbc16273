"""Detection on prepared graphs, beside NetworKit, igraph and libreville."""

import random
from statistics import median
from typing import NamedTuple

import networkit as nk
import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table, as_labels, race

GRAPHS = ["email-enron", "ca-hepph", "cora-full", "com-dblp", "LFR-1M", graphs.KNN]
LEIDEN_PEERS = "ParallelLeiden", "igraph Leiden", "libreville"
LEIDEN_SETTINGS = {f"`n_iterations={n}`": {"n_iterations": n} for n in (1, 3, 4, 6)}
LEIDEN_SETTINGS["`restarts=2`"] = {"restarts": 2}

modularity = nx.community.modularity


class Figure(NamedTuple):
    seconds: float
    score: float


# Each method with its own measure, and its peer.
METHODS = {
    "Louvain": (cs.louvain_communities, modularity, "PLM"),
    "weighted modularity": (cs.weighted_modularity_communities, cs.weighted_modularity, "PLM"),
    "inclusion": (cs.inclusion_communities, cs.inclusion, "PLM"),
    "CEIL": (cs.ceil_communities, cs.ceil_score, "PLM"),
    "Leiden": (cs.leiden_communities, modularity, "igraph Leiden"),
    "MaxPerm": (cs.max_perm, cs.permanence, "igraph Leiden"),
}


def plm(graph, threads):
    nk.setNumberOfThreads(threads)
    return nk.community.PLM(graph).run().getPartition()


def igraph_leiden(graph, seed):
    random.seed(seed)
    return graph.community_leiden("modularity", "weight" if graph.is_weighted() else None)


def parallel_leiden(graph):
    nk.setNumberOfThreads(2)
    return nk.community.ParallelLeiden(graph).run().getPartition()


def list_rivals(matrix, prepared):
    import cluster_libreville

    kit, ig = graphs.as_networkit(matrix), graphs.as_igraph(matrix)
    rivals = {
        "PLM 1": lambda _: plm(kit, 1),
        "PLM 2": lambda _: plm(kit, 2),
        "ParallelLeiden": lambda _: parallel_leiden(kit),
        "igraph Leiden": lambda seed: igraph_leiden(ig, seed),
        "libreville": lambda seed: cluster_libreville.leiden(
            matrix, seed=seed, n_iterations=2, check_symmetry=False
        ),
    }
    for method, (detect, _, _) in METHODS.items():
        rivals[method] = lambda seed, detect=detect: detect(prepared, seed=seed, **weighted(detect))
    for setting, options in LEIDEN_SETTINGS.items():
        rivals[setting] = lambda seed, o=options: cs.leiden_communities(prepared, seed=seed, **o)
    return rivals


def weighted(function):
    return {} if function in (cs.max_perm, cs.permanence) else {"weight": "weight"}


def measure(name):
    """Each rival's median seconds and median score."""
    matrix = graphs.load(name)
    prepared = cs.prepare(matrix)
    # Runs of milliseconds are noisy, and so is ParallelLeiden's modularity.
    timings = race(list_rivals(matrix, prepared), 21 if matrix.nnz < 1_000_000 else 7)
    timings["PLM"] = min(timings.pop("PLM 1"), timings.pop("PLM 2"), key=lambda t: t.seconds)
    figures = {}
    for rival, (seconds, results) in timings.items():
        score = METHODS[rival][1] if rival in METHODS else modularity
        found = (np.array(r.getVector()) if hasattr(r, "getVector") else r for r in results)
        scores = (score(prepared, as_labels(r, len(prepared)), **weighted(score)) for r in found)
        figures[rival] = Figure(seconds, median(scores))
    return figures


def at_equal_quality(figures, peer):
    """Describe our cheapest setting of Leiden that reaches the peer's score, to four places."""
    seconds, score = figures[peer]
    for ours in sorted(figures[setting] for setting in ("Leiden", *LEIDEN_SETTINGS)):
        if round(ours.score, 4) >= round(score, 4):
            return f"**{seconds / ours.seconds:.1f}x** ({ours.score:.4f}, {score:.4f})"
    return f"not reached ({score:.4f})"


def main(names, chart=None):
    by_graph = {name: measure(name) for name in graphs.available(names or GRAPHS)}
    table = Table("Default settings: speed against the peer (seconds, score)", "Method", *by_graph)
    for rival in ("PLM", "igraph Leiden", *METHODS):
        peer, cells = METHODS[rival][2] if rival in METHODS else None, []
        for figures in by_graph.values():
            seconds, score = figures[rival]
            speed = f"**{figures[peer].seconds / seconds:.1f}x** " if peer else ""
            cells.append(f"{speed}({seconds:.3f}, {score:.4f})")
        table.row(f"{rival}, against {peer}" if peer else rival, *cells)
    title = "Leiden at equal quality: speed against the peer (our modularity, the peer's)"
    table = Table(title, "Peer", *by_graph)
    for peer in LEIDEN_PEERS:
        table.row(peer, *(at_equal_quality(figures, peer) for figures in by_graph.values()))
    if chart:
        draw(by_graph, chart)


def draw(by_graph, path):
    import matplotlib.pyplot as plt

    n_rows = (len(by_graph) + 2) // 3
    figure, axes = plt.subplots(n_rows, 3, figsize=(10, 3 * n_rows), layout="constrained")
    for ax, (name, figures) in zip(axes.flat, by_graph.items(), strict=False):
        ours = sorted(figures[setting] for setting in ("Louvain", "Leiden", *LEIDEN_SETTINGS))
        ax.plot(*zip(*ours, strict=True), "o-", color="black", ms=4, label="nx-commscores")
        for peer, marker in zip(("PLM", *LEIDEN_PEERS), "sD^v", strict=True):
            ax.scatter(*figures[peer], marker=marker, label=peer, zorder=3)
        ax.set(title=name, xlim=(0, None), xlabel="seconds", ylabel="modularity")
        ax.ticklabel_format(axis="y", useOffset=False)
    handles = axes.flat[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)
