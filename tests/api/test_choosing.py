"""Description length, the table of methods, and igraph's spelling of the default."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari

import nx_commscores as cs
import nx_commscores.igraph as csi

from .. import naive
from ..support import (
    OBJECTIVES,
    planted_graph,
    random_graph,
    random_partition,
    three_ways,
)

KARATE = nx.karate_club_graph()


def naive_length(G, partition):
    G = G.subgraph(v for v in G if G.degree(v))
    partition = [S & set(G) for S in partition if S & set(G)]
    unit = np.mean([max(w for *_, w in G.edges(v, data="weight")) for v in G])
    N, B, L = len(G), len(partition), G.size("weight") / unit
    inside = [G.subgraph(S).size("weight") / unit for S in partition]
    volumes = [nx.volume(G, S, "weight") / unit for S in partition]

    def edges(mu):
        within = zip(inside, volumes, strict=True)
        between = (L - sum(inside)) * math.log(mu / (2 * L))
        return -between - sum(a * math.log((1 - mu) / d + mu / (2 * L)) for a, d in within)

    best = minimize_scalar(edges, bounds=(1e-12, 1), method="bounded", options={"xatol": 1e-12})
    ways = math.factorial(N) // math.prod(math.factorial(len(S)) for S in partition)
    naming = math.log(ways * math.comb(N - 1, B - 1)) - math.lgamma(min(B, max(N / 3, 1)) + 1)
    return best.fun + 1.25 * naming


@pytest.mark.parametrize("weight", [None, "weight"])
def test_description_length_equals_the_naive_formula(weight):
    for seed in range(20):
        G = random_graph(seed, nx.MultiGraph, weighted=True, messy=True, most_nodes=40)
        G.add_node(len(G))
        simple = naive.simple(G, weight)
        found = cs.leiden_communities(G, seed=seed)
        for partition in (random_partition(G, seed), found, [set(G)], [{v} for v in G]):
            length = cs.description_length(G, partition, weight=weight)
            assert length == approx(naive_length(simple, partition), rel=1e-6)


def test_singletons_are_not_free():
    clubs = dict(KARATE.nodes(data="club"))
    lengths = [cs.description_length(KARATE, x) for x in (clubs, [KARATE], range(34))]
    assert lengths[2] > max(lengths[:2])


def test_the_scale_of_the_weights_leaves_the_length_as_it_is():
    G, lengths = nx.les_miserables_graph(), []
    found = cs.leiden_communities(G, seed=1)
    for scale in (1, 1e-200, 3e150):
        matrix = nx.to_scipy_sparse_array(G) * scale
        lengths.append(cs.description_length(matrix, cs.to_labels(G, found), weight="weight"))
    assert lengths == approx([lengths[0]] * 3)


def test_igraphs_spelling():
    g = three_ways(KARATE)[1]
    found = csi.find_communities(g, g.es["weight"], seed=1)
    assert found.membership == cs.find_communities(g, weight="weight", seed=1).membership
    assert csi.description_length(g, found, "weight") == approx(found.description_length)
    assert max(csi.community_hierarchy(g, max_size=6, seed=1)[-1].sizes()) <= 6


def test_the_table_of_methods_describes_what_each_function_returns():
    G, truth = (
        nx.les_miserables_graph(),
        dict(zip(nx.les_miserables_graph(), "abc" * 9, strict=False)),
    )
    table = pd.DataFrame(cs.compare_methods(G, weight="weight", truth=truth, seed=3))
    assert set(table["method"]) >= {"find_communities", "leiden_communities", "max_perm"}
    assert len(table) == 3 + len(OBJECTIVES)
    for row in table.itertuples():
        weight = None if row.method == "max_perm" else "weight"
        found = getattr(cs, row.method)(G, weight=weight, seed=3)
        sizes, labels = list(map(len, found)), cs.to_labels(G, found)[:27]
        assert (row.n_communities, row.singletons, row.largest) == (
            len(sizes),
            sizes.count(1),
            sizes[0],
        )
        assert row.modularity == approx(nx.community.modularity(G, found))
        assert row.permanence == approx(naive.permanence(G, found))
        assert row.ceil_score == approx(naive.ceil(G, found))
        assert row.inclusion == approx(naive.inclusion(G, found))
        assert row.weighted_modularity == approx(naive.weighted_modularity(G, found))
        assert row.description_length == approx(cs.description_length(G, found, weight="weight"))
        assert (row.ami, row.ari) == approx([f(list(truth.values()), labels) for f in (ami, ari)])
        assert 0 < row.stability <= 1
        assert row.seconds > 0
    noise = cs.compare_methods(nx.gnm_random_graph(200, 800, seed=1), seed=1)
    assert noise["stability"][0] == 1 > 0.6 > noise["stability"][1]
    assert "ami" not in noise


@pytest.mark.slow
def test_one_result_on_any_threads_or_executor():
    small = nx.les_miserables_graph()
    G = planted_graph()
    expected = cs.find_communities(G, seed=1, n_jobs=1)
    assert np.array_equal(cs.find_communities(G, seed=1, n_jobs=3), expected)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert np.array_equal(cs.find_communities(G, seed=1, executor=executor), expected)
        options = {"weight": "weight", "seed": 1}
        assert cs.find_communities(small, executor=executor, **options) == cs.find_communities(
            small, **options
        )
        remote, local = (cs.compare_methods(KARATE, seed=1, executor=e) for e in (executor, None))
    assert remote | {"seconds": 0} == local | {"seconds": 0}
