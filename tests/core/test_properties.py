"""What holds for every detector on generated graphs of every class."""

import random

import igraph
import networkx as nx
import pytest
from pytest import approx

import nx_commscores as cs
from benchmarks.optima import all_partitions
from nx_commscores._core.methods.weighted_modularity import WeightedModularity

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    METHODS,
    OBJECTIVES,
    WEIGHTED,
    each_method,
    each_objective,
    pieces,
    random_graph,
    random_partition,
    unordered,
)
from ..thorough import each_seed


def case(name, seed):
    kinds = [kind for kind in GRAPH_CLASSES if name == "ceil" or not kind().is_directed()]
    G = random_graph(seed, kinds[seed % len(kinds)], weighted=True, messy=True, most_nodes=40)
    G.add_node(len(G))
    return G, {"weight": "weight"} if name in WEIGHTED and seed % 3 else {}


@each_method
@each_seed(24, quick=4)
def test_the_result_is_a_partition_with_the_true_score(name, method, seed):
    detect, _, formula = OBJECTIVES[name]
    G, options = case(name, seed)
    before = G.copy()
    found = detect(G, method=method, seed=seed, **options)
    assert nx.community.is_partition(G, found)
    assert nx.utils.graphs_equal(G, before)
    reported = getattr(
        detect(igraph.Graph.from_networkx(G), method=method, seed=seed, **options), name
    )
    assert reported == approx(formula(naive.simple(G, **options), found), abs=1e-10)


@each_method
@each_seed(24, quick=4)
def test_the_search_never_lowers_the_score(name, method, seed):
    detect, score, _ = OBJECTIVES[name]
    G, options = case(name, seed)
    for start in (random_partition(G, seed), detect(G, seed=seed, **options), [set(G)]):
        found = detect(G, method=method, initial=start, seed=seed, **options)
        assert score(G, found, **options) >= score(G, start, **options) - 1e-14


each_moving_method = pytest.mark.parametrize(
    ("name", "method"), [pair for pair in METHODS if "spectral" not in pair]
)


def assert_connected(name, method, G, **options):
    found = OBJECTIVES[name][0](G, method=method, **options)
    assert pieces(naive.simple(G, options.get("weight")), found) == unordered(found)


@each_moving_method
@each_seed(24, quick=4)
def test_communities_are_connected(name, method, seed):
    G, options = case(name, seed)
    for start in None, random_partition(G, seed):
        assert_connected(name, method, G, seed=seed, initial=start, **options)


@each_moving_method
def test_communities_of_the_karate_club_are_connected(name, method):
    karate = nx.karate_club_graph()
    forms = [(karate, None), (karate, "weight")] if name in WEIGHTED else [(karate, None)]
    if name == "ceil":
        forms.append((karate.to_directed(), None))
    for G, weight in forms:
        for start in None, random_partition(G, 0):
            assert_connected(name, method, G, seed=0, initial=start, weight=weight)


@pytest.mark.thorough
@each_moving_method
def test_communities_of_a_sparse_graph_are_connected(name, method):
    G = nx.barabasi_albert_graph(3000, 2, seed=1)
    assert_connected(name, method, G, seed=1)
    if name == "ceil":
        G = nx.DiGraph(G.edges)
        for start in None, random_partition(G, 0):
            assert_connected(name, method, G, seed=0, initial=start)


def test_a_start_in_pieces_wins_if_nothing_connected_reaches_it(monkeypatch):
    # The heavy pair scores below 0, so the stray node gains by lowering its density.
    G = nx.Graph([(0, 1), *((hub, leaf) for hub in (0, 1) for leaf in range(2, 8))])
    G.add_node(8)
    start = [{0, 1, 8}, *({leaf} for leaf in range(2, 8))]
    split = [{0, 1}, {8}, *start[1:]]
    assert naive.weighted_modularity(G, start) > naive.weighted_modularity(G, split)
    assert pieces(G, found := cs.weighted_modularity_communities(G, initial=start)) == unordered(
        found
    )
    monkeypatch.setattr(WeightedModularity, "search", lambda _, run: run.start)
    assert cs.weighted_modularity_communities(G, initial=start) == start


@each_objective
def test_relabelling_changes_no_score(name):
    score = OBJECTIVES[name][1]
    for seed in range(24):
        G, options = case(name, seed)
        rng, H = random.Random(seed), type(G)()
        H.add_nodes_from(map(str, rng.sample(list(G), len(G))))
        edges = rng.sample(list(G.edges(data=True)), G.size())
        H.add_edges_from((str(u), str(v), data) for u, v, data in edges)
        partition = random_partition(G, seed)
        renamed = [set(map(str, S)) for S in partition]
        assert score(H, renamed, **options) == approx(score(G, partition, **options), abs=1e-12)


@pytest.mark.parametrize("name", ["ceil", "weighted_modularity"])
def test_auto_usually_finds_the_true_optimum(name):
    detect, _, formula = OBJECTIVES[name]
    hits = 0
    for seed in range(15):
        G = random_graph(seed, most_nodes=7)
        best = max(formula(G, partition) for partition in all_partitions(list(G)))
        found = formula(G, detect(G, seed=seed))
        assert found <= best + 1e-12
        hits += found > best - 1e-12
    assert hits >= 12
