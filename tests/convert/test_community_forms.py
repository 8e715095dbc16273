"""Each way of writing communities is read as what it means, or refused."""

import random
import warnings
from itertools import groupby

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from networkx.algorithms.community.quality import NotAPartition
from pytest import approx

import nx_commscores as cs

from .. import naive
from ..support import backend, unordered

B = nx.barbell_graph(4, 0)
L = [0, 0, 0, 0, 1, 1, 1, 1]
CLIQUES = [set(range(4)), set(range(4, 8))]


def sizes(G, communities):
    return cs.community_scores(G, communities, scores="size")["size"].tolist()


def with_attribute(nodes, values):
    G = nx.Graph()
    G.add_nodes_from((node, {"block": value}) for node, value in zip(nodes, values, strict=True))
    return G


def forms(nodes, labels):
    """By name, a function that makes the form."""
    label = dict(zip(nodes, labels, strict=True))
    names = list(dict.fromkeys(labels))
    members = {name: [v for v in nodes if label[v] == name] for name in names}
    array = np.array(labels)
    series = pd.Series(labels, pd.Index(nodes, tupleize_cols=False)).iloc[::-1]
    masks = np.array([array == name for name in names])
    return {
        "sets": lambda: [set(S) for S in members.values()],
        "lists": lambda: list(members.values()),
        "tuples": lambda: map(tuple, members.values()),
        "mapping": lambda: label,
        "labels": lambda: labels,
        "array": lambda: array,
        "ids to frozensets": lambda: {name: frozenset(S) for name, S in members.items()},
        "ids to sets": lambda: {name: set(S) for name, S in members.items()},
        "ids to lists": lambda: members,
        "ids to tuples": lambda: {name: tuple(S) for name, S in members.items()},
        "items of ids": members.items,
        "enumerated": lambda: enumerate(members.values()),
        "groupby": lambda: groupby(sorted(nodes, key=label.get), label.get),
        "node data": lambda: with_attribute(nodes, labels).nodes(data="block"),
        "items": label.items,
        "zip": lambda: zip(nodes, labels, strict=True),
        "list of items": lambda: list(label.items()),
        "masks": lambda: list(masks),
        "array of masks": lambda: masks,
        "masks of numbers": lambda: masks.astype(int),
        "masks by node": lambda: [series == name for name in names],
        "numeric masks by node": lambda: [(series == name).astype(int) for name in names],
        "ids to masks": lambda: dict(enumerate(masks.astype(int))),
        "nodes to one-hot rows": lambda: dict(zip(nodes, masks.T, strict=True)),
        "dict of columns": lambda: {"node": nodes, "community": labels},
        "one-hot": lambda: masks.T.astype(float),
        "column": lambda: array[:, None],
        "column of lists": lambda: [[name] for name in labels],
        "row": lambda: array[None, :],
        "lists of a label": lambda: {v: [label[v]] for v in nodes},
        "sets of a label": lambda: {v: {label[v]} for v in nodes},
        "tuple labels": lambda: {v: (label[v], "x") for v in nodes},
        "own community": lambda: {v: set(members[label[v]]) for v in nodes},
        "own frozenset": lambda: {v: frozenset(members[label[v]]) for v in nodes},
        "series": lambda: series,
        "categorical": lambda: series.astype("category"),
        "nullable": series.convert_dtypes,
        "one-column frame": series.to_frame,
        "frame": lambda: pd.DataFrame({"community": labels, "node": nodes}),
        "pandas groups": lambda: series.groupby(series).groups,
        "polars series": lambda: pl.Series(labels),
        "reversed zip": lambda: zip(labels, nodes, strict=True),
    }


@pytest.mark.parametrize("name", [name for name in forms(list(B), L) if name != "reversed zip"])
def test_every_function_reads_the_barbell(name):
    if name == "row":  # of noughts and ones, it is also the mask of the second clique
        make = forms(list(B), [label + 1 for label in L])[name]
    else:
        make = forms(list(B), L)[name]
    assert sizes(B, make()) == [4, 4]
    assert cs.permanence(B, make()) == approx(naive.permanence(B, CLIQUES))
    assert cs.max_perm(B, initial=make(), max_iter=0) == CLIQUES
    assert cs.compare_partitions(B, make(), CLIQUES)["ari"] == 1
    expected = nx.community.modularity(B, CLIQUES)
    assert nx.community.modularity(cs.prepare(B), make()) == approx(expected)
    if name != "row":
        assert cs.matched_f1(make(), CLIQUES) == 1


