"""Programs under the priority, with NetworkX's default configuration otherwise."""

import copy
import logging
import math
import pickle
import random
import re
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import nx_commscores as cs
from _nx_commscores.interface import backend as interface
from nx_commscores._backend import FUNCTIONS
from nx_commscores._convert.graphs import reading
from nx_commscores._core.classic import propagation
from nx_commscores._core.classic.division import Division

from ..support import GRAPH_CLASSES, TRIANGLES, backend, random_graph, run_python, two_triangles

pytestmark = pytest.mark.filterwarnings("error")

SETTINGS = nx.config.backends.commscores
louvain = nx.community.louvain_communities


@contextmanager
def priority(min_edges=None):
    limits = {} if min_edges is None else dict.fromkeys(SETTINGS, min_edges)
    with nx.config.backend_priority(algos=["commscores"]), SETTINGS(**limits):
        yield


@pytest.fixture
def is_ours(caplog):
    caplog.set_level(logging.DEBUG, "networkx")

    def check(function, *args, **kwargs):
        caplog.clear()
        list(function(*args, **kwargs))
        return "Using backend 'commscores'" in caplog.text and " raised " not in caplog.text

    return check


@cache
def large_graph():
    return nx.ring_of_cliques(134, 30)  # 58,424 edges


def test_the_configuration_is_networkxs_default():
    assert nx.config.cache_converted_graphs
    assert not nx.config.warnings_to_ignore


def test_size_alone_decides(is_ours):
    small = nx.ring_of_cliques(100, 5)
    backend("louvain_communities")(small)
    with priority():
        assert not any(is_ours(louvain, small) for _ in range(10))
        assert is_ours(louvain, large_graph())
        assert not is_ours(louvain, small)
        assert is_ours(louvain, two_triangles(), initial=TRIANGLES)
        assert not is_ours(lambda: [nx.conductance(large_graph(), range(100))])
        assert not is_ours(lambda: [nx.community.is_partition({0, 1}, [{0}, {1}])])
        for limit, expected in ((0, True), (1100, True), (1101, False), (math.inf, False)):
            with SETTINGS(louvain_min_edges=limit):
                assert is_ours(louvain, small) == expected


@pytest.mark.parametrize("value", [-1, math.nan, "many", None, True])
def test_a_bad_setting_is_refused(value):
    with pytest.raises((TypeError, ValueError), match="louvain_min_edges must be"):
        SETTINGS.louvain_min_edges = value


@pytest.mark.slow
def test_a_seeded_program_repeats_whatever_was_compiled(tmp_path):
    code = """if True:
        import networkx as nx
        small, large = nx.gnm_random_graph(300, 900, seed=1), nx.gnm_random_graph(9000, 60000, 1)
        found = [nx.community.louvain_communities(G, seed=1) for G in (small, large, small)]
        assert found[0] == found[2]
        assert found[0] == nx.community.louvain_communities(small, seed=1, backend="networkx")
        assert found[1] == nx.community.louvain_communities(large, seed=1, backend="commscores")
        print([sorted(S) for S in found[1]])
    """
    variables = {"NETWORKX_BACKEND_PRIORITY": "commscores", "NUMBA_CACHE_DIR": str(tmp_path)}
    assert run_python(code, **variables) == run_python(code, **variables)
    assert {path.suffix for path in tmp_path.rglob("*.*")} == {".kernel"}


def edit_in_place(G):
    for u, v, data in G.edges(data=True):
        data["weight"] = 0.01 if u // 5 == v // 5 else 9
    return G


def remove_weights(G):
    nx.remove_edge_attributes(G, "weight")
    return G


@pytest.mark.parametrize("edit", [edit_in_place, remove_weights])
@pytest.mark.parametrize(
    "pass_on",
    [lambda G: G, copy.deepcopy, lambda G: pickle.loads(pickle.dumps(G)), nx.subgraph_view],
)
def test_every_call_sees_the_graph_as_it_is(edit, pass_on):
    G = nx.ring_of_cliques(8, 5)
    nx.set_edge_attributes(G, {(u, v): 1 + u % 3 for u, v in G.edges}, "weight")
    with priority(0):
        found = louvain(G, seed=1)
        before = backend("modularity")(G, found)
        G = edit(pass_on(G))
        after = [nx.community.modularity(G, found), backend("modularity")(G, found)]
        assert louvain(G, seed=1) == louvain(G.copy(), seed=1)
    assert after == approx([nx.community.modularity(G, found)] * 2)
    assert after[0] != approx(before)


