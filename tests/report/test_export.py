"""`to_networkx`, and the files that NetworkX writes of it for Gephi."""

import pickle
from io import BytesIO

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nx_commscores as cs

KARATE = nx.karate_club_graph()
ODD = pd.DataFrame(
    {
        "club": [f"</script>\x01 & {club}" for _, club in KARATE.nodes(data="club")],
        "name": [f"member {node}" for node in KARATE],
        "start": np.where(np.arange(34) % 2, np.nan, np.arange(34, dtype=np.float32) / 4),
        "tags": [{"b", "a"} if node else None for node in KARATE],
        7: np.arange(34) < 17,
    }
)


def through(G, kind):
    getattr(nx, f"write_{kind}")(G, file := BytesIO())
    return getattr(nx, f"read_{kind}")(BytesIO(file.getvalue()))


def each_report():
    edges = nx.to_pandas_edgelist(KARATE)
    g = igraph.Graph.from_networkx(nx.relabel_nodes(KARATE, "n{}".format))
    mixed = {node: "left" if node < 17 else 2 for node in KARATE}
    yield "attributes", lambda: cs.community_report(KARATE, attributes=ODD, seed=0)
    yield "mixed labels", lambda: cs.community_report(KARATE, mixed, seed=0)
    yield (
        "negative weights",
        lambda: cs.community_report(edges.assign(weight=edges["weight"] - 1.5), seed=0),
    )
    yield "igraph", lambda: cs.community_report(g, seed=0)
    yield "matrix", lambda: cs.community_report(nx.to_numpy_array(KARATE), seed=0)
    yield "two sides", lambda: cs.community_report(cs.prepare(edges, bipartite=True), seed=0)
    yield "directed", lambda: cs.community_report(nx.DiGraph(list(KARATE.edges)), seed=0)
    yield "updated", lambda: cs.community_report(edges[10:], seed=0).update(edges)


@pytest.mark.parametrize("make", [pytest.param(make, id=name) for name, make in each_report()])
def test_both_formats_have_what_gephi_reads(make):
    report = make()
    G, nodes = report.to_networkx(), report.nodes.join(report.table["name"], on="community")
    assert (list(G), G.number_of_edges()) == (nodes.index.tolist(), 78)
    assert [value for _, value in G.nodes(data="confidence")] == nodes["confidence"].tolist()
    assert [str(one) for _, one in G.nodes(data="community")] == list(map(str, nodes["community"]))
    assert len({(row["x"], row["y"]) for row in G.nodes.values()}) == len(G)
    assert len({(row["community"], row["color"]) for row in G.nodes.values()}) == len(report.table)
    gexf, graphml = through(G, "gexf"), through(G, "graphml")
    assert gexf.is_directed() == graphml.is_directed() == G.is_directed()
    for (node, own), name in zip(G.nodes.items(), nodes["name"], strict=True):
        nested, flat = gexf.nodes[str(node)], graphml.nodes[str(node)]
        assert flat == approx(dict(own))
        assert nested["viz"] == own["viz"]
        assert nested["name"] == name.replace("\x01", " ")
        colour, position = nested["viz"]["color"], nested["viz"]["position"]
        assert "#{r:02x}{g:02x}{b:02x}".format(**colour) == own["color"]
        assert (position["x"], position["y"]) == (flat["x"], flat["y"])


def test_weights_and_attributes_go_along():
    G = cs.community_report(KARATE, attributes=ODD, seed=0).to_networkx()
    assert nx.get_edge_attributes(G, "weight") == nx.get_edge_attributes(KARATE, "weight")
    own = {key: G.nodes[2][key] for key in ("name (attribute)", "start (attribute)", "tags", "7")}
    assert list(own.values()) == ["member 2", 0.5, "a, b", True]
    assert "tags" not in G.nodes[0]


def test_edits_and_copies_reach_the_file():
    G = cs.community_report(KARATE, seed=0).to_networkx()
    G.nodes[0]["x"] = 12.5
    assert dict(G.nodes(data="viz"))[0] == G.nodes[0].get("viz") == G.nodes[0]["viz"]
    for graph in G, G.subgraph([0, 1]), G.subgraph([0, 1]).copy(), pickle.loads(pickle.dumps(G)):
        assert through(graph, "gexf").nodes["0"]["viz"]["position"]["x"] == 12.5
    assert b"commscores" not in pickle.dumps(G)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    assert len(through(cs.community_report(nx.empty_graph(n)).to_networkx(), "gexf")) == n
