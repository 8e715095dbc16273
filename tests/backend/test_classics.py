"""Clique percolation, fluid communities and bisection, and what all the classics share."""

import random
import re
from itertools import combinations
from statistics import median

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores._core.classic import cliques, percolation
from nx_commscores._core.runtime.python_random import PythonRandomStream

from ..support import GRAPH_CLASSES, backend, random_graph, run_python, scrambled, two_triangles

pytestmark = pytest.mark.filterwarnings("error")

KARATE = nx.karate_club_graph()
ARGUMENTS = {
    "girvan_newman": {},
    "edge_betweenness_partition": {"number_of_sets": 3, "weight": "weight"},
    "k_clique_communities": {"k": 3},
    "asyn_fluidc": {"k": 3, "seed": 1},
    "kernighan_lin_bisection": {"seed": 1},
}
each_classic = pytest.mark.parametrize("name", ARGUMENTS)


def both(name, *args, **kwargs):
    """Our result and NetworkX's."""
    return [
        list(backend(name).func(*args, **kwargs, backend=b)) for b in ("commscores", "networkx")
    ]


def in_order(sets):
    return sorted(map(sorted, sets))


def connected_graph(seed, most_nodes=80):
    G = random_graph(seed, messy=True, most_nodes=most_nodes)
    return scrambled(G.subgraph(max(nx.connected_components(G), key=len)), seed)


@pytest.mark.parametrize("k", [2, 3, 4, 4.5, 6])
def test_clique_communities(k):
    for seed in range(12):
        for G in (
            scrambled(random_graph(seed, nx.MultiGraph, messy=True, most_nodes=40), seed),
            nx.gnp_random_graph(24, 0.2 + seed / 25, seed=seed),
            nx.relaxed_caveman_graph(6, 8, 0.2, seed=seed),
        ):
            ours, theirs = both("k_clique_communities", G, k)
            assert in_order(ours) == in_order(theirs)
            assert all(type(S) is frozenset for S in ours)


def test_every_maximal_clique_is_found_however_the_work_is_cut(monkeypatch):
    monkeypatch.setattr(cliques, "SPAN_WORK", 1)
    monkeypatch.setattr(percolation, "SPAN_WORK", 1)
    G = nx.gnp_random_graph(40, 0.5, seed=1)
    sets = cliques.covering_cliques(cs.prepare(G)._converted.network(None).links, 3)
    found = {frozenset(nodes.tolist()) for nodes in np.split(sets.members, sets.offsets[1:-1])}
    assert {frozenset(S) for S in nx.find_cliques(G) if len(S) >= 3} <= found
    assert all(G.has_edge(*pair) for S in found for pair in combinations(S, 2))
    assert in_order(backend("k_clique_communities")(G, 6)) == in_order(
        nx.community.k_clique_communities(G, 6)
    )


@pytest.mark.parametrize("k", [2, 3, 4])
def test_given_cliques_may_be_any_sets(k):
    for seed in range(30):
        rng = random.Random(seed)
        given = [rng.choices("abcdefghijklmnopqrst", k=rng.randint(0, 6)) for _ in range(15)]
        ours, theirs = both("k_clique_communities", nx.DiGraph(), k, given + given[:3])
        assert ours == theirs


def test_cliques_around_hubs_are_not_compared(monkeypatch):
    calls, flood = [], percolation._flood_some
    monkeypatch.setattr(percolation, "_flood_some", lambda *a: calls.append(1) or flood(*a))
    G = nx.Graph([(-1, -2), *((2 * i, 2 * i + 1) for i in range(20_000))])
    G.add_edges_from((hub, v) for hub in (-1, -2) for v in range(40_000))
    assert len(list(backend("k_clique_communities")(G, 4))) == 20_000
    assert len(calls) == 1  # a call ends after two million steps


@pytest.mark.parametrize("max_iter", [1, 2, 100])
def test_fluids_are_networkxs_for_a_seed(max_iter):
    for seed in range(30):
        G = connected_graph(seed)
        ours, theirs = both("asyn_fluidc", G, min(1 + seed % 7, len(G)), max_iter, seed)
        assert ours == theirs


@pytest.mark.parametrize("name", ["asyn_fluidc", "kernighan_lin_bisection"])
def test_a_generator_is_left_where_networkx_leaves_it(name):
    G, outcomes = nx.connected_watts_strogatz_graph(700, 6, 0.2, seed=1), []
    for which in "commscores", "networkx":
        rng = random.Random(5)
        found = backend(name).func(G, **ARGUMENTS[name] | {"seed": rng}, backend=which)
        outcomes.append((list(found), rng.random()))
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("count", [0, 1, 2, 3, 64, 65, 40_000])
def test_the_stream_shuffles_as_python_does(count):
    ours, theirs, expected = random.Random(count), random.Random(count), list(range(count))
    with PythonRandomStream(ours, 1) as stream:
        assert stream.shuffled(count).tolist() == (theirs.shuffle(expected) or expected)
    assert ours.getstate() == theirs.getstate()


def test_fluids_with_a_numpy_generator_are_as_good():
    G = nx.planted_partition_graph(4, 25, 0.4, 0.03, seed=1)

    def typical(which):
        rngs = map(np.random.default_rng, range(41))
        found = (list(nx.community.asyn_fluidc(G, 4, seed=rng, backend=which)) for rng in rngs)
        return median(nx.community.modularity(G, partition) for partition in found)

    assert typical("commscores") >= 0.98 * typical("networkx")


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_bisections_are_networkxs_for_a_seed(kind, weight):
    for seed in range(30):
        G = random_graph(seed, kind, weighted=True, messy=True, most_nodes=80)
        for *_, data in G.edges(data=True):  # sums of these are exact in any order
            data.update({key: round(4 * value) / 4 for key, value in data.items()})
        G, cut = scrambled(G, seed), 1 + seed % (len(G) - 1)
        for start, max_iter in (None, 10), (None, 0), ((set(list(G)[:cut]), list(G)[cut:]), 1):
            ours, theirs = both("kernighan_lin_bisection", G, start, max_iter, weight, seed)
            assert ours == theirs


