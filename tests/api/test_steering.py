"""One set of checks that every detector passes: limits, fixed nodes and partial starts."""

import random
from functools import partial
from inspect import signature
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.metrics import adjusted_rand_score

import nx_commscores as cs
import nx_commscores.igraph as csi
from benchmarks import graphs

from .. import naive
from ..support import (
    OBJECTIVES,
    PUBLISHED,
    TRIANGLES,
    pieces,
    planted_graph,
    random_graph,
    random_partition,
    real_graph,
    three_ways,
    two_triangles,
    unordered,
)
from ..thorough import each_seed, thorough


def surplus(size, inside, volume):
    return inside - 0.15 * size * (size - 1)


def total_surplus(G, partition):
    return sum(surplus(len(S), G.subgraph(S).size("weight"), 0) for S in partition)


# By name: the detector, and its objective written naively.
DETECTORS = {name: (detect, formula) for name, (detect, _, formula) in OBJECTIVES.items()}
DETECTORS["leiden"] = cs.leiden_communities, nx.community.modularity
DETECTORS["louvain"] = cs.louvain_communities, nx.community.modularity
DETECTORS["custom"] = partial(cs.custom_communities, value=surplus), total_surplus
DETECTORS["multilevel"] = partial(cs.inclusion_communities, method="multilevel"), naive.inclusion
COUNTING = ["leiden", "louvain", "weighted_modularity"]
each_detector = pytest.mark.parametrize("name", DETECTORS)
each_counting_detector = pytest.mark.parametrize("name", COUNTING)
# test_size_limits.py checks these warnings.
ignore_unmet_limits = pytest.mark.filterwarnings("ignore:(min_size|n_communities) is")
KARATE = nx.karate_club_graph()


def case(name, seed):
    """A simple graph, which all the detectors read alike, and the options for its weights."""
    weighted = name != "permanence" and seed % 2
    kind = nx.DiGraph if name in ("ceil", "leiden", "louvain") and seed % 5 == 4 else nx.Graph
    G = random_graph(seed, kind, weighted=weighted, most_nodes=45)
    if seed % 4 == 2:
        G.add_edges_from((0, leaf) for leaf in range(len(G), len(G) + 9))
    G.add_nodes_from([len(G)] * (seed % 3 == 0))
    return random.Random(seed), G, {"seed": seed, "weight": "weight" if weighted else None}


def assert_connected(G, found, fixed=()):
    """A community may be in pieces only if each holds a fixed node."""
    for S in found:
        parts = pieces(G, [S])
        assert len(parts) == 1 or all(part & set(fixed) for part in parts)


def assert_fixed(found, initial, fixed):
    before, after = naive.labels_of(initial), naive.labels_of(found)
    for u, v in combinations(fixed, 2):
        assert (before[u] == before[v]) == (after[u] == after[v])


def open_merges(G, found, min_size, max_size, fixed=()):
    """The pairs of a small community and a neighbour that it could join."""
    label = naive.labels_of(found)
    ends = {(label[u], label[v]) for edge in G.edges for u, v in (edge, edge[::-1])}
    return [
        (S, T)
        for S, T in ((found[one], found[other]) for one, other in ends if one != other)
        if len(S) < min_size and len(S | T) <= max_size and not (S & set(fixed) and T & set(fixed))
    ]


@each_detector
@ignore_unmet_limits
@each_seed(16, quick=3)
def test_sizes_hold(name, seed):
    rng, G, options = case(name, seed)
    for low, high in ((None, rng.randint(1, 6)), (rng.randint(2, 9), None), (3, 5)):
        start = rng.choice([None, None, random_partition(G, 1), [set(G)]])
        found = DETECTORS[name][0](G, min_size=low, max_size=high, initial=start, **options)
        assert nx.community.is_partition(G, found)
        assert max(map(len, found)) <= (high or len(G))
        assert not open_merges(G, found, low or 1, high or len(G))
        if start is None or unordered(found) != unordered(start):
            assert_connected(G, found)


