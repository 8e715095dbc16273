"""Detection on prepared graphs, beside NetworKit's PLM and igraph's Leiden."""

import random
from statistics import median

import networkit as nk
import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table, as_labels, race

GRAPHS = ["email-enron", "musae-github", "com-dblp", "LFR-1M", "LFR-10M"]


modularity = nx.community.modularity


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
    return graph.community_leiden("modularity")


def measure(name):
    """Yield (method, seconds, peer, times as fast as the peer, score, communities)."""
    matrix = graphs.load(name)
    prepared, kit, ig = cs.prepare(matrix), graphs.as_networkit(matrix), graphs.as_igraph(matrix)
    rivals = {
        "PLM 1": lambda _: plm(kit, 1),
        "PLM 2": lambda _: plm(kit, 2),
        "igraph Leiden": lambda seed: igraph_leiden(ig, seed),
    }
    for method, (detect, _, _) in METHODS.items():
        rivals[method] = lambda seed, detect=detect: detect(prepared, seed=seed)
    timings = race(rivals)
    timings["PLM"] = min(timings["PLM 1"], timings["PLM 2"], key=lambda timing: timing.seconds)

    readers = {"PLM": lambda p: np.array(p.getVector()), "igraph Leiden": lambda c: c}
    peers = {peer: (None, modularity, peer) for peer in readers}
    for method, (_, score, peer) in (peers | METHODS).items():
        seconds, results = timings[method]
        found = [as_labels(readers.get(method, lambda r: r)(r), len(prepared)) for r in results]
        quality = median(score(prepared, labels) for labels in found)
        count = median(len(np.unique(labels)) for labels in found)
        yield method, seconds, peer, timings[peer].seconds / seconds, quality, count


def main(names, chart=None):
    table = Table("Detection", "Graph", "Method", "Seconds", "Speed", "Score", "Communities")
    speeds = {}
    for name in graphs.available(names or GRAPHS):
        for method, seconds, peer, speed, score, count in measure(name):
            ratio = "" if method == peer else f"{speed:.1f}x {peer}"
            table.row(name, method, seconds, ratio, f"{score:.4f}", f"{count:,}")
            speeds.setdefault(name, {})[method] = speed
    if chart:
        draw(speeds, chart)


def draw(speeds, path):
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(9, 3.8), layout="constrained")
    width = 0.8 / len(speeds)
    for offset, (name, by_method) in enumerate(speeds.items()):
        places = np.arange(len(METHODS)) - 0.4 + (offset + 0.5) * width
        bars = ax.bar(places, [by_method[method] for method in METHODS], width, label=name)
        ax.bar_label(bars, fmt="%.1f", fontsize=7)
    ax.axhline(1, color="black", linewidth=0.8)
    ax.set_xticks(range(len(METHODS)), [f"{m}\nvs {peer}" for m, (*_, peer) in METHODS.items()])
    ax.set_ylabel("times as fast as the peer")
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(speeds), frameon=False)
    figure.savefig(path, dpi=110)
