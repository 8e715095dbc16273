"""The four detectors beside Louvain, on a real network and on one where modularity fails."""

from functools import partial

import networkx as nx

import nx_commscores as cs

DETECTORS = {
    "Louvain (NetworkX)": partial(nx.community.louvain_communities, weight=None),
    "CEIL": cs.ceil_communities,
    "weighted modularity": cs.weighted_modularity_communities,
    "inclusion": cs.inclusion_communities,
    "MaxPerm": cs.max_perm,
}


def compare(title, G, truth):
    found = {name: detect(G, seed=1) for name, detect in DETECTORS.items()}
    print(f"\n{title}\n{'':22}{'communities':>12}{'NMI':>7}{'modularity':>12}")
    for name, communities in found.items():
        nmi = cs.compare_partitions(G, communities, truth)["nmi"]
        modularity = nx.community.modularity(G, communities, weight=None)
        print(f"{name:22}{len(communities):12}{nmi:7.2f}{modularity:12.3f}")


if __name__ == "__main__":
    karate = nx.karate_club_graph()
    compare("Zachary's karate club, which split in 2", karate, dict(karate.nodes(data="club")))
    ring = nx.ring_of_cliques(30, 5)
    compare("A ring of 30 cliques of 5 nodes", ring, {node: node // 5 for node in ring})
