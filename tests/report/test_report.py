"""`community_report`: its verdicts and figures, for the default's partition and for any other."""

import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
from benchmarks import graphs
from nx_commscores._core.labels import compact
from nx_commscores._core.scale.stability import node_agreement

from ..support import GRAPH_CLASSES, pieces, random_graph, three_ways, unordered
from ..thorough import each_seed, thorough

KARATE, NOVEL = nx.karate_club_graph(), nx.les_miserables_graph()
RANDOM = nx.gnm_random_graph(300, 1500, seed=1)
PLANTED = nx.planted_partition_graph(8, 30, 0.4, 0.02, seed=1)


def report_on(G, *communities, seed=1, **options):
    return cs.community_report(G, *communities, seed=seed, **options)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@each_seed(3)
def test_it_describes_the_default_partition_of_any_graph(kind, seed):
    parts = (random_graph(seed + i, kind, weighted=True, messy=True) for i in range(2))
    G = nx.disjoint_union_all([*parts, nx.empty_graph(1, kind), nx.path_graph(2, kind)])
    report, found = report_on(G, seed=seed), cs.find_communities(G, weight="weight", seed=seed)
    assert report.communities == found
    nodes, table = (
        cs.node_table(G, found, weight="weight"),
        cs.community_table(G, found, weight="weight"),
    )
    pd.testing.assert_frame_equal(report.nodes.drop(columns=["confidence", "runner_up"]), nodes)
    shared = ["size", "conductance", "core_nodes"]
    pd.testing.assert_frame_equal(report.table[shared], table[shared])
    assert list(report.table) == ["name", "size", "stability", "conductance", "core_nodes"]
    for values in report.nodes["confidence"], report.table["stability"], report.scales["stability"]:
        assert values.between(0, 1).all()
    _, clustering, labels = (report_on(graph, seed=seed).communities for graph in three_ways(G))
    assert cs.to_labels(G, found).tolist() == clustering.membership == labels.tolist()


def test_verdicts():
    assert report_on(PLANTED).verdict == "clear"
    assert report_on(nx.grid_2d_graph(30, 30)).verdict in ("weak", "none")
    for G in RANDOM, nx.complete_graph(9), nx.star_graph(9), nx.barabasi_albert_graph(400, 4, 1):
        assert report_on(G).verdict == "none"
        assert str(report_on(G)).startswith("No communities")
    assert report_on(RANDOM).stability < 0.5


