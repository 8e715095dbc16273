"""Demands on the default and on Leiden: each holds exactly, or an error names the conflict."""

import random
import re
import warnings
from collections import Counter
from functools import partial
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.datasets import make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
import nx_commscores.igraph as csi
from benchmarks import families, graphs

from ..support import pieces, real_graph, unordered
from ..thorough import each_seed, thorough

KARATE = nx.karate_club_graph()
RING = nx.ring_of_cliques(12, 5)
DETECTORS = {
    "default": partial(cs.find_communities, weight="weight"),
    "report": lambda G, **options: cs.community_report(G, **options).communities,
    "leiden": cs.leiden_communities,
    "restarts": partial(cs.leiden_communities, restarts=3),
    "potts": partial(cs.leiden_communities, metric="cpm", resolution=0.2),
    "signed": partial(cs.leiden_communities, metric="signed"),
}
BOTH = [cs.find_communities, cs.leiden_communities]


def holds(label_of, demands):
    sizes, initial = Counter(label_of.values()), demands.get("initial")
    return (
        demands.get("n_communities", len(sizes)) == len(sizes)
        and max(sizes.values()) <= demands.get("max_size", len(label_of))
        and all(len({label_of[v] for v in S}) == 1 for S in demands.get("together", []))
        and all(len({label_of[v] for v in S}) == len(S) for S in demands.get("apart", []))
        and all(
            (label_of[u] == label_of[v]) == (initial[u] == initial[v])
            for u, v in combinations(demands.get("fixed", []), 2)
        )
    )


def labels_of(communities):
    return {v: label for label, S in enumerate(communities) for v in S}


def all_partitions(nodes):
    if not nodes:
        yield {}
        return
    for rest in all_partitions(nodes[1:]):
        for label in range(len(set(rest.values())) + 1):
            yield rest | {nodes[0]: label}


def draw_graph(rng, n, name):
    """It is connected, so that a count needs nothing but the demands."""
    G = nx.gnm_random_graph(n, rng.randint(0, 2 * n), seed=rng)
    G.add_edges_from((v, rng.randrange(v) if rng.random() < 0.7 else 0) for v in range(1, n))
    for _, _, data in G.edges(data=True):
        data["weight"] = rng.lognormvariate(0, 1) * (
            -1 if name == "signed" and rng.random() < 0.3 else 1
        )
    return nx.relabel_nodes(G, {v: f"n{rng.random():.4f}-{v}" for v in G})


def draw_groups(rng, nodes, most):
    return [rng.sample(nodes, rng.choice([2, 2, 3])) for _ in range(rng.randint(0, most))]


def some_of(rng, demands):
    names = [name for name in demands if name != "fixed" and rng.random() < 0.65]
    return {name: demands[name] for name in names + ["fixed"] * ("initial" in names)}


@pytest.mark.parametrize("name", DETECTORS)
@each_seed(4)
def test_demands_are_refused_only_if_no_partition_meets_them(name, seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(25):
        nodes = list(G := draw_graph(rng, rng.randint(3, 7), name))
        drawn = {
            "n_communities": rng.randint(1, 4),
            "max_size": rng.randint(2, 5),
            "initial": {v: rng.randrange(3) for v in nodes},
            "fixed": rng.sample(nodes, rng.randint(0, 3)),
            "together": draw_groups(rng, nodes, 2),
            "apart": draw_groups(rng, nodes, 4),
        }
        demands = some_of(rng, drawn)
        outcomes.add(is_possible := any(holds(one, demands) for one in all_partitions(nodes)))
        if is_possible:
            assert holds(labels_of(DETECTORS[name](G, seed=seed, **demands)), demands), demands
        else:
            with pytest.raises(ValueError, match=r"n_communities|max_size|'n0\."):
                DETECTORS[name](G, seed=seed, **demands)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "name", [name if name in ("default", "leiden") else thorough(name) for name in DETECTORS]
)
@each_seed(4)
def test_demands_that_a_hidden_partition_meets_all_hold(name, seed):
    rng = random.Random(seed)
    for _ in range(6):
        nodes = list(G := draw_graph(rng, rng.randint(20, 90), name))
        count = rng.randint(2, 8)
        hidden = {v: place % count for place, v in enumerate(rng.sample(nodes, len(nodes)))}
        homes = [[v for v in nodes if hidden[v] == label] for label in range(count)]
        drawn = {
            "n_communities": count,
            "max_size": len(homes[0]) + rng.choice([0, 1, 10]),
            "min_size": rng.choice([2, len(homes[-1])]),
            "initial": hidden,
            "fixed": rng.sample(nodes, rng.randint(0, 8)),
            "together": [rng.sample(rng.choice(homes), 2) for _ in range(rng.randint(0, 12))],
            "apart": [
                list(map(rng.choice, rng.sample(homes, rng.choice([2, 2, count]))))
                for _ in range(rng.randint(0, 25))
            ],
        }
        demands = some_of(rng, drawn)
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = DETECTORS[name](G, seed=seed, **demands)
        assert holds(labels_of(found), demands), demands
        is_short = min(map(len, found)) < demands.get("min_size", 1)
        assert is_short == any("min_size is" in str(one.message) for one in caught)


