"""`compat.community_louvain` beside python-louvain."""

import community as theirs
import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores.compat import community_louvain as ours

from ..support import random_graph, scrambled
from .graphs import UNDIRECTED, assert_as_good, each_kind, parameters_of, planted

KARATE = nx.karate_club_graph()


@pytest.mark.parametrize("name", ours.__all__)
def test_signatures(name):
    assert parameters_of(getattr(ours, name)) == parameters_of(getattr(theirs, name))


@pytest.mark.parametrize("weight", ["weight", None])
def test_scores_and_induced_graphs_are_theirs(weight):
    def edges_of(G):
        return {frozenset(edge[:2]): edge[2] for edge in G.edges(data="weight")}

    for seed in range(15):
        G = scrambled(random_graph(seed, weighted=seed % 2, messy=True), seed)
        partition = {node: ["a", 1, 2.5, (2, 3)][at % 4] for at, node in enumerate([*G, "gone"])}
        assert ours.modularity(partition, G, weight) == approx(
            theirs.modularity(partition, G, weight)
        )
        bare = G if weight else nx.Graph(G.edges)
        found, expected = (
            ours.induced_graph(partition, G, weight),
            theirs.induced_graph(partition, bare),
        )
        assert list(found) == list(expected)
        assert edges_of(found) == approx(edges_of(expected))


@each_kind(UNDIRECTED)
@pytest.mark.parametrize("resolution", [1.0, 2.0])
def test_the_search_is_as_good(kind, resolution):
    G = planted(kind)

    def score_of(module):
        def score(seed):
            found = module.best_partition(G, resolution=resolution, random_state=seed)
            return cs.modularity(G, found, resolution=resolution)

        return score

    assert_as_good(score_of(ours), score_of(theirs))


def test_a_higher_resolution_gives_more_communities():
    counts = [len({*ours.best_partition(KARATE, resolution=at).values()}) for at in (0.1, 1, 5)]
    assert counts[0] == 1 < counts[1] < counts[2]


@each_kind(UNDIRECTED)
def test_a_dendrogram_ends_in_the_best_partition(kind):
    G = scrambled(planted(kind), 0)
    dendrogram = ours.generate_dendrogram(G, random_state=3)
    levels = [ours.partition_at_level(dendrogram, at) for at in range(len(dendrogram))]
    assert levels == [theirs.partition_at_level(dendrogram, at) for at in range(len(dendrogram))]
    assert levels[-1] == ours.best_partition(G, random_state=3)
    assert list(levels[-1]) == list(G)
    scores = [theirs.modularity(level, G) for level in levels]
    assert len(scores) > 1
    assert scores == sorted(set(scores))
    for level in dendrogram:
        assert {type(label) for label in level.values()} == {int}
        assert set(level.values()) == set(range(max(level.values()) + 1))


def test_a_start_keeps_its_labels_and_its_score():
    G = planted("weighted")
    best = ours.best_partition(G, random_state=0)
    for _ in range(3):
        best = ours.best_partition(G, best, random_state=0)
    start = {node: max(best.values()) - label for node, label in best.items()} | {"gone": 0}
    assert ours.best_partition(G, start, random_state=1) == {node: start[node] for node in G}
    named = {node: f"group {node // 20}" for node in G}
    assert ours.modularity(ours.best_partition(G, named), G) >= ours.modularity(named, G)
    assert ours.generate_dendrogram(G, part_init=start)[-1].keys() == G.nodes.keys()


def test_seeds():
    G = nx.gnm_random_graph(80, 240, seed=0)

    def after_seeding(seed):
        np.random.seed(seed)  # noqa: NPY002
        return ours.best_partition(G)

    assert after_seeding(1) == after_seeding(1) != after_seeding(2)
    with_states = [ours.best_partition(G, random_state=np.random.RandomState(1)) for _ in "ab"]
    assert with_states[0] == with_states[1]
    with pytest.warns(DeprecationWarning, match="randomize"):
        assert ours.best_partition(G, randomize=False) == ours.best_partition(G, random_state=0)
    with pytest.warns(DeprecationWarning, match="randomize"):
        assert ours.best_partition(G, randomize=True) != ours.best_partition(G, randomize=True)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda module: module.best_partition(nx.DiGraph([(0, 1)])),
        lambda module: module.modularity({0: 0, 1: 0}, nx.DiGraph([(0, 1)])),
        lambda module: module.modularity({0: 0}, nx.empty_graph(1)),
        lambda module: module.modularity({0: 0}, KARATE),
        lambda module: module.best_partition(KARATE, {0: 0}),
        lambda module: module.induced_graph({0: 0}, KARATE),
        lambda module: module.best_partition(KARATE, randomize=True, random_state=1),
        lambda module: module.best_partition(KARATE, random_state="seed"),
        lambda module: module.best_partition(nx.Graph([(0, 1, {"weight": -1})])),
        lambda module: module.partition_at_level([{0: 0}], 1),
    ],
)
def test_errors_have_their_classes(call):
    with pytest.raises((TypeError, ValueError, LookupError)) as expected:
        call(theirs)
    with pytest.raises(expected.type):
        call(ours)


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph("abc")])
def test_graphs_without_edges(G):
    assert ours.generate_dendrogram(G) == theirs.generate_dendrogram(G)
    assert ours.best_partition(G, dict.fromkeys(G, 0)) == theirs.best_partition(G)
    assert list(ours.induced_graph(dict.fromkeys(G, 0), G)) == [0][: len(G)]


def test_other_kinds_of_graph():
    expected = ours.best_partition(KARATE, random_state=0)
    for G in nx.to_scipy_sparse_array(KARATE), cs.prepare(KARATE), nx.MultiGraph(KARATE):
        assert ours.best_partition(G, random_state=0) == expected
        assert ours.modularity(expected, G) == approx(theirs.modularity(expected, KARATE))
