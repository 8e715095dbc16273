"""Updates, tracking and overlap in igraph's spelling."""

import igraph
import networkx as nx
import pandas as pd
import pytest
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores.exceptions import IgnoredWeightsWarning

from .graphs import as_igraph


def cliques(*groups):
    """Named vertices in cliques, which faint edges join to a chain."""
    G = nx.Graph()
    for members in groups:
        G.add_edges_from(nx.complete_graph(members).edges, weight=2.0)
    nx.add_path(G, [members[0] for members in groups], weight=0.5)
    return igraph.Graph.TupleList(G.edges(data="weight"), weights=True)


def by_name(clustering):
    return dict(zip(clustering.graph.vs["name"], clustering.membership, strict=True))


def test_an_update_keeps_the_numbers_and_leaves_gaps():
    old, new = cliques("abcdef", "ghijk", "lmno"), cliques("lmnop", "fedcba")
    before = csi.find_communities(old, "weight", seed=0)
    after = csi.update_communities(new, before, new.es["weight"])
    assert type(after) is igraph.VertexClustering
    assert by_name(after) == dict.fromkeys("lmnop", 2) | dict.fromkeys("abcdef", 0)
    assert (after.sizes(), list(after.labels)) == ([6, 0, 5], [0, 1, 2])
    assert after.modularity == approx(cs.modularity(new, after))
    assert by_name(csi.update_communities(new, after, "weight")) == by_name(after)
    assert csi.community_report(new, after, "weight").table["size"].tolist() == [6, 5]


def test_an_update_of_labels_that_are_text():
    g = cliques("abcd", "efgh")
    after = csi.update_communities(g, ["red"] * 4 + ["blue"] * 4, "weight")
    assert [after.labels[number] for number in after.membership] == ["red"] * 4 + ["blue"] * 4


def test_weights_are_used_only_if_named():
    g = as_igraph(nx.karate_club_graph())
    with pytest.warns(IgnoredWeightsWarning, match="weights='weight'"):
        csi.track_communities([g])
    by_attribute = csi.track_communities([g, g], "weight", seed=0)
    by_values = csi.track_communities([g, g], [g.es["weight"]] * 2, seed=0)
    expected = cs.track_communities([g, g], seed=0)["community"].tolist()
    for found in by_attribute, by_values:
        assert found[0].membership + found[1].membership == expected
        assert found[0].modularity == approx(g.modularity(found[0].membership, "weight"))


@pytest.mark.parametrize(
    "times", [[5, 1, 4, 2, 3, 0], pd.date_range("2024-01", periods=6), list("fedcba")]
)
def test_tracking_gives_what_the_table_has(times):
    apart, joined = cliques("abcde", "fghij", "klmno"), cliques("onmlk", "abcdefghij")
    series = dict(zip(times, [apart] * 3 + [joined] * 3, strict=True))
    found, table = (
        csi.track_communities(series, "weight", seed=1),
        cs.track_communities(series, seed=1),
    )
    assert list(found) == table["time"].unique().tolist()
    for time, rows in table.groupby("time", observed=True):
        assert found[time].graph is series[time]
        assert by_name(found[time]) == dict(zip(rows["node"], rows["community"], strict=True))
    events = cs.community_events(found).to_dict("list")
    assert events == cs.community_events(table).to_dict("list")
    assert events["event"]


def test_tracking_by_an_id_of_the_callers():
    one, other = cliques("abcde", "fghi"), cliques("ihgf", "edcba")
    for g in one, other:
        g.vs["code"] = g.vs["name"]
        del g.vs["name"]
    found = csi.track_communities([one, other], None, node_id="code")
    assert [step.membership for step in found] == [[0] * 5 + [1] * 4, [1] * 4 + [0] * 5]
    assert cs.community_events(found).empty
    assert csi.track_communities([]) == []


@pytest.mark.parametrize(
    ("snapshots", "weights", "message"),
    [
        ([nx.path_graph(3)], None, "must be an igraph.Graph"),
        (
            pd.DataFrame({"source": [0], "target": [1], "time": [0]}),
            None,
            "must be an igraph.Graph",
        ),
        (igraph.Graph.Ring(3), None, "list of graphs"),
        ([igraph.Graph.Ring(3)] * 3, [1, 2, 3], "a list of values for each graph"),
    ],
)
def test_errors_of_tracking(snapshots, weights, message):
    with pytest.raises((TypeError, ValueError), match=message):
        csi.track_communities(snapshots, weights)


def test_overlap_gives_a_cover():
    g = igraph.Graph(nx.compose(nx.complete_graph(5), nx.complete_graph(range(4, 8))).edges)
    cover = csi.overlapping_communities(g, weights=[2] * g.ecount())
    assert type(cover) is igraph.VertexCover
    assert (list(cover), cover.membership[4], cover.graph) == (
        [[0, 1, 2, 3, 4], [4, 5, 6, 7]],
        [0, 1],
        g,
    )
    assert cs.compare_covers(g, cover, cs.overlapping_communities(g))["f1"] == 1
    assert list(csi.overlapping_communities(g, [0] * 5 + [1] * 3, threshold=1)) != list(cover)
