import itertools
import random
import tracemalloc
from math import log

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linear_sum_assignment

import nx_commscores as cs
from benchmarks import graphs, overlap
from nx_commscores._core.labels import NodeSets, offsets_from
from nx_commscores._core.overlap.cover import _drop_nested

from ..support import (
    GRAPH_CLASSES,
    random_graph,
    random_partition,
    real_graph,
    three_ways,
    unordered,
)
from ..thorough import each_seed


def chain_of_cliques(size, count):
    cover = [set(range(at * (size - 1), at * (size - 1) + size)) for at in range(count)]
    return nx.compose_all(nx.complete_graph(sorted(members)) for members in cover), cover


@pytest.mark.parametrize(("size", "count"), [(3, 2), (4, 2), (5, 3), (5, 8), (10, 8)])
def test_cliques_that_share_a_node(size, count):
    G, cover = chain_of_cliques(size, count)
    for graph in *three_ways(G), nx.to_pandas_edgelist(G), G.to_directed():
        assert unordered(cs.overlapping_communities(graph)) == unordered(cover)


@pytest.mark.parametrize(("n_hubs", "size"), [(1, 2), (1, 5), (3, 4)])
def test_hubs_are_in_every_blade_of_a_windmill(n_hubs, size):
    cover = [{*range(-n_hubs, 0), *range(at * size, (at + 1) * size)} for at in range(60)]
    G = nx.compose_all(map(nx.complete_graph, cover))
    assert unordered(cs.overlapping_communities(G)) == unordered(cover)


@pytest.mark.parametrize(
    ("sizes", "n_shared", "each"), [((3, 3), 1, 2), ((80, 9, 4), 3, 3), ((8,) * 20, 60, 2)]
)
def test_a_person_is_in_each_of_their_clubs(sizes, n_shared, each):
    rng, people = random.Random(0), itertools.count(len(sizes))
    rows = [(next(people), club) for club, size in enumerate(sizes) for _ in range(size)]
    for person in itertools.islice(people, n_shared):
        rows += [(person, club) for club in rng.sample(range(len(sizes)), each)]
    G = nx.empty_graph(next(people))
    G.add_edges_from(rows)
    clubs = [{club, *G[club]} for club in range(len(sizes))]
    for graph in three_ways(G):
        assert unordered(cs.overlapping_communities(graph)) == unordered(clubs)
    frame = pd.DataFrame(rows, columns=["person", "club"])
    sides = cs.prepare(frame, source="person", target="club", bipartite=True)
    found = [{node for _, node in members} for members in cs.overlapping_communities(sides)]
    assert unordered(found) == unordered(clubs)


def test_a_faint_edge_to_a_club_makes_no_member():
    G = nx.Graph(["aX", "bX", "cX", "dY", "eY", "fY"])
    for weight, members in (0.5, "Ycdef"), (0.1, "Ydef"):
        G.add_edge("c", "Y", weight=weight)
        assert set(members) in cs.overlapping_communities(
            G, [{*"Xabc"}, {*"Ydef"}], weight="weight"
        )


@pytest.mark.parametrize("kept", [1, 0.5])
def test_correlations_give_about_the_defaults_groups(kept):
    matrix = np.corrcoef(pytest.importorskip("sklearn.datasets").load_digits().data[:300])
    matrix[matrix < np.quantile(matrix, 1 - kept) - 1e-9] = 0
    options = {"weight": "weight"} if kept < 1 else {}
    groups = cs.find_communities(matrix, seed=0, **options)
    for partition in None, groups:
        cover = cs.overlapping_communities(matrix, partition, **options)
        assert cs.compare_covers(matrix, cover, groups)["f1"] > 0.85
        assert 0 < overlap.share_in_several(cover) < 0.25


def test_a_series_that_follows_two_factors_is_in_both_groups():
    rng, loadings = np.random.default_rng(0), np.eye(4).repeat(15, axis=0)
    loadings[0, 1] = 1
    matrix = np.corrcoef(loadings @ rng.normal(size=(4, 500)) + rng.normal(size=(60, 500)))
    expected = [set(np.flatnonzero(column).tolist()) for column in loadings.T]
    for graph in matrix, pd.DataFrame(matrix), *three_ways(nx.from_numpy_array(matrix)):
        assert unordered(cs.overlapping_communities(graph)) == unordered(expected)
    # Nodes that the partition leaves out find their groups too.
    partition = [members - {0, 59} for members in expected]
    assert unordered(cs.overlapping_communities(matrix, partition)) == unordered(expected)
    assert cs.overlapping_communities(matrix, weight=None) == [set(range(60))]
    with pytest.warns(cs.exceptions.SuspectWeightsWarning, match="look like distances"):
        cs.overlapping_communities(1 - matrix)


