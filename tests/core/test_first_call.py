"""New processes: small graphs need no compiler, and after `compile` no graph does."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores._core.runtime.interpreting import Interpreter
from nx_commscores._core.runtime.jit import kernel

from ..support import run_python

CALLS = """if True:
    import networkx as nx, pandas as pd, nx_commscores as cs
    from numba.core import event
    from nx_commscores._core.runtime.interpreting import Interpreter
    from tests.support import random_graph
    Interpreter.max_seconds = {max_seconds}
    {before}
    DETECTORS = [cs.leiden_communities, cs.louvain_communities, cs.ceil_communities,
                 cs.weighted_modularity_communities, cs.inclusion_communities, cs.max_perm]

    with event.install_recorder("numba:compile") as compiled:
        for seed in range(4):
            G = random_graph(seed, weighted=True, messy=True)
            G = G.subgraph(max(nx.connected_components(G), key=len)).copy()
            for detect in DETECTORS:
                weight = "weight" if seed % 2 and detect is not cs.max_perm else None
                found = detect(G, weight=weight, seed=seed)
                print(found, detect(G, seed=seed, restarts=2, min_size=3, max_size=6))
                if detect in DETECTORS[2:]:
                    print(detect(G, method="paper"))
            print(cs.leiden_communities(G.to_directed(), weight=None, n_communities=2, seed=seed))
            print(cs.node_table(G, found).to_csv(), cs.community_table(G, found).to_csv())
            print(cs.node_farness(G, found), cs.community_scores(G, found, scores="size"))
            print(cs.perturb_communities(G, found, "random", 0.5, seed=seed))
            print(cs.perturb_partition(G, found, "edge", 0.3, seed=seed))
            for name in "greedy_modularity", "label_propagation":
                print(list(getattr(nx.community, name + "_communities")(G, backend="commscores")))
            ours, H = dict(backend="commscores"), nx.karate_club_graph()
            print(list(nx.community.girvan_newman(G, **ours)))
            print(nx.community.edge_betweenness_partition(H, 2, weight="weight", **ours))
            print(list(nx.community.k_clique_communities(G, 3, **ours)))
            print(list(nx.community.k_clique_communities(G, 3, nx.find_cliques(G), **ours)))
            print(list(nx.community.asyn_fluidc(G, 3, seed=seed, **ours)))
            print(nx.community.kernighan_lin_bisection(G, seed=seed, **ours))
        print(cs.find_communities(G, seed=1))
        print(list(cs.prepare(pd.DataFrame(dict(source=["ab", "c"], target=["c", "é"])))))
        {more}
    print(len(compiled.buffer))
"""


@pytest.mark.slow
def test_small_graphs_get_the_very_same_results_without_the_compiler(tmp_path):
    code = CALLS.format(max_seconds=100, before="", more="")
    *uncompiled, compilations = run_python(code, NUMBA_CACHE_DIR=str(tmp_path)).splitlines()
    assert compilations == "0"
    compiled = run_python(CALLS.format(max_seconds=0, before="", more=""))
    assert uncompiled == compiled.splitlines()[:-1]


@pytest.mark.slow
@pytest.mark.parametrize("graph", ["ring_of_cliques(24, 4)", "les_miserables_graph()"])
def test_the_default_needs_no_compiler_for_a_few_hundred_edges(graph, tmp_path):
    code = f"""if True:
        import networkx as nx, nx_commscores as cs
        from numba.core import event
        with event.install_recorder("numba:compile") as compiled:
            cs.find_communities(nx.{graph}, weight="weight", seed=1)
        print(len(compiled.buffer))
    """
    assert run_python(code, NUMBA_CACHE_DIR=str(tmp_path)) == "0"


def kernel_names():
    sources = "".join(file.read_text("utf-8") for file in Path(cs.__file__).parent.rglob("*.py"))
    names = set(re.findall(r"^@kernel\ndef _?(\w+)", sources, re.MULTILINE))
    assert "visit_nodes" in names
    return names


# Run the command's jobs again, and note each kernel that they or later calls ask the cache for.
NOTE_LOOKUPS = """from nx_commscores._api.compiling import _JOBS, _compile
    from nx_commscores._core.runtime.cache import DiskCache
    load, lookups = DiskCache.load_overload, []
    def note(cache, *args):
        found = load(cache, *args)
        lookups.append(cache._function.__name__.strip("_") if found else "MISSING")
        return found
    DiskCache.load_overload = note
    list(map(_compile, _JOBS))
    print(*lookups)
    lookups.clear()"""


@pytest.mark.slow
def test_after_the_compile_command_nothing_is_compiled():
    """The cache may hold more than the command puts there, so no call may even look in it."""
    subprocess.run([sys.executable, "-m", "nx_commscores", "compile"], check=True, timeout=900)
    more = (
        "H = nx.random_partition_graph([50] * 60, 0.3, 0.001, seed=1); cs.local_community(H, 0); "
        "cs.compare_methods(H); cs.community_hierarchy(H, max_size=20); "
        "cs.leiden_communities(H, metric='cpm', resolution=0.1, max_size=30, min_size=5); "
        "R = nx.ring_of_cliques(4000, 5); cs.community_report(R).update(R); "
        "R.add_edge(0, 7, weight=-1); cs.leiden_communities(R, metric='signed'); "
        "print(lookups)"
    )
    output = run_python(CALLS.format(max_seconds=0, before=NOTE_LOOKUPS, more=more))
    loaded, *_, later_lookups, _ = output.splitlines()
    assert set(loaded.split()) == kernel_names()
    assert later_lookups == "[]"


@pytest.mark.slow
def test_the_compiler_can_be_turned_off():
    code = """if True:
        import pickle, warnings
        import networkx as nx, nx_commscores as cs
        from nx_commscores._core.runtime.user_function import UserFunction
        warnings.simplefilter("error", RuntimeWarning)  # as of an overflow
        ring, prices = nx.ring_of_cliques(3, 4), tuple(range(13))
        for detect in cs.find_communities, cs.leiden_communities, cs.max_perm:
            print(len(detect(ring, seed=0)))
        print(len(cs.custom_communities(ring, lambda n, a, d: a - prices[n] ** 2 / 5, seed=0)))
        assert pickle.loads(pickle.dumps(UserFunction(lambda n, a, d: a / n))).address
    """
    assert run_python(code, NUMBA_DISABLE_JIT="1").split() == ["3"] * 4


def test_an_overflow_is_undone_and_left_to_the_compiler(monkeypatch):
    @kernel
    def add_up(values):
        values[2] += 1
        return values[0] + values[1]

    monkeypatch.setattr(add_up._cache, "holds", lambda *_: False)
    values = np.array([3, 4, 0], np.uint32)
    assert (add_up(values), add_up.signatures) == (7, [])
    values[0] = 2**32 - 1
    assert (add_up(values), values[2], len(add_up.signatures)) == (2**32 + 3, 2, 1)


def test_a_large_array_is_left_to_the_compiler(monkeypatch):
    count = kernel(lambda values: len(values))
    monkeypatch.setattr(count._cache, "holds", lambda *_: False)
    assert [(count(np.ones(n)), len(count.signatures)) for n in (9, 9000)] == [(9, 0), (9000, 1)]


def test_a_kernel_is_compiled_once_that_pays(monkeypatch):
    monkeypatch.setattr(Interpreter, "max_seconds", 1e-9)
    double = kernel(lambda number: 2 * number)
    monkeypatch.setattr(double._cache, "holds", lambda *_: False)
    assert [(double(4), len(double.signatures)) for _ in range(2)] == [(8, 0), (8, 1)]
