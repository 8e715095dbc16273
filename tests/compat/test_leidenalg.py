"""`compat.leidenalg` beside leidenalg."""

import pickle
from copy import deepcopy

import igraph
import leidenalg as theirs
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores.compat import leidenalg as ours

from .graphs import as_igraph, assert_as_good, each_kind, messy_cases, parameters_of, planted

MODULARITY, RB, CPM = TYPES = [
    f"{name}VertexPartition" for name in ("Modularity", "RBConfiguration", "CPM")
]
KARATE = igraph.Graph.Famous("Zachary")


@pytest.mark.parametrize("name", ["find_partition", *TYPES])
def test_signatures(name):
    assert parameters_of(getattr(ours, name)) == parameters_of(getattr(theirs, name))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", ["weight", None])
def test_a_partition_has_their_figures(directed, weights):
    for g, start, scale in messy_cases(directed):
        price = {"resolution_parameter": 0.3 * (scale if weights else 1)}
        cases = [(MODULARITY, {}), (RB, {"resolution_parameter": 0.7}), (CPM, price)]
        cases += [
            (CPM, price | {"node_sizes": "size", "correct_self_loops": c}) for c in (True, False)
        ]
        for name, options in cases:
            found, expected = (
                getattr(one, name)(g, start, weights, **options) for one in (ours, theirs)
            )

            def figures(partition):
                coarse = partition.aggregate_partition()
                totals = partition.total_weight_in_comm(1), partition.total_weight_in_all_comms()
                return partition.quality(), partition.modularity, coarse.quality(), *totals

            assert figures(found) == approx(figures(expected), rel=1e-9, abs=0)
            before, gain = expected.quality(), found.diff_move(0, 2 - start[0])
            for partition in found, expected:
                partition.move_node(0, 2 - start[0])
            assert found.membership == expected.membership
            assert before + gain == approx(expected.quality(), rel=1e-9, abs=0)
            assert found.quality() == approx(expected.quality(), rel=1e-9, abs=0)


@each_kind()
@pytest.mark.parametrize(
    ("name", "options"),
    [
        (MODULARITY, {}),
        (RB, {"resolution_parameter": 2, "n_iterations": -1}),
        (CPM, {"resolution_parameter": 0.05, "node_sizes": "size"}),
    ],
)
def test_the_search_is_as_good(kind, name, options):
    g = as_igraph(planted(kind))
    g.vs["size"] = [1, 2]

    def score_of(module):
        def score(seed):
            search = {"weights": "weight", "seed": seed, **options}
            return module.find_partition(g, getattr(module, name), **search).quality()

        return score

    assert_as_good(score_of(ours), score_of(theirs))


@pytest.mark.parametrize("module", [ours, theirs])
def test_the_result(module):
    g = as_igraph(planted("disconnected"))
    options = {"weights": "weight", "resolution_parameter": 0.5}
    found = ours.find_partition(g, getattr(module, RB), seed=1, **options)
    assert type(found) is ours.VertexPartition.RBConfigurationVertexPartition
    assert isinstance(found, igraph.VertexClustering)
    assert found.sizes() == sorted(found.sizes(), reverse=True)
    assert found.membership == ours.find_partition(g, type(found), seed=1, **options).membership
    expected = theirs.RBConfigurationVertexPartition(g, found.membership, **options)
    assert (found.quality(), found.quality(2)) == approx((expected.quality(), expected.quality(2)))
    assert found.summary() == expected.summary()
    assert cs.modularity(g, found) == approx(g.modularity(found.membership, "weight"))
    found.resolution_parameter = 2
    assert found.quality() == approx(expected.quality(2))


@pytest.mark.parametrize(
    ("name", "options"), [(MODULARITY, {}), (RB, {}), (CPM, {"node_sizes": "size"})]
)
def test_a_partition_can_be_copied_and_pickled(name, options):
    g, start, _ = next(messy_cases(directed=False))
    partition = getattr(ours, name)(g, start, "weight", **options)
    stored = pickle.dumps(partition)
    assert b"._" not in stored, "it names a private module"
    for copy in pickle.loads(stored), deepcopy(partition):
        assert (type(copy), copy.membership) == (type(partition), start)
        assert copy.quality() == approx(partition.quality(), rel=1e-9, abs=0)