def test_a_full_table_of_counts_is_not_flooded():
    is_inside = np.equal.outer(np.arange(90) % 3, np.arange(30) % 3)
    G = cs.prepare(np.random.default_rng(0).poisson(np.where(is_inside, 6, 2)), bipartite=True)
    assert list(map(len, cs.overlapping_communities(G, weight="weight"))) == [40] * 3


def test_weights_decide_whether_a_tie_is_strong_enough():
    G, cover = chain_of_cliques(6, 3)
    partition = [cover[0], cover[1] - {5}, cover[2] - {10}]
    nx.set_edge_attributes(G, dict.fromkeys([(5, v) for v in range(6, 11)], 0.05), "weight")
    assert cover[1] in cs.overlapping_communities(G, partition, weight=None)
    assert cover[1] - {5} in cs.overlapping_communities(G, partition, weight="weight")


@pytest.mark.parametrize("seed", range(24))
def test_the_answer_covers_the_graph_and_extends_the_partition(seed):
    G = random_graph(seed, GRAPH_CLASSES[seed % 4], weighted=True, messy=True)
    for partition in None, random_partition(G, seed), random_partition(G, seed)[:1]:
        cover = cs.overlapping_communities(G, partition, weight="weight", threshold=seed % 3 / 2)
        assert set().union(*cover) == set(G)
        assert list(map(len, cover)) == sorted(map(len, cover), reverse=True)
        assert all(any(part <= members for members in cover) for part in partition or ())
        assert all(sum(one <= other for other in cover) == 1 for one in cover)


def test_graphs_without_edges():
    assert cs.overlapping_communities(nx.Graph()) == []
    assert cs.overlapping_communities(nx.empty_graph(2)) == [{0}, {1}]


def test_planted_covers():
    cases = [overlap.planted_cover(*shape, seed=0) for shape in overlap.OVERLAPS]
    scores = [cs.compare_covers(G, cs.overlapping_communities(G), one)["onmi"] for G, one in cases]
    assert np.mean(scores) >= 0.92


def test_a_lower_threshold_gives_more_overlap():
    G, _ = overlap.planted_cover(0.35, 2, seed=0)
    shares = [
        overlap.share_in_several(cs.overlapping_communities(G, threshold=t))
        for t in (0.1, 0.5, 0.9)
    ]
    assert shares[0] > shares[1] > shares[2]


@pytest.mark.parametrize(("degree", "mixing"), [(20, 0.2), (10, 0.3), (20, 0.5)])
def test_a_planted_partition_gets_hardly_any_overlap(degree, mixing):
    G, _ = overlap.planted_cover(0, 1, seed=0, degree=degree, mixing=mixing)
    assert overlap.share_in_several(cs.overlapping_communities(G)) < 0.02


@pytest.mark.parametrize(
    ("names", "measure", "least"),
    [(overlap.CIRCLES, "onmi", 0.36), (overlap.SMALL_GROUPS, "f1", 0.7)],
)
def test_real_covers(names, measure, least):
    real_graph("football")  # skips the test if there is no data
    scores = [
        cs.compare_covers(G, cs.overlapping_communities(G, weight=None), truth)[measure]
        for G, truth in map(overlap.real_cover, names)
    ]
    assert np.mean(scores) >= least


@pytest.mark.parametrize("seed", range(40))
def test_compare_covers_against_networkit_and_a_naive_f1(seed):
    nk, rng = pytest.importorskip("networkit"), random.Random(seed)
    n = rng.choice([8, 40, 200])
    found, truth = (
        [set(rng.sample(range(n), rng.choice([1, 2, rng.randint(1, n)]))) for _ in range(count)]
        for count in (rng.randint(2, 9), rng.randint(2, 9))
    )

    def as_cover(sets):
        cover = nk.Cover(n)
        cover.setUpperBound(len(sets))
        for number, members in enumerate(sets):
            for node in members:
                cover.addToSubset(number, node)
        return cover

    distance = nk.community.OverlappingNMIDistance().getDissimilarity(
        nk.Graph(n), as_cover(found), as_cover(truth)
    )
    f1 = np.mean([max(2 * len(S & T) / (len(S) + len(T)) for S in found) for T in truth])
    assert cs.compare_covers(nx.empty_graph(n), found, truth) == approx(
        {"onmi": 1 - distance, "f1": f1}
    )


