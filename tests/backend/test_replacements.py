"""The properties behind the tests of NetworkX's that pin its random stream."""

import networkx as nx
import pytest

from _nx_commscores.expected_failures import EXPECTED_FAILURES
from benchmarks.optima import all_partitions

from ..support import backend, leiden, random_graph

pytestmark = pytest.mark.filterwarnings("error")

KARATE = nx.karate_club_graph()


def louvain(G, **options):
    return backend("louvain_communities")(G, **options)


def cpm(G, partition, resolution):
    return sum(G.subgraph(S).size("weight") - resolution * len(S) ** 2 / 2 for S in partition)


def test_every_expected_failure_is_replaced():
    assert {name.partition("::")[2] for name in EXPECTED_FAILURES} <= set(globals())


def test_karate_club_partition():
    found = [louvain(KARATE, weight=None, seed=seed) for seed in range(20)]
    scores = sorted(nx.community.modularity(KARATE, S, weight=None) for S in found)
    assert scores[10] > 0.415
    assert scores[-1] == pytest.approx(0.41979, abs=1e-5)  # the known optimum


def test_undirected_selfloops():
    G = KARATE.copy()
    G.add_weighted_edges_from((v, v, 1000 * v) for v in range(9))
    heavy, light = (louvain(G, weight=weight, seed=2) for weight in ("weight", None))
    assert all(len(S & set(range(1, 9))) <= 1 for S in heavy)
    assert nx.community.modularity(KARATE, light, weight=None) > 0.39


def test_none_weight_param():
    G = KARATE.copy()
    nx.set_edge_attributes(G, {edge: i * i for i, edge in enumerate(G.edges)}, "foo")
    found = {weight: louvain(G, weight=weight, seed=2) for weight in (None, "foo", "weight")}
    assert found[None] == louvain(G, weight="absent", seed=2)
    own, other = (nx.community.modularity(G, found[w], weight="foo") for w in ("foo", None))
    assert own > other
    assert found["foo"] not in (found[None], found["weight"])


def test_multigraph():
    summed, multi = KARATE.copy(), nx.MultiGraph(KARATE)
    summed[0][1]["weight"] += 9
    multi.add_edge(0, 1, weight=9)
    for G in summed, multi:
        G.add_edge(0, 9, foo=20)
    for seed in range(10):
        assert louvain(summed, seed=seed) == louvain(multi, seed=seed)
        assert louvain(multi, seed=seed) != louvain(multi, weight="foo", seed=seed)


def test_expected_stable_across_code_changes_cpm():
    found = leiden(KARATE, metric="cpm", resolution=0.2, seed=3)
    assert found == leiden(KARATE, metric="cpm", resolution=0.2, seed=3)
    pinned = [{0, 1, 2, 3, 7, 11, 12, 13, 17, 19, 21}, {4, 5, 6, 10, 16}, {9}]
    pinned.append(set(KARATE).difference(*pinned))
    assert cpm(KARATE, found, 0.2) >= cpm(KARATE, pinned, 0.2) - 1e-9


def test_a_low_resolution_seldom_merges_the_two_clubs():
    # Two score 0.8045, and one 0.8. NetworkX's own Leiden ends with one for 3% of seeds.
    found = [leiden(KARATE, metric="modularity", resolution=0.2, seed=s) for s in range(200)]
    assert sum(len(communities) != 2 for communities in found) <= 6


@pytest.mark.parametrize("metric", ["cpm", "modularity"])
def test_weights_matter(metric):
    G = nx.path_graph(15)
    for u, v in G.edges:
        heavy = G.copy()
        heavy[u][v]["weight"] = 4
        assert any({u, v} <= S for S in leiden(heavy, metric=metric, resolution=2, seed=5))


def test_cpm_node_weights_on_G():
    # Contracted nodes must count as all their members, or the optimum is missed.
    shortfalls = []
    for seed in range(10):
        G = random_graph(seed, weighted=True, most_nodes=7)
        best = max(cpm(G, partition, 1.5) for partition in all_partitions(list(G)))
        found = leiden(G, metric="cpm", resolution=1.5, seed=0)
        shortfalls.append(best - cpm(G, found, 1.5))
    assert sum(shortfall < 1e-9 for shortfall in shortfalls) >= 8


def test_petersen():
    G = nx.petersen_graph()
    theirs = nx.community.modularity(G, [{0, 4, 5, 7, 9}, {1, 2, 3, 6, 8}])
    assert nx.community.modularity(G, louvain(G, seed=111)) == pytest.approx(theirs)
