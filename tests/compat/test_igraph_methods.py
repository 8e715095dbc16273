"""The stand-ins for four methods of `igraph.Graph`, beside igraph."""

import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi

from ..support import unordered
from .graphs import (
    KINDS,
    UNDIRECTED,
    as_igraph,
    assert_as_good,
    each_kind,
    messy_cases,
    parameters_of,
    planted,
)

NAMES = [
    f"community_{name}" for name in ("leiden", "multilevel", "fastgreedy", "label_propagation")
]
each_method = pytest.mark.parametrize("name", NAMES)
KARATE = igraph.Graph.Famous("Zachary")
PATH = igraph.Graph([(0, 1), (1, 2), (2, 3)])
needs_directed_leiden = pytest.mark.skipif(
    igraph.__version_info__ < (1,), reason="igraph's Leiden takes directed graphs from 1.0 on"
)


def clustering_of(result):
    return result.as_clustering() if isinstance(result, igraph.VertexDendrogram) else result


def potts_quality(g, membership, resolution, outgoing, incoming):
    """The formula of igraph's documentation, over all ordered pairs of vertices."""
    A = np.zeros((g.vcount(),) * 2)
    np.add.at(A, tuple(np.transpose(g.get_edgelist())), g.es["weight"])
    A = A if g.is_directed() else A + A.T
    is_inside = np.equal.outer(membership, membership)
    return ((A - resolution * np.outer(outgoing, incoming)) * is_inside).sum() / A.sum()


@each_method
@needs_directed_leiden
def test_signatures(name):
    assert parameters_of(getattr(csi, name)) == parameters_of(getattr(igraph.Graph, name))


@pytest.mark.parametrize(
    ("name", "kind", "options"),
    [
        *(("community_leiden", kind, {"objective_function": "modularity"}) for kind in KINDS),
        *(("community_leiden", kind, {"resolution": 0.1}) for kind in KINDS),
        ("community_leiden", "weighted", {"resolution": 0.05, "node_weights": [1, 2] * 80}),
        ("community_leiden", "weighted", {"objective_function": "modularity", "n_iterations": -1}),
        *(("community_multilevel", kind, {"resolution": 1.5}) for kind in UNDIRECTED),
        *(("community_fastgreedy", kind, {}) for kind in ("weighted", "disconnected")),
        *(("community_label_propagation", kind, {}) for kind in KINDS),
    ],
)
def test_the_search_is_as_good(name, kind, options):
    g, is_cpm = as_igraph(planted(kind)), name == NAMES[0] and "objective_function" not in options
    if kind == "directed" and name == NAMES[0] and igraph.__version_info__ < (1,):
        pytest.skip("igraph's Leiden takes directed graphs from 1.0 on")

    def score_of(function):
        def score(_):
            found = clustering_of(function(g, weights="weight", **options))
            return found.quality if is_cpm else found.modularity

        return score

    assert_as_good(score_of(getattr(csi, name)), score_of(getattr(igraph.Graph, name)))


@each_method
def test_results_have_igraphs_type_and_scores(name):
    g = as_igraph(planted("disconnected"))
    before, options = pickle.dumps(g), {"resolution": 0.5} if name in NAMES[:2] else {}
    result = getattr(csi, name)(g, weights=g.es["weight"], **options)
    assert type(result) is type(getattr(g, name)(weights="weight", **options))
    found = clustering_of(result)
    assert found.graph is g
    assert found.modularity == approx(g.modularity(found.membership, "weight", **options))
    assert list(dict.fromkeys(found.membership)) == list(range(len(found)))
    assert cs.modularity(g, result, **options) == approx(found.modularity)
    assert pickle.dumps(g) == before


