import networkx as nx
import pytest
from pytest import approx
from sklearn.metrics import normalized_mutual_info_score as nmi

import nx_commscores as cs

from .. import naive
from ..support import pieces, random_graph, real_graph, true_labels, unordered


@pytest.mark.parametrize(
    ("kind", "weight"), [(nx.Graph, None), (nx.Graph, "weight"), (nx.DiGraph, "weight")]
)
def test_ceil(kind, weight):
    for seed in range(15):
        G = random_graph(seed, kind, weighted=bool(weight), most_nodes=18)
        found = cs.ceil_communities(G, weight=weight, method="paper")
        assert unordered(found) == pieces(G, naive.ceil_paper(G))


@pytest.mark.parametrize("weight", [None, "weight"])
def test_weighted_modularity(weight):
    for seed in range(15):
        G = random_graph(seed, weighted=bool(weight), most_nodes=16)
        found = cs.weighted_modularity_communities(G, weight=weight, method="paper")
        assert unordered(found) == pieces(G, naive.weighted_modularity_paper(G))


def test_inclusion():
    for seed in range(15):
        G = random_graph(seed, most_nodes=18)
        found = cs.inclusion_communities(G, method="paper")
        assert unordered(found) == pieces(G, naive.inclusion_paper(G))


@pytest.mark.parametrize("seeding", ["high_degree", "pairwise", "high_cc"])
@pytest.mark.parametrize("max_iter", [0, 1, 100])
def test_max_perm(seeding, max_iter):
    for seed in range(15):
        G = random_graph(seed)
        found = cs.max_perm(G, method="paper", seeding=seeding, max_iter=max_iter)
        assert unordered(found) == pieces(G, naive.max_perm_paper(G, seeding, max_iter))


@pytest.mark.parametrize(("cliques", "size"), [(10, 3), (15, 4), (30, 5), (50, 6)])
def test_inclusion_reproduces_its_table_of_rings(cliques, size):
    found = cs.inclusion_communities(nx.ring_of_cliques(cliques, size), method="paper")
    assert found == [set(range(size * i, size * (i + 1))) for i in range(cliques)]


@pytest.mark.parametrize(
    ("name", "count", "expected"), [("polbooks", 7, 0.50), ("football", 12, 0.92)]
)
def test_weighted_modularity_on_real_graphs(name, count, expected):
    labels = cs.weighted_modularity_communities(real_graph(name), method="paper")
    assert labels.max() + 1 == count
    assert nmi(true_labels(name), labels) == approx(expected, abs=0.005)