@pytest.mark.parametrize("detect", BOTH)
@pytest.mark.parametrize(
    ("demands", "message"),
    [
        ({"together": ["ab", "bc"], "apart": ["ac"]}, "'a' and 'c' must stay apart, but together"),
        ({"fixed": "ab", "apart": ["ab"]}, "'a' and 'b' must stay apart, but fixed"),
        (
            {"fixed": "ab", "together": ["bf"], "apart": ["af"]},
            "'a' and 'f' must stay apart, but together with",
        ),
        ({"fixed": "af", "together": ["ac", "cf"]}, "joins the nodes 'a' and 'f', but they are"),
        ({"together": ["ab", "bc"], "max_size": 2}, "3 nodes must stay together: 'a', 'b' and 'c'"),
        ({"together": ["ab"], "n_communities": 6}, "only 5 nodes, .*'a' and 'b'"),
        ({"apart": ["abc"], "n_communities": 2}, "needs 3 to part the nodes 'a', 'b' and 'c'"),
        ({"apart": ["ab", "bc", "ca"], "n_communities": 2}, "no way .* nodes 'a', 'b' and 'c'"),
        ({"together": ["ab", "cd", "ef"], "n_communities": 2, "max_size": 3}, "max_size=3, no way"),
    ],
)
def test_a_conflict_is_named(detect, demands, message):
    lists = {
        name: list(map(list, demands[name])) for name in demands.keys() & {"together", "apart"}
    }
    if "fixed" in demands:
        lists |= {"fixed": list(demands["fixed"]), "initial": [set("abc"), set("def")]}
    with pytest.raises(ValueError, match=message):
        detect(nx.path_graph("abcdef"), seed=0, **demands | lists)


@pytest.mark.parametrize("detect", BOTH)
def test_groups_come_in_any_form(detect):
    pairs, run = [(0, 1), (32, 33)], partial(detect, KARATE, weight=None, seed=1)
    frame = pd.DataFrame(pairs, columns=["left", "right"])
    scored = pd.DataFrame({"score": [0.1, 0.2], "Source": [0, 32], "Target": [1, 33]})
    forms = [np.array(pairs), frame, pl.from_pandas(frame), scored, nx.Graph(pairs).edges]
    forms += [map(set, pairs), [(1, 0, 0), [33, 32], [5], []], zip([0, 32], [1, 33], strict=True)]
    expected = run(apart=pairs)
    assert holds(labels_of(expected), {"apart": pairs})
    assert all(run(apart=form) == expected for form in forms)
    assert run(apart=[], together=frame[:0]) == run()
    for bad, error, message in [
        ((0, 1), TypeError, "put it in a list"),
        ({0: 1}, TypeError, "not a mapping"),
        ("ab", TypeError, "must be groups of nodes"),
        (frame.assign(score=1), ValueError, "two columns"),
        ([(0, "1")], nx.NodeNotFound, "Node '1' is not in the graph"),
    ]:
        with pytest.raises(error, match=message):
            run(together=bad)


def test_the_spelling_of_igraph():
    graph, halves = igraph.Graph.Famous("Zachary"), [0] * 17 + [1] * 17
    demands = {"together": [(0, 33)], "apart": [(0, 1)], "max_size": 15, "n_communities": 4}
    for detect in csi.find_communities, csi.leiden_communities:
        found = detect(graph, initial_membership=halves, fixed=[2, 20], seed=0, **demands)
        given = demands | {"initial": halves, "fixed": [2, 20]}
        assert holds(dict(enumerate(found.membership)), given)
    options = demands | {"initial_membership": halves, "fixed": [2, 20], "seed": 0}
    for weights in None, list(range(1, 79)):
        report = csi.community_report(graph, weights=weights, **options)
        expected = csi.find_communities(graph, weights, **options)
        assert report.communities.membership == expected.membership
    assert csi.community_report(graph, halves).nodes["community"].tolist() == halves
    with pytest.raises(TypeError, match="initial_membership"):
        csi.find_communities(graph, initial=halves)