@pytest.mark.parametrize(
    ("n", "n_clouds", "most_clear"), [(500, 3, 0), thorough(1000, 40, 1), thorough(3000, 3, 0)]
)
def test_cuts_through_one_cloud_of_points_are_not_clear(n, n_clouds, most_clear):
    """By luck, about one small cloud in 300 has halves that come back at two scales."""
    n_clear = 0
    for seed in range(n_clouds):
        points = np.random.default_rng(seed).normal(size=(n, 2))
        report = report_on(kneighbors_graph(points, 15), seed=seed)
        n_clear += report.verdict == "clear"
        is_denied = report.stability >= 0.75 and report.verdict != "clear"
        assert ("one cloud of points" in str(report)) == is_denied
    assert n_clear <= most_clear
    points[: n // 2] += 7
    assert report_on(kneighbors_graph(points, 15)).verdict == "clear"


def test_groups_that_were_divided_from_a_community_are_stable():
    report = report_on(graphs.planted([200, 20, 20], 0.8, 0.02, seed=0)[0])
    assert report.table["size"].tolist() == [200, 20, 20]
    assert report.table["stability"].min() > 0.95


def test_components_count_as_communities_only_if_they_hold_most_edges():
    pairs = [nx.path_graph(2)] * 40
    assert report_on(nx.disjoint_union_all([RANDOM, *pairs])).verdict == "none"
    twins = report_on(nx.disjoint_union(RANDOM, RANDOM))
    assert (twins.verdict, twins.stability, len(twins.communities)) == ("clear", approx(1), 2)
    cliques = report_on(nx.disjoint_union_all([RANDOM, *[nx.complete_graph(8)] * 300]))
    assert cliques.verdict == "clear"


def test_groups_that_only_the_weights_carry():
    G = nx.gnm_random_graph(400, 4000, seed=1)
    nx.set_edge_attributes(
        G, {(u, v): 1 + 9 * (u // 100 == v // 100) for u, v in G.edges}, "weight"
    )
    assert (report_on(G).verdict, report_on(G, weight=None).verdict) == ("clear", "none")


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    report = report_on(nx.empty_graph(n))
    assert (report.verdict, report.stability, len(report.communities)) == ("none", 0, n)
    assert (len(report.nodes), len(report.table), len(report.scales)) == (n, n, 1)
    assert "No two nodes are linked" in str(report)
    assert "No communities" in report._repr_html_()


def test_any_detector_is_judged_by_its_own_partition():
    for detect in cs.leiden_communities, cs.inclusion_communities:
        assert report_on(PLANTED, detect(PLANTED, seed=1)).verdict == "clear"
        assert report_on(RANDOM, detect(RANDOM, seed=1)).verdict == "none"
    assert report_on(PLANTED, cs.ceil_communities(PLANTED, max_size=8, seed=1)).verdict == "weak"
    for labels in np.random.default_rng(0).integers(8, size=240), np.zeros(240, int):
        report = report_on(PLANTED, labels)
        assert report.verdict == "none"
        assert "misses the graph's communities" in str(report)


def test_a_community_that_was_cut_at_random_is_the_unstable_one():
    labels = np.arange(240) // 30
    labels[:30:2] = 8
    stability = report_on(PLANTED, labels).table["stability"]
    assert stability[[0, 8]].to_numpy() == approx(14 / 29, abs=0.03)  # Jaccard, without one node
    assert stability[1:8].min() > 0.95


def test_a_misplaced_node_has_no_confidence():
    labels = np.arange(240) // 30
    labels[7] = 5
    report = report_on(PLANTED, labels)
    assert report.nodes["confidence"].idxmin() == 7
    assert report.nodes["confidence"][7] == 0
    assert re.search("could belong elsewhere(:|, above all) 7", str(report))


def test_agreement_equals_a_naive_count():
    rng = np.random.default_rng(0)
    labels, *others = (compact(rng.integers(k, size=60).astype(np.uint32)) for k in (9, 3, 8, 40))
    expected = np.zeros(60)
    for other in others:
        for node in range(60):
            counts = np.bincount(other[labels == labels[node]])
            expected[node] += counts[other[node]] == counts.max() > 1
    assert node_agreement(labels, others) == approx(expected / 3)


@pytest.mark.parametrize("seed", range(3))
def test_the_communities_in_a_group_of_noise_are_the_least_stable(seed):
    truth = np.minimum(np.arange(360) // 40, 6)
    chances = np.where(truth[:, None] == truth, 0.35, 0.01)
    chances[truth == 6] = chances[:, truth == 6] = 0.035  # These nodes link to anyone alike.
    drawn = np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    matrix = graphs.from_edges(np.argwhere(drawn), 360)
    for found in None, cs.leiden_communities(matrix, resolution=2, seed=seed):
        report = report_on(matrix, found, seed=seed)
        is_noise = pd.Series(truth == 6).groupby(report.communities).mean() > 0.5
        stability = report.table["stability"]
        assert stability[is_noise].max() < 0.6 < stability[~is_noise].min()


def test_the_callers_labels_and_order_stay():
    clubs = dict(KARATE.nodes(data="club"))
    report = report_on(KARATE, clubs)
    assert report.nodes["community"].to_dict() == clubs
    assert report.table["name"].to_dict() == {"Mr. Hi": "0, 1", "Officer": "33, 32"}
    sets = [{0, 1}, set(), set(range(2, 34))]
    assert report_on(KARATE, sets).communities == [sets[0], sets[2]]
    assert report_on(KARATE, sets).table["size"].to_dict() == {0: 2, 2: 32}
    with pytest.raises(nx.NetworkXError, match="Node 2 is in no community"):
        report_on(KARATE, [{0, 1}])


@pytest.mark.parametrize("G", [NOVEL, RANDOM, nx.disjoint_union(PLANTED, nx.barbell_graph(4, 0))])
def test_each_scale_is_the_report_that_its_row_describes(G, monkeypatch):
    report = report_on(G)
    scales = report.scales
    monkeypatch.setattr("nx_commscores._core.scale.noisy_searches.NoisyCopies.search", None)
    assert list(scales) == ["n_communities", "modularity", "stability", "chosen"]
    assert scales["n_communities"].is_monotonic_increasing
    (own,) = scales.index[scales["chosen"]]
    assert report.at(own).communities == report.communities
    partitions = [report.at(row).communities for row in scales.index]
    assert len({frozenset(unordered(found)) for found in partitions}) == len(scales) >= 3
    for row, found in zip(scales.itertuples(), partitions, strict=True):
        other = report.at(row.Index)
        assert (len(found), other.stability) == (row.n_communities, row.stability)
        assert nx.community.modularity(G, found) == approx(row.modularity, abs=1e-12)
        assert pieces(G, found) == unordered(found)
        assert min(map(len, found)) > 1
        assert other.scales["chosen"].tolist() == (scales.index == row.Index).tolist()
    with pytest.raises(IndexError, match=f"rows 0 to {len(scales) - 1}"):
        report.at(99)
    with pytest.raises(TypeError, match="number of a row"):
        report.at(1.5)


def test_both_levels_of_a_nested_graph_are_among_the_scales():
    matrix, coarse, fine = graphs.two_levels(6, 4, 25, (10, 4, 0.5))
    report = report_on(matrix)
    for truth in coarse, fine:
        (row, *_) = report.scales.index[report.scales["n_communities"] == truth.max() + 1]
        assert cs.compare_partitions(matrix, report.at(row).communities, truth)["ari"] > 0.97
        assert report.at(row).verdict == report_on(matrix, truth).verdict == "clear"


def test_it_uses_the_graphs_own_weights_and_says_so():
    edges = nx.to_pandas_edgelist(NOVEL)
    counted = edges.rename(columns={"weight": "count"})
    named = {
        "weight": [NOVEL, edges, pl.from_pandas(edges), igraph.Graph.from_networkx(NOVEL)],
        "count": [
            counted,
            cs.prepare(counted, weight="count"),
            nx.from_pandas_edgelist(counted, edge_attr=True),
        ],
    }
    with warnings.catch_warnings(action="error"):
        for name, forms in named.items():
            for G in forms:
                assert f"The attribute {name!r} is used" in str(report_on(G))
                assert report_on(G).nodes["degree"].max() == 158
                assert "No weights are used" in str(report_on(G, weight=None))
                assert report_on(G, weight=None).nodes["degree"].max() == 36
    series = np.random.default_rng(0).normal(size=(3, 200)).repeat(5, axis=0)
    report = report_on(np.corrcoef(series + np.random.default_rng(1).normal(size=series.shape)))
    assert report.communities.tolist() == [0] * 5 + [1] * 5 + [2] * 5
    assert "values are used as edge weights. A negative one" in str(report)
    assert "direction of the edges is ignored" in str(report_on(NOVEL.to_directed()))
    with pytest.warns(UserWarning, match="No edge has the attribute 'cost'") as caught:
        assert "No weights" in str(report_on(RANDOM, weight="cost"))
    assert len(caught) == 1


def test_the_text_says_what_was_left_aside():
    edges = nx.to_pandas_edgelist(NOVEL)
    assert "a repeated edge counts once" in str(report_on(edges.drop(columns="weight")))
    assert "No weights" in str(report_on(edges.drop(columns="weight").assign(value="text")))
    assert "linked by an edge of positive weight" in str(report_on(edges.assign(weight=0)))
    assert "of which 3 have no edge" in str(report_on(nx.disjoint_union(KARATE, nx.empty_graph(3))))
    assert "Officer: 33, 32" in str(report_on(KARATE, dict(KARATE.nodes(data="club"))))


def test_later_changes_to_the_graph_do_not_reach_it():
    _, graph, matrix = three_ways(KARATE)
    for G, spoil in (
        (graph, lambda: graph.delete_vertices(0)),
        (matrix, lambda: matrix.data.fill(1)),
    ):
        expected, report = report_on(G).nodes, report_on(G)
        spoil()
        pd.testing.assert_frame_equal(report.nodes, expected)


def test_it_is_the_same_on_any_threads_or_executor():
    with ThreadPoolExecutor(2) as executor:
        reports = [
            report_on(NOVEL, **how)
            for how in ({"n_jobs": 1}, {"n_jobs": 3}, {"executor": executor})
        ]
    for other in reports[1:]:
        assert other.nodes.equals(reports[0].nodes)
        assert other.scales.equals(reports[0].scales)


def test_it_cannot_be_made_by_hand():
    with pytest.raises(TypeError, match="community_report"):
        cs.CommunityReport(KARATE)


def test_noise_with_the_degrees_or_the_form_of_real_data_has_no_communities():
    rewired = nx.double_edge_swap(nx.powerlaw_cluster_graph(300, 5, 0.8, seed=0), 5000, 10**5, 0)
    correlations = np.corrcoef(np.random.default_rng(0).normal(size=(150, 200)))
    assert report_on(rewired).verdict == report_on(correlations).verdict == "none"


def test_no_communities_among_baskets_has_a_next_step_that_works():
    rng, kinds = np.random.default_rng(0), np.arange(24) % 3
    chances = np.where(rng.integers(3, size=(1500, 1)) == kinds, 0.25, 0.1)
    bought = rng.random(chances.shape) < chances * rng.uniform(0.5, 2, 24)
    text = str(cs.community_report(cs.prepare(bought, bipartite=True), seed=1))
    assert text.startswith("No communities")
    names = dict(zip(("basket", "product"), np.nonzero(bought), strict=True), pd=pd)
    correlations = eval(text.partition("correlations: ")[2].partition(".\n")[0], names)
    found = cs.find_communities(correlations, seed=1)
    assert cs.compare_partitions(correlations, found, kinds)["ari"] == 1
    counts = rng.poisson(20, (30, 30))
    assert "correlations" in str(cs.community_report(counts + counts.T, seed=1))
    assert "correlations" not in str(cs.community_report(RANDOM, seed=1))