def sets_with_hubs(rng, n, count):
    """Return sets of all sizes. Most have the node 0, and many the nodes 1 and 2."""
    sizes = rng.choices([0, 1, 2, 3, n // 2, n - 2], [2, 9, 9, 9, 0.3, 0.3], k=count)
    hubs = ({v for v, share in enumerate([0.9, 0.6, 0.5]) if rng.random() < share} for _ in sizes)
    return [{*rng.sample(range(n), size), *next(hubs)} or {0} for size in sizes]


def naive_agreement(found, truth, n):
    def h(*counts):
        return -sum(count / n * log(count / n) for count in counts if count)

    def mutual(S, T):
        agreeing, differing = h(len(S & T), n - len(S | T)), h(len(S - T), len(T - S))
        if not S & T or agreeing < differing:
            return 0
        return h(len(S), n - len(S), len(T), n - len(T)) - agreeing - differing

    table = np.array([[mutual(S, T) for T in truth] for S in found])
    largest = max(sum(h(len(S), n - len(S)) for S in sets) for sets in (found, truth))
    return {
        "onmi": (table.max(axis=0).sum() + table.max(axis=1).sum()) / 2 / largest,
        "f1": np.mean([max(2 * len(S & T) / (len(S) + len(T)) for S in found) for T in truth]),
    }


@each_seed(30, quick=9)
def test_compare_covers_with_hubs_against_the_formula(seed, monkeypatch):
    monkeypatch.setattr("nx_commscores._core.sets.intersections._BATCH", 200)
    rng, n = random.Random(seed), [6, 20, 100][seed % 3]
    found, truth = (sets_with_hubs(rng, n, rng.randint(10, 60)) for _ in range(2))
    expected = naive_agreement(found, truth, n)
    assert cs.compare_covers(nx.empty_graph(n), found, truth) == approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_matched_f1_with_hubs_against_a_full_assignment(seed, monkeypatch):
    monkeypatch.setattr("nx_commscores._core.sets.matching._SLOWER", 1e-3 if seed % 4 else 100)
    rng = random.Random(seed)
    found, truth = (sets_with_hubs(rng, 60, rng.randint(30, 60)) for _ in range(2))
    f1 = np.array([[2 * len(S & T) / (len(S) + len(T)) for T in truth] for S in found])
    assert cs.matched_f1(found, truth) == approx(f1[linear_sum_assignment(-f1)].mean())


def test_sets_that_share_one_node_take_little_memory():
    n = 5000
    found, truth = ([{0, at, at + shift} for at in range(1, n + 1)] for shift in (n, 2 * n))
    G = cs.prepare(nx.empty_graph(3 * n + 1))
    cs.compare_covers(G, found[:1], truth[:1])  # Imports take memory too.
    tracemalloc.start()
    try:
        assert cs.compare_covers(G, found, truth)["f1"] == approx(2 / 3)
        assert cs.matched_f1(found, truth) == approx(2 / 3)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("seed", range(10))
def test_nested_sets_are_dropped_among_hubs(seed):
    family = sorted(sets_with_hubs(random.Random(seed), 200, 80), key=len, reverse=True)
    members = np.concatenate(list(map(sorted, family))).astype(np.uint32)
    kept = _drop_nested(NodeSets(offsets_from(list(map(len, family))), members), 200)
    expected = [S for at, S in enumerate(family) if not any(T >= S for T in family[:at])]
    assert list(map(set, np.split(kept.members, kept.offsets[1:-1]))) == expected


def test_compare_covers_at_the_extremes():
    G, halves = nx.path_graph(4), [{0, 1}, {2, 3}]
    for same in halves, [set(G)], []:
        assert cs.compare_covers(G, same, same) == approx({"onmi": 1, "f1": 1})
    assert (
        cs.compare_covers(G, [], halves) == cs.compare_covers(G, halves, []) == {"onmi": 0, "f1": 0}
    )
    with pytest.raises(nx.NodeNotFound):
        cs.compare_covers(G, halves, [{9}])


def test_tables_and_scores_take_a_cover():
    G, _ = chain_of_cliques(5, 3)
    cover = cs.overlapping_communities(G)
    assert cs.community_table(G, cover)["size"].tolist() == [5, 5, 5]
    assert list(cs.community_scores(G, cover, scores="edges_inside")["edges_inside"]) == [10] * 3


def test_bad_input():
    G, cover = chain_of_cliques(4, 2)
    with pytest.raises(ValueError, match="threshold must be a finite number from 0 to 1"):
        cs.overlapping_communities(G, threshold=2)
    with pytest.raises(nx.NetworkXError, match="Node 3 is listed more than once"):
        cs.overlapping_communities(G, cover)


@pytest.mark.slow
def test_dblp_gets_small_groups():
    G = real_graph("com-dblp")
    cover = cs.overlapping_communities(G)
    assert len(cover[0]) < len(G) / 50
    assert cs.compare_covers(G, cover, graphs.ground_truth("com-dblp"))["f1"] > 0.7
