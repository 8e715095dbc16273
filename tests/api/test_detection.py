import random
from functools import partial
from statistics import median

import networkx as nx
import numpy as np
import pytest
import tqdm.auto
from sklearn.datasets import make_blobs
from sklearn.metrics import normalized_mutual_info_score as nmi
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
from benchmarks import graphs

from ..support import (
    OBJECTIVES,
    each_method,
    each_objective,
    real_graph,
    true_labels,
    two_triangles,
    unordered,
)
from ..thorough import thorough

KARATE = nx.karate_club_graph()
SMALL = ["football", "polbooks", "dolphins", "railway", "email-eu-core", "netscience"]
# CEIL, weighted modularity and inclusion, as an independent plain search in node order scores.
PLAIN_SEARCH = {
    "com-dblp": (0.2838, 0.9803, 0.8214),
    "email-enron": (0.2143, 0.6616, 0.8494),
    "ca-hepph": (0.3297, 1.0778, 0.8281),
    "musae-github": (0.0768, 0.4664, 0.7129),
}


def median_score(name, G, seeds):
    detect, score, _ = OBJECTIVES[name]
    return median(score(G, detect(G, seed=seed)) for seed in range(seeds))


@pytest.mark.parametrize(
    ("cliques", "size"), [(10, 3), (15, 4), (30, 5), (50, 6), thorough(30_000, 5)]
)
def test_rings_of_cliques(cliques, size):
    ring = cs.prepare(nx.ring_of_cliques(cliques, size))
    expected = [set(range(size * i, size * (i + 1))) for i in range(cliques)]
    for detect, _, _ in OBJECTIVES.values():
        for seed in range(10 if cliques < 100 else 2):
            assert detect(ring, seed=seed) == expected


@each_objective
@pytest.mark.parametrize("size", [20, 200])
def test_two_pairs_of_cliques(name, size):
    matrix, cliques = graphs.two_pairs_of_cliques(size)
    for seed in range(5):
        assert np.array_equal(OBJECTIVES[name][0](matrix, seed=seed), cliques)


def test_weighted_ring_of_cliques():
    G, rng = nx.ring_of_cliques(1000, 5), random.Random(0)
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 2) for edge in G.edges}, "weight")
    found = cs.weighted_modularity_communities(G, weight="weight", seed=0)
    assert found == [set(range(i, i + 5)) for i in range(0, 5000, 5)]


@each_objective
def test_accuracy_on_football(name):
    G, truth = real_graph("football"), true_labels("football")
    assert median(nmi(truth, OBJECTIVES[name][0](G, seed=seed)) for seed in range(20)) >= 0.90


@each_objective
def test_accuracy_on_lfr(name):
    pytest.importorskip("networkit")
    matrix, truth = graphs.lfr(mixing=0.3)
    found = [OBJECTIVES[name][0](matrix, seed=seed) for seed in range(20)]
    assert median(nmi(truth, labels) for labels in found) >= (0.90 if name == "ceil" else 0.97)


@pytest.mark.parametrize("graph", PLAIN_SEARCH)
@pytest.mark.slow
def test_auto_reaches_a_plain_search(graph):
    for name, plain in zip(OBJECTIVES, PLAIN_SEARCH[graph], strict=False):
        assert median_score(name, real_graph(graph), seeds=3) >= 0.995 * plain


@each_objective
@pytest.mark.parametrize("graph", ["karate", *SMALL, "amazon-1.90-seal", "ca-hepph"])
@pytest.mark.slow
def test_auto_is_not_below_paper(name, graph):
    G = KARATE if graph == "karate" else real_graph(graph)
    detect, score, _ = OBJECTIVES[name]
    assert median_score(name, G, seeds=9) >= score(G, detect(G, method="paper")) - 1e-12


def test_max_perm_on_football():
    assert median_score("permanence", real_graph("football"), seeds=9) >= 0.37


def test_max_perm_keeps_to_small_groups_unless_it_is_seeded_by_modularity():
    G = real_graph("cora-full")
    small, coarse = (cs.max_perm(G, seeding=seeding, seed=0) for seeding in (None, "modularity"))
    assert small.max() > 10 * coarse.max()
    assert cs.permanence(G, coarse) > cs.permanence(G, small)


def test_the_published_max_perm_can_start_from_modularity():
    ring = nx.ring_of_cliques(60, 5)
    start = cs.max_perm(ring, method="paper", seeding="modularity", max_iter=0)
    assert len(start) < 30
    assert nx.community.modularity(ring, start) > 0.9


@pytest.mark.slow
def test_max_perm_finds_the_small_labelled_sets_of_dblp():
    G, truth = real_graph("com-dblp"), graphs.ground_truth("com-dblp")
    assert graphs.mean_best_f1([cs.max_perm(G, seed=0)], truth) >= 0.65


def test_multilevel_inclusion_is_higher_and_coarser():
    ring = nx.ring_of_cliques(30, 5)
    found = cs.inclusion_communities(ring, method="multilevel", seed=0)
    assert len(found) < 30
    assert cs.inclusion(ring, found) > 0.96


@pytest.mark.parametrize(("size", "between"), [(20, 0.02), (150, 0.02), (150, 0)])
def test_spectral_inclusion_finds_planted_groups(size, between):
    G = nx.planted_partition_graph(5, size, 0.7, between, seed=0)
    found = cs.inclusion_communities(G, method="spectral", seed=0)
    assert unordered(found) == unordered(G.graph["partition"])
    assert len(cs.inclusion_communities(G, method="spectral", n_communities=3, seed=0)) == 3
    assert len(cs.inclusion_communities(G, method="spectral", n_communities=[2, 5], seed=0)) == 5


