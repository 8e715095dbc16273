"""`min_size` and `max_size` together, and the warnings about limits that are not met."""

import random
import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs
from benchmarks import graphs

from ..support import random_graph
from ..thorough import thorough
from .test_steering import COUNTING, DETECTORS, assert_connected, assert_fixed, each_detector

each_detector_if_thorough = pytest.mark.parametrize(
    "name", [name if name == "leiden" else thorough(name) for name in DETECTORS]
)


def neighbour_graph(n, dimensions, k):
    points = np.random.default_rng(n).normal(size=(n, dimensions))
    return nx.Graph(nx.from_scipy_sparse_array(kneighbors_graph(points, k)).edges)


EVEN_GRAPHS = [
    nx.grid_2d_graph(19, 13),
    nx.hexagonal_lattice_graph(9, 10),
    nx.triangular_lattice_graph(14, 25),
    nx.grid_graph([6, 6, 6]),
    nx.path_graph(200),
    neighbour_graph(300, 2, 7),
    neighbour_graph(310, 20, 6),
]


def connected_graphs(count):
    for seed in range(count):
        G = [
            random_graph(seed, most_nodes=60),
            nx.barabasi_albert_graph(60, 1, seed),
            nx.powerlaw_cluster_graph(80, 2, 0.5, seed),
            nx.star_graph(20 + seed),
        ][seed % 4]
        yield seed, G.subgraph(max(nx.connected_components(G), key=len)).copy()


@each_detector_if_thorough
def test_both_sizes_hold_or_there_is_a_warning(name):
    outcomes = set()
    for seed, G in connected_graphs(16):
        rng = random.Random(seed)
        low = rng.randint(2, 9)
        high, restarts = low + rng.choice([0, 1, 3, 10]), rng.choice([1, 1, 2])
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = DETECTORS[name][0](G, min_size=low, max_size=high, restarts=restarts, seed=seed)
        assert nx.community.is_partition(G, found)
        assert_connected(G, found)
        assert len(found[0]) <= high
        assert len(caught) == (len(found[-1]) < low)
        outcomes.add(len(caught))
    assert outcomes == {0, 1}


@each_detector_if_thorough
def test_a_range_of_a_third_holds_on_lattices_and_neighbour_graphs(name):
    rng = random.Random(name)
    for G in EVEN_GRAPHS:
        for low in (3, rng.choice([6, 9, 12]), rng.choice([21, 30, 45])):
            found = DETECTORS[name][0](G, min_size=low, max_size=low * 4 // 3, seed=low)
            assert low <= len(found[-1]) <= len(found[0]) <= low * 4 // 3
            assert_connected(G, found)


@pytest.mark.parametrize("seed", range(5))
def test_a_grid_is_cut_into_equal_connected_parts(seed):
    G = nx.grid_2d_graph(10, 10)
    found = cs.leiden_communities(G, min_size=10, max_size=10, seed=seed)
    assert list(map(len, found)) == [10] * 10
    assert_connected(G, found)


def test_a_range_costs_no_more_modularity_than_a_count_that_fits_it():
    matrix, _ = graphs.digits()
    labels = cs.leiden_communities(matrix, min_size=40, max_size=60, seed=0)
    assert 40 <= np.bincount(labels).min() <= np.bincount(labels).max() <= 60
    count = int(labels.max()) + 1
    counted = cs.leiden_communities(matrix, n_communities=count, min_size=40, max_size=60, seed=0)
    assert cs.modularity(matrix, labels) >= cs.modularity(matrix, counted) - 0.01


@each_detector
def test_a_start_that_misses_the_minimum_loses_to_an_answer_that_meets_it(name):
    G, start = nx.ring_of_cliques(5, 6), [set(range(v, v + 6)) for v in range(0, 30, 6)]
    found = DETECTORS[name][0](G, min_size=7, max_size=10, initial=start, seed=0)
    assert len(found[-1]) >= 7


@each_detector
def test_communities_of_fixed_nodes_take_free_nodes_from_each_other(name):
    G, start = nx.lollipop_graph(8, 2), [set(range(8)), {8, 9}]
    found = DETECTORS[name][0](G, min_size=4, initial=start, fixed=[0, 9], seed=0)
    assert list(map(len, found)) == [6, 4]
    assert_fixed(found, start, [0, 9])


@pytest.mark.parametrize("detect", [cs.find_communities, cs.leiden_communities, cs.max_perm])
def test_a_component_below_the_minimum_is_named_as_the_cause(detect):
    G = nx.disjoint_union(nx.complete_graph(5), nx.path_graph(2))
    with pytest.warns(UserWarning, match="1 of the 2 .* size 2.* component is too small") as caught:
        assert detect(G, min_size=3, seed=0) == [set(range(5)), {5, 6}]
    assert caught[0].filename == __file__


def test_the_warning_says_which_other_limit_is_in_the_way():
    with pytest.warns(UserWarning, match="6 of the 7 .* Raise max_size"):
        cs.leiden_communities(nx.star_graph(10), min_size=2, max_size=5)
    with pytest.warns(UserWarning, match="Fix fewer nodes"):
        cs.leiden_communities(nx.path_graph(5), min_size=2, initial=range(5), fixed=[0, 1])


@pytest.mark.parametrize("name", COUNTING)
@pytest.mark.parametrize("extra", [np.zeros((1, 1)), 1 - np.eye(2)], ids=["isolated", "pairs"])
def test_tiny_components_that_use_up_a_count_give_a_warning(name, extra):
    matrix = sparse.block_diag([graphs.digits()[0], *[extra] * 5], "csr")
    with pytest.warns(UserWarning, match="isolated .* used up 5 .* 1,797 .* n_communities=15"):
        labels = DETECTORS[name][0](matrix, n_communities=10, seed=0)
    assert len(set(labels[:1797])) == 5


def test_components_of_like_size_give_no_warning():
    G = nx.disjoint_union_all([nx.complete_graph(size) for size in (4, 6, 9)])
    assert len(cs.leiden_communities(G, n_communities=3)) == 3


def test_a_spectral_count_that_is_not_met_gives_a_warning():
    G = nx.disjoint_union(nx.barbell_graph(5, 0), nx.empty_graph(2))
    with pytest.warns(UserWarning, match="n_communities is 2, but .* 4 communities"):
        assert len(cs.inclusion_communities(G, method="spectral", n_communities=2, seed=0)) == 4


@each_detector
def test_a_poor_start_in_pieces_does_not_win_by_hiding_isolated_nodes(name):
    G = nx.disjoint_union(nx.barbell_graph(4, 0), nx.empty_graph(2))
    start = [{0, 2, 5, 7, 8, 9}, {1, 3, 4, 6}]
    with pytest.warns(UserWarning, match="component is too small"):
        found = DETECTORS[name][0](G, initial=start, min_size=3, seed=1)
    assert_connected(G, found)
