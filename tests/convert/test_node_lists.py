"""`prepare(nodes=...)`: an edge list with the nodes that have no edge."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_commscores as cs

EDGES = pd.DataFrame({"source": [7, 3, 9], "target": [3, 5, 8], "weight": [1.0, 2.0, 3.0]})
NODES = [9, 8, 400, 7, 5, 3, 1]


@pytest.mark.parametrize(
    "form", [list, np.array, pd.Series, pd.Index, pl.Series, iter, dict.fromkeys, np.float64]
)
def test_every_node_is_in_the_answer_in_the_order_given(form):
    prepared = cs.prepare(EDGES, nodes=form([*NODES, 9]))
    G = nx.empty_graph(NODES)
    G.add_weighted_edges_from(EDGES.itertuples(index=False))
    for graph in prepared, pickle.loads(pickle.dumps(prepared)):
        found = cs.find_communities(graph, weight="weight", seed=0)
        assert found.index.tolist() == NODES
        assert cs.to_sets(graph, found) == [{3, 5, 7}, {8, 9}, {1}, {400}]
        assert cs.modularity(graph, found) == nx.community.modularity(G, cs.to_sets(graph, found))


def test_polars_keeps_its_type_if_that_holds_all_nodes():
    edges = pl.from_pandas(EDGES).cast({"source": pl.UInt8, "target": pl.UInt8})
    for nodes, dtype in ([1, 3, 5, 7, 8, 9], pl.UInt8), (NODES, pl.Int64):
        found = cs.leiden_communities(cs.prepare(edges, nodes=nodes))["node"]
        assert (found.to_list(), found.dtype) == (nodes, dtype)


def test_arcs_other_columns_and_no_edges_at_all():
    edges = EDGES.rename(columns={"source": "a", "target": "b"})
    prepared = cs.prepare(edges, source="a", target="b", directed=True, nodes=NODES)
    assert "7 nodes, 3" in repr(prepared)
    assert cs.find_communities(cs.prepare(EDGES[:0], nodes=["b", "a"])).to_dict() == {
        "a": 0,
        "b": 1,
    }


@pytest.mark.parametrize(
    ("G", "options", "error", "message"),
    [
        (EDGES, {"nodes": NODES[1:]}, ValueError, "lacks 1. Node 9 is not in nodes"),
        (EDGES, {"nodes": list(map(str, NODES))}, ValueError, "lacks 5.*type is int"),
        (EDGES, {"nodes": [*NODES, None]}, ValueError, "no value at position 7"),
        (EDGES, {"nodes": EDGES}, TypeError, "one column of nodes"),
        (EDGES, {"nodes": "id"}, TypeError, "one column of nodes"),
        (EDGES, {"nodes": NODES, "bipartite": True}, ValueError, "side"),
        (nx.path_graph(3), {"nodes": range(4)}, TypeError, "for edge lists"),
    ],
)
def test_bad_nodes(G, options, error, message):
    with pytest.raises(error, match=message):
        cs.prepare(G, **options)