def test_nothing_of_ours_stays_in_the_graph():
    G = large_graph().copy()
    with priority():
        found = louvain(G, seed=1)
        nx.community.modularity(G, found)
    backend("cut_size")(G, found[0])
    backend("max_perm")(G, max_iter=0)
    assert G.__networkx_cache__ == {}
    assert b"commscores" not in pickle.dumps(G)


def test_another_backends_conversion_is_left_alone():
    G = two_triangles()
    G.__networkx_cache__["backends"] = {"other": {"key": "value"}}
    backend("louvain_communities")(G)
    assert G.__networkx_cache__ == {"backends": {"other": {"key": "value"}}}


def test_a_conversion_pickled_by_the_first_release_is_not_trusted():
    # Two triangles. After the conversion, their link was given the weight 100 in place.
    stored = (
        Path(__file__).parents[1] / "stored" / "graph-with-conversion-0.1.0.pickle"
    ).read_bytes()
    G = pickle.loads(stored)
    assert G.__networkx_cache__["backends"]["commscores"]
    assert backend("modularity")(G, TRIANGLES) == approx(nx.community.modularity(G, TRIANGLES))
    assert G.__networkx_cache__ == {}
    with priority(0):
        assert any({2, 3} <= S for S in louvain(pickle.loads(stored)))


def test_a_repaired_weight_works():
    G = two_triangles()
    G[2][3]["weight"] = "0.5"
    with pytest.raises(ValueError, match=r"Edge \(2, 3\) has the weight '0.5'"):
        backend("louvain_partitions")(G)
    G[2][3]["weight"] = 0.5
    assert backend("louvain_communities")(G, seed=0) == TRIANGLES


@pytest.mark.parametrize("name", ["cut_size", "volume", "edge_expansion", "is_partition"])
def test_small_questions_convert_nothing(name, monkeypatch):
    monkeypatch.setattr(reading, "read_networkx", None)
    argument = [range(30)] if name == "is_partition" else range(30)
    assert backend(name)(large_graph(), argument) == backend(name).func(large_graph(), argument)


@pytest.mark.parametrize("name", ["louvain_communities", "leiden_communities"])
def test_asking_for_networkx_gets_networkx(name, is_ours):
    function, G = backend(name).func, nx.gnm_random_graph(60, 200, seed=1)
    if "networkx" not in function.backends and name.startswith("leiden"):
        pytest.skip("this NetworkX does not implement Leiden")
    expected = function(G, seed=1, resolution=0.3)
    with priority(0):
        assert not is_ours(function, G, backend="networkx")
        assert function(G, seed=1, resolution=0.3, backend="networkx") == expected


@pytest.mark.parametrize(
    ("prelude", "variables"),
    [
        ("sys.modules['numba'] = None", {}),
        ("import numba.core.cpu as cpu; del cpu._options_mixin._nrt", {"NUMBA_CPU_NAME": "k8"}),
        ("", {"NUMBA_DISABLE_JIT": "1"}),
    ],
    ids=["cannot be imported", "refuses an option", "is switched off"],
)
@pytest.mark.slow
def test_without_a_working_numba_networkx_runs(prelude, variables):
    code = f"""if True:
        import sys, networkx as nx
        {prelude}
        nx.config.backends.commscores.louvain_min_edges = 0
        G = nx.gnm_random_graph(1000, 5000, seed=1)  # too large to run uncompiled
        for function in (nx.community.louvain_communities, nx.community.louvain_partitions):
            print(list(function(G, seed=1)) == list(function(G, seed=1, backend="networkx")))
    """
    output = run_python(code, NETWORKX_BACKEND_PRIORITY="commscores", **variables)
    assert output.split() == ["True", "True"]


def with_weight(value):
    G = nx.karate_club_graph()
    G[0][1]["weight"] = value
    return G


class HalfDegrees(nx.Graph):
    def degree(self, nbunch=None, weight=None):
        return [(v, d / 2) for v, d in nx.Graph(self).degree(nbunch, weight)]


class WithoutNodeZero(nx.Graph):
    """Store edges at node 0, but do not show them."""

    @property
    def adj(self):
        return {u: {v: d for v, d in row.items() if u and v} for u, row in self._adj.items()}


LOPSIDED = nx.subgraph_view(nx.karate_club_graph(), filter_edge=lambda u, v: (u, v) != (0, 1))


