"""What must hold for every objective. A declared detector is covered without a line here."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores._calls.declarations import DETECTORS
from nx_commscores._core.labels import compact, count_labels, singletons
from nx_commscores._core.methods.ceil import Ceil
from nx_commscores._core.methods.modularity import Multilevel, cpm_problem, modularity_problem
from nx_commscores._core.methods.permanence.climbing import hill_climb
from nx_commscores._core.methods.permanence.max_perm import MaxPerm
from nx_commscores._core.methods.permanence.state import make_state
from nx_commscores._core.runtime.threads import ThreadPool
from nx_commscores._core.search import multilevel
from nx_commscores._core.search.aggregation import aggregate
from nx_commscores._core.search.copies import copy_problem, score_copies
from nx_commscores._core.search.move_options import MoveOptions
from nx_commscores._core.search.moving import make_move_state, run_sweeps, spare_settled_nodes
from nx_commscores._core.search.multilevel import Optimiser
from nx_commscores._core.search.partition import lone_partition, make_partition
from nx_commscores._core.search.sweeps import visiting_order
from nx_commscores._core.totals import Problem, split_links

from .. import naive
from ..support import planted_graph, random_graph

PROBLEMS = {
    **{
        name: (method.problem, nx.Graph)
        for name, (_, method, _) in DETECTORS.items()
        # Permanence is no function of totals, and modularity is listed below.
        if method is not None and not isinstance(method, MaxPerm | Multilevel)
    },
    "directed ceil": (Ceil().problem, nx.DiGraph),
    "modularity": (lambda network: modularity_problem(network, 1.2), nx.MultiGraph),
    "directed modularity": (lambda network: modularity_problem(network, 0.8), nx.DiGraph),
    "cpm": (lambda network: cpm_problem(network, 0.4), nx.Graph),
}
each_problem = pytest.mark.parametrize("name", PROBLEMS)
POOL = ThreadPool()


def random_labels(n, rng):
    return compact(rng.integers(rng.integers(1, n + 1), size=n).astype(np.uint32))


def cases(name):
    make, kind = PROBLEMS[name]
    for seed in range(20):
        G = random_graph(seed, kind, weighted=True, messy=True)
        problem = make(cs.prepare(G)._converted.network("weight", loops=True))
        rng = np.random.default_rng(seed)
        yield problem, random_labels(len(G), rng), rng


@each_problem
def test_predicted_gain_equals_real_change(name):
    moves = 0
    for problem, labels, _ in cases(name):
        links = split_links(problem.level.graph, labels, POOL)
        partition = make_partition(problem.level, labels, links)
        for node in singletons(len(labels)):
            before = problem.score(partition.labels, POOL)
            one = np.array([node])
            gain, _ = run_sweeps(
                make_move_state(problem.objective, problem.level, partition, MoveOptions()),
                one,
                POOL,
            )
            change = problem.score(partition.labels, POOL) - before
            assert gain * problem.scale == approx(change, abs=1e-10)
            assert gain >= 0
            moves += gain > 0
    assert moves > 50


@each_problem
def test_proposed_moves_gain_what_they_claim(name):
    network = planted_graph()._converted.network(None)
    problem = PROBLEMS[name][0](network)
    order, partition = singletons(network.n_nodes), lone_partition(problem.level)
    gain, _ = run_sweeps(
        make_move_state(problem.objective, problem.level, partition, MoveOptions()), order, POOL
    )
    change = problem.score(partition.labels, POOL) - problem.score(order, POOL)
    assert gain * problem.scale == approx(change, rel=1e-9)


@each_problem
def test_aggregation_keeps_the_score(name):
    for problem, labels, rng in cases(name):
        level = aggregate(problem.level, labels, POOL)
        coarse = Problem(problem.objective, level, problem.scale, problem.offset)
        for upper in (singletons(len(level.nodes)), random_labels(len(level.nodes), rng)):
            assert coarse.score(upper, POOL) == approx(
                problem.score(upper[labels], POOL), abs=1e-10
            )


def test_permanence_takes_the_best_move_and_predicts_its_gain():
    def score(label):
        return naive.permanence(G, naive.sets_of(label))

    for seed in range(25):
        G = random_graph(seed, most_nodes=16)
        labels = random_labels(len(G), np.random.default_rng(seed))
        state = make_state(cs.prepare(G)._converted.network(None).links, labels, POOL)
        for node in [*G, *G]:
            label = dict(enumerate(state.labels.tolist()))
            targets = [label[node], *naive.adjacent_labels(G, label, node)]
            best = max(score(label | {node: target}) for target in targets)
            gain = next(hill_climb(state, np.array([node], np.uint32), False, POOL))
            assert score(label) + gain == approx(best, abs=1e-10)
            assert state.score() == approx(best, abs=1e-10)


def test_permanence_counts_stay_true_around_hubs():
    G = nx.powerlaw_cluster_graph(600, 2, 0.7, seed=1)
    G.add_edges_from((hub, v) for hub in (0, 1) for v in range(2 + hub, 600, 1 + hub))
    graph, rng = cs.prepare(G)._converted.network(None).links, np.random.default_rng(0)
    state = make_state(graph, rng.integers(40, size=600).astype(np.uint32), POOL)
    assert sum(hill_climb(state, singletons(600), False, POOL)) > 0.3
    fresh = make_state(graph, state.labels, POOL)
    assert np.array_equal(state.support, fresh.support)
    assert np.array_equal(state.node_counts, fresh.node_counts)
    assert np.array_equal(state.pulls.histogram, fresh.pulls.histogram)


@each_problem
def test_nodes_that_are_passed_over_have_no_move(name):
    are_bounded = "inclusion_communities", "modularity", "directed modularity", "cpm"
    options = MoveOptions(gain_bounded_by_links=name in are_bounded)
    passed_over = 0
    for problem, labels, rng in cases(name):
        objective, level, n = problem.objective, problem.level, len(labels)
        labels, _ = Optimiser(objective, MoveOptions(tolerance=1), rng, POOL).move_nodes(
            level, labels
        )
        links = split_links(level.graph, labels, POOL)
        partition = make_partition(level, labels, links)
        budgets = np.full(n, -np.inf, np.float32)
        spare_settled_nodes(objective, level.nodes, partition, options, links, budgets)
        settled = singletons(n)[budgets >= 0]
        gain, _ = run_sweeps(
            make_move_state(objective, level, partition, MoveOptions()), settled, POOL
        )
        assert gain == 0
        passed_over += len(settled)
    assert passed_over > 20


@each_problem
def test_copies_score_as_the_graph_does(name):
    for problem, labels, rng in cases(name):
        other, copies = random_labels(len(labels), rng), copy_problem(problem, 2)
        both = np.append(labels, other + np.uint32(count_labels(labels)))
        values = [value for value, _ in score_copies(copies, both, 2, POOL)]
        expected = [problem.score(one, POOL) for one in (labels, other)]
        assert problem.offset + problem.scale * np.array(values) == approx(expected, abs=1e-10)


def test_skipping_large_levels_on_the_way_down_keeps_the_score(monkeypatch):
    G = planted_graph()
    scores = []
    for many_arcs in (np.inf, 0):
        monkeypatch.setattr(multilevel, "_MANY_ARCS", many_arcs)
        scores.append(nx.community.modularity(G, cs.leiden_communities(G, seed=0)))
    assert scores[1] == approx(scores[0], abs=0.005)


@pytest.mark.parametrize("n", [0, 100, 9001])
def test_a_random_order_has_each_node_once(n):
    order = visiting_order(n, np.random.default_rng(0)).tolist()
    assert sorted(order) == list(range(n))
    assert order != sorted(order) or not n
