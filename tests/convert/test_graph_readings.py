"""Graphs that could be misread: nearly symmetric, one-sided, directed, or with huge weights."""

import pickle
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from sklearn.datasets import load_iris
from sklearn.metrics import euclidean_distances

import nx_commscores as cs
import nx_commscores.igraph as csi
from _nx_commscores.interface import backend as interface

from .. import naive
from ..support import TRIANGLES, backend, random_graph, random_partition, three_ways, two_triangles


def nearly_symmetric(dtype):
    rng = np.random.default_rng(0)
    correlations = np.corrcoef(rng.normal(size=(40, 12)), dtype=dtype)
    yield sp.csr_array(np.where(correlations > 0.3, correlations, 0))
    A = nx.to_scipy_sparse_array(nx.karate_club_graph(), dtype=dtype)
    D = sp.diags_array(A.sum(axis=1) ** dtype(-0.5))
    yield D @ A @ D
    yield sp.csr_array(np.abs(np.linalg.inv(correlations[:8, :8] + np.eye(8, dtype=dtype) / 4)))
    if dtype is np.float64:
        yield sp.csr_array(euclidean_distances(load_iris().data))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_rounding_does_not_make_a_matrix_directed(dtype, form):
    for matrix in nearly_symmetric(dtype):
        matrix = matrix.asformat(form)
        assert matrix.dtype == dtype
        assert (matrix != matrix.T).nnz
        before, clean = pickle.dumps(matrix), matrix.maximum(matrix.T)
        assert not cs.prepare(matrix).is_directed()
        assert np.array_equal(cs.max_perm(matrix, seed=1), cs.max_perm(clean, seed=1))
        expected = nx.cut_size(nx.from_scipy_sparse_array(clean), range(9), weight="weight")
        assert backend("cut_size")(matrix, range(9), weight="weight") == approx(expected)
        assert pickle.dumps(matrix) == before


@pytest.mark.parametrize("form", ["csr", "csc"])
def test_a_real_asymmetry_is_named(form):
    rng = np.random.default_rng(0)
    for _ in range(30):
        dense = nx.to_numpy_array(nx.karate_club_graph())
        u, v = rng.choice(34, 2, replace=False).tolist()
        dense[u, v] = rng.choice([0, dense[u, v] + 1e-9]) if dense[u, v] else 1e-30
        for G in (matrix := sp.coo_array(dense).asformat(form), cs.prepare(matrix)):
            with pytest.raises(nx.NetworkXNotImplemented) as error:
                cs.max_perm(pickle.loads(pickle.dumps(G)))
            assert f"A[{u}, {v}] is {dense[u, v]}" in str(error.value)
            assert f"A[{v}, {u}] is {dense[v, u]}" in str(error.value)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_the_advice_for_a_directed_graph_keeps_its_weight(kind):
    for seed in range(10):
        G = random_graph(seed, kind, weighted=True, messy=True)
        both, partition = nx.MultiGraph(), random_partition(G, seed)
        both.add_nodes_from(G)
        both.add_edges_from(G.edges(data=True))
        expected = naive.weighted_modularity(naive.simple(both, "weight"), partition)
        for graph in (G, igraph.Graph.from_networkx(G), nx.to_scipy_sparse_array(G, dtype=float)):
            if cs.prepare(graph).is_directed():
                with pytest.raises(
                    nx.NetworkXNotImplemented, match=r"prepare\(G, directed=False\)"
                ):
                    cs.weighted_modularity_communities(graph, weight="weight")
            assert cs.weighted_modularity(graph, partition, weight="weight") == approx(expected)
            undirected = cs.prepare(graph, directed=False)
            assert cs.weighted_modularity(undirected, partition, weight="weight") == approx(
                expected
            )
            assert nx.community.modularity(undirected, partition) == approx(
                nx.community.modularity(both, partition)
            )
        bare = cs.prepare(G, weight=None, directed=False)
        assert cs.inclusion(bare, partition) == approx(
            naive.inclusion(naive.simple(both), partition)
        )


def test_an_undirected_graph_can_be_read_as_arcs():
    karate = nx.karate_club_graph()
    expected = nx.cut_size(karate.to_directed(), range(9), range(9, 34), "weight")
    for G in three_ways(karate):
        assert nx.cut_size(cs.prepare(G, directed=True), range(9), weight="weight") == expected
        assert nx.cut_size(cs.prepare(G, directed=False), range(9), weight="weight") == expected / 2
    with pytest.raises(TypeError, match="directed must be"):
        cs.prepare(karate, directed="no")


