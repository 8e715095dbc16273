"""The runner-up, the explanation of a node and the links between communities."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs

from ..support import random_graph, scrambled


def cases():
    for seed in range(6):
        G = scrambled(random_graph(seed, weighted=True, most_nodes=20), seed)
        G.add_node("lone")
        labels = {node: "abcd"[place % 4] for place, node in enumerate(G)}
        yield G, labels, cs.community_report(G, labels, seed=seed)


def members(labels, label):
    return [node for node in labels if labels[node] == label]


def test_the_runner_up_is_the_best_move_for_modularity():
    for G, labels, report in cases():
        for node, runner_up in report.nodes["runner_up"].items():
            others = {labels[other] for other in G[node]} - {labels[node]}

            def score(label, G=G, moved=labels, node=node):
                moved = moved | {node: label}
                return nx.community.modularity(
                    G, [members(moved, one) for one in {*moved.values()}]
                )

            assert runner_up == max(others, key=score, default=-1)


def test_the_runner_up_in_a_full_matrix_goes_by_the_strong_ties():
    groups = np.repeat([0, 1, 2], [20, 20, 60])
    matrix = np.where(groups[:, None] == groups, 0.9, 0.3) + np.diag(np.full(100, 0.1))
    matrix[0, 20:40] = matrix[20:40, 0] = np.repeat([0.95, 0.01], [4, 16])
    runners_up = cs.community_report(matrix, groups, seed=0).nodes["runner_up"]
    assert runners_up[0] == 1
    assert (runners_up != -1).all()


def test_links_are_networkxs_cuts():
    for G, labels, report in cases():
        links = report.links
        assert list(links) == ["source", "target", "weight", "lift"]
        assert links["weight"].is_monotonic_decreasing
        crossing = {frozenset(map(labels.get, edge)) for edge in G.edges}
        pairs = list(map(frozenset, zip(links["source"], links["target"], strict=True)))
        assert sorted(pairs, key=sorted) == sorted((p for p in crossing if len(p) == 2), key=sorted)
        for source, target, weight, lift in links.itertuples(index=False):
            sides = members(labels, source), members(labels, target)
            by_chance = (
                np.prod([nx.volume(G, side, "weight") for side in sides]) / G.size("weight") / 2
            )
            assert (weight, lift) == approx((nx.cut_size(G, *sides, "weight"), weight / by_chance))


def test_equal_weights_keep_their_unit():
    G = nx.barbell_graph(5, 0)
    nx.set_edge_attributes(G, 2.5, "weight")
    assert cs.community_report(G, seed=0).links["weight"].tolist() == [2.5]


def test_an_explanation():
    G = nx.Graph()
    G.add_edges_from(nx.complete_graph("abcde").edges, weight=2)
    G.add_edges_from(nx.complete_graph("vwxyz").edges, weight=2)
    G.add_weighted_edges_from([("a", "b", 6), ("a", "z", 3), ("a", "y", 1)])
    G.add_node("lone")
    report = cs.community_report(G, seed=0)
    own, other = report.table["name"][:2]
    confidence = report.nodes["confidence"]["a"]
    assert report.explain("a").splitlines()[:5] == [
        f"a is in {own} (id 0), with a confidence of {confidence:.2f}.",
        "It has 6 edges. Their weight goes to:",
        "  share  by chance  community",
        f"    75%        54%  {own} (id 0)",  # 12 of 16, and a volume of 52 of 96
        f"    25%        46%  {other} (id 1)",
    ]
    assert "It is held by b (6), " in report.explain("a")
    assert report.explain("a").endswith(f"runner-up is {other} (id 1), through z (3) and y (1).")
    assert report.explain("c").endswith("It has no edge to another community.")
    assert "It has no edge" in report.explain("lone")
    assert repr(report.explain("a")) == str(report.explain("a"))
    with pytest.raises(nx.NodeNotFound, match="'q' is not in the graph"):
        report.explain("q")


def test_every_node_can_be_explained():
    for G, _, report in cases():
        for node in G:
            assert report.explain(node).startswith(f"{node} is in ")


def test_an_explanation_names_the_demands_that_bind_its_node():
    demands = {"together": [("Napoleon", "Gavroche")], "apart": [("Valjean", "Cosette", "Marius")]}
    G = nx.les_miserables_graph()
    report = cs.community_report(G, **demands, initial=[{"Javert"}], fixed=["Javert"], seed=1)
    assert "It must stay together with Gavroche." in report.explain("Napoleon")
    assert "It must stay apart from Marius and Valjean." in report.explain("Cosette")
    assert "It is fixed." in report.explain("Javert")
    assert "must" not in report.explain("Myriel") + report.at(-1).explain("Cosette")
