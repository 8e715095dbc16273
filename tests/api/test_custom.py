import math
import multiprocessing
import types
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median

import networkx as nx
import numba
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores._core.runtime.user_function import UserFunction

from .. import naive
from ..support import GRAPH_CLASSES, random_graph, real_graph, three_ways

RING = nx.ring_of_cliques(12, 5)
PRICE = 0.5


def modularity_for(m):
    return lambda size, inside, volume: inside / m - (volume / (2 * m)) ** 2


def priced(size, inside, volume):
    return inside - PRICE * size * (size - 1) / 2


@pytest.mark.parametrize("graph", ["football", "email-enron", "ca-hepph"])
def test_modularity_written_by_hand_reaches_louvain(graph):
    G = real_graph(graph)
    by_hand = partial(cs.custom_communities, value=modularity_for(G.number_of_edges()))
    ours, louvain = (
        median(nx.community.modularity(G, detect(G, seed=seed)) for seed in range(5))
        for detect in (by_hand, cs.louvain_communities)
    )
    assert ours >= louvain - 0.005


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("scale", [1, 1e-80])
def test_the_function_sees_the_true_totals(kind, scale):
    def value(size, inside, volume):
        return math.sqrt(inside / scale) * inside / max(volume, scale) - 0.1 * math.log(size)

    for seed in range(8):
        G = random_graph(seed, kind, weighted=True, messy=True)
        for *_, data in G.edges(data=True):
            data["weight"] = data.get("weight", 1) * scale
        found = csi.custom_communities(three_ways(G)[1], value, "weight", seed=seed)
        simple = naive.simple(G, "weight")
        totals = [
            (
                len(S),
                simple.subgraph(S).size("weight"),
                sum(d for _, d in simple.degree(S, "weight")),
            )
            for S in found
        ]
        assert found.quality == approx(sum(value(*three) for three in totals))
        assert len(found) < len(G)


def test_rounding_never_makes_a_node_look_isolated():
    G = nx.Graph([(0, 1, {"weight": 1e-9}), (1, 2, {"weight": 1e9})])
    assert {1, 2} <= cs.custom_communities(G, lambda n, a, d: a / d, weight="weight", seed=1)[0]


def test_a_constant_for_each_node_changes_nothing():
    G = cs.prepare(nx.powerlaw_cluster_graph(3000, 3, 0.5, seed=1))
    plain = cs.custom_communities(G, lambda n, a, d: 16 * a - n * n, seed=1)
    assert cs.custom_communities(G, lambda n, a, d: 16 * a - n * n + 1000 * n, seed=1) == plain


def test_changed_variables_are_noticed_and_unchanged_ones_are_not_compiled_again(monkeypatch):
    prices, settings, price = np.array([0.5]), types.ModuleType("settings"), 0.5
    settings.price = 0.5
    functions = [
        priced,
        lambda n, a, d: a - prices[0] * n * (n - 1) / 2,
        lambda n, a, d: a - settings.price * n * (n - 1) / 2,
        lambda n, a, d: a - price * n * (n - 1) / 2,
        priced_by_helper,
    ]
    assert [len(cs.custom_communities(RING, value)) for value in functions] == [12] * 5
    assert all(UserFunction(f).address == UserFunction(f).address for f in functions)
    monkeypatch.setitem(globals(), "PRICE", 2.0)
    prices[0] = settings.price = price = 2.0
    assert [len(cs.custom_communities(RING, value)) for value in functions] == [60] * 5


def test_ways_to_write_a_function():
    pairs, table = numba.njit(lambda n: n * (n - 1) / 2), np.arange(99.0) ** 2 / 4
    for value in (
        lambda n, a, d: a - pairs(n) / 2,
        lambda n, a, d, price=0.2: a - price * n * n,
        lambda n, a, d: a - 0.8 * table[n],
        lambda n, a, d: a * a * n**-2,
        numba.njit(priced),
    ):
        assert len(cs.custom_communities(RING, value, seed=0)) == 12


@pytest.mark.slow
def test_a_lambda_reaches_other_processes():
    search = partial(cs.custom_communities, RING, modularity_for(132), restarts=2, seed=1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert search(executor=executor) == search()


@numba.njit
def priced_pairs(size):
    return PRICE * size * (size - 1) / 2


@numba.extending.register_jitable
def priced_plainly(size):
    return PRICE * size * size


def priced_by_helper(size, inside, volume):
    return inside - priced_pairs(size)


def priced_by_module(size, inside, volume):
    return inside - naive.PRICE * math.pow(size, 2) / 2


@pytest.mark.slow
def test_changed_outer_values_reach_other_processes(monkeypatch):
    monkeypatch.setitem(globals(), "PRICE", 0.01)
    monkeypatch.setattr(naive, "PRICE", 0.01, raising=False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        for value in priced, priced_by_helper, priced_by_module:
            search = partial(cs.custom_communities, RING, value, restarts=2, seed=1)
            assert search(executor=executor) == search()
            assert len(search()) < 12
        monkeypatch.setitem(globals(), "PRICE", 0.2)
        for where in None, executor:
            assert len(cs.custom_communities(RING, priced_by_helper, executor=where)) == 12
        with pytest.raises(ValueError, match="other results in a worker"):
            cs.custom_communities(RING, lambda n, a, d: a - priced_plainly(n), executor=executor)


def refuses_pairs(size, inside, volume):
    if size == 2:
        raise ArithmeticError
    return inside


SHORT = np.zeros(3)


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (lambda n, a, d: a / (n - 1), ValueError, "ZeroDivisionError.*NaN.*size=1, inside=0"),
        (lambda n, a, d: math.inf if n > 3 else a, ValueError, "returned infinity.*size=4"),
        (lambda n, a, d: math.nan, ValueError, "returned NaN"),
        (refuses_pairs, ValueError, "raised ArithmeticError.*size=2"),
        (lambda n, a, d: a + SHORT[int(n)], ValueError, "raised IndexError.*size=3"),
        (lambda n, a, d: RING.number_of_edges() * a, TypeError, "could not be compiled.*'RING'"),
        (lambda n, a, d: naive.ratio(a, d), TypeError, "could not be compiled.*numba.njit"),
        (lambda n, a, d: None, TypeError, "must return a number"),
        (lambda n, a, d: a if n > 1 else None, TypeError, "not always one number"),
        (lambda n, a, d: (a, d), TypeError, "must return a number"),
        (lambda n, a: a, TypeError, "must take size, inside and volume"),
        ("modularity", TypeError, "plain Python function"),
    ],
)
def test_a_bad_function_gets_a_clear_error(value, error, message):
    with pytest.raises(error, match=message):
        cs.custom_communities(RING, value, seed=0)
