"""Description length, and the functions that choose by it."""

import math
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari

import nx_commscores as cs
import nx_commscores.igraph as csi
from benchmarks import graphs

from . import naive
from .support import (
    GRAPH_CLASSES,
    pieces,
    planted_graph,
    random_graph,
    random_partition,
    real_graph,
    three_ways,
    unordered,
)

KARATE = nx.karate_club_graph()


def naive_length(G, partition):
    G = G.subgraph(v for v in G if G.degree(v))
    partition = [S & set(G) for S in partition if S & set(G)]
    unit = np.mean([max(w for *_, w in G.edges(v, data="weight")) for v in G])
    N, B, L = len(G), len(partition), G.size("weight") / unit
    inside = [G.subgraph(S).size("weight") / unit for S in partition]
    volumes = [nx.volume(G, S, "weight") / unit for S in partition]

    def edges(mu):
        within = zip(inside, volumes, strict=True)
        between = (L - sum(inside)) * math.log(mu / (2 * L))
        return -between - sum(a * math.log((1 - mu) / d + mu / (2 * L)) for a, d in within)

    best = minimize_scalar(edges, bounds=(1e-12, 1), method="bounded", options={"xatol": 1e-12})
    ways = math.factorial(N) // math.prod(math.factorial(len(S)) for S in partition)
    naming = math.log(ways * math.comb(N - 1, B - 1)) - math.lgamma(min(B, max(N / 3, 1)) + 1)
    return best.fun + 1.25 * naming


@pytest.mark.parametrize("weight", [None, "weight"])
def test_description_length_equals_the_naive_formula(weight):
    for seed in range(20):
        G = random_graph(seed, nx.MultiGraph, weighted=True, messy=True, most_nodes=40)
        G.add_node(len(G))
        simple = naive.simple(G, weight)
        found = cs.leiden_communities(G, seed=seed)
        for partition in (random_partition(G, seed), found, [set(G)], [{v} for v in G]):
            length = cs.description_length(G, partition, weight=weight)
            assert length == approx(naive_length(simple, partition), rel=1e-6)


def test_singletons_are_not_free():
    clubs = dict(KARATE.nodes(data="club"))
    lengths = [cs.description_length(KARATE, x) for x in (clubs, [KARATE], range(34))]
    assert lengths[2] > max(lengths[:2])


def test_small_graphs_are_split_where_they_have_parts():
    for seed in range(3):
        for weight in (None, "weight"):
            assert 2 <= len(cs.find_communities(KARATE, weight=weight, seed=seed)) <= 4
        assert cs.find_communities(nx.barbell_graph(4, 0), seed=seed) == [
            {0, 1, 2, 3},
            {4, 5, 6, 7},
        ]
    for G in (nx.complete_graph(8), nx.star_graph(9), nx.path_graph(2)):
        assert cs.find_communities(G) == [set(G)]


