"""What the reproductions share."""

import networkx as nx
import numpy as np

import nx_commscores as cs


def louvain(G, seed=0):
    return nx.community.louvain_communities(cs.prepare(G), seed=seed)


def mean_agreement(cases, detect):
    """The mean of each measure, and of the number of communities, over (graph, truth) pairs."""
    rows = []
    for G, truth in cases:
        found = detect(G)
        count = len(np.unique(found) if isinstance(found, np.ndarray) else found)
        rows.append({**cs.compare_partitions(G, found, truth), "count": count})
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}


def beside(ours, published, digits=2):
    return f"{ours:.{digits}f} ({published:.{digits}f})"


def both_methods(detector):
    return [
        lambda G, method=method: detector(G, method=method, seed=0) for method in ("paper", "auto")
    ]
