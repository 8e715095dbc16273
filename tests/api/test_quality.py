import networkx as nx
import pytest
from pytest import approx

import nx_commscores as cs
from benchmarks import graphs

from .. import naive
from ..support import (
    DIRECTED,
    GRAPH_CLASSES,
    OBJECTIVES,
    WEIGHTED,
    each_objective,
    random_graph,
    random_partition,
    real_graph,
    true_labels,
)

KARATE = nx.karate_club_graph()
CLUBS = dict(KARATE.nodes(data="club"))


def all_scores(G, communities):
    scores = cs.ceil_score, cs.weighted_modularity, cs.inclusion, cs.permanence
    return [score(G, communities) for score in scores]


def test_reference_values():
    assert all_scores(KARATE, CLUBS) == approx([0.185457, 0.446476, 0.744302, 0.507823], abs=1e-6)
    assert cs.ceil_score(KARATE, CLUBS, weight="weight") == approx(0.609452, abs=1e-6)
    ring, cliques = nx.ring_of_cliques(30, 5), [v // 5 for v in range(150)]
    assert all_scores(ring, cliques) == approx([0.833333, 1.751515, 0.96, 0.92], abs=1e-6)


def test_reference_values_on_real_graphs():
    scores = all_scores(real_graph("football"), true_labels("football"))
    assert scores == approx([0.382612, 0.993415, 0.807366, 0.266345], abs=1e-6)
    name = "email-eu-core-directed"
    assert cs.ceil_score(real_graph(name), true_labels(name)) == approx(0.087788, abs=1e-6)


def test_inclusion_has_a_resolution_limit():
    pairs = [v // 10 for v in range(150)]
    assert cs.inclusion(nx.ring_of_cliques(30, 5), pairs) == approx(0.963519, abs=1e-6)


@each_objective
@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_scores_equal_the_naive_formulas(name, kind):
    detect, score, formula = OBJECTIVES[name]
    ignores_direction = kind().is_directed() and name not in DIRECTED
    if ignores_direction:
        with pytest.raises(nx.NetworkXNotImplemented, match="to_undirected"):
            detect(random_graph(0, kind))
    for seed in range(30):
        G = random_graph(seed, kind, weighted=True, messy=True)
        partition, read = random_partition(G, seed), G
        if ignores_direction:
            read = nx.empty_graph(G, nx.MultiGraph)
            read.add_edges_from(G.edges(data=True))
        assert type(score(G, partition)) is float
        assert score(G, partition) == approx(formula(naive.simple(read), partition), abs=1e-10)
        if name in WEIGHTED:
            expected = formula(naive.simple(read, "weight"), partition)
            assert score(G, partition, weight="weight") == approx(expected, abs=1e-10)


@pytest.mark.parametrize("name", ["node_inclusion", "node_permanence"])
def test_node_values_equal_the_naive_formulas(name):
    for seed in range(50):
        G = random_graph(seed, messy=True)
        partition = random_partition(G, seed)
        expected = getattr(naive, name)(naive.simple(G), partition)
        assert getattr(cs, name)(G, partition) == approx(expected, abs=1e-10)


def test_permanence_equals_networkit():
    nk = pytest.importorskip("networkit")
    labels, matrix = true_labels("football"), graphs.load("football")
    graph = graphs.as_networkit(matrix)
    theirs = nk.centrality.PermanenceCentrality(graph, nk.Partition(115, labels.tolist())).run()
    assert cs.node_permanence(matrix, labels) == approx(
        [theirs.getPermanence(v) for v in range(115)]
    )


def test_weighted_modularity_ignores_the_scale_of_weights():
    G = KARATE.copy()
    nx.set_edge_attributes(G, 0.37, "equal")
    nx.set_edge_attributes(G, {(u, v): w * 1e9 for u, v, w in G.edges(data="weight")}, "scaled")
    plain, weighted, equal, scaled = (
        cs.weighted_modularity(G, CLUBS, weight=weight)
        for weight in (None, "weight", "equal", "scaled")
    )
    assert equal == approx(plain, rel=1e-14)
    assert scaled == approx(weighted, rel=1e-14)


def test_weighted_modularity_has_a_resolution():
    ring = nx.ring_of_cliques(12, 4)
    counts = []
    for resolution in (0, 1, 50):
        found = cs.weighted_modularity_communities(ring, resolution=resolution, seed=0)
        expected = naive.weighted_modularity(ring, found, resolution)
        assert cs.weighted_modularity(ring, found, resolution=resolution) == approx(expected)
        counts.append(len(found))
    assert counts == [12, 12, 48]
    sparse = nx.grid_2d_graph(15, 15)
    coarse, fine = (
        cs.weighted_modularity_communities(sparse, resolution=r, seed=0) for r in (0.01, 9)
    )
    assert len(coarse) < len(fine)
    with pytest.raises(ValueError, match="resolution must be"):
        cs.weighted_modularity(ring, [set(ring)], resolution=-1)


def test_permanence_says_who_takes_weights():
    G = nx.karate_club_graph()
    for function, arguments in (
        (cs.max_perm, []),
        (cs.permanence, [[G]]),
        (cs.node_permanence, [[G]]),
    ):
        with pytest.raises(ValueError, match=r"no form for edge weights.*Leiden.*inclusion"):
            function(G, *arguments, weight="weight")