@pytest.mark.parametrize(
    ("G", "options"),
    [
        (with_weight(-0.5), {}),
        (with_weight(np.array(0.5)), {}),
        (nx.karate_club_graph(), {"resolution": np.array([1.0])}),
        (HalfDegrees(nx.karate_club_graph()), {}),
        (WithoutNodeZero(nx.karate_club_graph()), {}),
        (LOPSIDED, {}),
    ],
)
@pytest.mark.parametrize("name", ["louvain_communities", "louvain_partitions"])
def test_what_we_cannot_run_faithfully_stays_with_networkx(name, G, options):
    function = backend(name).func
    expected = list(function(G, seed=1, **options))
    with priority(0):
        assert list(function(G, seed=1, **options)) == expected


def test_propagation_that_does_not_settle_says_so_or_stays_with_networkx(monkeypatch):
    monkeypatch.setattr(propagation, "MAX_SWEEPS", 5)
    G = nx.path_graph(60, nx.DiGraph)
    with pytest.warns(UserWarning, match="unsettled"):
        backend("asyn_lpa_communities")(G, seed=1)
    with priority(0):
        assert list(nx.community.asyn_lpa_communities(G, seed=1)) == [set(G)]


def test_a_subclass_is_read_as_it_shows_itself():
    karate = nx.karate_club_graph()
    shown = nx.restricted_view(karate, [], list(karate.edges(0)))
    detect = cs.leiden_communities
    assert detect(WithoutNodeZero(karate), seed=1) == detect(shown, seed=1)
    for kind in (HalfDegrees, WithoutNodeZero):
        with pytest.raises(
            nx.NetworkXNotImplemented, match="other edges or degrees than it stores"
        ):
            backend("modularity")(kind(karate), [set(karate)])

    class Harmless(nx.Graph):
        def neighbors(self, node):
            return super().neighbors(node)

    assert backend("volume")(Harmless(karate), [0]) == 16


@pytest.mark.parametrize(
    "newer",
    [
        lambda G, weight="weight", resolution=1, *, seed=None, novelty=1: "NetworkX's",
        lambda G, weight="weight", novelty=1, resolution=1, seed=None: "NetworkX's",
    ],
)
def test_a_parameter_that_networkx_gains(newer, monkeypatch):
    monkeypatch.delitem(nx.utils.backends._registered_algorithms, "louvain_communities")
    dispatching = nx._dispatchable(newer, name="louvain_communities", edge_attrs="weight")
    monkeypatch.setattr(nx.community, "louvain_communities", dispatching)
    with priority(0):
        assert dispatching(two_triangles()) == "NetworkX's"
    with pytest.raises(NotImplementedError, match="'novelty'"):
        FUNCTIONS["louvain_communities"](two_triangles())


def test_a_keyword_of_another_backend_is_declined():
    with priority(0):
        for keywords in ({"dtype": float}, {"dtype": float, "n_jobs": 2}):
            assert "dtype" in interface.should_run(
                "louvain_communities", [two_triangles()], keywords
            )


def edit(G, rng):
    nodes, edges = list(G), list(G.edges(data=True))
    u, v = rng.choices(nodes, k=2)
    a, b, data = rng.choice(edges)
    value = rng.choice([0, 1, 7, 2**60 + 1, rng.random(), np.float32(0.3), -0.01])
    rng.choice(
        [
            lambda: G.add_edge(u, v, weight=value),
            lambda: G.add_edges_from([(u, max(nodes) + 1), (v, u)]),
            lambda: G.remove_edge(a, b) if len(edges) > 12 else None,
            lambda: G.remove_node(u) if len(edges) - G.degree(u) > 12 else None,
            lambda: data.update(weight=value),
            lambda: data.pop("weight", None),
            lambda: [d.update(weight=rng.randint(1, 3)) for *_, d in edges],
            lambda: nx.set_edge_attributes(G, rng.random(), "weight"),
            lambda: nx.remove_edge_attributes(G, "weight"),
        ]
    )()


def pass_on(G, rng):
    return rng.choice(
        [
            G.copy,
            lambda: copy.copy(G),
            lambda: copy.deepcopy(G),
            lambda: pickle.loads(pickle.dumps(G)),
        ]
    )()


def view_of(G, rng):
    views = [lambda: G, lambda: G, lambda: nx.restricted_view(G, [rng.choice(list(G))], [])]
    views += [lambda: G.to_undirected(as_view=True), lambda: G.to_directed(as_view=True)]
    return rng.choice(views)()


