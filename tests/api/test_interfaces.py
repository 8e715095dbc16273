"""Graphs and communities in every form, and answers in kind."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.community.quality import NotAPartition
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi

from ..support import (
    OBJECTIVES,
    TRIANGLES,
    WEIGHTED,
    backend,
    each_method,
    each_objective,
    random_graph,
    three_ways,
    two_triangles,
    unordered,
)
from ..thorough import each_seed

KARATE = nx.karate_club_graph()


@each_method
@each_seed(5, quick=3)
def test_every_library_gets_the_same_partition_in_kind(name, method, seed):
    detect, score, _ = OBJECTIVES[name]
    options = {"weight": "weight"} if name in WEIGHTED else {}
    kind = [nx.Graph, nx.MultiGraph, nx.DiGraph if name == "ceil" else nx.Graph][seed % 3]
    G = random_graph(seed, kind, weighted=True, most_nodes=60)
    for wrap in (lambda graph: graph, cs.prepare):
        sets, clustering, labels = (
            detect(wrap(graph), method=method, seed=seed, **options) for graph in three_ways(G)
        )
        assert isinstance(clustering, igraph.VertexClustering)
        assert list(map(set, clustering)) == sets
        assert labels.tolist() == clustering.membership
        assert sets == sorted(sets, key=lambda S: (-len(S), min(S)))
        assert getattr(clustering, name) == approx(score(G, sets, **options))
        modularity = nx.community.modularity(G, sets, weight=options.get("weight"))
        assert clustering.modularity == approx(modularity)


@pytest.mark.parametrize("function", [cs.node_inclusion, cs.node_permanence])
def test_node_values_come_in_kind(function):
    by_node, listed, array = (function(G, TRIANGLES) for G in three_ways(two_triangles()))
    assert (type(by_node), type(listed), type(array)) == (dict, list, np.ndarray)
    assert list(by_node.values()) == listed == array.tolist()


@each_objective
def test_forms_of_communities(name):
    score = OBJECTIVES[name][1]
    G, ig, _ = graphs = three_ways(two_triangles())
    forms = [
        lambda: (iter(S) for S in TRIANGLES),
        lambda: [[0, 1, 2], [], (3, 4, 5)],
        lambda: {v: "ab"[v // 3] for v in reversed(range(6))},
        lambda: ["a", "a", "a", "b", "b", "b"],
        lambda: np.array([7, 7, 7, -1, -1, -1]),
        lambda: np.array([5, 5, 5, 2, 2, 2], np.uint8),
        lambda: np.array([[0, 1, 2], [3, 4, 5]]),
        lambda: igraph.VertexClustering(ig, [0, 0, 0, 2, 2, 2]),
        lambda: igraph.VertexCover(ig, [[0, 1, 2], [3, 4, 5]]),
    ]
    for graph in graphs:
        assert [score(graph, form()) for form in forms] == approx(
            [score(G, TRIANGLES)] * len(forms)
        )


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        ([{0, 1, 2, 3}, {3, 4, 5}], "Node 3 is listed more than once"),
        ([{0, 1, 2}, {3, 4}], "Node 5 is in no community"),
        ([{0, 1, 2}, {3, 4, 5, 6}], "Node 6 is not in the graph"),
        ([{0, 1, 2}, {3, 4, -1}], "Node -1 is not in the graph"),
        ([{0, 1, 2}, {3, 4, 2**70}], "is not in the graph"),
        ([[0, 1, 2], [3, 4, [5]]], r"Node \[5\] is not in the graph"),
        ([0, 0, 0, 1, 1], "5 labels for 6 nodes"),
        ([0, 0, 0, 1, 1, None], "Node 5 is in no community"),
        (np.array([0, 0, 0, 1, np.nan, 1]), "Node 4 is in no community"),
        ({0: 1}, "Node 1 is in no community"),
    ],
)
def test_not_a_partition(communities, message):
    for G in three_ways(two_triangles()):
        with pytest.raises(NotAPartition, match=message):
            cs.permanence(G, communities)
        if "is in no community" in message:
            assert unordered(cs.ceil_communities(G, initial=communities)) == unordered(TRIANGLES)
            continue
        with pytest.raises(NotAPartition, match=message):
            cs.ceil_communities(G, initial=communities)


@pytest.mark.parametrize("communities", [5, None, "aaabbb", [0, {1}], set(range(6)), {0: {1: 2}}])
def test_not_communities(communities):
    with pytest.raises(TypeError, match=r"communities must|hashable label"):
        cs.inclusion(two_triangles(), communities)


@pytest.mark.parametrize("thing", [None, [(0, 1)], {0: [1]}, "graph"])
def test_not_a_graph(thing):
    with pytest.raises(TypeError, match=r"NetworkX graph, an igraph\.Graph, a square SciPy"):
        cs.max_perm(thing)


def test_a_prepared_graph_is_a_snapshot():
    G, ig, matrix = graphs = three_ways(KARATE.copy())
    prepared = [cs.prepare(graph) for graph in graphs]
    halves = [v // 17 for v in G]
    before = cs.ceil_score(G, halves, weight="weight")
    G[0][1]["weight"] = 100
    ig.add_vertices(1)
    matrix.data[:], matrix.indices[:] = 1, 0
    assert cs.ceil_score(G, halves, weight="weight") != before
    for graph in [*prepared, *pickle.loads(pickle.dumps(prepared))]:
        assert cs.ceil_score(graph, halves, weight="weight") == before
    cs.max_perm(prepared[1]).graph.add_vertices(1)
    assert cs.max_perm(prepared[1]).graph.vcount() == 34


def test_a_prepared_graph_holds_one_attribute():
    prepared = cs.prepare(KARATE)
    assert cs.ceil_communities(prepared, seed=1) == cs.ceil_communities(KARATE, seed=1)
    assert cs.prepare(prepared) is prepared
    with pytest.raises(ValueError, match="prepared with weight='weight'"):
        cs.ceil_communities(prepared, weight="other")


@each_objective
def test_our_functions_are_in_networkx(name):
    detect, score, _ = OBJECTIVES[name]
    found = detect(KARATE, seed=4)
    assert backend(detect.__name__)(KARATE, seed=4) == found
    assert backend(score.__name__)(KARATE, found) == score(KARATE, found)
    published = getattr(nx.community, detect.__name__)
    assert published(KARATE, seed=4) == published(cs.prepare(KARATE), seed=4) == found
    assert pickle.loads(pickle.dumps(published)) is published


def test_igraph_spelling():
    ig = three_ways(KARATE)[1]
    expected = cs.ceil_communities(ig, weight="weight", seed=1)
    for weights in ("weight", ig.es["weight"], np.array(ig.es["weight"])):
        found = csi.ceil_communities(ig, weights=weights, seed=1)
        assert found.graph is ig
        assert (found.membership, found.modularity) == (expected.membership, expected.modularity)
        assert csi.ceil_score(ig, found, weights) == found.ceil
        found = csi.weighted_modularity_communities(
            ig, weights, initial_membership=found.membership, seed=1
        )
        # The search adds the communities up in another order.
        expected_score = approx(found.weighted_modularity, rel=1e-14, abs=0)
        assert csi.weighted_modularity(ig, found, weights) == expected_score
    start = expected.membership
    assert csi.max_perm(ig, initial_membership=start, max_iter=0).membership == start
    improved = csi.inclusion_communities(ig, initial_membership=start, seed=1)
    assert improved.inclusion >= csi.inclusion(ig, start)
    assert np.mean(csi.node_permanence(ig, start)) == approx(csi.permanence(ig, start))
    assert np.mean(csi.node_inclusion(ig, start)) == approx(csi.inclusion(ig, start))
    with pytest.raises(ValueError, match="2 weights for 78 edges"):
        csi.ceil_communities(ig, weights=[1, 2])


def test_igraph_vertices_may_go_by_name():
    ig = three_ways(two_triangles())[1]
    ig.vs["name"] = list("abcdef")
    assert cs.inclusion(ig, [set("abc"), set("def")]) == cs.inclusion(ig, TRIANGLES)
