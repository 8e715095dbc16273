"""The randomised stand-ins: Louvain, Leiden and label propagation."""

import random
from collections import Counter
from functools import cache, partial
from itertools import pairwise
from statistics import mean, median

import networkx as nx
import pytest

import nx_commscores as cs

from .. import naive
from ..support import (
    GRAPH_CLASSES,
    backend,
    leiden,
    pieces,
    random_graph,
    random_partition,
    real_graph,
    unordered,
)

pytestmark = pytest.mark.filterwarnings("error")

planted = partial(nx.planted_partition_graph, seed=1)
each_class = pytest.mark.parametrize("kind", GRAPH_CLASSES)
# Median modularity over seeds: NetworkX's Louvain, and igraph's Leiden.
PEERS = {
    "com-dblp": (0.8207, 0.8304),
    "email-enron": (0.6140, 0.6244),
    "ca-hepph": (0.6592, 0.6653),
}


@cache
def messy_graphs(kind):
    return [random_graph(s, kind, weighted=True, messy=True, most_nodes=80) for s in range(20)]


@each_class
def test_louvain_levels_nest_and_rise(kind):
    for seed, G in enumerate(messy_graphs(kind)):
        levels = list(backend("louvain_partitions")(G, seed=seed))
        assert levels[-1] == backend("louvain_communities")(G, seed=seed)
        for fine, coarse in pairwise(levels):
            assert all(any(S <= T for T in coarse) for S in fine)
            assert nx.community.modularity(G, coarse) > nx.community.modularity(G, fine)


@each_class
def test_louvain_is_as_good_as_networkx(kind):
    def mean_modularity(louvain):
        return sum(nx.community.modularity(G, louvain(G, seed=0)) for G in messy_graphs(kind)) / 20

    theirs = mean_modularity(nx.community.louvain_communities)
    assert mean_modularity(backend("louvain_communities")) > theirs - 0.005


def with_random_weights(G):
    rng = random.Random(1)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 5) for edge in G.edges}, "weight")
    return G


# Graphs on which communities form slowly, each with the mean of NetworkX's Louvain over seeds.
SLOW_TO_FORM = {
    "weighted": (lambda: with_random_weights(planted(50, 200, 0.045, 0.0003)), 0.715),
    "hubs": (lambda: nx.barabasi_albert_graph(2000, 3, seed=1), 0.3905),
    "random": (lambda: nx.gnm_random_graph(3000, 12000, seed=1), 0.3179),
    "small": (nx.les_miserables_graph, 0.5657),
}


@pytest.mark.parametrize("name", SLOW_TO_FORM)
def test_louvain_reaches_networkx_where_communities_form_slowly(name):
    make, theirs = SLOW_TO_FORM[name]
    G = cs.prepare(make())
    assert mean(cs.modularity(G, cs.louvain_communities(G, seed=s)) for s in range(10)) >= theirs


def test_louvain_reaches_networkx_on_such_a_directed_graph():
    """Versions of NetworkX draw different graphs here, so its score cannot be stored."""
    G = with_random_weights(planted(10, 200, 0.025, 0.001, directed=True))
    theirs = mean(cs.modularity(G, nx.community.louvain_communities(G, seed=s)) for s in range(3))
    G = cs.prepare(G)
    assert mean(cs.modularity(G, cs.louvain_communities(G, seed=s)) for s in range(10)) >= theirs


@pytest.mark.parametrize("threshold", [-1, 0, 1e-7, 1e-3, 0.02, 0.1, 1])
def test_louvain_stops_at_the_first_level_that_gains_at_most_the_threshold(threshold):
    for seed, G in enumerate([nx.grid_2d_graph(20, 20), *messy_graphs(nx.DiGraph)[:3]]):
        levels = list(backend("louvain_partitions")(G, threshold=0, seed=seed))
        scores = [nx.community.modularity(G, level) for level in [[{v} for v in G], *levels]]
        is_last = [after - before <= threshold for before, after in pairwise(scores)]
        expected = levels[: [*is_last, True].index(True) + 1]
        options = {"threshold": threshold, "seed": seed}
        assert list(backend("louvain_partitions")(G, **options)) == expected
        assert backend("louvain_communities")(G, **options) == expected[-1]
        assert backend("louvain_communities")(G, max_level=1, **options) == expected[0]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize(("metric", "resolution"), [("modularity", 1), ("cpm", 0.1), ("cpm", 0.8)])
def test_leiden_communities_are_connected_at_every_level(kind, metric, resolution):
    for seed, G in enumerate([*messy_graphs(kind), nx.barabasi_albert_graph(1500, 2, seed=0)]):
        options = {"metric": metric, "resolution": resolution, "seed": seed}
        options["initial"] = random_partition(G, seed) if seed % 2 else None
        levels = list(backend("leiden_partitions")(G, **options))
        assert levels[-1] == leiden(G, **options)
        for level in levels:
            assert nx.community.is_partition(G, level)
            assert all(nx.is_connected(G.subgraph(S)) for S in level if len(S) > 1)


