"""`find_communities`: ordinary inputs with their right answers, and what holds for any graph."""

import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from pytest import approx
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
from benchmarks import families, graphs

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    pieces,
    random_graph,
    real_graph,
    real_table,
    three_ways,
    unordered,
)

KARATE = nx.karate_club_graph()
SEEDS = range(3)


def find(G, seed=1, **options):
    return cs.find_communities(G, weight="weight", seed=seed, **options)


def with_weights(G, draw):
    G = G.copy()
    nx.set_edge_attributes(G, {edge: draw(*edge) for edge in G.edges}, "weight")
    return G


def sampled_correlations(labels, inside, between, seed):
    expected = np.where(labels[:, None] == labels, inside, between)
    np.fill_diagonal(expected, 1)
    samples = np.random.default_rng(seed).normal(size=(len(labels), 2000))
    return np.corrcoef(np.linalg.cholesky(expected) @ samples)


@pytest.mark.parametrize("seed", SEEDS)
def test_uneven_weights_do_not_hide_planted_groups(seed):
    G, rng = nx.planted_partition_graph(10, 50, 0.3, 0.01, seed=1), random.Random(seed)
    heavy = rng.choice(list(G.edges))
    for draw in (lambda *edge: 1000 if edge == heavy else 1, lambda *_: rng.lognormvariate(0, 3)):
        assert unordered(find(with_weights(G, draw), seed)) == unordered(G.graph["partition"])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_blocks_of_a_full_matrix(seed):
    for size in 50, 10, 3:
        y = np.arange(300) // size
        assert ari(y, find(np.where(y[:, None] == y, 0.8, 0.55), seed)) == 1
    for n, size in (12, 6), (12, 4), (12, 3), (40, 10), (40, 20):
        y = np.arange(n) // size
        assert ari(y, find(sampled_correlations(y, 0.5, 0.3, seed), seed)) == 1
    y, p = np.arange(200) // 25, np.random.default_rng(seed).lognormal(size=200)
    assert ari(y, find(np.outer(p, p) * np.where(y[:, None] == y, 20, 1), seed)) == 1


@pytest.mark.parametrize(
    ("name", "weight"), [("flights", "weight"), ("asoiaf", "weight"), ("knowledge-graph", None)]
)
def test_hubs_get_no_giant_community(name, weight):
    G = real_table(name)
    leiden = nx.community.modularity(G, cs.leiden_communities(G, weight=weight, seed=0), weight)
    for seed in SEEDS:
        found = cs.find_communities(G, weight=weight, seed=seed)
        assert nx.community.modularity(G, found, weight) >= 0.9 * leiden


@pytest.mark.parametrize("count", [2, 3])
def test_blobs_that_are_far_apart_stay_whole(count):
    y = np.arange(1000 * count) // 1000
    points = np.random.default_rng(count).normal(size=(len(y), 2)) + 50 * y[:, None]
    assert ari(y, find(kneighbors_graph(points, 15))) == 1


@pytest.mark.parametrize("weight", [None, "weight"])
def test_small_components_leave_the_largest_as_it_was(weight):
    pairs, others = [nx.path_graph(2)] * 30, [nx.barbell_graph(3, 1), nx.empty_graph(3)]
    others.append(with_weights(nx.cycle_graph(5), lambda u, v: 10.0 ** (3 * u)))
    cases = [(KARATE, pairs), (nx.les_miserables_graph(), pairs + others)]
    cases.append((nx.grid_2d_graph(9, 9), others))
    for G, added in cases:
        G = nx.convert_node_labels_to_integers(G)
        nx.set_edge_attributes(
            G, {edge: G.edges[edge].get("weight", 3) for edge in G.edges}, "weight"
        )
        more = nx.disjoint_union_all([*added, G])
        first = len(more) - len(G)
        counts = []
        for seed in SEEDS:
            alone, among = (cs.find_communities(H, weight=weight, seed=seed) for H in (G, more))
            assert [{v - first for v in S} for S in among if min(S) >= first] == alone
            counts.append(len(alone))
        assert np.median(counts) > 1  # A grid has no real communities, and may be left whole.