@each_kind()
def test_max_comm_size_counts_node_sizes(kind):
    g = as_igraph(planted(kind))
    sizes = np.arange(g.vcount()) % 3 + 1
    sizes[5] = 40
    found = ours.find_partition(
        g, ours.ModularityVertexPartition, [0] * g.vcount(), max_comm_size=12
    )
    assert max(found.sizes()) == 12
    options = {"node_sizes": sizes, "resolution_parameter": 0.001, "max_comm_size": 12}
    found = ours.find_partition(g, ours.CPMVertexPartition, **options)
    assert [5] in list(found)
    assert sorted(np.bincount(found.membership, sizes))[-2:] == [12, 40]


def test_a_start_is_never_made_worse():
    g = as_igraph(planted("weighted"))
    best = theirs.find_partition(g, theirs.ModularityVertexPartition, n_iterations=-1, seed=0)
    for seed in range(5):
        found = ours.find_partition(g, ours.ModularityVertexPartition, best.membership, seed=seed)
        assert found.quality() >= best.quality() - 1e-12
    kept = ours.find_partition(g, ours.ModularityVertexPartition, best.membership, n_iterations=0)
    assert sorted(kept) == sorted(best)


def test_cpm_takes_negative_weights():
    g = igraph.Graph.Full(12)
    weights = [1 if u // 4 == v // 4 else -1 for u, v in g.get_edgelist()]
    found = ours.find_partition(g, ours.CPMVertexPartition, None, weights, resolution_parameter=0.1)
    assert found.membership == [v // 4 for v in range(12)]
    expected = theirs.CPMVertexPartition(g, found.membership, weights, resolution_parameter=0.1)
    assert found.quality() == approx(expected.quality())


def test_the_optimiser():
    start = [30 if v == 0 else 7 if v == 33 else v for v in range(34)]
    partition, optimiser = ours.ModularityVertexPartition(KARATE, start), ours.Optimiser()
    optimiser.set_rng_seed(1)
    before = partition.quality()
    gain = optimiser.optimise_partition(
        partition, is_membership_fixed=[v in (0, 33) for v in range(34)]
    )
    assert (partition.membership[0], partition.membership[33]) == (30, 7)
    assert before + gain == approx(partition.quality()) == 0.4197896
    partition = ours.ModularityVertexPartition(KARATE)
    assert optimiser.move_nodes(partition) > 0
    coarse = partition.aggregate_partition()
    assert optimiser.move_nodes(coarse) > 0
    partition.from_coarse_partition(coarse)
    assert partition.quality() == approx(coarse.quality())
    optimiser.max_comm_size = 4
    optimiser.optimise_partition(partition)
    assert max(partition.sizes()) == 4


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: ours.find_partition(KARATE, theirs.SurpriseVertexPartition),
            NotImplementedError,
            "has no Surprise",
        ),
        (lambda: ours.RBERVertexPartition(KARATE), NotImplementedError, "has no RBER"),
        (lambda: ours.find_partition_temporal, AttributeError, "use nx_commscores.track_comm"),
        (lambda: ours.find_partition(KARATE, "modularity"), TypeError, "must be a class"),
        (
            lambda: ours.find_partition(
                KARATE, type(CPM, (ours.CPMVertexPartition,), {"__module__": "mine"})
            ),
            NotImplementedError,
            "subclass",
        ),
        (
            lambda: ours.find_partition(
                KARATE, ours.ModularityVertexPartition, resolution_parameter=1
            ),
            TypeError,
            "resolution_parameter",
        ),
        (
            lambda: ours.find_partition(KARATE, ours.ModularityVertexPartition, weights=[-1] * 78),
            ValueError,
            "negative",
        ),
        (
            lambda: ours.find_partition(KARATE, ours.ModularityVertexPartition, max_comm_size=-1),
            ValueError,
            "max_comm_size",
        ),
        (
            lambda: ours.find_partition(
                KARATE, ours.CPMVertexPartition, max_comm_size=3, node_sizes=[0.5] * 34
            ),
            NotImplementedError,
            "whole numbers",
        ),
        (lambda: ours.ModularityVertexPartition(KARATE, [-1] * 34), ValueError, "negative labels"),
        (
            lambda: setattr(ours.Optimiser(), "consider_comms", 1),
            NotImplementedError,
            "cannot honour consider_comms",
        ),
        (
            lambda: ours.Optimiser().move_nodes(theirs.ModularityVertexPartition(KARATE)),
            TypeError,
            "its own module",
        ),
    ],
)
def test_errors_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("name", TYPES)
@pytest.mark.parametrize("n", [0, 3])
def test_graphs_without_edges(name, n):
    found = ours.find_partition(igraph.Graph(n), getattr(ours, name))
    assert (found.membership, found.quality()) == (list(range(n)), 0)
