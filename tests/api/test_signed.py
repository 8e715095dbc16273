import pickle
import random
import warnings
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi
from benchmarks import graphs, signed

from .. import naive
from ..support import random_graph, random_partition, real_graph, unordered
from ..thorough import each_seed


def find(G, **options):
    return cs.leiden_communities(G, metric="signed", **{"seed": 0, **options})


def naive_score(G, partition, resolution=1.0):
    """Gómez, Jensen and Arenas's sum over all pairs of nodes."""
    A = nx.to_numpy_array(G)
    A += np.diag(A.diagonal())  # A loop counts twice, as in NetworkX.
    label = naive.labels_of(partition)
    together = np.equal.outer(*[[label[v] for v in G]] * 2)
    total = 0.0
    for sign in 1, -1:
        part = np.maximum(sign * A, 0)
        by_chance = np.outer(part.sum(0), part.sum(0)) / (part.sum() or 1)
        total += sign * (part - resolution * by_chance)[together].sum()
    return naive.ratio(total, abs(A).sum())


def random_signed(seed, kind=nx.Graph, most_nodes=25):
    """Small whole weights make many sums exactly 0."""
    G, rng = random_graph(seed, kind, messy=True, most_nodes=most_nodes), random.Random(seed)
    weights = rng.choice([[1, -1], [-1], [1, 1, 2, -1, -2, 0], [0.3, -1.7, 2.2]])
    for *_, data in G.edges(data=True):
        data["weight"] = rng.choice(weights)
    return G


@each_seed(40, quick=10)
def test_the_score_is_the_naive_one(seed):
    G = random_signed(seed, nx.MultiGraph if seed % 2 else nx.Graph)
    for partition, resolution in product([random_partition(G, seed), find(G)], [0, 1, 2.5]):
        score = cs.modularity(G, partition, metric="signed", resolution=resolution)
        assert score == approx(naive_score(G, partition, resolution), abs=1e-12)


@each_seed(30, quick=10)
def test_no_single_move_gains_even_to_a_community_without_an_edge(seed):
    G = random_signed(seed, most_nodes=14)
    found = find(G, n_iterations=-1)
    label, score = naive.labels_of(found), naive_score(G, found)
    for node, target in product(G, range(len(found) + 1)):
        assert naive_score(G, naive.sets_of(label | {node: target})) <= score + 1e-9


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_weights_that_sum_to_zero(scale):
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, scale), (2, 3, scale), (0, 2, -scale), (1, 3, -scale)])
    assert unordered(find(G)) == unordered([{0, 1}, {2, 3}])
    assert cs.modularity(G, find(G), metric="signed") == approx(0.5)


def test_common_enemies_alone_make_a_group():
    enemies = -nx.to_numpy_array(nx.complete_multipartite_graph(5, 4, 3))
    assert find(enemies).tolist() == [0] * 5 + [1] * 4 + [2] * 3


@each_seed(3)
@pytest.mark.parametrize("shape", [(4, 100, 6, 40), (3, 300, 0, 20), (2, 2000, 4, 20)])
def test_planted_groups_that_only_negative_edges_tell_apart(shape, seed):
    G, labels = signed.rivals_among_friends(*shape, seed)
    for options in {}, {"restarts": 2}, {"n_communities": shape[0]}:
        assert cs.compare_partitions(G, find(G, seed=seed, **options), labels)["ari"] > 0.97


@pytest.mark.parametrize("name", ["signed-sampson", "signed-tribes"])
def test_known_factions(name):
    for seed in range(5):
        G, truth = real_graph(name), graphs.ground_truth(name)  # Some monks wavered.
        assert cs.compare_partitions(G, find(G, seed=seed), truth)["ari"] == 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_without_negative_weights_it_is_modularity(kind):
    G = random_graph(1, kind, weighted=True)
    assert find(G) == cs.leiden_communities(G, seed=0)
    assert cs.modularity(G, find(G), metric="signed") == approx(nx.community.modularity(G, find(G)))


