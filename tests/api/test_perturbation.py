from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs

from ..support import unordered

GRAPH = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (2, 4), (1, 4), (4, 5), (3, 5), (5, 6), (3, 6)])
STRATEGIES = ["node_swap", "random", "expand", "shrink"]


def exact_chances(start, steps, successors):
    """The distribution after some steps, each to one of the successors with equal chance."""
    chances = {start: 1.0}
    for _ in range(steps):
        following = Counter()
        for state, chance in chances.items():
            options = successors(state) or [state]
            for option in options:
                following[option] += chance / len(options)
        chances = following
    return chances


def assert_drawn_from(samples, chances):
    counts = Counter(samples)
    assert set(counts) <= set(chances)
    for outcome, chance in chances.items():
        assert counts[outcome] / len(samples) == approx(
            chance, abs=4 * (chance / len(samples)) ** 0.5
        )


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("size", [3, 4])  # below and above half the graph
def test_sets_follow_the_definition(strategy, size):
    def successors(S):
        pairs = [
            (u, v) for u in S for v in (GRAPH if strategy == "random" else GRAPH[u]) if v not in S
        ]
        return [
            S - {u} if strategy == "shrink" else S | {v} if strategy == "expand" else S ^ {u, v}
            for u, v in pairs
        ]

    start = frozenset(range(size))
    samples = cs.perturb_communities(GRAPH, [start] * 20_000, strategy, (size - 1) / size, seed=0)
    assert_drawn_from(list(map(frozenset, samples)), exact_chances(start, size - 1, successors))


@pytest.mark.thorough
@pytest.mark.parametrize(("strategy", "intensity"), [("edge", 2 / 10), ("random", 2 / 7)])
def test_partitions_follow_the_definition(strategy, intensity):
    def successors(labels):
        pairs = GRAPH.edges if strategy == "edge" else product(GRAPH, GRAPH)
        swaps = [{u: v, v: u} for u, v in pairs if labels[u] != labels[v]]
        return [tuple(labels[swap.get(v, v)] for v in range(7)) for swap in swaps]

    start, G = (0, 0, 0, 1, 0, 1, 2), cs.prepare(nx.to_scipy_sparse_array(GRAPH, range(7)))
    samples = [
        tuple(cs.perturb_partition(G, start, strategy, intensity, seed=s).tolist())
        for s in range(3000)
    ]
    assert_drawn_from(samples, exact_chances(start, 2, successors))


@pytest.mark.parametrize("strategy", ["edge", "random", "community"])
def test_permanence_falls_as_a_partition_is_perturbed(strategy):
    G = nx.planted_partition_graph(10, 20, 0.6, 0.02, seed=0)
    truth = G.graph["partition"]
    spoilt = [cs.perturb_partition(G, truth, strategy, p, seed=1) for p in (0, 0.02, 0.1, 0.5)]
    assert spoilt[0] == truth
    assert all(list(map(len, partition)) == [20] * 10 for partition in spoilt)
    assert np.all(np.diff([cs.permanence(G, partition) for partition in spoilt]) < 0)
    assert unordered(cs.perturb_partition(G, [G], strategy, 1)) == unordered([G])


def test_a_fraction_of_a_step_is_taken_that_often():
    grown = cs.perturb_communities(GRAPH, [{0, 1}] * 5000, "expand", 0.1, seed=0)
    assert np.mean(list(map(len, grown))) == approx(2.2, abs=0.03)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_sets_that_cannot_be_perturbed(strategy):
    assert cs.perturb_communities(GRAPH, [GRAPH, []], strategy, 1) == [set(GRAPH), set()]
    assert cs.perturb_communities(GRAPH, [{3}], strategy, 1)[0]


def test_z_scores_follow_the_formula():
    G, sets = nx.path_graph(30), [range(4), range(8), range(18, 30)]  # each can grow only one way
    z = cs.perturbation_z_scores(G, sets, "expand", [0, 0.5], scores=["conductance", "ceil"])
    before = cs.community_scores(G, sets)
    after = cs.community_scores(G, [range(6), range(12), range(12, 30)])
    assert z["intensity"].tolist() == [0, 0.5]
    for name, sign in (("conductance", 1), ("ceil", -1)):
        assert z[name] == approx(
            [0, sign * (after[name] - before[name]).mean() / after[name].std()]
        )


def test_bad_arguments():
    with pytest.raises(ValueError, match="'node_swap'"):
        cs.perturb_communities(GRAPH, [{0}], "swap", 0.1)
    with pytest.raises(ValueError, match="intensity"):
        cs.perturb_partition(GRAPH, [GRAPH], "edge", 1.5)
    with pytest.raises(ValueError, match="two communities"):
        cs.perturbation_z_scores(GRAPH, [{0}], "expand")
