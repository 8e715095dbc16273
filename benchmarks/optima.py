"""How often each detector finds the best of all the partitions of a small graph."""

import networkx as nx
import numpy as np

import nx_commscores as cs

from .timing import Table

NODES, GRAPHS = 7, 100


def all_partitions(nodes):
    if not nodes:
        yield []
        return
    for rest in all_partitions(nodes[1:]):
        yield [*rest, {nodes[0]}]
        for index in range(len(rest)):
            yield [*rest[:index], rest[index] | {nodes[0]}, *rest[index + 1 :]]


def methods(detector, *names):
    return {name: lambda G, name=name: detector(G, method=name, seed=0) for name in names}


OBJECTIVES = {
    "CEIL": (cs.ceil_score, methods(cs.ceil_communities, "auto", "paper")),
    "weighted modularity": (
        cs.weighted_modularity,
        methods(cs.weighted_modularity_communities, "auto", "paper"),
    ),
    "inclusion": (
        cs.inclusion,
        methods(cs.inclusion_communities, "auto", "paper", "multilevel", "spectral"),
    ),
    "permanence": (cs.permanence, methods(cs.max_perm, "auto", "paper")),
    "modularity": (
        nx.community.modularity,
        {
            "Louvain": lambda G: nx.community.louvain_communities(G, seed=0),
            "Leiden": lambda G: nx.community.leiden_communities(G, metric="modularity", seed=0),
            "greedy": nx.community.greedy_modularity_communities,
        },
    ),
}


def connected_graphs():
    drawn = (nx.gnp_random_graph(NODES, 0.4, seed=seed) for seed in range(10 * GRAPHS))
    return [cs.prepare(G) for G in drawn if nx.is_connected(G)][:GRAPHS]


def main(_):
    title = f"True optima of {GRAPHS} connected random graphs of {NODES} nodes"
    table = Table(
        title,
        "Objective",
        "`method` or algorithm",
        "Share where it finds the optimum",
        "Mean score below the optimum",
    )
    partitions, cases = list(all_partitions(list(range(NODES)))), connected_graphs()
    for name, (score, detectors) in OBJECTIVES.items():
        optima = np.array([max(score(G, partition) for partition in partitions) for G in cases])
        for method, detect in detectors.items():
            shortfalls = np.maximum(optima - [score(G, detect(G)) for G in cases], 0)
            table.row(
                name, method, f"{np.mean(shortfalls < 1e-12):.0%}", f"{shortfalls.mean():.4f}"
            )
