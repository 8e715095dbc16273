"""`find_communities`: ordinary inputs with their right answers, and what holds for any graph."""

import pickle
import random
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from pytest import approx
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import pairwise_distances
from sklearn.metrics.pairwise import cosine_similarity, rbf_kernel
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
import nx_commscores.igraph as csi
from benchmarks import families, graphs

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    pieces,
    random_graph,
    real_graph,
    real_table,
    three_ways,
    unordered,
)
from ..thorough import each_seed, thorough

KARATE = nx.karate_club_graph()
SEEDS = range(3)


def find(G, seed=1, **options):
    return cs.find_communities(G, weight="weight", seed=seed, **options)


def with_weights(G, draw):
    G = G.copy()
    nx.set_edge_attributes(G, {edge: draw(*edge) for edge in G.edges}, "weight")
    return G


def sampled_correlations(labels, inside, between, seed):
    expected = np.where(labels[:, None] == labels, inside, between)
    np.fill_diagonal(expected, 1)
    samples = np.random.default_rng(seed).normal(size=(len(labels), 2000))
    return np.corrcoef(np.linalg.cholesky(expected) @ samples)


@each_seed(3)
def test_uneven_weights_do_not_hide_planted_groups(seed):
    G, rng = nx.planted_partition_graph(10, 50, 0.3, 0.01, seed=1), random.Random(seed)
    heavy = rng.choice(list(G.edges))
    for draw in (lambda *edge: 1000 if edge == heavy else 1, lambda *_: rng.lognormvariate(0, 3)):
        assert unordered(find(with_weights(G, draw), seed)) == unordered(G.graph["partition"])


@each_seed(3)
def test_the_blocks_of_a_full_matrix(seed):
    for size in 50, 10, 3:
        y = np.arange(300) // size
        assert ari(y, find(np.where(y[:, None] == y, 0.8, 0.55), seed)) == 1
    for n, size in (12, 6), (12, 4), (12, 3), (40, 10), (40, 20):
        y = np.arange(n) // size
        assert ari(y, find(sampled_correlations(y, 0.5, 0.3, seed), seed)) == 1
    y, p = np.arange(200) // 25, np.random.default_rng(seed).lognormal(size=200)
    assert ari(y, find(np.outer(p, p) * np.where(y[:, None] == y, 20, 1), seed)) == 1


@pytest.mark.parametrize(
    ("name", "weight"), [("flights", "weight"), ("asoiaf", "weight"), ("knowledge-graph", None)]
)
@each_seed(3)
def test_hubs_get_no_giant_community(name, weight, seed):
    G = real_table(name)
    leiden = nx.community.modularity(G, cs.leiden_communities(G, weight=weight, seed=0), weight)
    found = cs.find_communities(G, weight=weight, seed=seed)
    assert nx.community.modularity(G, found, weight) >= 0.9 * leiden


@pytest.mark.parametrize("count", [2, 3])
def test_blobs_that_are_far_apart_stay_whole(count):
    y = np.arange(1000 * count) // 1000
    points = np.random.default_rng(count).normal(size=(len(y), 2)) + 50 * y[:, None]
    assert ari(y, find(kneighbors_graph(points, 15))) == 1


@pytest.mark.parametrize("weight", [thorough(None), "weight"])
def test_small_components_leave_the_largest_as_it_was(weight):
    pairs, others = [nx.path_graph(2)] * 30, [nx.barbell_graph(3, 1), nx.empty_graph(3)]
    others.append(with_weights(nx.cycle_graph(5), lambda u, v: 10.0 ** (3 * u)))
    cases = [(KARATE, pairs), (nx.les_miserables_graph(), pairs + others)]
    cases.append((nx.grid_2d_graph(9, 9), others))
    for G, added in cases:
        G = nx.convert_node_labels_to_integers(G)
        nx.set_edge_attributes(
            G, {edge: G.edges[edge].get("weight", 3) for edge in G.edges}, "weight"
        )
        more = nx.disjoint_union_all([*added, G])
        first = len(more) - len(G)
        counts = []
        for seed in SEEDS:
            alone, among = (cs.find_communities(H, weight=weight, seed=seed) for H in (G, more))
            assert [{v - first for v in S} for S in among if min(S) >= first] == alone
            counts.append(len(alone))
        assert np.median(counts) > 1  # A grid has no real communities, and may be left whole.