def half_edges():
    G = nx.PlanarEmbedding()
    for node in range(40):
        for step in (1, 2, 3):
            G.add_half_edge_first(node, (node + step) % 40)
    return G


def one_sided(kind, weighted):
    G = kind(nx.karate_club_graph() if weighted else nx.path_graph(5))
    del G._adj[1][0]
    return G


@pytest.mark.parametrize(
    "G", [half_edges(), one_sided(nx.Graph, True), one_sided(nx.MultiGraph, False)]
)
def test_a_one_sided_adjacency_is_refused(G):
    for function in (cs.max_perm, cs.prepare, backend("louvain_communities")):
        with pytest.raises(nx.NetworkXError, match="stored at one end only"):
            function(G)


@pytest.mark.parametrize("nodes", [range(5), [4, 2, 0, 8, 6], "abcde"])
@pytest.mark.parametrize("stranger", [5, -1, 2**40, "z"])
def test_an_edge_to_no_node_is_refused(nodes, stranger):
    G = nx.path_graph(nodes, nx.DiGraph)
    G._adj[nodes[0]][stranger] = {}
    with pytest.raises(nx.NetworkXError, match="none of its nodes"):
        cs.ceil_communities(G)


def test_a_whole_planar_embedding_works():
    assert cs.max_perm(nx.check_planarity(two_triangles())[1]) == TRIANGLES


def test_igraphs_mark_for_a_missing_weight_is_explained(tmp_path):
    G = two_triangles()
    nx.set_edge_attributes(G, {edge: 2.0 for edge in G.edges if edge != (2, 3)}, "weight")
    nx.write_graphml(G, tmp_path / "graph.graphml")
    g = igraph.Graph.Read_GraphML(str(tmp_path / "graph.graphml"))
    with pytest.raises(ValueError, match=r"igraph marks .* missing .* NaN") as error:
        csi.ceil_score(g, TRIANGLES, "weight")
    exec(str(error.value).partition("Fill them with ")[2].partition(". ")[0], {"g": g, "np": np})
    assert csi.ceil_score(g, TRIANGLES, "weight") == cs.ceil_score(G, TRIANGLES, weight="weight")


def test_a_bad_weight_offers_the_way_to_do_without():
    G = two_triangles()
    nx.set_edge_attributes(G, -1, "weight")
    for graph in three_ways(G):
        with pytest.raises(ValueError, match="pass weight=None"):
            cs.leiden_communities(graph)
        assert cs.permanence(cs.prepare(graph, weight=None), TRIANGLES) > 0


@pytest.mark.parametrize("weights", [dict.fromkeys(range(7), 1.0), set(range(7)), {}.keys()])
def test_weights_without_an_order_are_refused(weights):
    for function in (csi.ceil_communities, partial(csi.weighted_modularity, membership=TRIANGLES)):
        with pytest.raises(TypeError, match="in the order of the edges"):
            function(three_ways(two_triangles())[1], weights=weights)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("base", [2**51, 2**53, 2**59, 2**80])
def test_large_integer_weights_stay_exact(kind, base):
    G = random_graph(3, kind, messy=True)
    for number, (*_, data) in enumerate(G.edges(data=True)):
        data["weight"] = base + 2 * number + 1
    graphs = [G, igraph.Graph.from_networkx(G), pickle.loads(pickle.dumps(cs.prepare(G)))]
    graphs.append(interface.convert_to_nx(graphs[-1]))
    if base < 2**60 and kind is not nx.MultiGraph:
        graphs += [nx.to_scipy_sparse_array(G, dtype=np.int64, format=f) for f in ("csr", "csc")]
    S, T = range(len(G) // 2), range(len(G) // 2, len(G))
    for graph in graphs:
        assert backend("cut_size")(graph, S, T, "weight") == nx.cut_size(G, S, T, "weight")
        assert backend("volume")(graph, S, "weight") == nx.volume(G, S, "weight")
    undirected = cs.prepare(G, directed=False)
    assert nx.cut_size(undirected, S, T, "weight") == nx.cut_size(G, S, T, "weight")
