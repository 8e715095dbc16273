import pickle
from inspect import Parameter, signature

import networkx as nx
import pytest

import nx_commscores as cs
from _nx_commscores import STAND_INS
from _nx_commscores.interface import backend as interface
from nx_commscores._backend import FUNCTIONS
from nx_commscores._backend.registry import DECLARATIONS

from ..support import (
    GRAPH_CLASSES,
    TRIANGLES,
    backend,
    random_graph,
    run_python,
    two_triangles,
    unordered,
)

pytestmark = pytest.mark.filterwarnings("error")

each_stand_in = pytest.mark.parametrize("name", STAND_INS)


def arguments(name):
    parameters = list(signature(FUNCTIONS[name]).parameters)
    extra = {"S": [{0, 1, 2}], "communities": [TRIANGLES], "partition": [TRIANGLES]}
    extra |= {"k": [2], "number_of_sets": [2]}
    return extra.get(parameters[1], []) if parameters[1:] else []


@each_stand_in
def test_signatures_match_networkx(name):
    def shape(function):
        extras = {"backend", "initial", "n_jobs"}
        return [
            (p.name, p.kind, p.default)
            for p in signature(function).parameters.values()
            if p.name not in extras and p.kind != Parameter.VAR_KEYWORD
        ]

    assert shape(getattr(interface, name)) == shape(backend(name).func)


@each_stand_in
def test_calls_reach_our_code(name, monkeypatch):
    dispatching, real, graphs = backend(name), FUNCTIONS[name], []
    extra = arguments(name)
    monkeypatch.setitem(FUNCTIONS, name, lambda G, *a, **k: graphs.append(G) or real(G, *a, **k))
    dispatching(two_triangles(), *extra)
    dispatching.func(cs.prepare(two_triangles()), *extra)
    assert list(map(type, graphs)) == [nx.Graph, cs.PreparedGraph]


def test_the_copy_of_the_declarations_is_fresh():
    assert STAND_INS == DECLARATIONS, "Run `python -m nx_commscores._backend`."


def test_the_declarations_name_real_settings_and_parameters():
    settings = {declared.setting for declared in DECLARATIONS.values()}
    assert settings == {None, *nx.config.backends.commscores}
    for name, declared in DECLARATIONS.items():
        named = filter(None, [*declared.keywords, declared.callback])
        signature(FUNCTIONS[name]).bind_partial(**dict.fromkeys(named))


def test_the_info_lists_every_function():
    listed = nx.utils.backends.backend_info["commscores"]["functions"]
    assert set(listed) == set(FUNCTIONS) - {"convert_from_nx", "convert_to_nx"}
    assert "commscores" in nx.community.max_perm.backends
    assert "commscores" in nx.community.louvain_communities.backends


def test_a_callable_weight_is_declined_with_a_reason():
    G = two_triangles()
    assert "function" in interface.can_run("cut_size", (G, {0}, None, len), {})
    with pytest.raises(NotImplementedError):
        backend("louvain_communities")(G, weight=lambda u, v, data: 1)


def test_converting_by_hand_gives_a_snapshot():
    prepared = interface.convert_from_nx(nx.karate_club_graph(), edge_attrs={"weight": 1})
    assert (type(prepared), prepared.weight) == (cs.PreparedGraph, "weight")


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_a_prepared_graph_converts_back(kind):
    G = nx.relabel_nodes(random_graph(3, kind, weighted=True), str)
    G.add_edge("0", "0", weight=2.0)
    back = interface.convert_to_nx(cs.prepare(G))
    assert type(back) is kind
    assert nx.utils.graphs_equal(back, G)


def test_importing_networkx_or_a_small_call_loads_nothing():
    code = """if True:
        import sys, networkx as nx
        loaded = lambda: {"numba", "numpy", "nx_commscores"} & set(sys.modules)
        assert not loaded()
        G = nx.karate_club_graph()
        parts = nx.community.louvain_communities(G, seed=1)
        nx.community.modularity(G, parts), nx.conductance(G, parts[0])
        print(loaded() - {"numpy"})
    """
    assert run_python(code, NETWORKX_BACKEND_PRIORITY="commscores") == "set()"


@pytest.mark.parametrize("name", ["leiden_communities", "label_propagation_communities"])
def test_a_matrix_passes_the_checks_before_dispatch(name):
    matrix = nx.to_scipy_sparse_array(nx.disjoint_union(*[nx.complete_graph(3)] * 2))
    options = {"metric": "modularity"} if name.startswith("leiden") else {}
    assert unordered(backend(name)(matrix, **options)) == unordered(TRIANGLES)
    function = backend(name).func
    assert pickle.loads(pickle.dumps(function)) is function
    assert "commscores" in function.backends


def test_a_fresh_process_can_unpickle_our_functions():
    code = f"import pickle; print(pickle.loads({pickle.dumps(nx.community.max_perm)!r}).__name__)"
    assert run_python(code) == "max_perm"