NODE_NAMES = {
    "from 0": int,
    "from 1": lambda v: v + 1,
    "text": "v{}".format,
    "pairs": lambda v: (v // 3, v % 3),
}
LABELS = {"from 0": int, "odd": lambda c: 2 * c + 1, "text": "c{}".format}


@pytest.mark.parametrize("node_kind", NODE_NAMES)
@pytest.mark.parametrize("label_kind", LABELS)
def test_a_random_partition_is_read_as_itself_or_refused(node_kind, label_kind):
    rename, relabel = NODE_NAMES[node_kind], LABELS[label_kind]
    read, refusals, rng = 0, [], random.Random(node_kind + label_kind)
    # Readings collide most in the smallest graphs, and where labels are nodes too.
    may_collide = node_kind.startswith("from") and label_kind != "text"
    for n in [3, 4, 5, 8, 13, 30] * (3 if may_collide else 1):
        nodes = [rename(v) for v in rng.sample(range(n), n)]
        count = rng.choice([1, 2, 2, 3, n // 2, n])
        labels = [relabel(rng.randrange(count)) for _ in nodes]
        G = cs.prepare(nx.empty_graph(nodes))
        expected = unordered(naive.sets_of(dict(zip(nodes, labels, strict=True))))
        for name, make in forms(nodes, labels).items():
            if name == "row" and set(labels) == set(nodes):
                continue  # all the nodes in one row are one community
            try:
                found = cs.to_sets(G, make())
            except (NotAPartition, nx.NodeNotFound) as error:
                refusals.append((name, labels, error))
            else:
                assert (len(found), unordered(found)) == (len(expected), expected), (name, labels)
                read += 1
    assert len(refusals) < 0.1 * read, refusals


def test_the_community_attribute_of_lfr_graphs():
    G = nx.LFR_benchmark_graph(250, 3, 1.5, 0.1, average_degree=5, min_community=20, seed=10)
    truth = {frozenset(G.nodes[v]["community"]) for v in G}
    for form in (nx.get_node_attributes(G, "community"), G.nodes(data="community")):
        assert sorted(sizes(G, form)) == sorted(map(len, truth))
        assert cs.matched_f1(form, truth) == 1
    halves = set(range(20_000)), set(range(20_000, 40_000))  # listed out, 800 million members
    assert sizes(sp.csr_array((40_000, 40_000)), {v: S for S in halves for v in S}) == [20_000] * 2


@pytest.mark.parametrize(
    ("communities", "expected"),
    [
        (pd.Series([*L, 1], [*B, 3]), [4, 5]),
        ({v: [0, 1] if v == 3 else [L[v]] for v in B}, [4, 5]),
        ({0: [0, 1, 2, 3], 1: [3, 4, 5, 6, 7]}, [4, 5]),
        (pd.Series([*L[:-1], pd.NA], dtype="Int64"), [4, 3]),
        (pd.Series([*"aaaabbb", pd.NA], dtype="string"), [4, 3]),
        (pd.array([*L[:-1], pd.NA], dtype="Int64"), [4, 3]),
        (pd.Series([*pd.to_datetime(L[:-1], unit="D"), pd.NaT]), [4, 3]),
        (pl.Series([*L[:-1], None]), [4, 3]),
        (pl.DataFrame({"node": range(7), "community": L[:-1]}), [4, 3]),
        (np.ma.array(L, mask=[0] * 7 + [1]), [4, 3]),
        ({0: {0, 1, 2, 3}, 1: frozenset({4, 5, 6})}, [4, 3]),
        ({v: [L[v]] for v in range(7)}, [4, 3]),
        ([np.array(L) == 0], [4]),
        ([(0, 1), (1, 2)], [2, 2]),
        (B.edges, [2] * 13),
        ([[0, 1, 1, 2], [0, 1, 2]], [3, 3]),
    ],
)
def test_communities_that_are_no_partition(communities, expected):
    assert sizes(B, communities) == expected
    with pytest.raises(NotAPartition, match=r"more than once|in no community"):
        cs.inclusion(B, communities)


@pytest.mark.parametrize(
    ("communities", "one", "other"),
    [
        ([(v, (v + 1) % 8) for v in B], "communities of two nodes", "nodes with their labels"),
        ([(0, 0), (1, 0), (4, 1)], "communities of two nodes", "nodes with their labels"),
        ({0: (0, 1, 2), 1: (4, 5)}, "names with their members", "nodes with their labels"),
        (pd.Series(list(B), L), "nodes with their labels", "labels with their nodes"),
        (np.array([[5, 0], [6, 0], [7, 1]]), "communities of two nodes", "nodes with their labels"),
        (pd.Series({0: [0, 1, 2], 1: [5, 6]}).explode(), "their labels", "labels with their nodes"),
        ({"id": list(B), "group": L}, "names with their members", "columns of a table"),
        (list(zip(L, "xxyyxxyy", strict=True)), "nodes with their labels", "tuple as the label"),
        ({v: CLIQUES[L[v]] | {3, 4} for v in B}, "names with their members", "lists of labels"),
        ([L], "mask of one community", "label for each node"),
        ([[0, 0, 1, 1, 2, 2, 3, 3], L], "nodes for each community", "label for each node"),
        ([[0, 1] if v == 3 else [L[v]] for v in B], "nodes for each", "labels of each node"),
    ],
)
def test_two_readings_are_both_named(communities, one, other):
    with pytest.raises(ValueError, match=f"ambiguous.*{one}.*{other}"):
        sizes(B, communities)


@pytest.mark.parametrize(
    ("communities", "error", "message"),
    [
        ({0: {0, 1, 2, 3}, 1: {4, 5, 6, 99}}, nx.NodeNotFound, "Node 99"),
        ({0: {"0", "1"}, 1: {"2", "3"}}, nx.NodeNotFound, "type is str"),
        ([(0, 1), (2, 99)], nx.NodeNotFound, "Node 99"),
        ([np.arange(7) < 3], NotAPartition, "7 truth values in a mask for 8 nodes"),
        (np.array(L[1:])[:, None], NotAPartition, "7 labels for 8 nodes"),
        (B.nodes(data=True), TypeError, "G.nodes"),
        (pd.DataFrame({"a": list(B), "b": L}), TypeError, "'node' and 'community'"),
        (sp.eye_array(8).todok(), TypeError, "communities must"),
        ({0: (0, 1, 2, 3), 1: (4, 5, 6, 99)}, nx.NodeNotFound, "Node 99"),
        ([list(range(1, 9))], nx.NodeNotFound, "Node 8"),
        ([[str(v)] for v in B], nx.NodeNotFound, "type is str"),
        (pd.DataFrame({"node": list(B), "c": L}).groupby("c"), TypeError, "groupby"),
        ({v: [0.3, 0.7] for v in B}, TypeError, "shares"),
        ([CLIQUES, CLIQUES], nx.NodeNotFound, "must be one partition"),
    ],
)
def test_mistakes_are_not_given_another_meaning(communities, error, message):
    with pytest.raises(error, match=message):
        sizes(B, communities)


def test_a_mask_is_no_list_of_nodes():
    with pytest.raises(TypeError, match="not a mask"):
        cs.local_community_batch(B, np.array(L) == 0)
    for G in (B, nx.to_scipy_sparse_array(B)):
        with pytest.raises(TypeError, match="not a mask"):
            backend("cut_size")(G, np.array(L) == 0)
    assert sizes(nx.Graph([(True, False)]), [[True, False]]) == [2]


def test_stand_ins_take_our_labels_and_keep_networkxs_forms():
    prepared = cs.prepare(nx.to_scipy_sparse_array(B))
    labels = cs.max_perm(prepared)
    assert nx.community.modularity(prepared, labels) == approx(nx.community.modularity(B, CLIQUES))
    assert nx.community.partition_quality(prepared, labels) == nx.community.partition_quality(
        B, CLIQUES
    )
    G = nx.path_graph("abcd")
    for form in (["ab", "cd"], list("aabb"), {frozenset("ab"): 1, frozenset("cd"): 2}, [["a"]] * 4):
        assert backend("is_partition")(G, form) == nx.community.is_partition(G, form)


def named(names):
    graph = igraph.Graph(B.edges)
    graph.vs["name"] = list(names)
    return graph


def test_matched_f1_by_vertex_name():
    graph = named("abcdefgh")
    clustering, truth = cs.max_perm(graph), [set("abcd"), set("efgh")]
    assert cs.matched_f1(clustering, truth) == cs.matched_f1(truth, clustering) == 1
    assert cs.matched_f1(clustering, dict(zip("hgfedcba", L, strict=True))) == 1
    assert cs.matched_f1(clustering, CLIQUES) == cs.matched_f1(clustering, L) == 1
    assert cs.matched_f1(clustering, [set("abcdz")]) == approx(8 / 9)
    assert (
        cs.matched_f1(clustering, cs.max_perm(graph.permute_vertices([0, 4, 1, 5, 2, 6, 3, 7])))
        == 1
    )
    for other in (L, CLIQUES, cs.max_perm(igraph.Graph(B.edges))):
        with pytest.raises(ValueError, match="share no node"):
            cs.matched_f1(truth, other)


def test_matched_f1_reads_each_side_among_the_nodes_of_the_other():
    from_one = dict(zip(range(1, 9), L, strict=True))
    assert cs.matched_f1(list(from_one.items()), from_one) == 1
    overlapping = {0: (0, 1, 2, 3, 4), 1: (4, 5, 6, 7)}
    assert cs.matched_f1(overlapping, list(map(set, overlapping.values()))) == 1
    assert cs.matched_f1([("u1", 1), ("u2", 2)], [{"u1", 1}, {"u2", 2}]) == 1
    assert cs.matched_f1(pl.LazyFrame({"node": range(1, 9), "community": L}), from_one) == 1
    assert cs.matched_f1([[0], [0], [1]], [{0}, {1}]) == 1
    with pytest.warns(UserWarning, match="none for node 8"):
        cs.matched_f1(L, from_one)


def test_a_clustering_of_another_graph_goes_by_name():
    graph, G = named("aebfcgdh"), nx.empty_graph("abcdefgh")
    clustering, expected = cs.max_perm(graph), [set("aebf"), set("cgdh")]
    assert cs.compare_partitions(G, clustering, expected)["ari"] == 1
    assert cs.compare_partitions(named("abcdefgh"), clustering, expected)["ari"] == 1
    copied = igraph.Graph.from_networkx(G)  # which names its vertices in "_nx_name"
    assert cs.compare_partitions(copied, clustering, expected)["ari"] == 1
    part = cs.max_perm(graph.subgraph(range(4, 8)))
    assert cs.split_connected(graph, part) == [CLIQUES[1]]
    unnamed = igraph.Graph(B.edges)
    with pytest.raises(NotAPartition, match="5 labels for 8 nodes"):
        sizes(unnamed, cs.max_perm(unnamed.subgraph(range(3, 8))))
    assert sizes(unnamed + 2, cs.max_perm(unnamed)) == [4, 4]


@pytest.mark.parametrize("kind", [int, float, str])
def test_integers_that_could_be_vertex_names_warn(kind):
    names = [0, 4, 1, 5, 2, 6, 3, 7]
    graph, truth = named(map(kind, names)), dict(zip(names, L, strict=True))
    found = cs.max_perm(graph)
    for call in (
        lambda: cs.compare_partitions(graph, found, truth),
        lambda: cs.matched_f1(found, truth),
        lambda: cs.local_community(graph, 4),
        lambda: backend("volume")(graph, [4]),
    ):
        with pytest.warns(UserWarning, match="Integers are read as vertex indices") as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert cs.compare_partitions(graph, found, L)["ari"] == 1
        assert sizes(graph, [graph.vs[:4]]) == sizes(named(map(kind, range(8))), CLIQUES[:1])


def test_vertices_as_nodes():
    graph = named("abcdefgh")
    for G in (graph, cs.prepare(graph)):
        assert sizes(G, [graph.vs[:4], list(graph.vs[4:])]) == [4, 4]
        assert sizes(G, {vertex: vertex.index // 4 for vertex in graph.vs}) == [4, 4]
        assert cs.local_community(G, graph.vs[7]) == CLIQUES[1]
        assert cs.local_community(G, graph.subgraph([6, 7]).vs[0]) == CLIQUES[1]
        assert cs.local_community_batch(G, graph.vs[3:5]) == cs.local_community_batch(G, [3, 4])
        assert backend("cut_size")(G, graph.vs[:4]) == 1
        with pytest.raises(TypeError, match="put it in a list"):
            sizes(G, graph.vs)
    with pytest.raises(nx.NodeNotFound, match="another graph"):
        cs.local_community(igraph.Graph(B.edges), igraph.Graph(2).vs[0])


def test_a_repeated_vertex_name_is_ambiguous():
    graph = named("abcdefga")
    for call in (lambda: cs.local_community(graph, "a"), lambda: sizes(graph, [{"a", "b"}])):
        with pytest.raises(ValueError, match=r"'a' is ambiguous: the vertices \[0, 7\]"):
            call()
    assert cs.local_community(graph, "b") == cs.local_community(graph, graph.vs[0]) == CLIQUES[0]


def test_labels_and_sets_convert_both_ways():
    G = nx.path_graph("badce")
    for graph, sets in (
        (G, [{"d", "e"}, {"b"}]),
        (named("badcexyz").subgraph(range(5)), [{2, 4}, {0}]),
    ):
        for form in (sets, [1, -1, 0, -1, 0], {"b": 7, "d": 3, "e": 3, "a": None}):
            labels = cs.to_labels(graph, form)
            assert (labels.tolist(), labels.dtype) == ([1, -1, 0, -1, 0], np.int64)
            assert cs.to_sets(graph, form) == cs.to_sets(cs.prepare(graph), labels) == sets
    assert cs.to_labels(sp.csr_array((0, 0)), []).tolist() == []
    assert cs.to_sets(G, [{"a", "b"}, {"b"}]) == [{"a", "b"}, {"b"}]
    with pytest.raises(NotAPartition, match="'b' is listed more than once"):
        cs.to_labels(G, [{"a", "b"}, {"b"}])


def test_a_series_of_categories_beside_a_matrix_is_read_by_position():
    matrix = nx.to_scipy_sparse_array(nx.barbell_graph(3, 0))
    for cells in ["AC-1", "GT-1", "TT-1", "CA-1", "AA-1", "GG-1"], list("902731"):
        labels = pd.Series(list("111000"), index=cells, dtype="category")
        assert cs.to_sets(matrix, labels) == [{0, 1, 2}, {3, 4, 5}]
        assert cs.node_table(matrix, labels)["community"].tolist() == list("111000")
    by_row = pd.Series(list("aabbba"), index=[0, 1, 3, 4, 5, 2])
    assert cs.to_sets(matrix, by_row) == [{0, 1, 2}, {3, 4, 5}]


def test_a_dendrogram_is_cut_where_igraph_cuts_it():
    g = igraph.Graph.Famous("Zachary")
    for dendrogram in g.community_fastgreedy(), g.community_walktrap():
        clustering = dendrogram.as_clustering()
        assert cs.modularity(g, dendrogram) == pytest.approx(clustering.modularity)
        assert cs.matched_f1(dendrogram, clustering) == 1
        assert cs.update_communities(g, dendrogram, seed=0) == cs.update_communities(
            g, clustering, seed=0
        )


def test_the_ids_in_a_tracked_table_lead_back_to_their_vertices():
    g = igraph.Graph.Full(3) + igraph.Graph.Full(4)
    g.vs["id"] = list("gfedcba")
    tracked = cs.track_communities([g], seed=0)
    assert cs.to_sets(g, tracked) == [{3, 4, 5, 6}, {0, 1, 2}]
    g.vs["id"] = range(6, -1, -1)
    with pytest.warns(cs.exceptions.NodeIdWarning, match="vertex indices"):
        cs.to_sets(g, cs.track_communities([g], seed=0))
