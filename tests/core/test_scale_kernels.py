"""The parts of the default, each against a naive version."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from nx_commscores._convert.graphs.reading import convert
from nx_commscores._core.labels import compact
from nx_commscores._core.runtime.threads import ThreadPool
from nx_commscores._core.scale.random_copies import add_weight_noise, rewire, rewire_sample
from nx_commscores._core.scale.ranks import rank_weights
from nx_commscores._core.scale.stability import community_stability
from nx_commscores._core.scale.subgraphs import Subgraphs

from .. import naive


def side_by_side(*parts):
    graph = convert(nx.disjoint_union_all(parts), "weight").network("weight").links
    owners = np.repeat(np.arange(len(parts), dtype=np.uint32), list(map(len, parts)))
    return Subgraphs(graph, owners)


def weighted_graph(n, density, seed, most=9):
    G, rng = nx.gnp_random_graph(n, density, seed=seed), random.Random(seed)
    nx.set_edge_attributes(G, {edge: rng.randint(1, most) for edge in G.edges}, "weight")
    return G


def naive_rating(G, node, weight):
    scale = min(1.5 * math.sqrt(G.degree(node)), 20, len(G) / 6)
    weights = sorted((w for *_, w in G.edges(node, data="weight")), reverse=True)

    def shared(tied):
        return np.mean([math.exp(-rank / scale) for rank, w in enumerate(weights) if w == tied])

    rating = shared(weight) / shared(weights[0])
    return rating if rating >= 0.02 and math.exp(-weights.index(weight) / scale) >= 0.02 else 0


@pytest.mark.parametrize(("n", "density", "most"), [(12, 1, 99), (60, 0.05, 3), (200, 0.9, 150)])
def test_ranked_weights(n, density, most):
    G, expected = weighted_graph(n, density, n, most), np.zeros((n, n))
    for u, v, weight in G.edges(data="weight"):
        here, there = naive_rating(G, u, weight), naive_rating(G, v, weight)
        expected[u, v] = expected[v, u] = math.sqrt(here * there) + (here + there) / 4
    ranked = rank_weights(side_by_side(G), ThreadPool()).graph.to_scipy()
    np.testing.assert_allclose(ranked.toarray(), expected)


def test_stability():
    rng = np.random.default_rng(0)
    labels, *others = (compact(rng.integers(k, size=60).astype(np.uint32)) for k in (20, 3, 9, 40))

    def sets(labels):
        return [set(np.flatnonzero(labels == label)) for label in range(labels.max() + 1)]

    def best_match(S, other):
        return max((len(S & T) - 1) / max(len(S | T) - 1, 1) for T in sets(other) if S & T)

    expected = [np.mean([best_match(S, other) for other in others]) for S in sets(labels)]
    assert community_stability(labels, others) == approx(expected)


def test_each_subgraph_has_its_own_modularity():
    parts = [weighted_graph(n, 0.4, n) for n in (10, 30)]
    own = [np.arange(len(G)) % 3 for G in parts]
    labels, resolutions = np.append(own[0], own[1] + 3).astype(np.uint32), np.array([0.5, 2])
    expected = [
        nx.community.modularity(G, naive.sets_of(dict(enumerate(found))), resolution=resolution)
        for G, found, resolution in zip(parts, own, resolutions, strict=True)
    ]
    subgraphs = side_by_side(*parts)
    assert subgraphs.modularities(labels, ThreadPool(), resolutions) == approx(expected)
    together = subgraphs.modularity_problem(resolutions).score(labels, ThreadPool())
    assert together == approx(np.average(expected, weights=[G.size("weight") for G in parts]))


def test_a_noisy_copy_is_symmetric_and_as_heavy():
    graph = side_by_side(weighted_graph(200, 0.3, 0)).graph
    noisy = add_weight_noise(graph, np.random.default_rng(0))
    assert (noisy.to_scipy() != noisy.to_scipy().T).nnz == 0
    factors = noisy.weights / graph.weights
    assert (factors.mean(), factors.std()) == approx((1, 0.5), abs=0.06)


def test_a_rewired_copy_keeps_each_subgraph_to_itself():
    subgraphs = side_by_side(weighted_graph(200, 0.03, 0, most=2), weighted_graph(300, 0.02, 1))
    rewired = rewire(subgraphs, np.random.default_rng(0))
    before, after = subgraphs.graph.to_scipy(), rewired.graph.to_scipy()
    assert after[:200][:, 200:].nnz == 0
    assert (before * after).nnz < 0.1 * before.nnz
    assert rewired.volumes / after.sum() == approx(subgraphs.volumes / before.sum())
    assert np.mean(rewired.graph.degrees() == subgraphs.graph.degrees()) > 0.8


@pytest.mark.thorough
def test_a_rewired_sample_has_the_modularity_of_a_whole_rewired_copy():
    whole, pool = side_by_side(nx.barabasi_albert_graph(35_000, 4, seed=0)), ThreadPool()
    copy, sample = (make(whole, np.random.default_rng(0)) for make in (rewire, rewire_sample))
    assert sample.graph.n_arcs < copy.graph.n_arcs / 2
    expected, found = (
        one.modularities(one.search_modularity(1.0, None, 0, pool), pool) for one in (copy, sample)
    )
    assert found == approx(expected, rel=0.03)


def test_rewiring_leaves_no_subgraph_without_edges():
    squares = side_by_side(*[nx.cycle_graph(4)] * 500)  # one in 105 draws nothing but loops
    assert rewire(squares, np.random.default_rng(0)).arc_counts.min() > 0
