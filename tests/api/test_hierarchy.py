"""`community_hierarchy` and its table."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_commscores as cs
from benchmarks import families, graphs

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    pieces,
    random_graph,
    real_table,
    three_ways,
    unordered,
)
from ..thorough import each_seed, thorough

MISERABLES = nx.les_miserables_graph()


def count_lone(partition):
    return sum(len(S) == 1 for S in partition)


def assert_nested(G, levels):
    assert all(pieces(G, level) == unordered(level) for level in levels)
    for coarse, fine in pairwise(levels):
        assert len(coarse) < len(fine)
        assert all(any(S <= T for T in coarse) for S in fine)


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("seed", [thorough(0), 1, thorough(2), thorough(3)])
def test_levels_are_connected_and_nested_around_the_default(kind, strict, seed):
    parts = (random_graph(seed + i, kind, weighted=True, messy=True) for i in range(2))
    G = nx.disjoint_union_all([*parts, nx.empty_graph(1, kind)])
    options, simple = {"weight": "weight", "seed": seed}, naive.simple(G, "weight")
    levels = cs.community_hierarchy(G, max_size=1 + 2 * seed, strict=strict, **options)
    assert cs.find_communities(G, **options) in levels
    assert_nested(simple, levels)
    if strict:
        assert len(levels[-1][0]) <= 1 + 2 * seed
    else:
        assert count_lone(levels[-1]) == nx.number_of_isolates(simple)


@pytest.mark.parametrize(
    "shape", [(4, 4, 16, (12, 4, 1)), (8, 5, 20, (16, 3, 0.5)), (2, 8, 25, (12, 8, 1))]
)
def test_both_levels_of_a_planted_graph_are_found(shape):
    matrix, *truths = graphs.two_levels(*shape)
    levels = cs.community_hierarchy(matrix, max_size=shape[2], seed=0)
    assert list(map(ami, truths, levels)) == approx([1, 1])
    assert len(levels) == 2


def test_groups_that_form_no_larger_ones_are_the_only_level():
    y = np.arange(300) // 50
    planted = graphs.planted([50] * 6, 0.3, 0.01, seed=0)[0]
    for matrix in np.where(y[:, None] == y, 0.8, 0.55), planted:
        (level,) = cs.community_hierarchy(matrix, weight="weight", max_size=60, seed=0)
        assert ami(y, level) == approx(1)


def test_a_community_without_parts_is_cut_to_size_only_if_strict():
    (level,) = cs.community_hierarchy(nx.complete_graph(12), max_size=4, seed=0)
    assert list(map(len, level)) == [4, 4, 4]
    assert len(cs.community_hierarchy(nx.star_graph(20), max_size=10, seed=0)[-1][0]) == 10
    for G in nx.complete_graph(12), nx.star_graph(20), nx.gnp_random_graph(80, 0.3, seed=1):
        assert cs.community_hierarchy(G, max_size=4, strict=False, seed=0) == [[set(G)]]


def test_a_component_whose_weights_are_tiny_beside_anothers():
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1), (2, 3, 1e-200), (3, 4, 2e-200)])
    last = cs.community_hierarchy(G, weight="weight", max_size=2, seed=1)[-1]
    assert last == [{0, 1}, {3, 4}, {2}]


def test_many_weighted_triangles_stay_whole():
    G, rng = nx.ring_of_cliques(300, 3), np.random.default_rng(0)
    for u, v, data in G.edges(data=True):
        data["weight"] = rng.random() + (u // 3 == v // 3)
    last = cs.community_hierarchy(G, weight="weight", max_size=2, strict=False, seed=1)[-1]
    assert unordered(last) == unordered(np.arange(900) // 3)


def test_bad_options():
    with pytest.raises(ValueError, match="max_size must be at least 1"):
        cs.community_hierarchy(MISERABLES, max_size=0)
    with pytest.raises(TypeError, match="strict must be True or False"):
        cs.community_hierarchy(MISERABLES, max_size=5, strict="no")


@pytest.mark.parametrize(("name", "max_size"), [("miserables", 30), ("flights", 200)])
@each_seed(3)
def test_a_generous_limit_leaves_no_node_alone(name, max_size, seed):
    G = MISERABLES if name == "miserables" else real_table(name)
    last = cs.community_hierarchy(G, weight="weight", max_size=max_size, seed=seed)[-1]
    assert (count_lone(last), len(last[0]) <= max_size) == (0, True)


def test_there_are_levels_in_between():
    levels = cs.community_hierarchy(real_table("asoiaf"), weight="weight", max_size=10, seed=0)
    assert len(levels) >= 4
    assert all(len(fine[0]) >= len(coarse[0]) / 5 for coarse, fine in pairwise(levels))


@pytest.mark.thorough
@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("name", families.TABLES)
def test_lone_nodes_at_a_tight_limit(name, weight):
    G, options = real_table(name), {"weight": weight, "max_size": 10}
    loose = cs.community_hierarchy(G, strict=False, seed=0, **options)
    assert count_lone(loose[-1]) == 0
    assert_nested(G, loose)
    runs = [cs.community_hierarchy(G, seed=seed, **options) for seed in range(3)]
    assert_nested(G, runs[0])
    assert len(runs[0][-1][0]) <= 10
    capped = [cs.leiden_communities(G, seed=seed, **options) for seed in range(3)]
    assert sum(count_lone(levels[-1]) for levels in runs) <= 1.2 * sum(map(count_lone, capped))


@pytest.mark.slow
def test_a_large_graph_is_divided_into_its_groups_and_then_to_size():
    matrix, _, groups = graphs.two_levels(200, 5, 30, (10, 2, 1))
    levels = cs.community_hierarchy(matrix, max_size=20, seed=0)
    assert np.bincount(levels[-1]).max() <= 20
    assert max(cs.compare_partitions(matrix, level, groups)["ari"] for level in levels) > 0.95


def test_the_table_lists_each_community_once_under_its_parent():
    levels = cs.community_hierarchy(MISERABLES, weight="weight", max_size=4, seed=0)
    table = cs.hierarchy_table(MISERABLES, levels)
    assert list(table) == ["node", "level", "community", "parent"]
    members = table.groupby("community")["node"].agg(frozenset)
    assert members.index.tolist() == list(range(len(members)))
    assert sorted(members, key=sorted) == sorted(set().union(*map(unordered, levels)), key=sorted)
    for _, level, community, parent in table.itertuples(index=False):
        S = members[community]
        assert level == [S in partition for partition in levels].index(True)
        larger = [T for T in members if S < T]
        assert members.get(parent) == min(larger, key=len, default=None)
        assert (parent == -1) == (level == 0)


def test_the_table_takes_the_levels_of_every_kind_of_graph():
    G = nx.ring_of_cliques(4, 6)
    edges = nx.to_pandas_edgelist(G).sort_values(["target", "source"])
    for graph in (*three_ways(G), edges, cs.prepare(G)):
        table = cs.hierarchy_table(graph, cs.community_hierarchy(graph, max_size=3, seed=0))
        top, bottom = (
            rows.groupby("community")["node"].agg(set) for _, rows in table.groupby("level")
        )
        assert unordered(top) == unordered(np.arange(24) // 6)
        assert sorted(v for S in bottom for v in S) == list(G)
    assert len(cs.hierarchy_table(nx.Graph(), [[]])) == 0


def test_levels_that_are_no_hierarchy_are_refused():
    G, halves, alone = nx.path_graph(4), [{0, 1}, {2, 3}], [{v} for v in range(4)]
    with pytest.raises(ValueError, match=r"coarsest first.* at level 1, the community of node 0"):
        cs.hierarchy_table(G, [alone, halves])
    for one_partition in halves, {0: "a", 1: "a", 2: "b", 3: "b"}:
        with pytest.raises(TypeError, match="levels must be a list of partitions"):
            cs.hierarchy_table(G, one_partition)
    with pytest.raises(nx.NetworkXError, match=r"(?s)Node 2 is in no community.*in level 1"):
        cs.hierarchy_table(G, [halves, halves[:1]])
    with pytest.raises(ValueError, match="it is empty"):
        cs.hierarchy_table(G, [])


@pytest.mark.slow
@pytest.mark.parametrize(("name", "weight"), [("asoiaf", None), ("flights", "weight")])
def test_a_community_is_divided_if_only_its_coarse_parts_are_stable(name, weight):
    """Undivided, it has 80 to 100 nodes. The airports around one hub are 27 to 31, by the seed."""
    G, largest = real_table(name), []
    for seed in range(12):
        levels = cs.community_hierarchy(G, max_size=10, strict=False, weight=weight, seed=seed)
        largest.append(len(levels[-1][0]))
    assert sorted(largest)[len(largest) // 2] <= 30
    assert max(largest) <= 35