def test_a_small_component_has_communities_of_its_own():
    G = nx.disjoint_union(nx.ring_of_cliques(80, 5), nx.ring_of_cliques(6, 5))
    assert list(map(len, cs.find_communities(G, seed=1))) == [5] * 86


def test_a_negative_weight_is_no_tie():
    y = np.arange(30) // 10
    matrix = sampled_correlations(y, 0.5, -0.2, seed=0)
    G, given = nx.from_numpy_array(matrix), matrix.copy()
    edges = nx.to_pandas_edgelist(G)
    forms = [matrix, sp.csr_array(matrix), pd.DataFrame(matrix), pd.DataFrame(matrix).astype(str)]
    forms += [G, G.to_directed(), nx.MultiGraph(G), igraph.Graph.from_networkx(G)]
    for graph in [*forms, edges, pl.from_pandas(edges)]:
        for form in graph, pickle.loads(pickle.dumps(cs.prepare(graph))):
            assert ari(y, cs.to_labels(form, find(form))) == 1
            (level,) = cs.community_hierarchy(form, weight="weight", max_size=10, seed=1)
            assert ari(y, cs.to_labels(form, level)) == 1
            with pytest.raises(ValueError, match=r"not negative\..*use find_communities"):
                cs.leiden_communities(form)
    assert np.array_equal(matrix, given)
    assert find(forms[-1]).modularity > 0.6
    assert find(-np.ones((3, 3))).tolist() == [0, 1, 2]


def test_the_weights_between_two_nodes_add_up_before_their_sign_counts():
    rows = [(0, 1, 1), (1, 0, -2), (2, 3, 3), (3, 2, -2)]
    edges = pd.DataFrame(rows, columns=["source", "target", "weight"])
    forms = [
        nx.from_pandas_edgelist(edges, "source", "target", True, kind) for kind in GRAPH_CLASSES[1:]
    ]
    for G in (*forms, edges, cs.prepare(forms[0], directed=False)):
        assert cs.to_sets(G, find(G)) == [{2, 3}, {0}, {1}]


def test_a_worse_weight_is_not_hidden_by_a_negative_one():
    edges = pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [-1, np.nan]})
    with pytest.raises(ValueError, match="row 1, column 'weight' is missing"):
        find(edges)
    with pytest.raises(ValueError, match=r"Edge \(1, 2\) has the weight nan"):
        find(nx.from_pandas_edgelist(edges, edge_attr=True))


def test_the_scale_of_the_weights_does_not_matter():
    matrix = nx.to_scipy_sparse_array(nx.les_miserables_graph())
    for scale in (0.1, 1e-200, 3e150):
        assert np.array_equal(find(matrix * scale), find(matrix))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_weights_that_differ_by_rounding_tie(dtype):
    G, rng = nx.grid_2d_graph(9, 9), random.Random(0)
    close = dtype(0.3), np.nextafter(dtype(0.3), dtype(1))
    assert find(with_weights(G, lambda *_: rng.choice(close))) == cs.find_communities(G, seed=1)