@each_method
def test_restarts_never_lose(name, method):
    detect, score, _ = OBJECTIVES[name]
    G = nx.gnm_random_graph(80, 240, seed=1)
    scores = [score(G, detect(G, method=method, seed=3, restarts=r)) for r in (1, 3, 8)]
    assert scores == sorted(scores)


def test_restarts_of_a_paper_method_differ():
    G = nx.gnm_random_graph(80, 240, seed=1)
    once, often = (cs.ceil_communities(G, method="paper", seed=0, restarts=r) for r in (1, 20))
    assert cs.ceil_score(G, often) > cs.ceil_score(G, once)


@pytest.mark.parametrize(
    "make", [int, np.int64, random.Random, np.random.default_rng, np.random.RandomState]
)
def test_kinds_of_seed(make):
    G = cs.prepare(nx.gnm_random_graph(200, 600, seed=1))
    assert cs.ceil_communities(G, seed=make(5)) == cs.ceil_communities(G, seed=make(5))
    assert cs.ceil_communities(G, seed=make(5)) != cs.ceil_communities(G, seed=make(6))


def test_no_seed_follows_the_random_module():
    G = nx.gnm_random_graph(200, 600, seed=1)
    random.seed(7)
    assert cs.ceil_communities(G) == cs.ceil_communities(G, seed=7)


def test_progress(capsys):
    cs.ceil_communities(KARATE)
    assert capsys.readouterr().err == ""
    cs.ceil_communities(KARATE, restarts=3, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.fixture
def bars(monkeypatch):
    """For each bar that is opened, what it shows at every update."""
    opened = []

    class Recorder(tqdm.auto.tqdm):
        def __init__(self, **options):
            opened.append([])
            super().__init__(**options, mininterval=0)

        def display(self, *_, **__):
            opened[-1].append((self.n, self.total, self.postfix))

    monkeypatch.setattr(tqdm.auto, "tqdm", Recorder)
    return opened


@each_method
def test_progress_moves_during_a_single_run(bars, name, method):
    OBJECTIVES[name][0](KARATE, method=method, progress=True)
    (shown,) = bars
    assert len({count for count, _, _ in shown}) > 3


def test_a_call_of_several_rounds_has_one_bar(bars):
    cs.community_hierarchy(nx.ring_of_cliques(4000, 5), max_size=4, progress=True)
    (shown,) = bars
    assert shown[-1][0] == shown[-1][1] > 5
    assert len({steps for count, _, steps in shown if count == 0}) > 3


def test_constant_communities_on_threads(bars):
    alone = cs.constant_communities(KARATE, orders=6, seed=1)
    shared = cs.constant_communities(KARATE, orders=6, seed=1, n_jobs=3, progress=True)
    assert alone.communities == shared.communities
    assert np.array_equal(alone.sensitivities, shared.sensitivities)
    assert bars[0][-1][:2] == (6, 6)


@pytest.mark.parametrize(
    ("detect", "options", "error", "message"),
    [
        (cs.ceil_communities, {"method": "spectral"}, ValueError, "'auto', 'paper', not"),
        (cs.ceil_communities, {"method": ["auto"]}, ValueError, "method"),
        (cs.ceil_communities, {"restarts": 0}, ValueError, "restarts"),
        (cs.ceil_communities, {"restarts": 1.5}, TypeError, "restarts"),
        (cs.ceil_communities, {"n_jobs": 0}, ValueError, "n_jobs"),
        (cs.ceil_communities, {"seed": "x"}, ValueError, "seed"),
        (cs.ceil_communities, {"executor": 4}, TypeError, "Executor"),
        (cs.ceil_communities, {"weight": len}, TypeError, "edge attribute"),
        (cs.ceil_communities, {"weight": [1, 2]}, TypeError, "edge attribute"),
        (cs.inclusion_communities, {"n_communities": 2}, ValueError, "spectral"),
        (cs.inclusion_communities, {"method": "spectral", "n_communities": 7}, ValueError, "6 n"),
        (cs.inclusion_communities, {"method": "spectral", "n_communities": []}, ValueError, "one"),
        (cs.max_perm, {"seeding": "x"}, ValueError, "high_degree"),
        (cs.max_perm, {"max_iter": -1}, ValueError, "max_iter"),
        (cs.max_perm, {"seeding": "pairwise", "initial": [0] * 6}, ValueError, "one of them"),
    ],
)
def test_bad_options(detect, options, error, message):
    with pytest.raises(error, match=message):
        detect(two_triangles(), **options)


@each_objective
@pytest.mark.parametrize("size", [2, 4, 30])
def test_a_lone_clique_stays_whole(name, size):
    assert OBJECTIVES[name][0](nx.complete_graph(size), seed=0) == [set(range(size))]


@pytest.mark.parametrize("seed", range(3))
def test_weighted_modularity_crosses_the_valley_to_large_communities(seed):
    """Clumps of near points are dense, and any two lose by merging. Whole blobs score more."""
    points, blobs = make_blobs(3000, 5, centers=12, center_box=(-50, 50), random_state=seed)
    near = kneighbors_graph(points, 10, mode="distance")
    near.data = np.exp(-((near.data / np.median(near.data)) ** 2))
    G = cs.prepare(near.maximum(near.T))
    found = cs.weighted_modularity_communities(G, weight="weight", seed=seed)
    score = partial(cs.weighted_modularity, G, weight="weight")
    assert score(found) >= score(blobs) - 1e-9
