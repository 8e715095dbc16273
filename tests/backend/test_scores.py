"""The deterministic stand-ins against NetworkX itself."""

import random
from functools import partial

import networkx as nx
import pytest
from networkx.algorithms.community.quality import NotAPartition
from pytest import approx

import nx_commscores as cs
from benchmarks import graphs

from ..support import GRAPH_CLASSES, backend, random_graph, random_partition, real_graph

pytestmark = pytest.mark.filterwarnings("error")

each_class = pytest.mark.parametrize("kind", GRAPH_CLASSES)
CUTS = ["cut_size", "conductance", "normalized_cut_size", "edge_expansion", "mixing_expansion"]


def assert_same(name, G, *args, **kwargs):
    for graph in (G, cs.prepare(G) if kwargs.get("weight") != "absent" else G):
        assert_same_on(graph, G, name, *args, **kwargs)


def assert_same_on(graph, G, name, *args, **kwargs):
    ours = partial(backend(name), graph)
    try:
        expected = backend(name)(G, *args, backend="networkx", **kwargs)
    except (ZeroDivisionError, nx.NetworkXException) as error:
        with pytest.raises(type(error)):
            ours(*args, **kwargs)
        return
    result = ours(*args, **kwargs)
    assert result == approx(expected, abs=1e-12, rel=1e-12)
    if kwargs.get("weight") is None:
        assert type(result) is type(expected)


def own_seeds(kind, count):
    """Other seeds for each class, so that the four do not all meet the same graphs."""
    first = GRAPH_CLASSES.index(kind) * count
    return range(first, first + count)


def cases(kind):
    for seed in own_seeds(kind, 12):
        G = random_graph(seed, kind, weighted=True, messy=True)
        yield nx.relabel_nodes(G, str) if seed % 2 else G, random.Random(seed)


@each_class
def test_partition_scores(kind):
    for G, rng in cases(kind):
        partition = random_partition(G, rng.random())
        for weight in (None, "weight", "absent"):
            assert_same("modularity", G, partition, weight=weight, resolution=rng.uniform(0, 2))
        assert_same("partition_quality", G, partition)
        for other in (
            partition,
            partition[1:],
            partition * 2,
            [*partition, {"?"}],
            [*partition, []],
        ):
            assert_same("is_partition", G, other)
        with pytest.raises(NotAPartition):
            backend("modularity")(G, partition[1:])


@each_class
def test_cover_scores(kind):
    for G, rng in cases(kind):
        cover = random_partition(G, 1) + random_partition(G, 2)[:2]
        for other in (cover, cover[2:], [*cover, []]):
            assert_same("is_cover", G, other)
            for weight in (None, "weight"):
                assert_same(
                    "overlapping_modularity", G, other, weight=weight, resolution=rng.random()
                )


@each_class
def test_cuts(kind):
    for G, rng in cases(kind):
        # The sides may overlap, repeat a node, or hold one that is unknown.
        S, T = (rng.choices([*G, "?"], k=rng.randrange(len(G))) for _ in range(2))
        for weight in (None, "weight"):
            assert_same("volume", G, S, weight=weight)
            for name in CUTS:
                assert_same(name, G, S, T, weight=weight)
                if not G.is_directed() or name not in ("cut_size", "mixing_expansion"):
                    assert_same(name, G, S, weight=weight)
        assert_same("node_expansion", G, S)
        assert_same("boundary_expansion", G, S)


def test_integer_weights_give_integers():
    result = backend("cut_size")(nx.karate_club_graph(), range(17), weight="weight")
    assert type(result) is int
    assert result == nx.cut_size(nx.karate_club_graph(), range(17), weight="weight")


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_label_propagation_equals_networkx(kind):
    for G in [*(G for G, _ in cases(kind)), nx.powerlaw_cluster_graph(2000, 2, 0.6, seed=1)]:
        expected = nx.community.label_propagation_communities(G)
        found = backend("label_propagation_communities")(G)
        assert type(found) is type(expected)
        assert list(found) == list(expected)


def assert_same_merges(G, **options):
    expected = nx.community.greedy_modularity_communities(G, **options)
    found = backend("greedy_modularity_communities")(G, **options)
    assert found == expected
    assert list(map(type, found)) == list(map(type, expected))


@pytest.mark.parametrize(
    "options",
    [{}, {"weight": "weight"}, {"resolution": 2}, {"cutoff": 8}, {"best_n": 2}, {"best_n": 1}],
)
def test_greedy_modularity_on_karate(options):
    assert_same_merges(nx.karate_club_graph(), **options)


def test_greedy_modularity_on_football():
    real_graph("football")
    assert_same_merges(graphs.as_networkx(graphs.load("football")))
    assert_same_merges(nx.read_edgelist(graphs.data_file("football", "edges.txt.gz"), nodetype=int))
    assert_same_merges(nx.read_gml(graphs.data_file("football", "football.gml")))


@each_class
def test_greedy_modularity_on_random_graphs(kind):
    for seed in own_seeds(kind, 8):
        G = nx.disjoint_union_all(random_graph(seed + i, kind, weighted=True) for i in range(3))
        G.add_edge(0, 0, weight=2.5)
        for options in ({}, {"cutoff": 10}, {"best_n": 4}, {"best_n": 2}):
            assert_same_merges(G, weight="weight", **options)


@each_class
def test_greedy_modularity_breaks_ties_as_networkx_rounds(kind):
    for seed in own_seeds(kind, 6):
        G, rng = (
            kind(nx.barabasi_albert_graph(150, 1 + seed % 3, seed=seed).edges),
            random.Random(seed),
        )
        assert_same_merges(G, resolution=rng.choice([1, 1, 0.7]))
        G.add_edges_from(rng.sample(list(G.edges()), 40) * 2)
        for *_, data in G.edges(data=True):
            data["weight"] = rng.choice([0, 0.1, 0.1, 0.3, 1])
        assert_same_merges(G, weight="weight", best_n=rng.choice([None, 3]))


def test_greedy_modularity_with_many_alike_leaves():
    for seed in range(20):
        G = random_graph(seed, weighted=True)
        rng, core = random.Random(seed), list(G)
        for leaf in range(len(G), 3 * len(G)):
            G.add_edge(rng.choice(core[:3]), leaf, weight=rng.choice([1.1, 2.3]))
        G = nx.relabel_nodes(G, dict(zip(G, rng.sample(list(G), len(G)), strict=True)))
        for options in ({}, {"cutoff": len(G) // 2}, {"best_n": 2}):
            assert_same_merges(G, weight="weight", **options)
    assert len(backend("greedy_modularity_communities")(nx.star_graph(100_000))) == 1


@each_class
def test_constant_potts_model(kind):
    for G, rng in cases(kind):
        partition, nodes = random_partition(G, rng.random()), list(G)
        assert backend("constant_potts_model")(G, []) == 0  # a float, where NetworkX gives an int
        fewer = partition[1:] or [nodes[1:]]
        for communities in partition, fewer, [*partition, [*nodes[:3], nodes[0]]]:
            for weight in "weight", None:
                options = {"weight": weight, "resolution": rng.random()}
                assert_same("constant_potts_model", G, communities, **options)
        nx.set_node_attributes(G, {node: rng.random() for node in nodes[2:]}, "mass")
        assert_same_on(G, G, "constant_potts_model", partition, node_weight="mass")
        with pytest.raises(ValueError, match="no node attribute 'mass'"):
            backend("constant_potts_model")(cs.prepare(G), partition, node_weight="mass")
