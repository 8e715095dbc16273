import random
from itertools import combinations, permutations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from pytest import approx
from sklearn import metrics

import nx_commscores as cs

from ..support import random_graph, three_ways

PERFECT = {"nmi": 1.0, "ari": 1.0, "rand": 1.0, "vi": 0.0, "purity": 1.0}


def references(found, truth):
    return {
        "nmi": metrics.normalized_mutual_info_score(truth, found),
        "ari": metrics.adjusted_rand_score(truth, found),
        "rand": metrics.rand_score(truth, found),
        "vi": igraph.compare_communities(list(found), list(truth), "vi"),
        "purity": metrics.cluster.contingency_matrix(truth, found).max(axis=0).sum() / len(found),
    }


def cases():
    for seed in range(30):
        G, rng = random_graph(seed), np.random.default_rng(seed)
        yield G, *(rng.integers(rng.integers(1, len(G)), size=len(G)) for _ in range(2))


def test_measures_equal_scikit_learn_and_igraph():
    for G, found, truth in cases():
        expected = approx(references(found, truth), abs=1e-12)
        for graph in three_ways(G):
            assert cs.compare_partitions(graph, found, truth) == expected
        assert (
            cs.compare_partitions(G, found, truth, node_weights=dict.fromkeys(G, 0.3)) == expected
        )


def test_ami_equals_scikit_learn():
    rng = np.random.default_rng(0)
    large = [(rng.zipf(1.6, 5000) % count, np.arange(5000) % 3) for count in (2, 400)]
    large.append((large[1][0], np.where(rng.random(5000) < 0.8, large[1][0], 0)))
    trivial = [(one, other) for one in ([0] * 4, range(4)) for other in ([0] * 4, [0, 0, 1, 1])]
    for found, truth in [*(pair for _, *pair in cases()), *large, *trivial]:
        ours = cs.compare_partitions(nx.empty_graph(len(found)), found, truth, scores="ami")
        assert ours == {"ami": approx(metrics.adjusted_mutual_info_score(truth, found), abs=1e-9)}


def test_ami_of_fifty_thousand_communities():
    rng, G = np.random.default_rng(0), sp.csr_array((300_000, 300_000))
    found, truth = rng.integers(50_000, size=(2, 300_000))
    scores = cs.compare_partitions(G, found, truth, scores=["nmi", "ami"])
    assert scores["nmi"] > 0.8
    assert scores["ami"] == approx(0, abs=1e-3)
    with pytest.raises(ValueError, match="no form for node_weights"):
        cs.compare_partitions(G, found, truth, scores="ami", node_weights="degree")


def test_only_the_labelled_nodes_are_compared():
    for G, found, truth in cases():
        some = dict(zip(range(1, len(G)), truth[1:].tolist(), strict=True))
        assert cs.compare_partitions(G, found, some) == approx(references(found[1:], truth[1:]))
        with pytest.raises(nx.NetworkXError, match="Node 0 is in no community of found"):
            cs.compare_partitions(G, some, found)
    with pytest.raises(nx.NetworkXError, match="no node a community"):
        cs.compare_partitions(G, found, [])


def test_weighted_measures():
    for G, found, truth in cases():
        degrees = [degree for _, degree in G.degree]
        ours = cs.compare_partitions(G, found, truth, node_weights="degree")
        assert ours == cs.compare_partitions(G, found, truth, node_weights=dict(G.degree))
        repeated = references(np.repeat(found, degrees), np.repeat(truth, degrees))
        for name in ("nmi", "vi", "purity"):
            assert ours[name] == approx(repeated[name], abs=1e-12)
        u, v = np.array(list(combinations(G, 2))).T
        together = found[u] == found[v], truth[u] == truth[v]
        weights = np.take(degrees, u) * np.take(degrees, v)
        assert ours["rand"] == approx(metrics.accuracy_score(*together, sample_weight=weights))
        if together[0].any() != together[0].all():  # ARI is Cohen's kappa over the pairs
            kappa = metrics.cohen_kappa_score(*together, sample_weight=weights)
            assert ours["ari"] == approx(kappa, abs=1e-12)


