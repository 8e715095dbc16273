"""Each kind of awkward graph, through every function that it reaches."""

import copy
from decimal import Decimal
from fractions import Fraction
from functools import partial
from inspect import signature

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from networkx.algorithms.community.quality import NotAPartition
from pytest import approx

import nx_commscores as cs
from _nx_commscores import STAND_INS
from nx_commscores._backend import FUNCTIONS

from .. import naive
from ..support import (
    METHODS,
    OBJECTIVES,
    SCALE_FREE,
    TRIANGLES,
    WEIGHTED,
    backend,
    leiden,
    random_graph,
    real_graph,
    run_python,
    three_ways,
    two_triangles,
    unordered,
)

KARATE = nx.karate_club_graph()


def stand_in(name, G, **options):
    """Called directly, so that it runs on a NetworkX that lacks the function too."""
    if "seed" in signature(FUNCTIONS[name]).parameters:
        options["seed"] = 1
    if name.startswith("leiden"):
        options["metric"] = "modularity"
    found = list(FUNCTIONS[name](G, **options))
    return found[-1] if name.endswith("partitions") else found


DETECTORS = {f"{n} {m}": partial(OBJECTIVES[n][0], method=m, seed=1) for n, m in METHODS}
DETECTORS |= {
    n: partial(stand_in, n) for n in STAND_INS if n.endswith(("communities", "partitions"))
}
del DETECTORS["k_clique_communities"]  # its communities are no partition
TAKE_WEIGHTS = [n for n in DETECTORS if not n.startswith(("permanence", "label_prop"))]
IGNORE_SCALE = [n for n in TAKE_WEIGHTS if n in STAND_INS or n.split()[0] in SCALE_FREE]
each_detector = pytest.mark.parametrize("name", DETECTORS)
each_weighted_detector = pytest.mark.parametrize("name", TAKE_WEIGHTS)

WEIGHTED_SCORES = [partial(OBJECTIVES[name][1], communities=TRIANGLES) for name in WEIGHTED]
WEIGHTED_SCORES += [
    partial(FUNCTIONS[n], communities=TRIANGLES) for n in ("modularity", "overlapping_modularity")
]
WEIGHTED_SCORES += [
    partial(function, S={0, 1, 2})
    for function in FUNCTIONS.values()
    if {"S", "weight"} <= set(signature(function).parameters)
]

# Every function of a graph and a partition that needs nothing else.
ANALYSES = [score for _, score, _ in OBJECTIVES.values()]
ANALYSES += [cs.node_inclusion, cs.node_permanence, cs.node_farness, cs.permanence_assortativity]
ANALYSES += [
    cs.community_initiators,
    cs.rank_communities,
    cs.split_connected,
    FUNCTIONS["modularity"],
]
ANALYSES += [
    partial(cs.community_scores, scores=["conductance", "tpr", "max_odf", "cohesiveness"]),
    partial(cs.strengthen_communities, fraction=0.4),
    partial(cs.running_goodness, score="ceil", goodness="tpr"),
    *(
        partial(cs.perturb_communities, strategy=s, intensity=0.5, seed=0)
        for s in ("shrink", "random")
    ),
    *(
        partial(cs.perturb_partition, strategy=s, intensity=0.5, seed=0)
        for s in ("edge", "random", "community")
    ),
    lambda G, found: cs.compare_partitions(G, found, [{v} for v in G], node_weights="degree"),
    lambda G, _: cs.local_community_batch(G, list(G)),
    lambda G, _: cs.constant_communities(G, orders=2, seed=0).communities,
]


def analyse(G, partition):
    return [analysis(G, partition() if callable(partition) else partition) for analysis in ANALYSES]


def with_weights(G, change):
    G = G.copy()
    for _, _, data in G.edges(data=True):
        data["weight"] = change(data.get("weight", 1))
    return G


def test_gains_at_rounding_level_end():
    G = nx.graph_atlas(674)
    for seed in (123, *range(20)):
        assert nx.community.is_partition(G, backend("louvain_communities")(G, seed=seed))
        assert nx.community.is_partition(G, leiden(G, seed=seed))


@pytest.mark.parametrize("n", [0, 1, 4])
def test_nothing_to_cluster(n):
    singletons = [{v} for v in range(n)]
    for G in (
        nx.empty_graph(n),
        three_ways(nx.empty_graph(4))[1].subgraph(range(n)),
        sp.csr_array((n, n)),
    ):
        for detect in DETECTORS.values():
            assert unordered(detect(G)) == unordered(singletons)
        for name, (_, score, _) in OBJECTIVES.items():
            assert score(G, singletons) == (0.5 if name == "inclusion" and n else 0)
    assert "nan" not in repr(analyse(nx.empty_graph(n), singletons))