@pytest.mark.parametrize("directed", [False, pytest.param(True, marks=needs_directed_leiden)])
def test_leidens_quality(directed):
    for g, start, scale in messy_cases(directed):
        ones, sizes, options = np.ones(g.vcount()), np.array(g.vs["size"]), {"weights": "weight"}
        cases = [({}, ones, ones), ({"node_weights": "size"}, sizes, sizes)]
        cases += [
            ({"node_weights": sizes, "node_in_weights": sizes[::-1]}, sizes, sizes[::-1])
        ] * directed
        for given, outgoing, incoming in cases:
            for function in csi.community_leiden, igraph.Graph.community_leiden:
                found = function(g, resolution=0.3 * scale, **options, **given)
                expected = potts_quality(g, found.membership, 0.3 * scale, outgoing, incoming)
                assert found.quality == approx(expected)
        for function in csi.community_leiden, igraph.Graph.community_leiden:
            found = function(g, "modularity", resolution=scale, node_weights=sizes, **options)
            expected = potts_quality(g, found.membership, scale / sizes.sum(), sizes, sizes)
            assert found.quality == approx(expected)
        found = csi.community_leiden(
            g, "modularity", resolution=0.7, initial_membership=start, **options
        )
        assert found.quality == approx(g.modularity(found.membership, "weight", 0.7))
        assert found.quality >= g.modularity(start, "weight", 0.7)