@pytest.mark.parametrize("n", [0, 1, 2, 1_000_000])
def test_identical_trivial_partitions_agree_perfectly(n):
    G = cs.prepare(sp.csr_array((n, n)))
    for labels in (np.zeros(n, int), np.arange(n), np.arange(n) % 2):
        assert cs.compare_partitions(G, labels, labels[::-1]) == PERFECT


def test_a_million_nodes_do_not_overflow():
    found, truth = np.arange(1_000_000) // 400_000, np.arange(1_000_000) // 500_000
    ours = cs.compare_partitions(sp.csr_array((1_000_000, 1_000_000)), found, truth)
    assert ours["ari"] == approx(metrics.adjusted_rand_score(truth, found), abs=1e-12)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("size", "'degree'"),
        ({0: 1, 1: 1}, "node 2"),
        ([1, -1, 1], "node 1"),
        ([1], "1 node weights"),
    ],
)
def test_bad_node_weights(weights, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cs.compare_partitions(nx.path_graph(3), [0, 0, 1], [0, 1, 1], node_weights=weights)


def test_matched_f1_equals_brute_force():
    rng = random.Random(0)
    for _ in range(60):
        few, many = (
            [set(rng.sample("abcdefghijkl", rng.randint(1, 5))) for _ in range(count)]
            for count in (rng.randint(1, 4), rng.randint(4, 5))
        )
        best = max(
            np.mean([2 * len(S & T) / (len(S) + len(T)) for S, T in zip(few, chosen, strict=True)])
            for chosen in permutations(many, len(few))
        )
        assert cs.matched_f1(few, many) == approx(best)
        assert cs.matched_f1(map(iter, many), few) == approx(best)


def test_matched_f1_of_nothing():
    assert (
        cs.matched_f1([], [{1}])
        == cs.matched_f1([set()], [set()])
        == cs.matched_f1([{1}], [{2}])
        == 0
    )


def test_minus_one_is_no_community():
    G, found = nx.empty_graph(12), np.arange(12) // 3
    truth = [{0, 1, 2}, {3, 4, 5}]
    labels = cs.to_labels(G, truth)
    assert (
        cs.compare_partitions(G, found, labels) == cs.compare_partitions(G, found, truth) == PERFECT
    )
    assert cs.matched_f1(labels, [{0, 1, 2}, set(range(6, 12)), {3}]) == approx(0.75)
    alone = [0, 0, 0, 1, 1, 1, *range(2, 8)]
    assert cs.compare_partitions(G, labels, found) == approx(references(alone, found))
    signs = np.where(np.arange(12) < 5, -1, 1)
    assert cs.compare_partitions(G, found, signs) == approx(references(found, signs + 1))


def test_two_weeks_are_compared_on_the_nodes_that_they_share():
    novel = nx.les_miserables_graph()
    names = sorted(novel)
    graphs = [novel.subgraph(names[:70]).copy(), novel.subgraph(names[7:]).copy()]
    weeks = [cs.leiden_communities(G, seed=0) for G in graphs]
    labels = [{v: at for at, S in enumerate(week) for v in S} for week in weeks]
    expected = approx(references(*(np.array([one[v] for v in names[7:70]]) for one in labels)))
    for G in graphs:
        with pytest.raises(cs.exceptions.NotAPartition, match="pass None for G"):
            cs.compare_partitions(G, *weeks)
    assert cs.compare_partitions(None, *weeks) == expected
    assert cs.compare_partitions(None, *map(pd.Series, labels)) == expected

    named = [igraph.Graph.from_networkx(G, vertex_attr_hashable="name") for G in graphs]
    clusterings = [
        igraph.VertexClustering(g, [one[v] for v in g.vs["name"]])
        for g, one in zip(named, labels, strict=True)
    ]
    assert cs.compare_partitions(None, *clusterings) == expected
    assert cs.matched_f1(*clusterings) == approx(cs.matched_f1(*weeks))
    with pytest.raises(cs.exceptions.NotAPartition, match="which the graph lacks"):
        cs.compare_partitions(named[0], *clusterings)
    with pytest.raises(cs.exceptions.NotAPartition, match="share no node"):
        cs.compare_partitions(None, [{"a"}], [{"b"}])