@pytest.mark.parametrize("seed", range(3))
def test_demands_that_are_met_already_change_nothing(seed):
    free = cs.find_communities(G := nx.les_miserables_graph(), weight="weight", seed=seed)
    firsts = list(map(min, free))
    demands = {"together": [sorted(free[0])[:3]], "apart": [firsts], "max_size": len(free[0])}
    assert cs.find_communities(G, weight="weight", seed=seed, **demands) == free


@pytest.mark.parametrize("demand", ["together", "apart"])
def test_a_demand_leaves_the_other_small_groups_apart(demand):
    G = nx.disjoint_union_all([RING, *[nx.complete_graph(5)] * 100])
    found = cs.find_communities(G, seed=0, **{demand: [(2, 8 if demand == "together" else 3)]})
    cliques = unordered(np.arange(len(G)) // 5)
    assert {S for S in cliques if min(S) >= 10} - unordered(found) <= {frozenset(range(55, 60))}


@pytest.mark.parametrize("detect", BOTH)
def test_nodes_kept_apart_take_their_neighbours_along(detect):
    G = nx.disjoint_union(nx.complete_bipartite_graph(2, 2), nx.complete_graph(30))
    G.add_edges_from((hub, f"{hub}-{leaf}") for hub in (0, 2) for leaf in range(3))
    label_of = labels_of(found := detect(G, apart=[(0, 2)], seed=0))
    assert all(label_of[f"{hub}-{leaf}"] == label_of[hub] for hub in (0, 2) for leaf in range(3))
    assert label_of[0] != label_of[2]
    assert pieces(G, found) == unordered(found)


@pytest.mark.parametrize("detect", BOTH)
def test_two_tables_of_which_no_two_rows_may_match(detect):
    """The groups are too large for a barrier between each pair of their members."""
    G, n = nx.Graph(), 3000
    G.add_edges_from(((v, n + v) for v in range(n)), weight=1)
    G.add_edges_from(((v, n + (v + 1) % n) for v in range(n)), weight=0.3)
    found = detect(G, weight="weight", apart=[range(n), range(n, 2 * n)], seed=0)
    assert max(map(len, found)) == 2
    assert sum({v, n + v} in found for v in range(0, n, 30)) >= 95


def test_initial_settles_what_the_graph_leaves_open():
    half = nx.random_regular_graph(8, 60, seed=0)
    G = nx.disjoint_union(half, half)
    G.add_edges_from((120, v) for v in (0, 1, 60, 61))
    for side in range(60), range(60, 120):
        assert {120, *side} in cs.find_communities(G, initial=[{120, *side}], seed=0)


def test_a_count_is_reached_from_above_and_from_below():
    matrix, coarse, fine = graphs.two_levels(3, 4, 25, (8, 5, 0.5))
    for truth in coarse, fine:
        assert ari(truth, cs.find_communities(matrix, n_communities=truth.max() + 1, seed=0)) > 0.9
    y = np.arange(300) // 100  # Ranks drop every edge between these blocks.
    blocks = np.where(y[:, None] == y, 0.8, np.where(y[:, None] + y == 1, 0.6, 0.3))
    assert ari(y == 2, cs.find_communities(blocks, n_communities=2, seed=0)) == 1
    noise = nx.gnm_random_graph(200, 1500, seed=1)
    assert min(map(len, cs.find_communities(noise, n_communities=4, seed=0))) > 10


@each_seed(3)
def test_two_shapes_are_found_when_two_are_asked_for(seed):
    for n, noise in (300, 0.07), (1000, 0.08):
        points, truth = make_moons(n, noise=noise, random_state=seed)
        found = cs.find_communities(
            kneighbors_graph(points, 10), weight=None, n_communities=2, seed=seed
        )
        assert ari(truth, found) > 0.95
    real_graph("shapes-chainlink")
    matrix, truth = families.labelled("shapes-chainlink")
    assert ari(truth, cs.find_communities(matrix, n_communities=2, seed=seed)) == 1


def test_the_report_describes_the_steered_answer():
    demands = {"n_communities": 3, "apart": [(0, 1)], "seed": 1}
    report = cs.community_report(KARATE, **demands)
    assert report.communities == cs.find_communities(KARATE, weight="weight", **demands)
    assert report.scales.query("chosen")["n_communities"].tolist() == [3]
    assert re.match("(Weak|Clear): 3 communities", str(report))
    with pytest.raises(ValueError, match="so n_communities and apart would do nothing"):
        cs.community_report(KARATE, report.communities, **demands)