@pytest.mark.parametrize("objective", ["CPM", "modularity"])
def test_leiden_takes_negative_weights(objective):
    g = as_igraph(planted("weighted"))
    g.es["weight"] = [
        w if u // 20 == v // 20 else -w
        for (u, v), w in zip(g.get_edgelist(), g.es["weight"], strict=True)
    ]
    options = {"objective_function": objective, "weights": "weight", "resolution": 0.02}
    found = csi.community_leiden(g, **options)
    assert all(len({v // 20 for v in members}) == 1 for members in found)
    assert found.quality >= g.community_leiden(**options).quality - 1e-12


def test_leidens_further_arguments():
    clubs = [0] * 17 + [5] * 17
    kept = csi.community_leiden(KARATE, initial_membership=clubs, n_iterations=0)
    assert kept.membership == [0] * 17 + [1] * 17
    assert len(csi.community_leiden(KARATE)) == len(KARATE.community_leiden()) == 34
    assert len(csi.community_leiden(KARATE, resolution=-1)) == 1
    with pytest.warns(DeprecationWarning, match="resolution_parameter"):
        assert len(csi.community_leiden(KARATE, resolution_parameter=0.001)) == 1
    g = as_igraph(nx.gnm_random_graph(300, 900, seed=0))
    settled = csi.community_leiden(g, "modularity", n_iterations=-1)
    assert settled.quality > csi.community_leiden(g, "modularity", n_iterations=1).quality


def test_levels():
    g = igraph.Graph(nx.ring_of_cliques(30, 5).edges)
    levels = csi.community_multilevel(g, return_levels=True)
    assert [type(level) for level in levels] == [igraph.VertexClustering] * 2
    assert len(levels[0]) == 30 > len(levels[1])
    assert levels[0].modularity < levels[1].modularity
    assert len(set(zip(levels[0].membership, levels[1].membership, strict=True))) == 30
    assert csi.community_multilevel(g, return_levels=True, resolution=1000) == []


@each_kind(["weighted", "disconnected"])
def test_the_dendrogram_has_every_cut(kind):
    G = planted(kind)
    g = as_igraph(G)
    dendrogram, expected = csi.community_fastgreedy(g, "weight"), g.community_fastgreedy("weight")
    assert len(dendrogram.merges) == len(expected.merges)
    for count in dendrogram.optimal_count, 30, 100:
        greedy = nx.community.greedy_modularity_communities(G, "weight", cutoff=count, best_n=count)
        assert unordered(dendrogram.as_clustering(count)) == unordered(greedy)
    counts = range(nx.number_connected_components(G), 40)
    assert dendrogram.optimal_count == max(counts, key=lambda n: dendrogram.as_clustering(n).q)


@pytest.mark.parametrize("directed", [False, True])
def test_propagation_ends_with_each_vertex_in_a_best_community(directed):
    for g, start, _ in messy_cases(directed):
        initial = [label - 1 for label in start]
        fixed = [label >= 0 and v % 3 == 0 for v, label in enumerate(initial)]
        found = csi.community_label_propagation(g, "weight").membership
        votes = np.zeros((g.vcount(), g.vcount()))
        for (u, v), weight in zip(g.get_edgelist(), g.es["weight"], strict=True):
            votes[v, found[u]] += weight
            votes[u, found[v]] += weight * (not directed and u != v)
        assert votes[range(g.vcount()), found] == approx(votes.max(axis=1), abs=0)
        found = csi.community_label_propagation(g, "weight", initial, fixed).membership
        pairs = {(initial[v], found[v]) for v in np.flatnonzero(fixed)}
        assert len(pairs) == len(dict(pairs)) == len({label for _, label in pairs})


def test_vertices_without_a_label():
    g = igraph.Graph(7, [(0, 1), (1, 2), (3, 2), (4, 3), (5, 4)], directed=True)
    g.vs["known"] = [-1, 0, -1, -1, -1, -1, -1]
    expected = unordered([{0}, {1, 2}, {3, 4, 5}, {6}])
    assert unordered(csi.community_label_propagation(g, initial="known")) == expected
    long = igraph.Graph.Ring(60, circular=False)
    assert len(csi.community_label_propagation(long, initial=[3] + [-1] * 59)) == 1


@pytest.mark.parametrize("name", [*NAMES[:2], NAMES[3], "leiden_communities", "max_perm"])
def test_igraphs_generator_repeats_a_run(name):
    g = igraph.Graph.Lattice([12, 12], nei=2 if name == "max_perm" else 1)
    options = {"objective_function": "modularity"} if name == NAMES[0] else {}

    def run(seed_with, seed):
        seed_with(seed)
        return getattr(csi, name)(g, **options).membership

    def set_generator(seed):
        igraph.set_random_number_generator(random.Random(seed))

    try:
        for seed_with in random.seed, set_generator:
            assert run(seed_with, 1) == run(seed_with, 1) != run(seed_with, 2)
    finally:
        igraph.set_random_number_generator(random)


@each_method
@pytest.mark.parametrize("n", [0, 3])
def test_graphs_without_edges(name, n):
    assert clustering_of(getattr(csi, name)(igraph.Graph(n))).membership == list(range(n))


@pytest.mark.parametrize(
    ("name", "graph", "options", "error", "message"),
    [
        (NAMES[0], nx.path_graph(2), {}, TypeError, "takes an igraph.Graph"),
        (NAMES[0], PATH, {"objective_function": "RB"}, ValueError, "'CPM' or 'modularity'"),
        (NAMES[0], PATH, {"seed": 1}, TypeError, "no argument 'seed'"),
        (NAMES[0], PATH, {"node_in_weights": [1] * 4}, ValueError, "for directed graphs"),
        (NAMES[0], PATH, {"node_weights": [1, 2]}, ValueError, "2 values for 4 vertices"),
        (NAMES[0], PATH, {"node_weights": [1, 2, None, 1]}, ValueError, "finite number"),
        (NAMES[0], PATH, {"node_weights": "size"}, KeyError, "no vertex has"),
        (NAMES[0], PATH, {"initial_membership": [0, 0, 0.5, 1]}, ValueError, "an integer"),
        (NAMES[0], PATH, {"weights": "weight"}, KeyError, "no edge has"),
        (NAMES[1], PATH.copy().as_directed(), {}, ValueError, "undirected"),
        (NAMES[1], PATH, {"weights": [1, -1, 1]}, ValueError, "negative"),
        (NAMES[1], PATH, {"resolution": -1}, ValueError, "resolution"),
        (NAMES[2], PATH.copy().as_directed(), {}, ValueError, "undirected"),
        (NAMES[2], PATH, {"weights": [1, 1]}, ValueError, "2 weights for 3 edges"),
        (NAMES[3], PATH, {"fixed": [1, 0, 0, 0]}, ValueError, "needs a label"),
        (NAMES[3], PATH, {"initial": [-1] * 4, "fixed": [1] * 4}, ValueError, "needs a label"),
    ],
)
def test_errors_name_their_cause(name, graph, options, error, message):
    with pytest.raises(error, match=message):
        getattr(csi, name)(graph, **options)
