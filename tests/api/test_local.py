import random
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
from benchmarks import graphs
from nx_commscores._core.sets.seed_search import find_optima

from .. import naive
from ..support import random_graph, real_graph, three_ways
from ..thorough import each_seed

SCORES = ["conductance", "flake_odf", "fomd", "tpr", "modularity", "cut_ratio", "ceil"]
RING = nx.ring_of_cliques(12, 6)


@pytest.mark.parametrize("score", SCORES)
@pytest.mark.parametrize("weight", [None, "weight"])
@each_seed(10, quick=3)
def test_the_curve_scores_each_prefix(score, weight, seed):
    G = random_graph(seed, weighted=bool(weight))
    curve = cs.sweep_curve(G, 1, score=score, weight=weight)
    prefixes = [set(curve.nodes[: k + 1]) for k in range(len(curve.nodes))]
    assert curve.values == approx([naive.set_scores(G, S)[score] for S in prefixes])
    nested = cs.local_communities(G, 1, score=score, weight=weight)
    assert nested == [prefixes[size - 1] for size in curve.optima]
    assert nested[0] == cs.local_community(G, 1, score=score, weight=weight)
    assert nested[:1] == cs.local_community_batch(G, [1], score=score, weight=weight)


def test_weights_decide_where_a_community_ends():
    G = nx.complete_graph(12)
    for scale in (1, 1e-30):
        weights = {(u, v): scale * (20 if u // 4 == v // 4 else 1) for u, v in G.edges}
        nx.set_edge_attributes(G, weights, "weight")
        assert cs.local_community(G, 5, weight="weight") == {4, 5, 6, 7}
    assert cs.local_community(G, 5) == set(G)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_order_is_that_of_personalised_pagerank(weight):
    G = nx.powerlaw_cluster_graph(3000, 3, 0.5, seed=1)
    if weight:
        nx.set_edge_attributes(G, {(u, v): 1 + u * v % 5 for u, v in G.edges}, weight)
    # The lazy walk that teleports with chance t is the plain walk with chance 2t / (1 + t).
    exact = nx.pagerank(G, 1 - 0.3 / 1.15, {50: 1}, tol=1e-15, max_iter=500)
    nodes = cs.sweep_curve(G, 50, tolerance=1e-10, weight=weight).nodes
    assert len(nodes) == len(G)
    assert np.diff([exact[v] / G.degree(v, weight) for v in nodes]).max() < 1e-9


@pytest.mark.parametrize(
    ("curve", "sizes"),
    [
        ([1, 0.5, 0.61, 0.3, 0.4], [2, 4]),
        ([1, 0.5, 0.59, 0.3, 0.4], [4]),
        ([1, 0.5, 0.55, 0.54, 0.7], [2]),
        ([1, 0.5, 0.5, 0.7], [3]),
        ([1, 0.5, 0.2], [3]),
        ([0.1, 0.5, 0.4, 0.6], [3]),
        ([0, -1.2, -1.01, -2.4, -1.99], [4]),  # a score where higher is better, turned
    ],
)
def test_optima_need_confirming(curve, sizes):
    found = np.empty(len(curve), np.int64)
    for sign in (1, -1):
        count = find_optima(sign * np.array(curve), sign, 1.2, found)
        assert found[:count].tolist() == sizes


@pytest.mark.parametrize("score", ["conductance", "ceil", "cut_ratio"])
def test_a_clique_is_found_through_every_library(score):
    for G in three_ways(RING):
        assert cs.local_community(G, 9, score=score) == set(range(6, 12))


@pytest.mark.parametrize(("name", "floor"), [("com-dblp", 0.59), ("amazon-1.90-seal", 0.85)])
def test_mean_f1_from_a_random_member(name, floor):
    G, truth, rng = real_graph(name), graphs.ground_truth(name), random.Random(0)
    found = cs.local_community_batch(G, [rng.choice(sorted(S)) for S in truth])
    assert (
        np.mean([2 * len(S & T) / (len(S) + len(T)) for S, T in zip(found, truth, strict=True)])
        >= floor
    )


def test_the_batch_equals_single_queries():
    G = cs.prepare(nx.relabel_nodes(nx.powerlaw_cluster_graph(300, 2, 0.7, seed=0), str))
    assert cs.local_community_batch(G, iter(G), n_jobs=2) == [cs.local_community(G, v) for v in G]
    nested = cs.local_community_batch(G, G, score="ceil", all_optima=True)
    assert nested == [cs.local_communities(G, v, score="ceil") for v in G]
    assert cs.local_community_batch(G, []) == []


def test_awkward_seeds():
    G = nx.disjoint_union_all([nx.star_graph(5000), nx.empty_graph(1), nx.complete_graph(4)])
    for score in SCORES:
        assert cs.local_communities(G, 5001, score=score) == [{5001}]
    assert cs.local_community(G, 0) == set(range(5001))
    assert cs.local_community(G, 5002) == set(range(5002, 5006))
    with pytest.raises(nx.NodeNotFound, match="'0' is not in the graph"):
        cs.local_community(G, "0")
    with pytest.raises(nx.NodeNotFound, match="-1"):
        cs.local_community_batch(G, [0, -1])
    for option in (
        {"score": "size"},
        {"teleport": 0},
        {"tolerance": np.nan},
        {"confirmation": 0.5},
    ):
        with pytest.raises(ValueError, match=next(iter(option))):
            cs.local_community(RING, 0, **option)


def test_a_query_allocates_nothing_of_the_size_of_the_graph():
    n = 1_000_000
    G = cs.prepare(graphs.from_edges(np.column_stack([np.arange(n - 1), np.arange(1, n)]), n))
    cs.local_community(G, 5)
    tracemalloc.start()
    cs.local_community(G, n // 2, score="fomd")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < n / 2
