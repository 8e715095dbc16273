"""What holds for every detector on generated graphs of every class."""

import random

import igraph
import networkx as nx
import pytest
from pytest import approx

from benchmarks.optima import all_partitions

from . import naive
from .support import (
    GRAPH_CLASSES,
    OBJECTIVES,
    WEIGHTED,
    each_method,
    each_objective,
    random_graph,
    random_partition,
)


def cases(name):
    kinds = [kind for kind in GRAPH_CLASSES if name == "ceil" or not kind().is_directed()]
    for seed in range(24):
        G = random_graph(seed, kinds[seed % len(kinds)], weighted=True, messy=True, most_nodes=40)
        G.add_node(len(G))
        yield seed, G, {"weight": "weight"} if name in WEIGHTED and seed % 3 else {}


@each_method
def test_the_result_is_a_partition_with_the_true_score(name, method):
    detect, _, formula = OBJECTIVES[name]
    for seed, G, options in cases(name):
        before = G.copy()
        found = detect(G, method=method, seed=seed, **options)
        assert nx.community.is_partition(G, found)
        assert nx.utils.graphs_equal(G, before)
        reported = getattr(
            detect(igraph.Graph.from_networkx(G), method=method, seed=seed, **options), name
        )
        assert reported == approx(formula(naive.simple(G, **options), found), abs=1e-10)


@each_method
def test_the_search_never_lowers_the_score(name, method):
    detect, score, _ = OBJECTIVES[name]
    for seed, G, options in cases(name):
        for start in (random_partition(G, seed), detect(G, seed=seed, **options), [set(G)]):
            found = detect(G, method=method, initial=start, seed=seed, **options)
            assert score(G, found, **options) >= score(G, start, **options) - 1e-14


@each_objective
def test_relabelling_changes_no_score(name):
    score = OBJECTIVES[name][1]
    for seed, G, options in cases(name):
        rng, H = random.Random(seed), type(G)()
        H.add_nodes_from(map(str, rng.sample(list(G), len(G))))
        edges = rng.sample(list(G.edges(data=True)), G.size())
        H.add_edges_from((str(u), str(v), data) for u, v, data in edges)
        partition = random_partition(G, seed)
        renamed = [set(map(str, S)) for S in partition]
        assert score(H, renamed, **options) == approx(score(G, partition, **options), abs=1e-12)


@pytest.mark.parametrize("name", WEIGHTED)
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
