"""Pickles made by earlier releases must open. Never regenerate a file in tests/stored."""

import pickle
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import nx_commscores as cs
from nx_commscores._convert.prepared.storage import FORMAT_VERSION

from ..support import TRIANGLES, unordered

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_graphs_open_whole(version):
    # Two triangles, joined by an edge of weight 0.5. The last has letters, a loop and a repeat.
    *numbered, lettered = pickle.loads((STORED / f"prepared-{version}.pickle").read_bytes())
    for G, kind in zip(numbered, ["list", "VertexClustering", "ndarray"], strict=True):
        found = cs.ceil_communities(G, weight="weight")
        assert (type(found).__name__, unordered(found)) == (kind, unordered(TRIANGLES))
        assert cs.ceil_score(G, found, weight="weight") == pytest.approx(3 / 3.5)
    assert (list(lettered), lettered.number_of_edges()) == (list("abcdef"), 9)
    assert lettered.is_multigraph()
    assert lettered.is_directed()
    assert nx.volume(lettered, "abc", weight="weight") == 5.5


def test_a_later_format_is_refused():
    state = cs.prepare(nx.path_graph(2)).__getstate__() | {"version": FORMAT_VERSION + 1}
    with pytest.raises(ValueError, match="Upgrade"):
        cs.PreparedGraph.__new__(cs.PreparedGraph).__setstate__(state)


def test_what_format_1_got_wrong_is_not_trusted():
    # A PlanarEmbedding of half edges, and an edge of weight 2**53 + 1, which was rounded.
    one_sided, rounded = pickle.loads((STORED / "prepared-1-flawed.pickle").read_bytes())
    assert (len(one_sided), one_sided.number_of_edges(), one_sided.is_directed()) == (40, 120, True)
    assert repr(nx.cut_size(rounded, [0], weight="weight")) == repr(2.0**53)


def test_stored_frames_answer_in_kind():
    stored = pickle.loads((STORED / "prepared-3-frames.pickle").read_bytes())
    for G, kind in zip(stored, ["ndarray", "Series", "DataFrame"], strict=True):
        found = cs.ceil_communities(G, weight="weight")
        assert (type(found).__name__, cs.to_sets(G, found)) == (kind, TRIANGLES)
        assert cs.ceil_score(G, found, weight="weight") == pytest.approx(3 / 3.5)
    assert str(found["node"].dtype) == "Int8"


def test_stored_negative_weights_are_kept():
    # Two triangles, joined by an edge of weight -5.
    G = pickle.loads((STORED / "prepared-4-signed.pickle").read_bytes())
    with pytest.warns(UserWarning, match="min_size is 6"):  # as the triangles are not linked
        assert cs.find_communities(G, weight="weight", min_size=6) == TRIANGLES
    with pytest.raises(ValueError, match=r"Edge \(2, 3\) has the weight -5"):
        cs.leiden_communities(G)


def test_stored_sides_are_kept():
    # Two users who each bought two items of their own, as a matrix and as two frames.
    matrix, by_pandas, by_polars = pickle.loads((STORED / "prepared-5-sides.pickle").read_bytes())
    labels = [0, 1, 0, 0, 1, 1]
    assert cs.node_table(matrix, labels).loc["column", "community"].tolist() == labels[2:]
    assert cs.leiden_communities(by_pandas)["item"].to_dict() == {1: 0, 2: 0, 3: 1, 4: 1}
    assert cs.leiden_communities(by_polars).row(2) == ("item", 1, 0)


def one_of_each_kind():
    """Release 0.3.0 ran this function to write prepared-0.3.0.pickle."""
    G = nx.barbell_graph(3, 0)
    nx.set_edge_attributes(G, {(u, v): 1 + u + v for u, v in G.edges}, "weight")
    named = nx.relabel_nodes(G, dict(enumerate("abcdéf")))
    edges, signed = nx.to_pandas_edgelist(named), G.copy()
    signed.edges[2, 3]["weight"] = -5
    return {
        "networkx": cs.prepare(named),
        "directed multigraph": cs.prepare(nx.MultiDiGraph([*G.edges(data=True)] * 2)),
        "signed": cs.prepare(signed),
        "igraph": cs.prepare(igraph.Graph.from_networkx(G)),
        "sparse": cs.prepare(nx.to_scipy_sparse_array(G)),
        "dense": cs.prepare(nx.to_numpy_array(G)),
        "adjacency frame": cs.prepare(nx.to_pandas_adjacency(G)),
        "pandas": cs.prepare(edges.rename(columns={"weight": "calls"}), weight="calls"),
        "polars": cs.prepare(pl.DataFrame(edges.to_dict("list"))),
        "two sides": cs.prepare(
            pd.DataFrame(G.edges, columns=["source", "target"]), bipartite=True
        ),
    }


def test_what_the_release_0_3_0_stored_answers_as_a_fresh_graph_does():
    def describe(G):
        report = cs.community_report(G, seed=0)
        return repr(G), G.weight, str(report), type(report.communities), report.nodes.to_csv()

    stored = pickle.loads((STORED / "prepared-0.3.0.pickle").read_bytes())
    for kind, fresh in one_of_each_kind().items():
        assert describe(stored[kind]) == describe(fresh), kind
