"""The parts of the default, each against a naive version or by what it must achieve."""

import random

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from nx_commscores._convert.graphs.reading import convert
from nx_commscores._core.labels import compact
from nx_commscores._core.runtime.threads import ThreadPool
from nx_commscores._core.scale.random_copies import (
    _GAMMA_SHAPE,
    add_weight_noise,
    rewire,
    rewire_sample,
)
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


def ranked(matrix):
    subgraphs = side_by_side(nx.from_numpy_array(matrix))
    return rank_weights(subgraphs, ThreadPool()).graph.to_scipy().toarray()


@pytest.mark.parametrize(("n", "density", "most"), [(12, 1, 99), (60, 0.05, 3), (120, 0.9, 90)])
def test_ranks_depend_only_on_the_order_of_each_nodes_weights(n, density, most):
    matrix = nx.to_numpy_array(weighted_graph(n, density, n, most))
    ranks, order = ranked(matrix), np.random.default_rng(0).permutation(n)
    assert np.array_equal(ranks, ranks.T)
    assert not ranks[matrix == 0].any()
    assert ranks[(matrix > 0) & (matrix == matrix.max(axis=0))].all()
    np.testing.assert_allclose(ranked(matrix**9), ranks)
    np.testing.assert_allclose(ranked(matrix[order][:, order]), ranks[order][:, order])


def test_an_edge_counts_more_the_higher_both_its_ends_rank_it():
    halves = np.random.default_rng(0).random((70, 70))
    matrix = (halves + halves.T) * (1 - np.eye(70))
    places, edges = np.argsort(np.argsort(-matrix)), np.triu_indices(70, 1)
    better, worse = np.sort([places[edges], places.T[edges]], axis=0)
    weights = ranked(matrix)[edges]
    leads = weights[:, None] - weights
    assert (leads[(better[:, None] <= better) & (worse[:, None] <= worse)] >= 0).all()
    assert (leads[(better[:, None] < better) & (worse[:, None] < worse) & (weights > 0)] > 0).all()
    assert not weights[better > 60].any()  # which makes a full matrix sparse


def test_tied_edges_share_the_ratings_of_their_ranks():
    def at_the_hub(*weights):
        star = np.zeros((30, 30))
        star[0, 1:5] = star[1:5, 0] = weights
        return ranked(star)[0, 1:5]

    apart, tied = at_the_hub(4, 3, 2, 1), at_the_hub(4, 3, 3, 1)
    assert apart[1] > tied[1] == tied[2] > apart[2]
    assert tied[[0, 3]] == approx(apart[[0, 3]])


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
    assert (factors.mean(), factors.var()) == approx((1, 1 / _GAMMA_SHAPE), abs=0.05)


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
