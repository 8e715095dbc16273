import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import nx_commscores as cs

from .. import naive
from ..support import random_graph, random_partition

BARBELL = nx.barbell_graph(4, 0)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("weight", [None, "weight"])
def test_both_tables_against_networkx(seed, weight):
    G = random_graph(seed, weighted=True)
    sets = random_partition(G, seed)
    nodes, groups = (
        cs.node_table(G, sets, weight=weight),
        cs.community_table(G, sets, weight=weight),
    )
    assert list(nodes) == ["community", "degree", "inside_degree", "permanence", "inclusion"]
    assert nodes.community.to_dict() == naive.labels_of(sets)
    assert nodes.degree.to_dict() == approx(dict(G.degree(weight=weight)))
    assert nodes.permanence.mean() == approx(naive.permanence(G, sets))
    assert nodes.inclusion.to_dict() == approx(cs.node_inclusion(G, sets, weight=weight))
    for label, S in enumerate(sets):
        inside = dict(G.subgraph(S).degree(weight=weight))
        assert nodes.inside_degree[list(S)].to_dict() == approx(inside)
        assert groups.edges_inside[label] == approx(sum(inside.values()) / 2)
        assert groups.core_nodes[label] == sorted(sorted(S), key=lambda v: -inside[v])[:5]


@pytest.mark.parametrize(
    ("communities", "small", "large"),
    [
        ([70] * 3 + [5] * 5, 70, 5),
        (["z"] * 3 + ["a"] * 5, "z", "a"),
        (pd.Series([-1] * 3 + [4] * 5)[::-1], -1, 4),
        (pd.Series(["z"] * 3 + ["a"] * 5, dtype="category"), "z", "a"),
        ({v: (v < 3, "x") for v in BARBELL}, (True, "x"), (False, "x")),
        ({"large": range(3, 8), "small": range(3)}, "small", "large"),
        ([set(), {3, 4, 5, 6, 7}, {0, 1, 2}], 2, 1),
        ({v: set(range(3) if v < 3 else range(3, 8)) for v in BARBELL}, 0, 1),
        (igraph.Clustering([3] * 3 + [1] * 5), 3, 1),
    ],
)
def test_they_join_on_the_callers_labels(communities, small, large):
    nodes, groups = cs.node_table(BARBELL, communities), cs.community_table(BARBELL, communities)
    assert nodes.community.tolist() == [small] * 3 + [large] * 5
    assert nodes.join(groups, on="community")["size"].tolist() == [3] * 3 + [5] * 5
    assert cs.community_table(BARBELL, nodes).loc[[small], "size"].tolist() == [3]


def test_after_a_detector_on_every_kind_of_graph():
    D = nx.relabel_nodes(nx.gnc_graph(40, seed=1), "v{}".format)
    edges, named = nx.to_pandas_edgelist(D), igraph.Graph.TupleList(D.edges, directed=True)
    frames = [cs.prepare(f, directed=True) for f in (edges, pl.DataFrame(edges.to_dict("list")))]
    for G in [D, named, igraph.Graph.from_networkx(D), nx.to_pandas_adjacency(D), *frames]:
        found = cs.leiden_communities(G, seed=1)
        nodes, groups = cs.node_table(G, found), cs.community_table(G, found)
        assert nodes.degree.to_dict() == dict(D.to_undirected().degree)
        assert nodes.community.value_counts().to_dict() == groups["size"].to_dict()
        assert (nodes.community[groups.core_nodes[1]] == 1).all()


def test_opposite_arcs_add_up():
    nodes = cs.node_table(np.array([[7, 2], [3, 0]]), [0, 0], weight="weight")
    assert nodes.degree.tolist() == nodes.inside_degree.tolist() == [5, 5]


def test_nodes_without_a_community_and_with_two():
    for communities, label in (([{0, 1, 2}], 0), ({"a": {0, 1, 2}}, "a")):
        nodes = cs.node_table(BARBELL, communities)
        assert nodes.community.dropna().to_dict() == dict.fromkeys(range(3), label)
        assert nodes.inside_degree.tolist() == [2, 2, 2, 0, 0, 0, 0, 0]
    assert cs.node_table(BARBELL, []).community.isna().all()
    overlapping = [{0, 1, 2, 3}, {3, 4}]
    assert cs.community_table(BARBELL, overlapping).core_nodes[1] == [3, 4]
    with pytest.raises(nx.NetworkXError, match="Node 3 is listed more than once"):
        cs.node_table(BARBELL, overlapping)


def test_an_empty_graph():
    assert cs.node_table(nx.Graph(), []).empty
    assert cs.community_table(nx.Graph(), []).empty


def test_integer_names_of_vertices_go_back_in():
    g = igraph.Graph.from_networkx(BARBELL)
    g.vs["name"] = [4, 1, 2, 3, 0, 5, 6, 100]
    nodes = cs.node_table(g, [0] * 4 + [1] * 4)
    assert cs.node_table(g, nodes).equals(nodes)
