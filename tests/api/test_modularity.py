"""Our own Leiden and Louvain."""

import networkx as nx
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores._backend import FUNCTIONS

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    pieces,
    random_graph,
    random_partition,
    three_ways,
    unordered,
)
from ..thorough import each_seed


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("name", ["leiden_communities", "louvain_communities"])
@each_seed(10, quick=3)
def test_they_follow_networkxs_rules_as_the_stand_ins_do(kind, name, seed):
    options = {"metric": "modularity"} if name.startswith("leiden") else {}
    G = random_graph(seed, kind, weighted=True, messy=True, most_nodes=60)
    for weight in ("weight", None):
        found = getattr(cs, name)(G, weight=weight, resolution=1.3, seed=seed)
        stand_in = FUNCTIONS[name](G, weight=weight, resolution=1.3, seed=seed, **options)
        assert unordered(found) == unordered(stand_in) == pieces(naive.simple(G, weight), found)
        clustering = getattr(cs, name)(three_ways(G)[1], weight=weight, resolution=1.3, seed=seed)
        assert clustering.quality == approx(nx.community.modularity(G, found, weight, 1.3))


def test_the_defaults_are_networkxs_weight_and_modularity():
    G = nx.karate_club_graph()
    scores = [nx.community.modularity(G, cs.leiden_communities(G, seed=s)) for s in range(20)]
    assert scores.count(approx(0.4449, abs=1e-4)) >= 17  # the optimum with weights
    assert len(cs.leiden_communities(nx.ring_of_cliques(6, 5), seed=1)) == 6  # with no warning
    with pytest.warns(UserWarning, match="'wieght'"):
        cs.louvain_communities(G, weight="wieght")


def test_cpm():
    ring = nx.ring_of_cliques(40, 5)
    assert len(cs.leiden_communities(ring, metric="cpm", resolution=0.5, seed=0)) == 40
    for count in (7, 40, 90):
        assert len(cs.leiden_communities(ring, metric="cpm", n_communities=count, seed=0)) == count


def test_more_iterations_never_lose():
    G = cs.prepare(nx.barabasi_albert_graph(2000, 3, seed=1))
    runs = (cs.leiden_communities(G, n_iterations=n, seed=1) for n in (1, 2, 5, -1))
    scores = [nx.community.modularity(G, found) for found in runs]
    assert scores == sorted(set(scores))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_iterations": 0}, "n_iterations must be"),
        ({"n_iterations": -2}, "n_iterations must be"),
        ({"metric": "CPM"}, "'modularity', 'cpm'"),
        ({"resolution": -1}, "resolution must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        cs.leiden_communities(nx.path_graph(3), **options)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_modularity_equals_that_of_networkx(kind):
    for seed in range(5):
        G = random_graph(seed, kind, weighted=True, messy=True)
        partition = random_partition(G, seed)
        labels = cs.to_labels(G, partition)
        for options in {}, {"weight": None}, {"resolution": 2.5}:
            expected = approx(nx.community.modularity(G, partition, **options))
            for graph in (*three_ways(G)[:2], cs.prepare(G)):
                assert cs.modularity(graph, labels, **options) == expected


def test_modularity_of_matrices_and_frames():
    G = nx.karate_club_graph()
    clubs, g = dict(G.nodes(data="club")), three_ways(G)[1]
    labels = cs.to_labels(G, clubs).tolist()
    expected = approx(g.modularity(labels, "weight"))
    for graph in nx.to_numpy_array(G), nx.to_scipy_sparse_array(G), nx.to_pandas_edgelist(G):
        assert cs.modularity(graph, clubs) == expected
    assert cs.igraph.modularity(g, labels, g.es["weight"]) == expected
    assert cs.igraph.modularity(g, labels) == approx(g.modularity(labels))
    assert cs.modularity(nx.empty_graph(2), [0, 1]) == 0
    with pytest.warns(UserWarning, match="No edge has the attribute 'wieght'"):
        cs.modularity(G, clubs, weight="wieght")