@pytest.mark.parametrize("name", [n for n in TAKE_WEIGHTS if not n.startswith(("asyn", "fast"))])
def test_all_weights_zero(name):
    G = with_weights(two_triangles(), lambda _: 0)
    for graph in three_ways(G):
        assert len(unordered(DETECTORS[name](graph, weight="weight"))) == 6
    expected = {"ceil": 0, "weighted_modularity": 0, "inclusion": 1 / 3}
    for objective, value in expected.items():
        assert OBJECTIVES[objective][1](G, TRIANGLES, weight="weight") == approx(value)
    for score in WEIGHTED_SCORES[len(WEIGHTED) :][:2]:
        assert score(G, weight="weight") == 0


@each_detector
def test_no_community_spans_components(name):
    G = nx.disjoint_union_all([KARATE, nx.empty_graph(3), nx.path_graph(2), nx.cycle_graph(5)])
    found = DETECTORS[name](G)
    assert nx.community.is_partition(G, found)
    assert all({v} in map(set, found) for v in nx.isolates(G))
    if "spectral" not in name:
        assert all(nx.node_connected_component(G, min(S)) >= S for S in found)


@each_detector
def test_isolated_nodes_of_a_real_graph(name):
    found = unordered(DETECTORS[name](real_graph("email-eu-core")))
    assert sum(map(len, found)) == 1005
    assert sum(len(S) == 1 for S in found) >= 19


@pytest.mark.parametrize(
    "bad", [-5, float("nan"), float("inf"), None, "1.5", 1j, 10**400, Decimal("sNaN")]
)
def test_a_bad_weight_names_the_edge(bad):
    G = with_weights(two_triangles(), float)
    graphs = [G, *three_ways(G)[1:], nx.MultiGraph(G)]
    G[2][3]["weight"] = graphs[3][2][3][0]["weight"] = graphs[1].es[graphs[1].get_eid(2, 3)][
        "weight"
    ] = bad
    if isinstance(bad, float) or (bad is not None and not isinstance(bad, Decimal) and bad == -5):
        graphs[2][2, 3] = graphs[2][3, 2] = bad
    else:
        del graphs[2]
    if bad is None:  # igraph's way to say that an edge has no value
        assert cs.ceil_score(graphs.pop(1), TRIANGLES, weight="weight") == approx(0.75)
    for graph in graphs:
        functions = list(map(DETECTORS.get, TAKE_WEIGHTS))
        if repr(bad) != "-5":  # these take negative weights
            functions += [*WEIGHTED_SCORES, cs.prepare, cs.find_communities]
        for function in functions:
            with pytest.raises(ValueError, match=r"Edge \(2, 3\)") as error:
                function(graph, weight="weight")
            assert repr(bad) in str(error.value)
        assert unordered(cs.ceil_communities(graph)) == unordered(TRIANGLES)


def test_an_attribute_on_no_edge_warns():
    for G in three_ways(two_triangles()):
        for function in (cs.prepare, cs.ceil_communities, *WEIGHTED_SCORES[:2]):
            with pytest.warns(UserWarning, match="'wieght'") as caught:
                function(G, weight="wieght")
            assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "kind", [np.int32, np.float32, np.uint8, bool, np.bool_, Fraction, Decimal]
)
def test_number_types(kind):
    G = with_weights(two_triangles(), lambda _: kind(3))
    G[0][1]["weight"] = kind(0)
    for graph in (G, three_ways(G)[1]):
        for function in [*WEIGHTED_SCORES, *map(DETECTORS.get, TAKE_WEIGHTS)]:
            ours, expected = (function(g, weight="weight") for g in (graph, with_weights(G, float)))
            assert (
                ours == expected
                if isinstance(ours, int | float)
                else unordered(ours) == unordered(expected)
            )


@pytest.mark.parametrize("name", IGNORE_SCALE)
@pytest.mark.parametrize("factor", [1e-20, 1e150, 1e-300, 1e300])
def test_scale(name, factor):
    for G in (
        KARATE,
        with_weights(KARATE, lambda _: 1),
        random_graph(1, weighted=True, most_nodes=99),
    ):
        scaled = with_weights(G, lambda weight: weight * factor)
        assert DETECTORS[name](scaled, weight="weight") == DETECTORS[name](G, weight="weight")