def test_a_small_component_has_communities_of_its_own():
    G = nx.disjoint_union(nx.ring_of_cliques(80, 5), nx.ring_of_cliques(6, 5))
    assert list(map(len, cs.find_communities(G, seed=1))) == [5] * 86


def test_a_negative_weight_is_no_tie():
    y = np.arange(30) // 10
    matrix = sampled_correlations(y, 0.5, -0.2, seed=0)
    G, given = nx.from_numpy_array(matrix), matrix.copy()
    edges = nx.to_pandas_edgelist(G)
    forms = [matrix, sp.csr_array(matrix), pd.DataFrame(matrix), pd.DataFrame(matrix).astype(str)]
    forms += [G, G.to_directed(), nx.MultiGraph(G), igraph.Graph.from_networkx(G)]
    for graph in [*forms, edges, pl.from_pandas(edges)]:
        for form in graph, pickle.loads(pickle.dumps(cs.prepare(graph))):
            assert ari(y, cs.to_labels(form, find(form))) == 1
            (level,) = cs.community_hierarchy(form, weight="weight", max_size=10, seed=1)
            assert ari(y, cs.to_labels(form, level)) == 1
            with pytest.raises(ValueError, match=r"not negative\..*use find_communities"):
                cs.leiden_communities(form)
    assert np.array_equal(matrix, given)
    assert find(forms[-1]).modularity > 0.6
    assert find(-np.ones((3, 3))).tolist() == [0, 1, 2]


def test_the_weights_between_two_nodes_add_up_before_their_sign_counts():
    rows = [(0, 1, 1), (1, 0, -2), (2, 3, 3), (3, 2, -2)]
    edges = pd.DataFrame(rows, columns=["source", "target", "weight"])
    forms = [
        nx.from_pandas_edgelist(edges, "source", "target", True, kind) for kind in GRAPH_CLASSES[1:]
    ]
    for G in (*forms, edges, cs.prepare(forms[0], directed=False)):
        assert cs.to_sets(G, find(G)) == [{2, 3}, {0}, {1}]


def test_a_worse_weight_is_not_hidden_by_a_negative_one():
    edges = pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [-1, np.nan]})
    with pytest.raises(ValueError, match="row 1, column 'weight' is missing"):
        find(edges)
    with pytest.raises(ValueError, match=r"Edge \(1, 2\) has the weight nan"):
        find(nx.from_pandas_edgelist(edges, edge_attr=True))


def test_the_scale_of_the_weights_does_not_matter():
    matrix = nx.to_scipy_sparse_array(nx.les_miserables_graph())
    for scale in (0.1, 1e-200, 3e150):
        assert np.array_equal(find(matrix * scale), find(matrix))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_weights_that_differ_by_rounding_tie(dtype):
    G, rng = nx.grid_2d_graph(9, 9), random.Random(0)
    close = dtype(0.3), np.nextafter(dtype(0.3), dtype(1))
    assert find(with_weights(G, lambda *_: rng.choice(close))) == cs.find_communities(G, seed=1)