def test_a_bisection_of_tenths_rounds_as_networkx_does():
    """Python's `sum` rounds floats in another way from 3.12 on, but not NumPy's floats."""
    karate = nx.karate_club_graph()
    for convert in (
        lambda weight: weight / 10,
        lambda weight: np.float64(weight) / 10,
        lambda weight: weight if weight % 3 == 0 else weight / 10,
    ):
        G = nx.Graph(karate)
        G.add_weighted_edges_from((u, v, convert(w)) for u, v, w in karate.edges(data="weight"))
        multi = nx.MultiGraph([*G.edges(data=True)] * 3)
        for seed in range(25):
            for graph in G, multi:
                ours, theirs = both("kernighan_lin_bisection", graph, seed=seed)
                assert ours == theirs


def outcome(name, which, G, *args):
    try:
        found = list(backend(name).func(G, *args, backend=which))
    except nx.NetworkXException as error:
        return type(error), str(error)
    except (TypeError, ValueError) as error:
        return type(error)
    return len(found)


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("edge_betweenness_partition", [(0,), (1,), (2,), (2.5,), (6,), (7,), ("a",)]),
        ("k_clique_communities", [(1,), (3,), (9,), (np.inf,), (None,), (2, [3]), (2, [[[], []]])]),
        ("asyn_fluidc", [(0,), (1,), (2.0,), (np.int64(2),), (7,), (2, 0), (2, None), (1, np.inf)]),
        (
            "kernighan_lin_bisection",
            [
                (),
                (None, 0),
                (None, 1.5),
                (3,),
                ([{0}],),
                ([{0, 1, 2}, {3, 4}],),
                ([{0, 1, 2}, {3, 4, 9}],),
                ([[0, 1, 2, 2], [3, 4, 5]],),
                ([set(), set(range(6))],),
            ],
        ),
    ],
)
def test_errors_are_networkxs(name, choices):
    graphs = [kind(two_triangles()) for kind in GRAPH_CLASSES] + [*map(nx.empty_graph, (0, 1, 6))]
    for G in graphs:
        for args in choices:
            assert outcome(name, "commscores", G, *args) == outcome(name, "networkx", G, *args)


@each_classic
def test_other_kinds_of_graph(name):
    matrix = nx.to_scipy_sparse_array(KARATE)
    G = nx.Graph()
    G.add_nodes_from(KARATE)
    G.add_edges_from(sorted(KARATE.edges(data=True)))
    expected = list(backend(name)(G, **ARGUMENTS[name]))
    for other in matrix, igraph.Graph.from_networkx(G), nx.to_numpy_array(G):
        assert list(backend(name)(other, **ARGUMENTS[name])) == expected
        assert list(backend(name).func(cs.prepare(other), **ARGUMENTS[name])) == expected


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_prepared_graphs_keep_their_repeats_and_directions(kind):
    for seed in range(5):
        G = nx.empty_graph(25, kind)
        G.add_edges_from(sorted(random_graph(seed, kind, messy=True).edges(), key=sorted))
        prepared = cs.prepare(G)
        back = nx.empty_graph(25, kind)
        back.add_edges_from(sorted(G.edges()))
        assert list(nx.community.girvan_newman(prepared)) == list(backend("girvan_newman")(back))
        if not G.is_directed():
            expected = nx.community.kernighan_lin_bisection(back, seed=seed)
            assert nx.community.kernighan_lin_bisection(prepared, seed=seed) == expected


def test_a_bisection_reads_the_weight_that_it_is_told_to():
    g = igraph.Graph([(0, 1), (1, 2), (2, 3), (3, 0)], edge_attrs={"flow": [1, 9, 1, 9]})
    halves = backend("kernighan_lin_bisection")(g, weight="flow", seed=0)
    assert in_order(halves) == [[0, 3], [1, 2]]
    g.es["flow"] = [1, -9, 1, 9]
    with pytest.raises(ValueError, match=re.escape("Edge (1, 2) has the weight -9")):
        backend("kernighan_lin_bisection")(g, weight="flow")


@pytest.mark.slow
def test_networkxs_own_tests_pass_and_reach_our_code(tmp_path):
    code = f"""if True:
        import os, pytest
        os.chdir({str(tmp_path)!r})
        reached = set()

        class Spy:
            def pytest_collection_finish(self):
                from nx_commscores._backend import FUNCTIONS

                def spy(name, function):
                    return lambda *a, **k: (function(*a, **k), reached.add(name))[0]

                FUNCTIONS.update({{name: spy(name, f) for name, f in FUNCTIONS.items()}})

        files = "centrality", "divisive", "kclique", "asyn_fluid", "kernighan_lin", "bipartitions"
        chosen = " or ".join(f"test_{{file}}.py" for file in files)
        status = pytest.main(["--pyargs", "networkx.algorithms.community", "-k", chosen], [Spy()])
        print(int(status), *reached)
    """
    output = run_python(code, NETWORKX_TEST_BACKEND="commscores", NETWORKX_FALLBACK_TO_NX="True")
    status, *reached = output.splitlines()[-1].split()
    assert status == "0", output
    assert {"girvan_newman", "edge_betweenness_partition", "k_clique_communities"} < set(reached)
    assert {"asyn_fluidc", "kernighan_lin_bisection"} < set(reached)
