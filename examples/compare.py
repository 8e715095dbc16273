"""A report on a real graph, and then two cases where modularity goes wrong."""

import time
from textwrap import indent

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import scipy.sparse as sp

import nx_commscores as cs

REPORT_PICTURE, PICTURE = "report.png", "communities.png"


def real_case():
    print("1. Who appears with whom in Les Misérables.\n")
    report = cs.community_report(nx.les_miserables_graph(), seed=1)
    print(indent(str(report), "   "))
    report.plot().figure.savefig(REPORT_PICTURE, dpi=150)
    print(f"   The communities are drawn in {REPORT_PICTURE}.")

    noise = nx.gnm_random_graph(77, 254, seed=1)
    found = cs.leiden_communities(noise, seed=1)
    print(f"\n   In a random graph of that size, Leiden still finds {len(found)} communities.")
    verdict = cs.community_report(noise, found, seed=1).verdict
    print(f"   The report's verdict on them is {verdict!r}.")


def small_case():
    ring = nx.ring_of_cliques(24, 4)
    print("\n2. A ring of 24 cliques, with one edge between each clique and the next.")
    answers = {
        "NetworkX's Louvain": nx.community.louvain_communities(ring, seed=1),
        "find_communities": cs.find_communities(ring, seed=1),
    }
    turns = np.exp(2j * np.pi * (np.arange(96) // 4) / 24)
    places = turns * (1 + 0.07 * np.tile([-1 - 1j, -1 + 1j, 1 + 1j, 1 - 1j], 24))
    pos = np.column_stack([places.real, places.imag])
    _, axes = plt.subplots(1, 2, figsize=(12, 4.8), layout="constrained")
    for ax, (name, found) in zip(axes, answers.items(), strict=True):
        modularity = nx.community.modularity(ring, found)
        print(f"   {name:20}{len(found):3} communities, modularity {modularity:.3f}")
        cs.plot.draw_communities(ring, found, shade=None, pos=pos, node_size=40, n_hues=24, ax=ax)
        ax.set_title(f"{name}: {len(found)} communities")
    print("   Notice that the wrong answer has the higher modularity. No better search would help.")
    plt.savefig(PICTURE)
    print(f"   Both answers are drawn in {PICTURE}.")


def planted_groups(n_groups, size, degree, share_outside):
    """Random edges, most of them inside a group, and each node's group."""
    n, rng = n_groups * size, np.random.default_rng(1)
    near = rng.integers(n, size=n * degree // 2)
    inside = near // size * size + rng.integers(size, size=len(near))
    far = np.where(rng.random(len(near)) < share_outside, rng.permutation(near), inside)
    matrix = sp.coo_array((np.ones(len(near)), (near, far)), shape=(n, n))
    return cs.prepare(matrix, weight=None, directed=False), np.arange(n) // size


def large_case():
    G, truth = planted_groups(n_groups=2500, size=40, degree=24, share_outside=0.3)
    print(f"\n3. {len(G):,} nodes and {G.number_of_edges():,} edges, in 2,500 planted groups.")
    for detect in cs.leiden_communities, cs.weighted_modularity_communities, cs.find_communities:
        detect(G, weight=None, seed=1)  # the first call may compile, which is not to be timed
        start = time.perf_counter()
        found = detect(G, weight=None, seed=1)
        seconds = time.perf_counter() - start
        agreement = cs.compare_partitions(G, found, truth)["ari"]
        print(
            f"   {detect.__name__:32}{found.max() + 1:6,} communities, "
            f"agreement {agreement:.2f}, {seconds:.2f} s"
        )
    print("   Agreement is the adjusted Rand index: 1 for the planted groups, and 0 for chance.")
    print("   Notice that Leiden, which also maximises modularity, lumps the groups together.")


if __name__ == "__main__":
    real_case()
    small_case()
    large_case()
