"""A report through time: its ids, names, colours and demands last."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores.exceptions import NodeIdWarning, SuspectWeightsWarning


def cliques(*groups):
    """Cliques of letters, of which each is linked to the next by one edge."""
    G = nx.compose_all(map(nx.complete_graph, groups))
    nx.add_path(G, [members[0] for members in groups])
    return G


def identities(report):
    """The name and the colour by id."""
    rows = report.to_networkx().nodes.values()
    return {row["community"]: (row["name"], row["color"]) for row in rows}


A, B, C, D = "abcdefgh", "ijklmno", "pqrstu", "vwxyz"
KINDS = {
    "networkx": lambda G: G,
    "prepared": cs.prepare,
    "pandas": nx.to_pandas_edgelist,
    "polars": lambda G: pl.DataFrame(nx.to_pandas_edgelist(G).to_dict("list")),
    "igraph": lambda G: igraph.Graph.TupleList(G.edges),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_dead_communitys_id_is_never_used_again(kind):
    first = cs.community_report(kind(cliques(A, B, C)), seed=0)
    second = pickle.loads(pickle.dumps(first.update(kind(cliques(B, A)))))
    G = cliques("PQRSTUVWXY", B, A)
    third = second.update(kind(G))
    assert first.table.index.tolist() == [0, 1, 2]
    assert third.table.index.tolist() == [3, 0, 1]
    assert all(identities(third)[one] == identities(first)[one] for one in (0, 1))
    assert len({colour for _, colour in identities(third).values()}) == 3
    assert "Death: q, r (id 2) is gone." in str(second)
    assert "Birth: " in str(third)
    assert third.nodes["community"][["P", "a", "i"]].tolist() == [3, 0, 1]
    # Other functions and joins see the ids too.
    assert cs.node_table(kind(G), third)["community"].equals(third.nodes["community"])
    if not isinstance(third.communities, list):
        assert cs.node_table(kind(G), third.communities)["community"].equals(
            third.nodes["community"]
        )


def test_ids_along_a_long_chain():
    rng, groups, ended = np.random.default_rng(0), [A, B, C, D, "ABCDEF", "GHIJKLM"], set()
    report = cs.community_report(cliques(*groups), seed=0)
    for _ in range(8):
        later = report.update(cliques(*rng.permutation(groups)[: rng.integers(2, 6)].tolist()))
        assert ended.isdisjoint(later.table.index)
        ended |= set(report.table.index) - set(later.table.index)
        both = pd.concat(
            {"before": report.nodes["community"], "after": later.nodes["community"]}, axis=1
        )
        expected = both.fillna(-1).astype(int).query("before != after").sort_index()
        pd.testing.assert_frame_equal(later.changes.sort_index(), expected)
        report = later
    assert len(ended) > 5


def test_another_scale_of_an_update_has_ids_of_its_own():
    G = nx.les_miserables_graph()
    report = cs.community_report(G, seed=1).update(G)
    assert report.changes.empty
    assert "0 nodes came, 0 left and 0 moved" in str(report)
    assert report.at(0).table.index.min() == len(report.table)
    assert report.at(0).update(G).table.index.min() >= len(report.table)
    assert report.at(0).at(report.scales["chosen"].idxmax()).table.equals(report.table)


def test_merges_splits_and_moves():
    first = cs.community_report(cliques(A, B, C, D), seed=0)
    assert first.changes.empty
    merged = first.update(cliques(A + C, B + "z", "vwxy"))
    assert "Merge: " in str(merged)
    assert "(id 0) took in q, r (id 2)" in merged._repr_html_()
    moves = dict.fromkeys(C, (2, 0)) | {"z": (3, 1)}
    assert dict(zip(merged.changes.index, merged.changes.itertuples(False), strict=True)) == moves
    split = merged.update(cliques(A, C, B + "z", "vwxy"))
    assert "Split: q, r (id 4) broke away from " in str(split)


def test_the_picture_keeps_its_colours():
    from matplotlib.colors import to_hex
    from matplotlib.figure import Figure

    def legend_of(report):
        legend = report.plot(Figure().add_subplot()).get_legend()
        pairs = zip(legend.texts, legend.legend_handles, strict=True)
        return {text.get_text()[0]: to_hex(handle.get_markerfacecolor()) for text, handle in pairs}

    first = cs.community_report(cliques(A, B, C), seed=0)
    before, after = legend_of(first), legend_of(first.update(cliques(C + "ABCDEF", B)))
    assert (after["1"], after["2"]) == (before["1"], before["2"])
    assert after["2"] == identities(first)[2][1]


def test_the_callers_own_labels_last():
    G = cliques(A, B)
    teams = {node: "red" if node in A else "blue" for node in G}
    report = cs.community_report(nx.to_pandas_edgelist(G), teams, seed=0)
    later = report.update(nx.to_pandas_edgelist(cliques(A + "Z", C)))
    assert later.communities[["Z", "p"]].tolist() == ["red", "2"]
    assert later.changes.loc[["Z", "i"]].to_numpy().tolist() == [[-1, "red"], ["blue", -1]]


@pytest.mark.parametrize(
    ("demands", "holds"),
    [
        ({"max_size": 5}, lambda labels: labels.value_counts().max() <= 5),
        ({"min_size": 7}, lambda labels: labels.value_counts().min() >= 7),
        ({"n_communities": 2}, lambda labels: labels.nunique() == 2),
        ({"together": iter([("a", "z", "i")])}, lambda labels: labels["a"] == labels["z"]),
        ({"apart": [("p", "q")]}, lambda labels: labels["p"] != labels["q"]),
        (
            {"initial": {"a": 0, "z": 0, "b": 1, "i": 2}, "fixed": list("azbi")},
            lambda labels: labels["a"] == labels["z"] != labels["b"],
        ),
    ],
    ids=lambda demands: next(iter(demands)) if isinstance(demands, dict) else "",
)
def test_demands_still_hold(demands, holds):
    report = cs.community_report(cliques(A, B, C, D), seed=0, **demands)
    for G in cliques(A + "XY", C + "Z", D, "ABCDE"), cliques(A + "X", "ABCDEF", B, C, D):
        report = pickle.loads(pickle.dumps(report)).update(G)
        assert holds(report.nodes["community"])
    assert report.update(G).changes.empty


def test_attributes_are_read_again_or_kept():
    def with_teams(G):
        nx.set_node_attributes(
            G, {node: "upper" if node.isupper() else "lower" for node in G}, "case"
        )
        return G

    old, new = (
        with_teams(cliques(A + B, "ABCDEFGHIJKL")),
        with_teams(cliques(A + B, "ABCDEFGHIJKLM")),
    )
    own = cs.community_report(old, attributes="case", seed=0)
    assert own.update(new).profile["overall"].min() == 13 / 28
    assert own.update(cs.prepare(new)).profile["overall"].min() == 12 / 27
    given = cs.community_report(old, attributes=dict(old.nodes(data=True)), seed=0)
    assert given.update(new).profile["overall"].min() == 12 / 27
    frame = pd.DataFrame.from_dict(dict(new.nodes(data=True)), orient="index")
    for report in own, given, cs.community_report(old, seed=0):
        later = report.update(new, attributes=frame)
        assert later.profile["overall"].min() == 13 / 28
        assert later.table["name"].equals(report.table["name"])
    assert len(given.update(new, attributes=frame.columns).profile) == 2
    with pytest.raises(ValueError, match="attribute 'case'"):
        own.update(cliques(A, B))


def test_the_same_weights_are_read():
    G = cliques(A, B)
    nx.set_edge_attributes(G, {edge: 2 + (edge[0] == "a") for edge in G.edges}, "ties")
    report = cs.community_report(G, weight="ties", seed=0)
    for graph in G, cs.prepare(G, weight="ties"):
        assert "'ties' is used" in str(report.update(graph))
    assert "No weights are used" in str(
        cs.community_report(G, weight=None).update(cs.prepare(G, weight="ties"))
    )
    g = igraph.Graph.from_networkx(G)
    with pytest.warns(SuspectWeightsWarning, match="earlier report used edge weights"):
        csi.community_report(g, weights=g.es["ties"], seed=0).update(g)


@pytest.mark.filterwarnings("ignore:No edge has the attribute")
def test_nodes_without_names():
    small, large = (nx.to_scipy_sparse_array(nx.ring_of_cliques(count, 6)) for count in (3, 4))
    later = cs.community_report(small, seed=0).update(large)
    assert later.communities.tolist() == (np.arange(24) // 6).tolist()
    with pytest.raises(ValueError, match="no names that tell which have left"):
        later.update(small)
    with pytest.warns(NodeIdWarning, match="No node of the earlier report"):
        assert later.update(cliques(A, B)).table.index.tolist() == [4, 5]


def test_empty_graphs_along_the_chain():
    empty = cs.community_report(cliques(A, B), seed=0).update(nx.Graph())
    assert empty.changes["after"].tolist() == [-1] * 15
    assert pickle.loads(pickle.dumps(empty)).update(cliques(A, B)).table.index.tolist() == [2, 3]


@pytest.mark.parametrize(
    "demands",
    [
        {},
        {"n_communities": 4},
        {"together": [("Myriel", "Gavroche")], "apart": [("Valjean", "Javert")]},
    ],
    ids=str,
)
def test_what_has_not_changed_stays(demands):
    G = nx.les_miserables_graph()
    first = cs.community_report(G, seed=1, **demands)
    for report in [first] if demands else [first, first.at(-1)]:
        same = report.update(G)
        assert (len(same.changes), same.verdict) == (0, report.verdict)
        if "together" in demands:  # Meeting a demand again may move any neighbour.
            continue
        changed = G.copy()
        changed.add_edge("Narrator", "Myriel", weight=1)
        far = report.nodes.query("community != community['Myriel']").index
        assert report.update(changed).changes.index.intersection(far).empty


def test_retired_ids_reach_what_starts_from_a_report():
    report = cs.community_report(cliques(A, B, C), seed=0).update(cliques(A, B))
    G = cliques(A, B, D)
    assert cs.update_communities(G, report)["z"] == 3
    assert cs.community_report(cliques(A, B), report).update(G).nodes["community"]["z"] == 3


def test_the_label_minus_one_is_no_community_in_an_update():
    labels = dict.fromkeys(A, 0) | dict.fromkeys(B, -1)
    changes = cs.community_report(cliques(A, B), labels).update(cliques(A, B[1:])).changes
    assert changes.to_dict("index") == {node: {"before": -1, "after": 1} for node in B[1:]}


def test_an_update_does_not_switch_weights():
    edges = nx.to_pandas_edgelist(cliques(A, B)).assign(weight=range(1, 51), count=7)
    for weight, total in ("count", 7), (None, 1):
        report = cs.community_report(cs.prepare(edges, weight=weight), seed=0)
        assert report.update(edges).links["weight"].sum() == total


def test_an_update_of_other_sides_or_of_ids_that_only_count():
    edges = pd.DataFrame({"source": [1, 2], "target": [1, 1]})
    with pytest.raises(ValueError, match="bipartite=True"):
        cs.community_report(cs.prepare(edges, bipartite=True)).update(edges)
    large, small = (igraph.Graph.Ring(n) for n in (9, 8))
    large.vs["id"], small.vs["id"] = np.arange(9.0).tolist(), np.arange(8.0).tolist()
    with pytest.raises(ValueError, match="no names"):
        cs.community_report(large).update(small)


def test_an_update_of_another_scale_keeps_that_scale_and_no_demand():
    G = nx.les_miserables_graph()
    report = cs.community_report(G, n_communities=3, apart=[("Valjean", "Javert")], seed=1)
    finer = report.at(-2)
    assert len(finer.table) > 9
    for one in finer, pickle.loads(pickle.dumps(finer)):
        assert one.update(G).update(G).communities == finer.communities


def test_a_demand_that_an_update_cannot_meet_is_traced_to_the_first_report():
    G = cliques(A, B)
    report = cs.community_report(G, n_communities=2, seed=1)
    G.add_nodes_from("123")
    with pytest.raises(ValueError, match=r"(?s)4 connected components.*demands of the first"):
        report.update(G)