@pytest.mark.parametrize("name", ["louvain_partitions", "leiden_partitions"])
def test_levels_nest_rise_and_are_connected(name):
    options = {"metric": "modularity"} if name.startswith("leiden") else {}
    graphs = [nx.connected_watts_strogatz_graph(2000, 6, 0.05, seed=1), *messy_graphs(nx.Graph)]
    for seed, G in enumerate([*graphs, nx.barabasi_albert_graph(3000, 2, seed=1)]):
        start = nx.community.greedy_modularity_communities(G) if len(G) < 99 else [set(G)]
        for initial in (None, start):
            levels = list(backend(name)(G, seed=seed, initial=initial, **options))
            scores = [nx.community.modularity(G, level) for level in levels]
            assert scores == sorted(scores)
            assert initial is None or scores[0] >= nx.community.modularity(G, initial) - 1e-12
            for fine, coarse in pairwise(levels):
                label = naive.labels_of(coarse)
                assert all(len({label[v] for v in S}) == 1 for S in fine)
            assert all(pieces(G, level) == unordered(level) for level in levels)


def test_cpm_splits_cliques_at_their_density():
    ring = nx.ring_of_cliques(40, 5)
    counts = [len(leiden(ring, metric="cpm", resolution=r, seed=0)) for r in (0, 0.5, 1.5)]
    assert counts == [1, 40, 200]


@pytest.mark.parametrize("graph", PEERS)
@pytest.mark.slow
def test_modularity_on_real_graphs(graph):
    G = real_graph(graph)
    seeds = 3 if graph == "com-dblp" else 21  # on email-enron single runs vary by 0.005
    louvain_median, leiden_median = (
        median(nx.community.modularity(G, search(G, seed=seed)) for seed in range(seeds))
        for search in (nx.community.louvain_communities, leiden)
    )
    assert louvain_median >= PEERS[graph][0] - 0.005
    assert leiden_median >= PEERS[graph][1] - 0.003


@pytest.mark.parametrize("search", [lambda G, **k: backend("louvain_communities")(G, **k), leiden])
def test_a_warm_start_never_loses(search):
    for seed, G in enumerate(messy_graphs(nx.Graph)):
        for start in (random_partition(G, seed), nx.community.louvain_communities(G, seed=seed)):
            found = search(G, initial=start, seed=seed, n_jobs=2)
            assert nx.community.modularity(G, found) >= nx.community.modularity(G, start) - 1e-12


@each_class
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("name", ["asyn_lpa_communities", "fast_label_propagation_communities"])
def test_propagation_ends_with_every_node_in_a_majority(kind, weight, name):
    for seed, G in enumerate(messy_graphs(kind)):
        label = naive.labels_of(backend(name)(G, weight=weight, seed=seed))
        for v in G:
            edges = list(G.edges(v, data=weight or "absent", default=1))
            if name.startswith("fast") and G.is_directed():
                edges += [
                    (v, u, w) for u, _, w in G.in_edges(v, data=weight or "absent", default=1)
                ]
            elif name.startswith("asyn") and weight is None:
                edges = set(edges)
            votes = Counter()
            for _, u, w in edges:
                votes[label[u]] += w
            assert votes[label[v]] >= max(votes.values(), default=0) - 1e-9
            assert not edges or label[v] in votes  # even if all its edges weigh 0


@pytest.mark.parametrize("name", ["asyn_lpa_communities", "fast_label_propagation_communities"])
def test_propagation_along_edges_of_weight_zero(name):
    # On a large piece with no weight at all, NetworkX's fast propagation hardly ever ends.
    G = nx.random_regular_graph(6, 300, seed=1) if "asyn" in name else nx.caveman_graph(9, 3)
    nx.set_edge_attributes(G, 0, "weight")
    G.add_weighted_edges_from([("a", "b", 1), ("b", "leaf", 0)])
    ours, theirs = (
        [list(backend(name)(G, weight="weight", seed=s, backend=where)) for s in range(9)]
        for where in ("commscores", "networkx")
    )
    assert all({"a", "b", "leaf"} in found for found in ours + theirs)
    assert median(map(len, ours)) == pytest.approx(median(map(len, theirs)), rel=0.15, abs=1)


@pytest.mark.skipif(not hasattr(nx.community, "leiden_communities"), reason="NetworkX lacks it")
def test_an_unknown_keyword_names_the_function():
    with pytest.raises(TypeError, match=r"^leiden_communities\(\) got an unexpected keyword"):
        nx.community.leiden_communities(nx.path_graph(4), backend="commscores", colour=1)
