import random

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.stats import spearmanr

import nx_commscores as cs
from benchmarks import graphs

from .. import naive
from ..support import TRIANGLES, random_graph, real_graph, three_ways, two_triangles

KARATE = nx.karate_club_graph()


def row(table, index):
    return {name: values[index] for name, values in table.items()}


def random_sets(G, seed, largest=None):
    rng = random.Random(seed)
    return [
        set(rng.sample(list(G), rng.randint(0, min(largest or len(G), len(G))))) for _ in range(6)
    ]


def test_karate_reference_values():
    table = cs.community_scores(KARATE, dict(KARATE.nodes(data="club")))
    expected = [17, 0.257353, 35, 4.117647, 0.470588, 0.941176, 0.647059, 0.038062, 0.135802]
    expected += [0.249205, 0.6, 0.100408, 0.058824, 3.492788, 0.195812, 3.181818, 0.391960]
    assert list(table) == list(naive.set_scores(KARATE, set()))
    assert list(row(table, 0).values()) == approx(expected, abs=1e-6)


def test_scores_equal_the_naive_formulas():
    for seed in range(30):
        G = random_graph(seed, nx.MultiGraph, messy=True)
        G.add_node(len(G))
        sets = [*random_sets(G, seed), set(G), set()]
        for graph in three_ways(G):
            table = cs.community_scores(graph, sets)
            for index, S in enumerate(sets):
                assert row(table, index) == approx(naive.set_scores(naive.simple(G), S), abs=1e-10)


@pytest.mark.parametrize("scale", [1, 1e-100, 1e100])
def test_weighted_scores_equal_the_naive_formulas(scale):
    for seed in range(15):
        G = random_graph(seed, nx.MultiGraph, weighted=True, messy=True)
        G = nx.disjoint_union(G, nx.MultiGraph(nx.wheel_graph(200 if seed == 0 else 4)))
        for *_, data in G.edges(data=True):
            data["weight"] = scale * (2 if seed == 1 else data.get("weight", 0.1))
        simple = naive.simple(G, "weight")
        sets = [
            *random_sets(G, seed, 9),
            *nx.connected_components(simple),
            {len(G) - 200, len(G) - 1} & set(G),
        ]
        table = cs.community_scores(G, sets, weight="weight")
        small = [S for S in sets if len(S) < 10]
        cohesiveness = cs.community_scores(G, small, weight="weight", scores="cohesiveness")
        assert cohesiveness["cohesiveness"] == approx(
            [naive.cohesiveness(simple, S) for S in small]
        )
        for index, S in enumerate(sets):
            for name, expected in naive.set_scores(simple, S).items():
                noise = 1e-12 * (
                    scale if name == "modularity" else min(scale, 1) if expected else 1e-3
                )
                assert table[name][index] == approx(expected, rel=1e-9, abs=noise), (seed, name)


def test_small_sets_around_a_hub():
    G = nx.wheel_graph(500)
    sets = [{0, 1, 2}, {0, 7, 9, 10}, {0}]
    table = cs.community_scores(G, sets)
    for index, S in enumerate(sets):
        assert row(table, index) == approx(naive.set_scores(G, S))


def test_only_what_is_asked_comes_back():
    everything = cs.community_scores(KARATE, [range(9)])
    for name, values in everything.items():
        assert cs.community_scores(KARATE, [[*range(9), 0]], scores=name) == {name: values}


def test_cohesiveness_is_exact_on_small_sets():
    for seed in range(20):
        G = random_graph(seed, most_nodes=12)
        sets = random_sets(G, seed, largest=9)
        found = cs.community_scores(G, sets, scores="cohesiveness")["cohesiveness"]
        assert found == approx([naive.cohesiveness(G, S) for S in sets])


@pytest.mark.parametrize("size", [10, 300])
def test_the_spectral_sweep_finds_a_bottleneck(size):
    G = nx.barbell_graph(size, 0)
    found = cs.community_scores(G, [G], scores="cohesiveness")["cohesiveness"]
    assert found == approx([1 / (size * (size - 1) + 1)])


def test_spearman_figures_of_the_ceil_paper():
    table = cs.community_scores(real_graph("com-dblp"), graphs.ground_truth("com-dblp"))
    goodness = [
        table[name] for name in ("internal_density", "separability", "clustering_coefficient")
    ]
    found = [
        spearmanr(score, metric).statistic
        for score in (table["modularity"], -table["conductance"], table["ceil"])
        for metric in goodness
    ]
    published = [-0.2313, 0.0687, -0.0559, 0.1736, 1.0, 0.1433, 0.7034, 0.7954, 0.6332]
    assert found == approx(published, abs=0.001)


def test_bad_and_empty_arguments():
    G = two_triangles()
    assert all(len(values) == 0 for values in cs.community_scores(G, []).values())
    assert cs.community_scores(G, [1, 1, 0, 0, 0, None], scores="size")["size"].tolist() == [3, 2]
    with pytest.raises(nx.NodeNotFound, match="Node 9"):
        cs.community_scores(G, [{0, 9}])
    with pytest.raises(ValueError, match=r"'conductance'.*not 'condutance'"):
        cs.community_scores(G, TRIANGLES, scores=["condutance"])


def test_ranking():
    G, sets = nx.ring_of_cliques(6, 5), [range(3), range(5), [0, 7, 14], range(5, 10)]
    assert cs.rank_communities(G, sets, scores=["conductance", "ceil"]).tolist() == [3, 1.5, 4, 1.5]
    running = cs.running_goodness(G, sets, score="conductance", goodness="edges_inside")
    assert running == approx(np.cumsum([10, 10, 3, 0]) / [1, 2, 3, 4])


def test_split_connected():
    for seed in range(20):
        G = random_graph(seed, most_nodes=60)
        sets = random_sets(G, seed)
        parts = [sorted(nx.connected_components(G.subgraph(S)), key=min) for S in sets]
        assert cs.split_connected(G, sets) == [part for of_one in parts for part in of_one]