@pytest.mark.parametrize(("factor", "resolution"), [(1e-310, 1), (1e-200, 1e200)])
def test_potts_model_with_weights_far_below_the_resolution(factor, resolution):
    graph = igraph.Graph.from_networkx(with_weights(KARATE, lambda weight: weight * factor))
    search = partial(cs.leiden_communities, graph, metric="cpm", resolution=resolution, seed=0)
    for options in {}, {"initial": [0] * 34}, {"n_iterations": -1}:
        found = search(**options)
        assert (len(found), found.quality) == (34, 0)
    halves = search(n_communities=2)
    assert halves.quality == approx(-resolution * sum(n * (n - 1) / 2 for n in halves.sizes()))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("resolution", [1e201, 1e305, 1e308])
def test_a_huge_resolution_leaves_every_node_alone(resolution):
    options = {"resolution": resolution, "weight": "weight", "seed": 0}
    halves = [set(range(17)), set(range(17, 34))]
    assert len(cs.leiden_communities(KARATE, n_iterations=-1, **options)) == 34
    for detect in cs.louvain_communities, cs.leiden_communities, cs.weighted_modularity_communities:
        assert len(detect(KARATE, **options)) == 34
        assert len(detect(KARATE, initial=halves, **options)) == 34
    assert len(set(cs.update_communities(KARATE, halves, **options).values())) == 34
    assert backend("louvain_communities")(KARATE, resolution=-resolution, seed=0) == [set(KARATE)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("resolution", [1e201, 1e305, 1e308])
def test_scores_are_linear_in_a_huge_resolution(resolution):
    halves = [set(range(17)), set(range(17, 34))]
    for score in cs.modularity, cs.weighted_modularity:
        at = partial(score, KARATE, halves, weight="weight")
        slope = at(resolution=1) - at(resolution=0)
        assert at(resolution=resolution) == approx(slope * resolution)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metric", ["cpm", "modularity", "signed"])
@pytest.mark.parametrize("factor", [1e-300, 1, 1e300])
def test_a_huge_resolution_leaves_only_the_fixed_nodes_together(metric, factor):
    G, halves = with_weights(KARATE, lambda weight: weight * factor), [range(17), range(17, 34)]
    options = {"metric": metric, "resolution": 1e307, "initial": halves, "restarts": 2, "seed": 0}
    found = cs.leiden_communities(G, fixed=[0, 1, 2, 32, 33], **options)
    assert [S for S in found if len(S) > 1] == [{0, 1, 2}, {32, 33}]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("factor", [1e-300, 1e250, 1e306])
def test_potts_model_with_weights_and_resolution_scaled_alike(factor):
    ring = nx.ring_of_cliques(12, 8)
    nx.set_edge_attributes(ring, factor, "weight")
    search = partial(cs.leiden_communities, ring, metric="cpm", seed=0)
    cliques = unordered(set(range(first, first + 8)) for first in range(0, 96, 8))
    assert unordered(search(resolution=factor / 2, initial=[set(ring)], restarts=2)) == cliques
    assert unordered(search(resolution=0, n_communities=12)) == cliques


def test_parallel_edges_and_loops():
    assert backend("modularity")(two_triangles(), TRIANGLES) == approx(5 / 14)
    G = nx.MultiGraph(two_triangles())
    G.add_edges_from([(2, 3), (2, 3), (0, 0)])
    G.add_edge(4, 4, weight=1e300)
    for name, method in METHODS:
        assert OBJECTIVES[name][0](G, method=method, seed=0) == TRIANGLES
    plain = analyse(two_triangles(), TRIANGLES)
    for analysis, ours, expected in zip(ANALYSES, analyse(G, TRIANGLES), plain, strict=True):
        if analysis is not FUNCTIONS["modularity"]:
            np.testing.assert_equal(ours, expected)
    assert cs.ceil_score(G, TRIANGLES, weight="weight") == approx(0.5)


@each_detector
@pytest.mark.parametrize(
    "rename",
    [
        "v{:02}".format,
        float,
        np.int64,
        lambda v: v - 9,
        lambda v: v * 10**20,
        lambda v: (v, "x"),
        lambda v: [v, str(v), (v,), frozenset([v])][v % 4],
    ],
)
def test_labels_come_back_as_they_came(name, rename):
    G = nx.relabel_nodes(KARATE, rename)
    found = DETECTORS[name](G)
    assert {id(v) for S in found for v in S} == set(map(id, G))
    assert found == [set(map(rename, S)) for S in DETECTORS[name](KARATE)]


def test_integers_out_of_order():
    G = nx.barbell_graph(5, 1)
    partition = [set(range(5)), set(range(5, 11))]
    assert list(G) != sorted(G)
    assert cs.node_permanence(G, partition) == approx(naive.node_permanence(G, partition))
    assert cs.inclusion(G, [v > 4 for v in G]) == approx(naive.inclusion(G, partition))


def test_a_mismatch_of_label_types_is_pointed_out():
    G = nx.relabel_nodes(two_triangles(), str)
    for analysis in ANALYSES[:-2]:
        with pytest.raises((NotAPartition, nx.NodeNotFound), match=r"is int, but .* type str"):
            analysis(G, TRIANGLES)


def test_one_shot_iterables():
    G = two_triangles()
    np.testing.assert_equal(analyse(G, lambda: (iter(S) for S in TRIANGLES)), analyse(G, TRIANGLES))


def views():
    one_way = random_graph(0, nx.DiGraph, weighted=True, messy=True)
    many_ways = random_graph(1, nx.MultiDiGraph, weighted=True, messy=True)
    return [
        KARATE.subgraph(range(3, 30)),
        KARATE.subgraph([0, 1, 2, 3, 32, 33, 8, 30]),
        nx.restricted_view(KARATE, [0], [(32, 33)]),
        nx.subgraph_view(KARATE, filter_edge=lambda u, v: (u + 2 * v) % 5 < 2),  # lopsided
        one_way.to_undirected(as_view=True),
        many_ways.to_undirected(as_view=True),
        nx.MultiGraph(KARATE).edge_subgraph([(0, 1, 0), (1, 2, 0), (5, 6, 0)]),
    ]


@pytest.mark.parametrize("view", views())
def test_views_act_as_their_copies(view):
    for name, detect in DETECTORS.items():
        options = {"weight": "weight"} if name in TAKE_WEIGHTS else {}
        assert detect(view, **options) == detect(view.copy(), **options)
    found = cs.max_perm(view, seed=0)
    np.testing.assert_equal(analyse(view, found), analyse(view.copy(), found))


def test_directed_views():
    G = random_graph(0, nx.DiGraph, weighted=True)
    for view in (G.reverse(copy=False), KARATE.to_directed(as_view=True)):
        assert DETECTORS["ceil auto"](view, weight="weight") == DETECTORS["ceil auto"](
            view.copy(), weight="weight"
        )


@pytest.mark.slow
def test_hash_order_does_not_matter():
    code = """if True:
        import networkx as nx, nx_commscores as cs
        G = nx.les_miserables_graph()
        found = cs.max_perm(G, seed=1)
        for sets in (
            found,
            cs.ceil_communities(G, weight="weight", seed=1, initial=found),
            cs.perturb_communities(G, found, "node_swap", 0.5, seed=1),
            nx.community.louvain_communities(G, seed=1, backend="commscores"),
        ):
            print([sorted(S) for S in sets])
    """
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")


@pytest.mark.parametrize(("name", "method"), METHODS)
def test_a_disconnected_warm_start(name, method):
    detect, score, _ = OBJECTIVES[name]
    G, start = nx.ring_of_cliques(6, 4), [v // 4 % 3 for v in range(24)]
    assert score(G, detect(G, method=method, initial=start, seed=0)) >= score(G, start)


def test_the_callers_data_is_untouched():
    G, ig, matrix = graphs = three_ways(KARATE.copy())
    partition = [list(range(17)), list(range(17, 34))]
    labels = np.arange(34, dtype=np.uint32) // 17
    before = copy.deepcopy((*graphs, partition, labels))
    analyse(G, partition)
    for graph in graphs:
        for name in TAKE_WEIGHTS:
            DETECTORS[name](graph, weight="weight")
        cs.max_perm(graph, initial=labels)
        cs.perturb_partition(graph, labels, "edge", 0.5)
    assert nx.utils.graphs_equal(G, before[0])
    assert (ig.get_edgelist(), ig.es["weight"]) == (
        before[1].get_edgelist(),
        before[1].es["weight"],
    )
    assert (matrix != before[2]).nnz == 0
    assert matrix.indices.flags.writeable
    assert partition == before[3]
    assert np.array_equal(labels, before[4])


def test_yielded_levels_are_never_altered():
    G = nx.path_graph(200)
    for name in ("louvain_partitions", "leiden_partitions"):
        pairs = [
            (level, copy.deepcopy(level)) for level in FUNCTIONS[name](G, resolution=0.1, seed=0)
        ]
        assert len(pairs) > 1
        assert all(level == graph for level, graph in pairs)
