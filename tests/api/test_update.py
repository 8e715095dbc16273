import copy

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.metrics import adjusted_rand_score as ari

import nx_commscores as cs
from benchmarks import change, changing_graphs, graphs

from .. import naive
from ..support import GRAPH_CLASSES, random_graph, random_partition, real_graph, unordered
from ..thorough import each_seed, thorough

NAMES = ["red", "green", "blue", "gold"]


def cliques():
    G = nx.relabel_nodes(nx.ring_of_cliques(4, 5), "n{}".format)
    return G, {f"n{v}": NAMES[v // 5] for v in range(20)}


def changed_cliques():
    """One node has left, and one has joined the blue clique."""
    G, before = cliques()
    G.remove_node("n3")
    G.add_edges_from(("new", f"n{v}") for v in (11, 12, 13))
    return G, before, {node: before.get(node, "blue") for node in G}


def planted(labels, seed, degree=16, mixing=0.2):
    return changing_graphs.draw_edges(labels, degree, mixing, np.random.default_rng(seed))


def test_each_kind_of_graph_gets_the_callers_labels_in_its_own_form():
    G, before, expected = changed_cliques()
    edges = nx.to_pandas_edgelist(G)
    assert cs.update_communities(G, before) == expected
    assert cs.update_communities(cs.prepare(G), before) == expected
    assert cs.update_communities(edges, before).to_dict() == expected
    assert dict(cs.update_communities(pl.DataFrame(edges), before).iter_rows()) == expected
    named = igraph.Graph.from_networkx(G)
    assert cs.update_communities(named, before) == list(expected.values())
    by_row = [before.get(node) for node in G]
    for matrix in nx.to_numpy_array(G), nx.to_scipy_sparse_array(G):
        assert cs.update_communities(matrix, by_row).tolist() == list(expected.values())


@pytest.mark.parametrize(
    "form",
    [
        pd.Series,
        lambda labels: pd.Series(labels, dtype="category"),
        lambda labels: pd.DataFrame(labels.items(), columns=["node", "community"]),
        lambda labels: pl.DataFrame({"node": list(labels), "community": list(labels.values())}),
        lambda labels: {name: {v for v in labels if labels[v] == name} for name in NAMES},
        lambda labels: list(labels.items()),
    ],
)
def test_forms_of_previous_that_name_nodes_which_have_left(form):
    G, before, expected = changed_cliques()
    assert cs.update_communities(G, form(before)) == expected


def test_the_labels_of_sets_are_their_positions_also_past_one_that_has_left():
    G, before = cliques()
    sets = [{v for v in G if before[v] == name} for name in NAMES]
    G.remove_nodes_from(sets[1])
    assert cs.update_communities(G, sets) == {v: NAMES.index(before[v]) for v in G}


@pytest.mark.parametrize("name", ["n{}".format, lambda v: v + 2, lambda v: 19 - v])
def test_igraphs_vertices_are_followed_by_name(name):
    old = igraph.Graph.from_networkx(nx.ring_of_cliques(4, 5))
    old.vs["name"] = [name(v) for v in range(20)]
    clustering, new = igraph.VertexClustering(old, [v // 5 for v in range(20)]), old.copy()
    new.delete_vertices([0, 7])
    expected = [v // 5 for v in range(20) if v not in (0, 7)]
    assert cs.update_communities(new, clustering) == expected
    by_name = dict(zip(old.vs["name"], clustering.membership, strict=True))
    assert cs.update_communities(new, by_name) == expected
    with pytest.raises(nx.NetworkXError, match="20 labels for 18 nodes"):
        cs.update_communities(new, clustering.membership)


def test_new_rows_of_a_matrix_are_marked_or_come_last():
    matrix, labels = graphs.ring_of_cliques(4, 5)
    labels = labels * 10 + 3
    for previous in labels[:-2], labels[:-2].tolist(), np.where(np.arange(20) % 7, labels, -1):
        assert cs.update_communities(matrix, previous).tolist() == labels.tolist()


@pytest.mark.parametrize(
    ("labels", "new"),
    [([4, 9, 2], 10), (["0", "7", "1"], "8"), (["a", "b", "c"], "3"), ([(0,), 3, "x"], 4)],
)
def test_a_new_community_gets_a_label_that_previous_does_not_have(labels, new):
    G = nx.ring_of_cliques(3, 5)
    before = {v: labels[v // 5] for v in G}
    G = nx.ring_of_cliques(4, 5)
    G.remove_nodes_from(range(5, 10))
    assert cs.update_communities(G, before) == {v: before.get(v, new) for v in G}


@each_seed(4)
@pytest.mark.parametrize("groups", [3, 10, 40])
def test_real_changes_are_followed(groups, seed):
    before = np.arange(60 * groups) // 60
    moved, merged, split, grown = before.copy(), np.maximum(before, 1), before.copy(), before
    moved[:3], split[:24], grown = 2, groups, np.append(before, [groups] * 40)
    for after in moved, split, grown:
        G = planted(after, seed)
        found = cs.update_communities(G, before, seed=seed)
        assert np.mean(found == after) >= 0.99
        if set(found) != set(after):  # Among many groups, a split may not raise modularity.
            assert after is split
            assert cs.modularity(G, split) < cs.modularity(G, before)
    assert ari(cs.update_communities(planted(merged, seed), before, seed=seed), merged) > 0.98


def test_a_node_moves_in_a_full_matrix_of_similarities():
    before, rng = np.arange(90) // 30, np.random.default_rng(0)
    after = np.where(np.arange(90) == 4, 2, before)
    noise = rng.normal(0, 0.01, (90, 90))
    matrix = 0.8 + 0.1 * (after[:, None] == after) + noise + noise.T
    assert cs.update_communities(matrix, before, seed=0).tolist() == after.tolist()


def test_a_tiny_gain_moves_no_node():
    G = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(6))
    G.add_weighted_edges_from([("between", 0, 1.0), ("between", 6, 1.2)])
    before = {v: int(v in range(6, 12)) for v in G}
    assert cs.update_communities(G, before) == before
    G["between"][6]["weight"] = 4
    assert cs.update_communities(G, before) == before | {"between": 1}


def test_a_given_resolution_changes_the_scale():
    matrix, labels = graphs.ring_of_cliques(30, 5)
    assert len(set(cs.update_communities(matrix, labels, resolution=0.05, seed=0))) < 10
    assert ari(cs.update_communities(matrix, labels // 5, resolution=4, seed=0), labels) == 1


@pytest.mark.parametrize("name", ["football", "email-eu-core", "umap-digits", "cite-cora"])
def test_an_unchanged_graph_keeps_its_labels(name):
    G = real_graph(name)
    partitions = [cs.leiden_communities(G, resolution=r, seed=0) for r in (0.1, 0.6, 1, 1.2, 3, 20)]
    for labels in *partitions, cs.find_communities(G, weight="weight", seed=0):
        updated = cs.update_communities(G, labels, seed=0)
        if change.is_trivial(labels):
            assert cs.modularity(G, updated) > 0.9 * cs.modularity(G, partitions[2])
        else:
            assert np.mean(updated == labels) >= 0.99
    fine = cs.weighted_modularity_communities(G, weight="weight", seed=0)
    updated = cs.update_communities(G, fine, seed=0)
    assert np.mean(updated == fine) > 0.8
    assert np.bincount(updated).max() < 1.5 * np.bincount(fine).max()


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("resolution", [None, 0, 1])
@each_seed(15, quick=2)
def test_any_start_gives_connected_communities_and_stays_untouched(kind, resolution, seed):
    G = random_graph(seed, kind, weighted=True, messy=True)
    before = naive.labels_of(random_partition(G, seed)) | {"gone": 99}
    del before[0]
    kept, edges = dict(before), copy.deepcopy(list(G.edges(data=True)))
    after = cs.update_communities(G, before, resolution=resolution, seed=seed)
    assert after == cs.update_communities(G, before, resolution=resolution, seed=seed, n_jobs=2)
    assert (before, list(G.edges(data=True)), list(after)) == (kept, edges, list(G))
    linked = nx.Graph((u, v) for u, v, w in G.edges(data="weight") if u != v and w != 0)
    for members in naive.sets_of({v: after[v] for v in linked}):
        assert nx.is_connected(linked.subgraph(members))
    assert all(after[v] == before[v] for v in G if v not in linked and v in before)
    assert 99 not in after.values()


def test_without_previous_communities_they_are_found_afresh():
    G, before = cliques()
    assert unordered(naive.sets_of(cs.update_communities(G, {}))) == unordered(
        naive.sets_of(before)
    )
    assert cs.update_communities(nx.Graph(), before) == {}
    assert cs.update_communities(nx.empty_graph(2), {0: 5}) == {0: 5, 1: 6}
    with pytest.warns(UserWarning, match="No node of previous is in the graph.*type is str"):
        cs.update_communities(nx.path_graph(3), {"0": 0, "1": 0})


def test_bad_input():
    G, before = cliques()
    with pytest.raises(nx.NetworkXError, match="'n0' is listed more than once"):
        cs.update_communities(G, [{"n0", "n1"}, {"n0", "n2"}])
    with pytest.raises(nx.NetworkXError, match="3 labels for 20 nodes"):
        cs.update_communities(G, [0, 0, 1])
    with pytest.raises(nx.NetworkXError, match="several times"):
        cs.update_communities(G, cs.track_communities([G, G]))
    with pytest.raises(ValueError, match="resolution must be a finite number from 0"):
        cs.update_communities(G, before, resolution=-1)


@pytest.mark.slow
def test_fifty_updates_of_dblp_stay_close_to_a_fresh_run():
    labels, rng = cs.leiden_communities(real_graph("com-dblp"), seed=0), np.random.default_rng(1)
    matrix = graphs.load("com-dblp")
    for number in range(50):
        matrix, previous = changing_graphs.churn(matrix, labels, 0.01, rng)
        labels = cs.update_communities(matrix, previous, seed=number)
        assert np.mean((labels == previous)[previous >= 0]) >= (0.88 if number else 0.97)
    fresh = cs.leiden_communities(matrix, seed=0)
    assert cs.modularity(matrix, labels) >= 0.99 * cs.modularity(matrix, fresh)


@each_seed(6)
@pytest.mark.parametrize("first", [5, 30])
def test_a_graph_that_grows_from_a_few_nodes_does_not_stay_coarse(first, seed):
    G = nx.random_partition_graph([50] * 6, 0.4, 0.01, seed=seed)
    order, labels = np.random.default_rng(seed).permutation(300).tolist(), {}
    for n in *range(first, 300, 20), 300:
        labels = cs.update_communities(G.subgraph(order[:n]), labels, seed=1)
    assert cs.compare_partitions(G, labels, G.graph["partition"])["ari"] == 1


def test_a_handful_of_labels_does_not_set_the_scale():
    for few in {0: "a", 1: "a", 2: "b", 3: "b"}, {0: 0, 1: 1, 2: 2}:
        assert len(set(cs.update_communities(nx.ring_of_cliques(6, 10), few, seed=1).values())) == 6


@pytest.mark.parametrize("seed", range(10))
def test_one_of_two_communities_splits(seed):
    G = nx.random_partition_graph([20] * 3, 0.3, 0.02, seed=seed)
    found = cs.update_communities(G, {node: node // 40 for node in G}, seed=1)
    assert cs.compare_partitions(G, found, G.graph["partition"])["ari"] > 0.8


@pytest.mark.parametrize("n", [8, 100])
def test_the_halves_of_a_clique_merge(n):
    halves = {node: 2 * node // n for node in range(n)}
    assert len(set(cs.update_communities(nx.complete_graph(n), halves, seed=1).values())) == 1


@each_seed(20, quick=3)
def test_shuffled_labels_give_way_to_the_groups(seed):
    G = nx.planted_partition_graph(4, 20, 0.6, 0.05, seed=1)
    old = dict(enumerate(np.random.default_rng(seed).permutation(np.arange(80) // 20).tolist()))
    assert ari(list(cs.update_communities(G, old, seed=seed).values()), np.arange(80) // 20) == 1


@pytest.mark.parametrize("resolution", [None, 1])
def test_labels_that_cut_across_cliques_give_way_to_them(resolution):
    G, old = nx.ring_of_cliques(4, 8), {node: node % 4 for node in range(32)}
    found = cs.update_communities(G, old, resolution=resolution, seed=1)
    assert ari([found[node] for node in range(32)], np.arange(32) // 8) == 1


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("groups", [4, thorough(20)])
def test_no_stale_past_is_far_worse_than_the_true_groups(groups, weighted):
    truth, rng = np.arange(25 * groups) // 25, np.random.default_rng(0)
    G = planted(truth, 0, degree=12)
    if weighted:
        G.data = rng.lognormal(size=G.nnz)
        G = G + G.T
    for kind, past in change.stale_pasts(truth, rng):
        found = cs.update_communities(G, past, seed=0)
        assert cs.modularity(G, found) > 0.9 * cs.modularity(G, truth), kind


def test_a_stale_part_leaves_the_labels_of_the_rest():
    matrix, truth = graphs.ring_of_cliques(12, 8)
    for stale in np.arange(96) % 3, np.arange(96), np.arange(96) // 2:
        found = cs.update_communities(matrix, np.where(truth < 3, stale + 12, truth), seed=0)
        assert ari(found, truth) == 1
        assert found[24:].tolist() == truth[24:].tolist()


def test_components_that_were_each_one_community_are_divided():
    G = nx.disjoint_union(nx.ring_of_cliques(4, 6), nx.ring_of_cliques(4, 6))
    found = cs.update_communities(G, {node: node // 24 for node in G}, seed=0)
    assert ari([found[node] for node in range(48)], np.arange(48) // 6) == 1


def test_a_coarser_or_finer_past_that_fits_is_kept():
    matrix, cliques = graphs.ring_of_cliques(120, 5)  # Resolution 1 joins them in twos and threes.
    for past in cliques, cliques // 10, cliques // 60:
        assert cs.update_communities(matrix, past, seed=0).tolist() == past.tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("change", ["joined", "left"])
def test_a_poor_scale_is_not_kept_once_many_nodes_have_come_or_gone(change, seed):
    G = nx.planted_partition_graph(8, 20, 0.7, 0.02, seed=seed)
    halves = {node: node // 80 for node in G}
    if change == "joined":
        halves = {node: label for node, label in halves.items() if node % 3}
    else:
        halves |= {node: node % 2 for node in range(1000, 1080)}
    found = cs.update_communities(G, halves, seed=seed)
    assert cs.compare_partitions(G, found, [node // 20 for node in G])["ari"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ca-hepph", "email-enron"])
def test_stray_edges_between_small_communities_do_not_split_the_large_ones(name):
    real_graph(name)
    matrix = graphs.load(name)
    labels = cs.leiden_communities(matrix, seed=0)
    for seed in range(3):
        changed, previous = changing_graphs.churn(matrix, labels, 0.01, np.random.default_rng(seed))
        found = cs.update_communities(changed, previous, seed=0)
        assert np.mean((found == previous)[previous >= 0]) > 0.95