@each_detector
@ignore_unmet_limits
def test_a_small_community_joins_the_neighbour_that_costs_least(name):
    detect, formula = DETECTORS[name]
    checked = 0
    for seed in range(40):
        _, G, options = case(name, seed)
        free = detect(G, **options)
        linked = sorted((S for S in free if any(map(G.degree, S))), key=len)
        if len(linked) < 3 or len(linked[0]) == len(linked[1]):
            continue
        merged = [
            [S | T, *(other for other in free if other not in (S, T))]
            for S, T in open_merges(G, free, len(linked[1]), len(G))
        ]
        found = detect(G, min_size=len(linked[1]), **options)
        assert formula(G, found) == approx(max(formula(G, one) for one in merged or [free]))
        checked += len(merged) > 1
    assert checked >= 1


@each_detector
def test_a_cap_steers_the_search(name):
    # Each pair of cliques is dense enough to be one community, which the cap forbids.
    G = nx.ring_of_cliques(20, 6)
    G.add_edges_from((v, v + 6) for v in G if v // 6 % 2 == 0)
    G.add_edges_from((v, v // 6 * 6 + 6 + (v + 1) % 6) for v in G if v // 6 % 2 == 0)
    found = DETECTORS[name][0](G, max_size=6, seed=1)
    assert found == [set(range(v, v + 6)) for v in range(0, 120, 6)]


@each_detector
@ignore_unmet_limits
@each_seed(16, quick=3)
def test_fixed_nodes_stay(name, seed):
    detect, formula = DETECTORS[name]
    rng, G, options = case(name, seed)
    start = random_partition(G, rng.random())
    placed = set(rng.sample(list(G), rng.choice([len(G), len(G), len(G) // 2])))
    fixed = rng.sample(sorted(placed), rng.choice([1, 2, len(placed) // 2, len(placed)]))
    initial = [S & placed for S in start]
    found = detect(G, initial=initial, fixed=fixed, **options)
    assert_fixed(found, initial, fixed)
    assert_connected(G, found, fixed)
    completed = [*filter(None, initial), *({v} for v in set(G) - placed)]
    assert formula(G, found) >= formula(G, completed) - 1e-12

    high = max(3, *(len(S & set(fixed)) for S in initial))
    found = detect(G, initial=initial, fixed=fixed, min_size=3, max_size=high, **options)
    assert_fixed(found, initial, fixed)
    assert max(map(len, found)) <= high
    assert not open_merges(G, found, 3, high, fixed)


@each_detector
def test_nodes_that_are_left_out_find_their_places(name):
    G, cliques = nx.ring_of_cliques(8, 5), [set(range(v, v + 5)) for v in range(0, 40, 5)]
    last_week = {v: v // 5 for v in range(30) if v % 5 != 3}
    for options in ({}, {"fixed": last_week}, {"fixed": [0]}):
        assert DETECTORS[name][0](G, initial=last_week, seed=1, **options) == cliques


def test_ways_to_name_the_fixed_nodes():
    start, mask = [0, 1, 1, 1, 1, 1], [True, True, False, False, False, False]
    forms = [[0, 1], range(2), np.arange(2), iter([1, 0]), mask, np.array(mask)]
    forms += [pd.Series(mask).iloc[::-1], {0: "a", 1: "b"}]
    for fixed in forms:
        found = cs.leiden_communities(two_triangles(), initial=start, fixed=fixed, seed=0)
        assert_fixed(found, [{0}, {1}], [0, 1])
    for ones in ([1] * 6, np.ones(6, int)):
        assert len(cs.leiden_communities(two_triangles(), initial=range(6), fixed=ones)) == 6
    assert cs.leiden_communities(two_triangles(), initial=start, fixed=[], seed=0) == TRIANGLES


@each_counting_detector
@ignore_unmet_limits
@each_seed(16, quick=5)
def test_the_count_is_exact(name, seed):
    rng, G, options = case(name, seed)
    fewest = len(pieces(G, [set(G)]))
    for count in {fewest, fewest + 1, rng.randint(fewest, len(G)), len(G) - 1, len(G)}:
        found = DETECTORS[name][0](G, n_communities=max(count, fewest), **options)
        assert len(found) == max(count, fewest)
        assert_connected(G, found)


@pytest.mark.parametrize("name", [COUNTING[0], *map(thorough, COUNTING[1:])])
@ignore_unmet_limits
def test_a_count_goes_with_the_other_constraints(name):
    met = 0
    for seed in range(30):
        rng, G, options = case(name, seed)
        count = rng.randint(2, max(len(G) // 3, 2))
        options |= {"max_size": -(-len(G) // count) + rng.choice([0, 1, 3, 99])}
        options |= {"min_size": max(len(G) // count - rng.choice([0, 1, 3, 99]), 1)}
        initial, fixed = random_partition(G, 0), rng.sample(list(G), rng.choice([0, 0, 2]))
        try:
            found = DETECTORS[name][0](
                G, n_communities=count, initial=initial, fixed=fixed, **options
            )
        except ValueError:
            assert fixed or len(pieces(G, [set(G)])) > 1
            continue
        assert len(found) == count
        assert max(map(len, found)) <= options["max_size"]
        assert not open_merges(G, found, options["min_size"], len(G), fixed)
        assert_fixed(found, initial, fixed)
        met += 1
    assert met >= 20


@each_counting_detector
@pytest.mark.parametrize(
    ("G", "count"), [(nx.cycle_graph(100), 10), (nx.grid_2d_graph(12, 12), 4), (KARATE, 2)]
)
def test_equal_parts_stay_connected_where_they_can(name, G, count):
    for limit in ("min_size", "max_size"):
        found = DETECTORS[name][0](G, n_communities=count, seed=0, **{limit: len(G) // count})
        assert list(map(len, found)) == [len(G) // count] * count
        assert_connected(G, found)


@each_counting_detector
def test_limits_win_where_no_connected_partition_meets_them(name):
    for limit in ("min_size", "max_size"):
        found = DETECTORS[name][0](nx.star_graph(11), n_communities=3, seed=0, **{limit: 4})
        assert list(map(len, found)) == [4, 4, 4]


@each_counting_detector
def test_a_count_follows_the_structure(name):
    # Four groups of four cliques.
    G = nx.planted_partition_graph(4, 40, 0.25, 0.005, seed=1)
    G.add_edges_from((u, v) for u, v in combinations(range(160), 2) if u // 10 == v // 10)
    for size in (40, 10):
        found = DETECTORS[name][0](G, n_communities=160 // size, seed=0)
        assert found == [set(range(v, v + size)) for v in range(0, 160, size)]


@each_counting_detector
def test_ten_digits(name):
    matrix, digits = graphs.digits()
    labels = DETECTORS[name][0](matrix, n_communities=10, seed=0)
    assert labels.max() == 9
    assert adjusted_rand_score(digits, labels) >= 0.78


@pytest.mark.parametrize(("max_size", "leidenalg"), [(20, 0.280), (100, 0.399)])
def test_capped_leiden_reaches_leidenalg(max_size, leidenalg):
    G = real_graph("email-enron")
    labels = cs.leiden_communities(G, max_size=max_size, seed=0)
    assert np.bincount(labels).max() <= max_size
    assert nx.community.modularity(G, labels) >= leidenalg


def constraints(name, n):
    some = {v: v % 7 for v in range(0, n, 5)}
    yield {"max_size": 12, "min_size": 3}
    yield {"initial": some, "fixed": list(some)[::2], "restarts": 2}
    if name in COUNTING:
        yield {"n_communities": n // 25, "max_size": 40}


@each_detector
@pytest.mark.slow
@ignore_unmet_limits
def test_one_result_on_any_number_of_threads(name):
    G = planted_graph()
    for options in constraints(name, len(G)):
        options.pop("restarts", None)
        one, three = (DETECTORS[name][0](G, seed=1, n_jobs=n, **options) for n in (1, 3))
        assert np.array_equal(one, three)
        assert np.bincount(one).max() <= options.get("max_size", len(G))


@each_detector
@ignore_unmet_limits
def test_one_result_through_every_library(name):
    detect, G = DETECTORS[name][0], nx.powerlaw_cluster_graph(150, 3, 0.5, seed=1)
    function, keywords = getattr(detect, "func", detect), getattr(detect, "keywords", {})
    for options in [{}, *constraints(name, len(G))]:
        sets, clustering, labels = (detect(graph, seed=1, **options) for graph in three_ways(G))
        assert cs.to_labels(G, sets).tolist() == clustering.membership == labels.tolist()
        options["initial_membership"] = options.pop("initial", None)
        spelt = getattr(csi, function.__name__)(clustering.graph, seed=1, **keywords, **options)
        assert spelt.membership == clustering.membership


@each_detector
@pytest.mark.parametrize("n", [0, 1, 3])
@ignore_unmet_limits
def test_limits_without_edges(name, n):
    G = nx.empty_graph(n)
    assert DETECTORS[name][0](G, min_size=2, max_size=2) == [{v} for v in G]
    assert DETECTORS[name][0](G, initial=[set(G)], fixed=G) == [set(G)][:n]


FIVE = nx.disjoint_union_all([nx.path_graph(4)] * 5)
IMPOSSIBLE = [
    ({"min_size": 5, "max_size": 4}, "more than max_size"),
    ({"max_size": 0}, "max_size must be at least 1"),
    ({"min_size": 2.5}, "min_size must be an integer"),
    ({"fixed": [0]}, "fixed needs initial"),
    ({"initial": [{0, 1}], "fixed": [2]}, "Node 2 is fixed, but initial gives it no community"),
    ({"initial": [{0, 1}], "fixed": 0}, "collection of nodes"),
    ({"initial": [{0, 1}], "fixed": [99]}, "Node 99 is not in the graph"),
    ({"initial": [{0, 99}]}, "(?s)Node 99 is not in the graph.*use update_communities"),
    ({"initial": [{0, 1}], "fixed": [True]}, "1 truth values in fixed for 20 nodes"),
    ({"initial": [range(9)], "fixed": range(5), "max_size": 4}, "5 fixed nodes share"),
]
IMPOSSIBLE_COUNTS = [
    ({"n_communities": 3}, "5 connected components"),
    ({"n_communities": 21}, "only 20 nodes"),
    ({"n_communities": 0}, "at least 1"),
    ({"n_communities": 7, "max_size": 3}, "takes at least 10"),
    ({"n_communities": 6, "min_size": 3}, "room for at most 5"),
    ({"n_communities": 5, "initial": range(20), "fixed": range(6)}, "are in 6 communities"),
    ({"n_communities": 5, "initial": range(20), "fixed": range(2)}, "6 fixed communities and"),
    ({"n_communities": 19, "initial": [range(3)], "fixed": range(3)}, "only 18 nodes, counting"),
]


@each_detector
def test_impossible_constraints_are_refused_before_any_search(name, monkeypatch):
    monkeypatch.setattr("nx_commscores._core.detection.Detection._run_restart", None)
    counts = IMPOSSIBLE_COUNTS if name in COUNTING else [({"n_communities": 5}, "is for leiden")]
    for options, message in IMPOSSIBLE + counts:
        with pytest.raises((ValueError, TypeError, nx.NetworkXException), match=message):
            DETECTORS[name][0](FIVE, **options)


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize("keyword", ["n_communities", "min_size", "max_size", "fixed"])
def test_the_published_algorithms_take_no_constraints(name, keyword):
    with pytest.raises(ValueError, match=f"'paper' is the published algorithm.* no {keyword}"):
        DETECTORS[name][0](FIVE, method="paper", **{keyword: [0] if keyword == "fixed" else 5})


@each_detector
def test_the_common_keywords_are_spelt_out_and_documented(name):
    detect = getattr(DETECTORS[name][0], "func", DETECTORS[name][0])
    common = "n_communities max_size min_size initial fixed seed restarts n_jobs executor progress"
    assert set(common.split()) <= set(signature(detect).parameters)
    assert all(f"\n{keyword} : " in detect.__doc__ for keyword in signature(detect).parameters)


def test_igraph_results_carry_the_objective():
    g = igraph.Graph.from_networkx(KARATE)
    found = csi.leiden_communities(g, "weight", resolution=2, n_communities=3, seed=0)
    assert found.quality == approx(g.modularity(found.membership, "weight", resolution=2))
    assert (
        csi.louvain_communities(g, seed=0).membership
        == cs.to_labels(KARATE, cs.louvain_communities(KARATE, weight=None, seed=0)).tolist()
    )
    with pytest.raises(TypeError, match="weights and initial_membership"):
        csi.leiden_communities(g, weight="weight")
    with pytest.raises(ValueError, match="no form for edge weights"):
        csi.max_perm(g, "weight")