def ask(G, rng, asked):
    """`asked` holds `backend=`, for the scores, which the priority leaves alone."""
    weight, S = rng.choice([None, "weight"]), set(rng.sample(list(G), 3))
    T, community = set(G) - S, nx.community
    # Sums of mixed sizes, signs or widths depend on their order, so ask only about plain ones.
    weights = [w for *_, w in G.edges(data=weight or "absent", default=1)]
    is_plain = all(type(w) in (int, float) and 0 <= w < 100 for w in weights) and any(weights)
    is_two_faced = hasattr(G, "_graph") and G._graph.is_directed() and not G.is_directed()
    asked = asked if is_plain and not is_two_faced else {}
    questions = [
        lambda: community.greedy_modularity_communities(G, weight),
        lambda: community.greedy_modularity_communities(G, weight, best_n=2),
        lambda: list(community.label_propagation_communities(G)),
        lambda: community.is_partition(G, louvain(G, weight, seed=1) if is_plain else []),
        lambda: community.is_partition(G, community.fast_label_propagation_communities(G, seed=1)),
        lambda: round(community.modularity(G, [S, T], weight, **asked), 9),
        lambda: round(nx.cut_size(G, S, T, weight, **asked), 9),
        lambda: round(nx.volume(G, S, weight, **asked), 9),
    ]
    try:
        return rng.choice(questions)()
    except (nx.NetworkXException, ZeroDivisionError) as error:
        return type(error)


def run_program(seed, kind, asked):
    rng, outputs = random.Random(seed), []
    G = nx.compose(random_graph(seed, kind, weighted=True), nx.path_graph(14, kind))
    for _ in range(40):
        step = rng.random()
        if step < 0.4:
            edit(G, rng)
        elif step < 0.5:
            G = pass_on(G, rng)
        else:
            outputs.append(ask(view_of(G, rng), rng, asked))
    return outputs, list(G.nodes(data=True)), list(G.edges(data=True)), G.__networkx_cache__


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_random_programs_do_the_same_under_the_priority(kind, caplog):
    caplog.set_level(logging.DEBUG, "networkx")
    for seed in range(GRAPH_CLASSES.index(kind), 32, 4):
        expected = run_program(seed, kind, {})
        with priority(0):
            assert run_program(seed, kind, {"backend": "commscores"}) == expected
    assert len(re.findall("Using backend 'commscores' for call to .greedy", caplog.text)) > 8


@pytest.mark.parametrize(
    ("name", "setting", "arguments"),
    [
        ("girvan_newman", "betweenness_min_edges", ()),
        ("edge_betweenness_partition", "betweenness_min_edges", (2,)),
        ("k_clique_communities", "k_clique_min_edges", (3,)),
        ("asyn_fluidc", "fluid_min_edges", (2,)),
        ("kernighan_lin_bisection", "kernighan_lin_min_edges", ()),
    ],
)
def test_each_classic_has_its_threshold(is_ours, name, setting, arguments):
    for limit, expected in (7, True), (8, False):
        with priority(), SETTINGS(**{setting: limit}):
            assert is_ours(getattr(nx.community, name), two_triangles(), *arguments) == expected


def test_what_the_classics_leave_to_networkx(is_ours):
    community, G = nx.community, two_triangles()
    with priority(0):
        assert not is_ours(community.girvan_newman, G, lambda H: next(iter(H.edges)))
        assert not is_ours(community.kernighan_lin_bisection, G, weight=lambda u, v, data: 1)
        for length in 0, Fraction(1, 3), 2**52:
            G.edges[0, 1]["weight"] = length
            assert not is_ours(community.edge_betweenness_partition, G, 2, weight="weight")
        assert not is_ours(community.kernighan_lin_bisection, G)
        G.edges[0, 1]["weight"] = -1
        assert not is_ours(community.kernighan_lin_bisection, G)


def test_an_iterator_that_was_read_is_not_handed_back():
    with priority(0):
        with pytest.raises(TypeError, match="len"):
            list(nx.community.k_clique_communities(two_triangles(), 2, iter([[0, 1], 5])))
        with pytest.raises(nx.NetworkXError, match="partition invalid"):
            nx.community.kernighan_lin_bisection(two_triangles(), iter([{0}, {1}]))


def test_girvan_newman_stays_lazy(monkeypatch):
    monkeypatch.setattr(Division, "split", lambda *_: 1 / 0)
    with priority(0):
        levels = nx.community.girvan_newman(two_triangles())
    with pytest.raises(ZeroDivisionError):
        next(levels)
