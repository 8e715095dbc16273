"""Earlier labels stay with their nodes, and new ones are of their kind."""

from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores.exceptions import NodeIdWarning, NotAPartition

NOVEL = nx.les_miserables_graph()


def novel():
    graph = igraph.Graph.TupleList(NOVEL.edges)
    found = cs.leiden_communities(graph, seed=0).membership
    return graph, igraph.VertexClustering(graph, found)


def replace_three(graph):
    graph.delete_vertices([0, 20, 40])
    graph.add_vertices(["x", "y", "z"])
    graph.add_edges([(name, "Valjean") for name in "xyz"])


def test_a_clustering_of_a_graph_that_was_edited_in_place():
    graph, clustering = novel()
    stored = dict(zip(graph.vs["name"], clustering.membership, strict=True))
    replace_three(graph)
    with pytest.raises(NotAPartition, match=r"igraph renumbers.*Store dict\(zip"):
        cs.update_communities(graph, clustering)
    after = cs.update_communities(graph, stored, seed=0)
    assert sum(map(lambda v, label: stored.get(v) == label, graph.vs["name"], after)) >= 70


def test_our_own_clustering_keeps_its_names_through_an_edit():
    graph, _ = novel()
    clustering = cs.leiden_communities(graph, seed=0)
    stored = dict(zip(graph.vs["name"], clustering.membership, strict=True))
    replace_three(graph)
    after = cs.update_communities(graph, clustering, seed=0)
    assert after == cs.update_communities(graph, stored, seed=0)


def test_a_clustering_that_may_have_been_renumbered_is_taken_with_a_warning():
    graph, clustering = novel()
    graph.add_vertex("x")
    graph.add_edge("x", "Myriel")
    with pytest.warns(NodeIdWarning, match="If no vertex was deleted, pass clustering.membership"):
        after = cs.update_communities(graph, clustering, seed=0)
    assert after == cs.update_communities(graph, clustering.membership, seed=0)


def test_a_clustering_is_followed_by_id():
    old = igraph.Graph(list(nx.ring_of_cliques(4, 5).edges), vertex_attrs={"id": range(20)})
    clustering = igraph.VertexClustering(old, [v // 5 for v in range(20)])
    new = old.permute_vertices([7 * v % 20 for v in range(20)])
    new.delete_vertices([3])
    assert cs.update_communities(new, clustering) == [v // 5 for v in new.vs["id"]]
    new.vs["id"] = range(19)  # as when it is written to a file
    with pytest.raises(NotAPartition, match="20 labels for 19 nodes"):
        cs.update_communities(new, clustering)


def test_a_masked_label_is_none():
    G = nx.ring_of_cliques(3, 5)
    previous = np.ma.array([-1] * 5 + [0] * 5 + [4] * 5, mask=[1] + [0] * 13 + [1])
    assert cs.update_communities(G, previous, seed=0) == {v: [5, 0, 4][v // 5] for v in G}


@pytest.mark.parametrize("none", [-1, -1.0, None])
@pytest.mark.parametrize(
    ("labels", "new"),
    [
        (["a", "b"], "2"),
        (["7", "b"], "8"),
        ([b"a", b"4"], b"5"),
        ([0.0, 4.0], 5.0),
        ([0.5, 1e20], 2.0),
        ([Decimal(1), Decimal(3)], Decimal(4)),
        ([("a", 0), ("a", 1)], ("2", 2)),
        ([3, "a"], 4),
    ],
)
def test_a_new_label_is_of_the_callers_kind(labels, new, none):
    G = nx.ring_of_cliques(3, 5)
    after = cs.update_communities(G, {v: [*labels, none][v // 5] for v in G}, resolution=1, seed=0)
    assert after == {v: [*labels, new][v // 5] for v in G}
    assert type(after[14]) is type(new)