def test_groups_that_only_the_weights_carry():
    G = nx.gnm_random_graph(400, 4000, seed=1)
    G = with_weights(G, lambda u, v: 10 if u // 100 == v // 100 else 1)
    assert ari(np.arange(400) // 100, cs.to_labels(G, find(G))) > 0.95


def test_small_graphs_are_split_where_they_have_parts():
    for seed in (0, 1, 2, 89, 111):  # with the last two, Leiden merges what the copies divide
        for weight in (None, "weight"):
            assert 2 <= len(cs.find_communities(KARATE, weight=weight, seed=seed)) <= 4
        halves = cs.find_communities(nx.barbell_graph(4, 0), seed=seed)
        assert halves == [{0, 1, 2, 3}, {4, 5, 6, 7}]
    for G in (nx.complete_graph(8), nx.star_graph(9), nx.path_graph(2)):
        assert cs.find_communities(G) == [set(G)]


@pytest.mark.parametrize(("sizes", "inside"), [([100, 20], 0.4), ([300, 40, 40], 0.15)])
def test_small_groups_beside_one_that_holds_most_edges(sizes, inside):
    matrix, truth = graphs.planted(sizes, inside, 0.01, seed=0)
    assert min(ari(truth, find(matrix, seed)) for seed in SEEDS) > 0.85


@each_seed(3)
@pytest.mark.parametrize("size", [4, 5, 8])
def test_cliques_stay_apart_among_many_small_components(size, seed):
    false_link = nx.barbell_graph(size, 0)
    false_link.edges[size - 1, size]["weight"] = 0.05
    ring = with_weights(nx.ring_of_cliques(10, size), lambda *_: 1)
    for linked, n_others in (ring, 100), (false_link, 50):
        G = nx.disjoint_union_all([linked, *[nx.complete_graph(size)] * n_others])
        assert unordered(find(G, seed)) == unordered(np.arange(len(G)) // size)


@each_seed(3)
def test_small_groups_stay_apart_beside_large_ones(seed):
    matrix, truth = graphs.planted([200, 20, 20], 0.8, 0.02, seed)
    assert ari(truth, find(matrix, seed)) == 1
    rng, truth = np.random.default_rng(seed), np.repeat([0, 1, 2], [200, 50, 10])
    vectors = np.eye(3, 32)[truth] + 0.1 * rng.normal(size=(260, 32))
    assert ari(truth, find(cosine_similarity(vectors), seed)) == 1
    sizes, chances = [150, 5, 5, 100, 5, 5], np.where(np.eye(6), [0.12, 1, 1, 0.18, 1, 1], 0.008)
    G = nx.stochastic_block_model(sizes, chances, seed=1)
    assert unordered(cs.find_communities(G, seed=seed)) == unordered(G.graph["partition"])


@pytest.mark.parametrize("n_links", [thorough(1), 3])
def test_cliques_that_hang_on_large_groups(n_links):
    matrix, truth = graphs.hung_cliques(n_links)
    found = find(matrix)
    assert ari(truth[truth >= 5], found[truth >= 5]) == 1
    assert (np.bincount(found)[found[truth >= 5]] == 6).all()
    assert ari(truth, found) > 0.99


@each_seed(3)
def test_shapes_are_not_cut_into_many_pieces(seed):
    points, truth = make_moons(300, noise=0.07, random_state=0)
    assert (
        ari(truth, cs.find_communities(kneighbors_graph(points, 10), weight=None, seed=seed)) > 0.95
    )
    real_graph("shapes-chainlink")
    matrix, truth = families.labelled("shapes-chainlink")
    assert ari(truth, find(matrix, seed)) == 1


def test_a_full_matrix_is_read_by_its_values_unless_told_otherwise():
    y = np.arange(30) // 10
    matrix = sampled_correlations(y, 0.5, 0.1, seed=0)
    G = nx.from_numpy_array(matrix)
    graph, edges = igraph.Graph.from_networkx(G), nx.to_pandas_edgelist(G)
    with warnings.catch_warnings(action="error"):
        for form in matrix, pd.DataFrame(matrix), G, graph, edges, cs.prepare(matrix):
            assert ari(y, cs.to_labels(form, cs.find_communities(form, seed=0))) == 1
            (level,) = cs.community_hierarchy(form, max_size=10, seed=0)
            assert ari(y, cs.to_labels(form, level)) == 1
        assert ari(y, csi.find_communities(graph, seed=0).membership) == 1
        assert ari(y, csi.community_hierarchy(graph, max_size=10, seed=0)[0].membership) == 1
        assert cs.find_communities(matrix, weight=None).max() == 0


@pytest.mark.parametrize("n_features", [2, thorough(50)])
def test_distances_get_a_warning_whose_advice_works(n_features):
    points, truth = make_blobs(90, n_features, center_box=(-20, 20), random_state=1)
    for metric in "euclidean", "sqeuclidean", "cosine":
        for call in cs.find_communities, cs.community_report:
            with pytest.warns(UserWarning, match=r"look like distances.*D\.max\(\) - D"):
                call(pairwise_distances(points, metric=metric), seed=0)
    D = pairwise_distances(points)
    with warnings.catch_warnings(action="error"):
        assert ari(truth, cs.find_communities(D.max() - D, seed=0)) == 1
        for similarities in rbf_kernel(points, gamma=1e-4), cosine_similarity(points), 1 / (1 + D):
            cs.find_communities(similarities - np.diag(similarities.diagonal()), seed=0)


def shuffled(edges, seed):
    rng = np.random.default_rng(seed)
    swap = rng.random(len(edges)) < 0.5
    ends = {
        "source": edges["source"].where(swap, edges["target"]),
        "target": edges["target"].where(swap, edges["source"]),
    }
    return edges.assign(**ends).sample(frac=1, random_state=rng)


@pytest.mark.parametrize(
    "name", [thorough(int), thorough(str), lambda v: f"n{v}" if v % 2 else v + 0.5]
)
@pytest.mark.filterwarnings("ignore:n_communities is 9")
@pytest.mark.parametrize("is_steered", [False, True])
@each_seed(3)
def test_the_order_of_the_edges_does_not_matter(name, is_steered, seed):
    rng = random.Random(0)
    G = nx.disjoint_union_all([nx.powerlaw_cluster_graph(150, 3, 0.6, 1), *[nx.path_graph(4)] * 3])
    edges = nx.to_pandas_edgelist(nx.relabel_nodes(with_weights(G, lambda *_: rng.random()), name))
    edges = pd.concat([edges, edges[:40], edges[:20]])  # Repeated rows add up in any order.
    options = {"weight": "weight", "seed": 1}
    if is_steered:
        initial = {name(v): v % 3 for v in range(9)}
        options |= {"n_communities": 9, "initial": initial, "fixed": [name(0), name(1)]}
        options |= {"together": [map(name, (20, 30))], "apart": [set(map(name, range(5, 10)))]}
        options["together"] = list(map(list, options["together"]))
    first = cs.community_report(edges, **options)
    assert len(first.table) > 5
    rows = shuffled(edges, seed)
    assert cs.find_communities(rows, **options).to_dict() == first.communities.to_dict()
    G = nx.from_pandas_edgelist(rows, edge_attr=True, create_using=nx.MultiGraph)
    assert cs.find_communities(G, **options) == cs.to_sets(edges, first.communities)
    report = cs.community_report(rows, **options)
    assert str(report) == str(first)
    pd.testing.assert_frame_equal(report.nodes.loc[first.nodes.index], first.nodes)
    pd.testing.assert_frame_equal(report.table, first.table)
    pd.testing.assert_frame_equal(report.scales, first.scales)


def test_a_real_edge_list_has_one_answer_in_any_order():
    real_graph("email-eu-core")
    ends = graphs.edge_ends(graphs.load("email-eu-core"))
    edges = pd.DataFrame(ends, columns=["source", "target"])
    answers = [cs.find_communities(shuffled(edges, seed), seed=1).sort_index() for seed in SEEDS]
    polars = cs.find_communities(pl.from_pandas(shuffled(edges, 3)), seed=1).sort("node")
    assert all(found.tolist() == polars["community"].to_list() for found in answers)
    levels = (cs.community_hierarchy(shuffled(edges, s), max_size=50, seed=1)[-1] for s in (0, 1))
    assert next(levels).to_dict() == next(levels).to_dict()


def test_nodes_that_cannot_be_sorted_keep_their_order():
    G = nx.relabel_nodes(nx.ring_of_cliques(6, 5), lambda v: complex(v, 1))
    assert list(map(len, cs.find_communities(G, seed=0))) == [5] * 6


def test_tiny_cliques_stay_apart():
    cases = [graphs.two_pairs_of_cliques(size) for size in (20, 50)]
    for matrix, truth in [*cases, graphs.ring_of_cliques(1000, 3)]:
        assert ari(truth, find(matrix)) == 1


@pytest.mark.parametrize(
    ("n", "degree"),
    [(200, 8), (200, 30), thorough(2000, 8), pytest.param(20_000, 8, marks=pytest.mark.slow)],
)
def test_a_random_graph_has_one_community_for_each_component(n, degree):
    G = nx.disjoint_union(nx.gnm_random_graph(n, n * degree // 2, seed=n), nx.path_graph(2))
    components, rng = unordered(nx.connected_components(G)), random.Random(1)
    assert unordered(cs.find_communities(G, seed=1)) == components
    for draw in (lambda *_: rng.expovariate(1), lambda *_: rng.lognormvariate(0, 3)):
        assert unordered(find(with_weights(G, draw))) == components


def test_correlations_of_noise_are_one_community():
    assert find(np.corrcoef(np.random.default_rng(0).normal(size=(200, 250)))).max() == 0


def test_min_size():
    G = nx.disjoint_union(nx.ring_of_cliques(30, 5), nx.path_graph(3))
    with pytest.warns(UserWarning, match="min_size is 8"):
        *sizes, smallest = map(len, cs.find_communities(G, min_size=8, seed=1))
    assert (set(sizes) <= {10, 15, 20}, smallest) == (True, 3)
    # Ranks drop every edge between these blocks.
    y = np.arange(300) // 150
    assert find(np.where(y[:, None] == y, 0.8, 0.55), min_size=151).max() == 0
    with pytest.raises(ValueError, match="min_size must be at least 1"):
        cs.find_communities(G, min_size=0)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@each_seed(3)
def test_every_kind_of_graph_gets_connected_answers_in_kind(kind, seed):
    parts = (random_graph(seed + i, kind, weighted=True, messy=True) for i in range(2))
    G = nx.disjoint_union_all([*parts, nx.empty_graph(1, kind)])
    simple = naive.simple(G, "weight").to_undirected()
    sets, clustering, labels = (find(graph, seed) for graph in three_ways(G))
    assert cs.to_labels(G, sets).tolist() == clustering.membership == labels.tolist()
    assert pieces(simple, sets) == unordered(sets)
    assert {v for S in sets if len(S) == 1 for v in S} == set(nx.isolates(simple))
    length = cs.description_length(G, sets, weight="weight")
    assert clustering.description_length == approx(length)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    G, alone = nx.empty_graph(n), [{v} for v in range(n)]
    assert cs.find_communities(G) == alone
    assert cs.community_hierarchy(G, max_size=2) == [alone]
    assert cs.description_length(G, alone) == 0
    assert set(cs.compare_methods(G, truth=alone)["n_communities"]) == {n}


@pytest.mark.parametrize(("sizes", "mixing"), [((10, 50), 0.3), thorough((20, 500), 0.4)])
def test_planted_groups_of_many_sizes_are_found(sizes, mixing):
    pytest.importorskip("networkit")
    matrix, truth = graphs.lfr(3000, mixing, degrees=(20, 50), sizes=sizes, seed=1)
    assert cs.compare_partitions(matrix, find(matrix), truth, scores="ami")["ami"] >= 0.99
