"""The default beside the detectors, on a real network and on one where modularity fails."""

import networkx as nx

import nx_commscores as cs


def compare(title, G, truth):
    print(f"\n{title}\nfind_communities gives {len(cs.find_communities(G, seed=1))} communities.")
    table = cs.compare_methods(G, truth=truth, seed=1)
    print(f"{'':32}{'communities':>12}{'AMI':>7}{'modularity':>12}{'description':>13}")
    columns = "method", "n_communities", "ami", "modularity", "description_length"
    for method, count, ami, modularity, length in zip(*map(table.get, columns), strict=True):
        print(f"{method:32}{count:12}{ami:7.2f}{modularity:12.3f}{length:13.0f}")


if __name__ == "__main__":
    karate = nx.karate_club_graph()
    compare("Zachary's karate club, which split in 2", karate, dict(karate.nodes(data="club")))
    ring = nx.ring_of_cliques(30, 5)
    compare("A ring of 30 cliques of 5 nodes", ring, {node: node // 5 for node in ring})