def test_groups_that_only_the_weights_carry():
    G = nx.gnm_random_graph(400, 4000, seed=1)
    G = with_weights(G, lambda u, v: 10 if u // 100 == v // 100 else 1)
    assert ari(np.arange(400) // 100, cs.to_labels(G, find(G))) > 0.95


def test_small_graphs_are_split_where_they_have_parts():
    for seed in (0, 1, 2, 89, 111):  # with the last two, Leiden merges what the copies divide
        for weight in (None, "weight"):
            assert 2 <= len(cs.find_communities(KARATE, weight=weight, seed=seed)) <= 4
        halves = cs.find_communities(nx.barbell_graph(4, 0), seed=seed)
        assert halves == [{0, 1, 2, 3}, {4, 5, 6, 7}]
    for G in (nx.complete_graph(8), nx.star_graph(9), nx.path_graph(2)):
        assert cs.find_communities(G) == [set(G)]


@pytest.mark.parametrize(("sizes", "inside"), [([100, 20], 0.4), ([300, 40, 40], 0.15)])
def test_small_groups_beside_one_that_holds_most_edges(sizes, inside):
    matrix, truth = graphs.planted(sizes, inside, 0.01, seed=0)
    assert min(ari(truth, find(matrix, seed)) for seed in SEEDS) > 0.85


def test_tiny_cliques_stay_apart():
    cases = [graphs.two_pairs_of_cliques(size) for size in (20, 50)]
    for matrix, truth in [*cases, graphs.ring_of_cliques(1000, 3)]:
        assert ari(truth, find(matrix)) == 1


@pytest.mark.parametrize(
    ("n", "degree"),
    [(200, 8), (200, 30), (2000, 8), pytest.param(20_000, 8, marks=pytest.mark.slow)],
)
def test_a_random_graph_has_one_community_for_each_component(n, degree):
    G = nx.disjoint_union(nx.gnm_random_graph(n, n * degree // 2, seed=n), nx.path_graph(2))
    components, rng = unordered(nx.connected_components(G)), random.Random(1)
    assert unordered(cs.find_communities(G, seed=1)) == components
    for draw in (lambda *_: rng.expovariate(1), lambda *_: rng.lognormvariate(0, 3)):
        assert unordered(find(with_weights(G, draw))) == components


def test_correlations_of_noise_are_one_community():
    assert find(np.corrcoef(np.random.default_rng(0).normal(size=(200, 250)))).max() == 0


def test_min_size():
    G = nx.disjoint_union(nx.ring_of_cliques(30, 5), nx.path_graph(3))
    with pytest.warns(UserWarning, match="min_size is 8"):
        *sizes, smallest = map(len, cs.find_communities(G, min_size=8, seed=1))
    assert (set(sizes) <= {10, 15, 20}, smallest) == (True, 3)
    # Ranks drop every edge between these blocks.
    y = np.arange(300) // 150
    assert find(np.where(y[:, None] == y, 0.8, 0.55), min_size=151).max() == 0
    with pytest.raises(ValueError, match="min_size must be at least 1"):
        cs.find_communities(G, min_size=0)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_every_kind_of_graph_gets_connected_answers_in_kind(kind):
    for seed in SEEDS:
        parts = (random_graph(seed + i, kind, weighted=True, messy=True) for i in range(2))
        G = nx.disjoint_union_all([*parts, nx.empty_graph(1, kind)])
        simple = naive.simple(G, "weight").to_undirected()
        sets, clustering, labels = (find(graph, seed) for graph in three_ways(G))
        assert cs.to_labels(G, sets).tolist() == clustering.membership == labels.tolist()
        assert pieces(simple, sets) == unordered(sets)
        assert {v for S in sets if len(S) == 1 for v in S} == set(nx.isolates(simple))
        length = cs.description_length(G, sets, weight="weight")
        assert clustering.description_length == approx(length)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    G, alone = nx.empty_graph(n), [{v} for v in range(n)]
    assert cs.find_communities(G) == alone
    assert cs.community_hierarchy(G, max_size=2) == [alone]
    assert cs.description_length(G, alone) == 0
    assert set(cs.compare_methods(G, truth=alone)["n_communities"]) == {n}


@pytest.mark.slow
def test_accuracy_on_the_labelled_families():
    pytest.importorskip("networkit")
    from benchmarks.accuracy import DEFAULT, METHODS, PEER, agreement

    means = []
    for names in families.FAMILIES.values():
        cases = [families.labelled(name) for name in names if real_graph(name)]
        ours, peer = (
            np.array([agreement(matrix, METHODS[name], truth, 3) for matrix, truth in cases])
            for name in (DEFAULT, PEER)
        )
        assert np.mean(ours[:, 0] - peer[:, 0]) >= -0.01
        assert np.min(ours[:, 0] - peer[:, 0]) >= -0.10
        means.append(ours.mean(axis=0))
    assert all(np.mean(means, axis=0) >= [0.63, 0.55])


@pytest.mark.slow
def test_accuracy_on_planted_graphs():
    pytest.importorskip("networkit")

    def ami(matrix, truth):
        return cs.compare_partitions(matrix, find(matrix, 0), truth, scores="ami")["ami"]

    assert min(ami(*case) for _, case in graphs.planted_cases()) >= 0.99
    assert ami(*graphs.lfr(30_000, 0.5, degrees=(20, 100), sizes=(15, 300))) >= 0.98