@each_seed(60, quick=4)
def test_the_common_keywords(seed):
    G, rng = random_signed(seed, most_nodes=40), random.Random(seed)
    G.add_node("isolated")
    G.add_edge("apart", "too", weight=-1)
    initial, low = random_partition(G, seed), rng.randint(1, max(len(G) // 3, 1))
    count = rng.randint(1, len(G) // low)
    high = -(-len(G) // count) + rng.randint(0, 3)
    assert naive_score(G, find(G, initial=initial)) >= naive_score(G, initial) - 1e-12
    assert naive_score(G, find(G, restarts=3)) >= naive_score(G, find(G)) - 1e-12
    assert max(map(len, find(G, max_size=high))) <= high
    assert len(find(G, n_communities=count)) == count
    for options in {}, {"n_communities": count}:
        found = find(G, min_size=low, max_size=high, **options)
        assert nx.community.is_partition(G, found)
        assert low <= min(map(len, found)) <= max(map(len, found)) <= high
    assert len(found) == count
    fixed, given = rng.sample(list(G), min(3, len(G))), naive.labels_of(initial)
    with warnings.catch_warnings(action="ignore"):  # Fixed nodes may rule min_size out.
        label = naive.labels_of(find(G, initial=initial, fixed=fixed, min_size=low, restarts=2))
    assert all((label[u] == label[v]) == (given[u] == given[v]) for u, v in product(fixed, fixed))


def test_every_kind_of_graph():
    G = nx.complete_graph(6)
    nx.set_edge_attributes(G, {(u, v): 1 - 2 * (u // 3 != v // 3) for u, v in G.edges}, "weight")
    g, expected = igraph.Graph.from_networkx(G), [{0, 1, 2}, {3, 4, 5}]
    stored = pickle.loads(pickle.dumps(cs.prepare(G)))
    for graph in G, g, stored, nx.to_numpy_array(G), nx.to_pandas_edgelist(G):
        assert cs.to_sets(graph, find(graph)) == expected
    clustering = csi.leiden_communities(g, g.es["weight"], metric="signed")
    assert clustering.quality == approx(naive_score(G, expected))
    assert clustering.quality == approx(csi.modularity(g, clustering, "weight", metric="signed"))
    assert clustering.modularity == approx(0.5)  # of the positive edges


def test_bad_input():
    G = nx.Graph([(0, 1, {"weight": -1}), (1, 2, {"weight": 1})])
    with pytest.raises(ValueError, match=r"metric='signed'.*correlations, use find_communities"):
        cs.leiden_communities(G)
    with pytest.raises(nx.NetworkXNotImplemented, match="directed=False"):
        find(G.to_directed())
    with pytest.raises(ValueError, match="metric must be"):
        cs.modularity(G, [0, 0, 0], metric="cpm")
    with pytest.warns(UserWarning, match="the graph has none"):
        find(nx.Graph([(0, 1, {"sign": -1})]))
    with pytest.warns(UserWarning, match="this call ignores them"):
        cs.community_table(nx.Graph([(0, 1, {"weight": -1})]), [0, 1])
    G.add_edge(2, 3, weight=np.nan)
    with pytest.raises(ValueError, match="has the weight nan"):
        find(G)


@pytest.mark.filterwarnings("error")
def test_a_huge_resolution():
    G = nx.karate_club_graph()
    for u, v in list(G.edges)[::5]:
        G[u][v]["weight"] *= -1
    options = {"metric": "signed", "weight": "weight", "resolution": 1e308}
    found = cs.leiden_communities(G, seed=0, **options)
    slope = naive_score(G, found, 1) - naive_score(G, found, 0)
    assert cs.modularity(G, found, **options) == approx(slope * 1e308)
    alone = [{v} for v in G]
    assert slope > naive_score(G, alone, 1) - naive_score(G, alone, 0)
