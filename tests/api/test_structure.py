import igraph
import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs

from .. import naive
from ..support import random_graph, three_ways, unordered


def cases():
    for seed in range(20):
        G = random_graph(seed, most_nodes=60)
        partition = nx.community.louvain_communities(G, resolution=0.5, seed=seed)
        yield G, partition, naive.node_permanence(G, partition)


def test_strengthening_keeps_the_most_permanent():
    for G, partition, value in cases():
        for S, kept in zip(partition, cs.strengthen_communities(G, partition, 0.25), strict=True):
            assert kept <= S
            assert len(S - kept) == len(S) // 4
            assert all(value[u] <= value[v] + 1e-12 for u in S - kept for v in kept)


def test_initiators_are_the_most_permanent():
    for G, partition, value in cases():
        for S, node in zip(partition, cs.community_initiators(G, partition), strict=True):
            assert node in S
            assert value[node] == approx(max(map(value.get, S)))


def test_farness():
    for G, partition, _ in cases():
        partition = [set().union(*partition[::2]), *partition[1::2]]  # maybe disconnected
        expected = {}
        for S in partition:
            for v, lengths in nx.all_pairs_shortest_path_length(G.subgraph(S)):
                expected[v] = naive.ratio(sum(lengths.values()), len(lengths) - 1)
        assert cs.node_farness(G, partition) == approx(expected)


def test_assortativity_equals_networkx():
    for G, partition, value in cases():
        bins = {v: min(int((value[v] + 1) * 10 + 1e-9), 19) for v in G}
        nx.set_node_attributes(G, bins, "bin")
        mixed = [S for S in partition if len(set(map(bins.get, S))) > 1]
        each = [nx.numeric_assortativity_coefficient(G.subgraph(S), "bin") for S in mixed]
        assert cs.permanence_assortativity(G, partition) == approx(np.mean(each or [0]))


def test_constant_communities_are_what_every_order_keeps_together():
    G = nx.barbell_graph(4, 1)  # the middle node goes with whichever side comes first
    detectors = [
        lambda graph: nx.community.greedy_modularity_communities(graph, weight="weight"),
        lambda graph: igraph.Graph.community_fastgreedy(graph, "weight").as_clustering(),
        lambda graph: cs.weighted_modularity_communities(graph, method="paper"),
    ]
    nx.set_edge_attributes(G, 2.0, "weight")
    G = nx.Graph(nx.to_dict_of_dicts(G, range(9)))
    for graph, detector in zip(three_ways(G), detectors, strict=True):
        result = cs.constant_communities(graph, detector, weight="weight", seed=0)
        assert unordered(result.communities) == unordered([range(4), [4], range(5, 9)])
        assert (
            result.sensitivities[[0, -1]].tolist() == [2 / 9, result.sensitivity] == [2 / 9, 3 / 9]
        )
    with pytest.raises(TypeError, match="detector"):
        cs.constant_communities(G, "louvain")