@pytest.mark.parametrize(
    ("n", "degree"),
    [(200, 8), (200, 30), (2000, 8), pytest.param(20_000, 8, marks=pytest.mark.slow)],
)
def test_a_random_graph_has_one_community_for_each_component(n, degree):
    G = nx.disjoint_union(nx.gnm_random_graph(n, n * degree // 2, seed=n), nx.path_graph(2))
    assert unordered(cs.find_communities(G, seed=1)) == unordered(nx.connected_components(G))
    if n == 200:
        rng = random.Random(1)
        nx.set_edge_attributes(G, {edge: rng.expovariate(1) for edge in G.edges}, "weight")
        found = cs.find_communities(G, weight="weight", seed=1)
        assert len(found) == nx.number_connected_components(G)


def test_weights_show_communities_at_any_scale():
    G, rng = nx.complete_graph(40), random.Random(0)
    base = {(u, v): rng.uniform(1, 2) * (8 if u // 10 == v // 10 else 1) for u, v in G.edges}
    lengths = []
    for scale in (1, 1e-200, 3e150):
        nx.set_edge_attributes(G, {edge: scale * w for edge, w in base.items()}, "weight")
        found = cs.find_communities(G, weight="weight", seed=1)
        assert found == [set(range(v, v + 10)) for v in range(0, 40, 10)]
        lengths.append(cs.description_length(G, found, weight="weight"))
    assert lengths == approx([lengths[0]] * 3)
    assert cs.find_communities(G, seed=1) == [set(G)]


def test_the_choice_is_no_longer_than_any_detectors():
    for G in (nx.ring_of_cliques(40, 4), graphs.two_levels(3, 1, 200, (6, 0, 2))[0]):
        table = cs.compare_methods(G, seed=1)
        assert table["description_length"][0] == min(table["description_length"])


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_every_kind_of_graph_gets_connected_and_nested_answers_in_kind(kind):
    for seed in range(3):
        G = nx.disjoint_union_all(
            random_graph(seed + i, kind, weighted=True, messy=True) for i in range(2)
        )
        G.add_node(len(G))
        options, simple = {"weight": "weight", "seed": seed}, naive.simple(G, "weight")
        sets, clustering, labels = (
            cs.find_communities(graph, **options) for graph in three_ways(G)
        )
        assert cs.to_labels(G, sets).tolist() == clustering.membership == labels.tolist()
        assert clustering.description_length == approx(
            cs.description_length(G, sets, weight="weight")
        )
        levels = cs.community_hierarchy(G, max_size=1 + 2 * seed, **options)
        assert sets in levels
        assert max(map(len, levels[-1])) <= 1 + 2 * seed
        assert all(pieces(simple, level) == unordered(level) for level in levels)
        for coarse, fine in pairwise(levels):
            assert len(coarse) < len(fine)
            assert all(any(S <= T for T in coarse) for S in fine)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    G, alone = nx.empty_graph(n), [{v} for v in range(n)]
    assert cs.find_communities(G) == alone
    assert cs.community_hierarchy(G, max_size=2) == [alone]
    assert cs.description_length(G, alone) == 0
    assert cs.compare_methods(G, truth=alone)["n_communities"] == [n] * 7


@pytest.mark.parametrize(
    "shape", [(4, 4, 16, (12, 4, 1)), (8, 5, 20, (16, 3, 0.5)), (2, 8, 25, (12, 8, 1))]
)
def test_both_levels_of_a_planted_graph_are_found(shape):
    matrix, *truths = graphs.two_levels(*shape)
    levels = cs.community_hierarchy(matrix, max_size=shape[2], seed=0)
    assert list(map(ami, truths, levels)) == approx([1, 1])
    assert len(levels) == 2


def test_a_community_without_parts_is_cut_to_size():
    (level,) = cs.community_hierarchy(nx.complete_graph(12), max_size=4, seed=0)
    assert list(map(len, level)) == [4, 4, 4]
    with pytest.raises(ValueError, match="max_size must be at least 1"):
        cs.community_hierarchy(KARATE, max_size=0)


def test_igraphs_spelling():
    g = three_ways(KARATE)[1]
    found = csi.find_communities(g, g.es["weight"], seed=1)
    assert found.membership == cs.find_communities(g, weight="weight", seed=1).membership
    assert csi.description_length(g, found, "weight") == approx(found.description_length)
    assert max(csi.community_hierarchy(g, max_size=6, seed=1)[-1].sizes()) <= 6


def test_the_table_of_methods_describes_what_each_function_returns():
    G, truth = (
        nx.les_miserables_graph(),
        dict(zip(nx.les_miserables_graph(), "abc" * 9, strict=False)),
    )
    table = pd.DataFrame(cs.compare_methods(G, weight="weight", truth=truth, seed=3))
    assert len(table) == 7
    for row in table.itertuples():
        weight = None if row.method == "max_perm" else "weight"
        found = getattr(cs, row.method)(G, weight=weight, seed=3)
        sizes, labels = list(map(len, found)), cs.to_labels(G, found)[:27]
        assert (row.n_communities, row.singletons, row.largest) == (
            len(sizes),
            sizes.count(1),
            sizes[0],
        )
        assert row.modularity == approx(nx.community.modularity(G, found))
        assert row.permanence == approx(naive.permanence(G, found))
        assert row.ceil_score == approx(naive.ceil(G, found))
        assert row.inclusion == approx(naive.inclusion(G, found))
        assert row.weighted_modularity == approx(naive.weighted_modularity(G, found))
        assert row.description_length == approx(cs.description_length(G, found, weight="weight"))
        assert (row.ami, row.ari) == approx([f(list(truth.values()), labels) for f in (ami, ari)])
        assert 0 < row.stability <= 1
        assert row.seconds > 0
    noise = cs.compare_methods(nx.gnm_random_graph(200, 800, seed=1), seed=1)
    assert noise["stability"][0] == 1 > 0.6 > noise["stability"][1]
    assert "ami" not in noise


@pytest.mark.slow
def test_one_result_on_any_threads_or_executor():
    G = planted_graph()
    expected = cs.find_communities(G, seed=1, n_jobs=1)
    assert np.array_equal(cs.find_communities(G, seed=1, n_jobs=3), expected)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert np.array_equal(cs.find_communities(G, seed=1, executor=executor), expected)
        remote, local = (cs.compare_methods(KARATE, seed=1, executor=e) for e in (executor, None))
    assert remote | {"seconds": 0} == local | {"seconds": 0}


@pytest.mark.slow
def test_accuracy_on_labelled_graphs():
    for name in graphs.LABELLED:
        real_graph(name)
    cases = map(graphs.labelled, [*graphs.LABELLED, "digits"])
    pairs = [(truth, cs.find_communities(matrix, seed=0)) for matrix, truth in cases]
    assert np.mean([ami(*pair) for pair in pairs]) >= 0.61
    assert np.mean([ari(*pair) for pair in pairs]) >= 0.51


@pytest.mark.slow
def test_accuracy_on_planted_graphs():
    pytest.importorskip("networkit")
    scores = [
        cs.compare_partitions(matrix, cs.find_communities(matrix, seed=0), truth, scores="ami")
        for _, (matrix, truth) in graphs.planted_cases()
    ]
    assert np.mean([score["ami"] for score in scores]) >= 0.99


@pytest.mark.slow
def test_the_hierarchy_of_dblp_holds_its_labelled_sets():
    levels = cs.community_hierarchy(real_graph("com-dblp"), max_size=20, seed=0)
    assert np.bincount(levels[-1]).max() <= 20
    assert graphs.mean_best_f1(levels, graphs.ground_truth("com-dblp")) >= 0.70
