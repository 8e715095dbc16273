"""Girvan-Newman and `edge_betweenness_partition`, against NetworkX and exact arithmetic."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, islice, pairwise

import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores._core.classic import division
from nx_commscores._core.classic.betweenness import arc_betweenness
from nx_commscores._core.labels import find_components
from nx_commscores._core.runtime.threads import ThreadPool

from ..support import GRAPH_CLASSES, backend, random_graph, scrambled, two_triangles

pytestmark = pytest.mark.filterwarnings("error")

girvan_newman, partition = backend("girvan_newman"), backend("edge_betweenness_partition")


def exact_betweenness(G, weight):
    """Of each edge, in NetworkX's order, by listing every shortest path."""
    loads = Counter()
    for component in nx.connected_components(G):
        for u, v in combinations(component, 2):
            paths = list(nx.all_shortest_paths(G, u, v, weight))
            for path in paths:
                for step in pairwise(path):
                    loads[frozenset(step)] += Fraction(1, len(paths))
    if not G.is_multigraph():
        return {edge: loads[frozenset(edge)] for edge in G.edges}
    scores = {}
    for u, v, key in G.edges:
        lengths = {k: data.get(weight, 1) for k, data in G[u][v].items()}
        shortest = [k for k in lengths if lengths[k] == min(lengths.values())]
        scores[u, v, key] = Fraction(loads[frozenset((u, v))], len(shortest)) * (key in shortest)
    return scores


def divide_exactly(G, weight=None):
    """The levels without rounding, and how many come before NetworkX would remove another edge.

    That edge must then tie with the one that is removed.
    """
    G, levels, n_alike = G.copy().to_undirected(), [], None
    count = nx.number_connected_components(G)
    while count < len(G):
        exact = exact_betweenness(G, weight)
        rounded = nx.edge_betweenness_centrality(G, weight=weight)
        edge, theirs = max(exact, key=exact.get), max(rounded, key=rounded.get)
        assert exact[theirs] == exact[edge]
        if theirs != edge and n_alike is None:
            n_alike = len(levels)
        G.remove_edge(*edge)
        if nx.number_connected_components(G) > count:
            levels.append(tuple(nx.connected_components(G)))
            count += 1
    return levels, len(levels) if n_alike is None else n_alike


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_girvan_newman_differs_from_networkx_only_by_ties(kind):
    n_same = 0
    for seed in range(20):
        G = scrambled(random_graph(seed, kind, weighted=True, messy=True, most_nodes=14), seed)
        ours, theirs = list(girvan_newman(G)), list(nx.community.girvan_newman(G))
        exact, n_alike = divide_exactly(G)
        assert ours == exact
        assert ours[:n_alike] == theirs[:n_alike]
        n_same += ours == theirs
    assert n_same >= 15


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("lengths", [(1, 2, 3), (0.5, 0.75, 1.25, 7.0), (4,)])
def test_weighted_partitions_differ_from_networkx_only_by_ties(kind, lengths):
    for seed in range(4):
        G, rng = (
            scrambled(random_graph(seed, kind, messy=True, most_nodes=12), seed),
            random.Random(1),
        )
        for *_, data in G.edges(data=True):
            data["length"] = rng.choice(lengths)
        exact, n_alike = divide_exactly(G, "length")
        for number, level in enumerate(exact):
            assert partition(G, len(level), weight="length") == list(level)
            if number < n_alike:
                theirs = nx.community.edge_betweenness_partition(G, len(level), weight="length")
                assert theirs == list(level)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_betweenness_is_networkxs_on_any_number_of_threads(weight):
    G, rng = (
        nx.disjoint_union(*(nx.gnm_random_graph(n, 4 * n, seed=1) for n in (250, 40))),
        random.Random(0),
    )
    nx.set_edge_attributes(G, {edge: rng.randint(1, 4) for edge in G.edges}, "weight")
    graph, flows = cs.prepare(G)._converted.network(weight).links, []
    for threads in (1, 2, 3):
        with ThreadPool(threads) as pool:
            flows.append(arc_betweenness(graph, find_components(graph), pool))
    assert np.array_equal(flows[0], flows[1])
    assert np.array_equal(flows[0], flows[2])
    matrix = graph._replace(weights=flows[0]).to_scipy().toarray()
    expected = nx.edge_betweenness_centrality(G, normalized=False, weight=weight)
    assert {edge: matrix[edge] for edge in expected} == pytest.approx(expected)
    G.add_edges_from([(0, 250), (1, 251), (2, 252)])  # so that a few removals divide it
    assert partition(G, 2, weight=weight, n_jobs=1) == partition(G, 2, weight=weight, n_jobs=3)


def test_it_is_lazy_and_looks_only_at_the_component_that_changed(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        division, "arc_betweenness", lambda g, *a: sizes.append(g.n_nodes) or arc_betweenness(g, *a)
    )
    G = nx.disjoint_union(nx.barbell_graph(5, 0), nx.barbell_graph(3, 0))
    levels = girvan_newman(G)
    assert sizes == []
    assert [len(level) for level in islice(levels, 2)] == [3, 4]
    assert sizes == [16, 10]


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(2), nx.Graph([(0, 0), (1, 1)])])
def test_graphs_with_nothing_to_split(G):
    assert list(girvan_newman(G)) == list(nx.community.girvan_newman(G))


@pytest.mark.parametrize("chosen", ["networkx", "commscores"])
def test_a_directed_graph_needs_an_edge(chosen):
    with pytest.raises(nx.NetworkXNotImplemented):
        next(nx.community.girvan_newman(nx.empty_graph(2, nx.DiGraph), backend=chosen))


def test_a_rule_of_ones_own_is_declined():
    with pytest.raises(NotImplementedError):
        girvan_newman(two_triangles(), lambda G: next(iter(G.edges)))


@pytest.mark.parametrize("length", [0, 1e-30])
def test_an_edge_that_adds_nothing_to_a_path_is_named(length):
    G = two_triangles()
    G.edges[3, 4]["weight"] = length
    with pytest.raises(ValueError, match=r"Edge \(3, 4\) has the weight"):
        partition(G, 2, weight="weight")


def test_too_many_paths_to_count():
    G = nx.Graph([(3 * i + a, 3 * i + b) for i in range(1030) for a in (0, 3) for b in (1, 2)])
    with pytest.raises(OverflowError, match="shortest paths"):
        partition(G, 2)
