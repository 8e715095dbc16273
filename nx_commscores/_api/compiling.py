"""Compile every kernel ahead of its use, by calling each public function once."""

import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import import_module
from inspect import signature
from multiprocessing import get_context
from time import perf_counter
from typing import Any

import networkx as nx
import numba

from .._calls.declarations import DETECTORS
from .._calls.options import make_rng
from .._convert.graphs.reading import convert
from .._core.labels import rows_of, singletons
from .._core.runtime.cache import DiskCache, folder_to_save_in
from .._core.runtime.cores import available_cores
from .._core.runtime.interpreting import Interpreter
from .._core.runtime.threads import ThreadPool
from .._core.scale.random_copies import add_weight_noise
from .._core.search.move_options import MoveOptions
from .._core.string_numbering import factorise_strings
from .._core.totals import split_links

_Job = Callable[[Any, Any], object]  # of the package and a graph
_HALVES = [range(17), range(17, 34)]


def _steer(detect: Callable[..., Any], G: Any, has_restarts: bool = True) -> None:
    options = {"restarts": 2} if has_restarts else {}
    detect(G, min_size=6, max_size=12, initial=_HALVES, fixed=[0, 33], seed=0, **options)
    detect(G, max_size=2, seed=0)
    detect(G, min_size=3, max_size=4, seed=0)


def _detector(name: str, _: Any, G: Any) -> None:
    """Call a declared detector with each of its searches, and with the limits that it takes."""
    detect, method, _ = DETECTORS[name]
    assert method is not None
    _steer(detect, G, has_restarts="restarts" in signature(detect).parameters)
    if method.takes_count:
        detect(G, n_communities=2, max_size=17, min_size=17)
    for variant in set(method.variants) - {"auto"}:
        detect(G, method=variant)


def _other_metrics(cs: Any, G: Any) -> None:
    G.add_edge(0, 33, weight=-1)
    for options in {"metric": "cpm", "resolution": 0.1, "weight": None}, {"metric": "signed"}:
        _steer(detect := partial(cs.leiden_communities, **options), G)
        detect(G, n_communities=2, max_size=17, min_size=17)
        detect(G)


def _default(cs: Any, G: Any) -> None:
    cs.community_hierarchy(
        nx.disjoint_union(G, nx.path_graph(2)), weight="weight", max_size=3, seed=0
    )
    for graph in G, nx.gnm_random_graph(60, 400, seed=0):  # with communities, and without
        str(cs.community_report(graph, seed=0))
    cs.find_communities(G, n_communities=3, max_size=12, together=[(0, 9)], apart=[(0, 1)], seed=0)


def _sets(cs: Any, G: Any) -> None:
    cs.community_scores(G, [range(5), *_HALVES], scores=["tpr", "cohesiveness"])
    cs.node_farness(G, _HALVES)
    cs.local_community(G, 0)


def _perturbations(cs: Any, G: Any) -> None:
    cs.perturb_communities(G, _HALVES, "expand", 0.5)
    for strategy in "edge", "random":
        cs.perturb_partition(G, _HALVES, strategy, 0.5)


def _stand_ins(_: Any, G: Any) -> None:
    for name in "greedy_modularity", "label_propagation", "asyn_lpa", "fast_label_propagation":
        list(getattr(nx.community, f"{name}_communities")(G, backend="commscores"))
    factorise_strings(["a"], 1)


def _classics(_: Any, G: Any) -> None:
    nx.community.edge_betweenness_partition(G, 2, backend="commscores")
    nx.community.kernighan_lin_bisection(G, backend="commscores")
    for find in nx.community.k_clique_communities, nx.community.asyn_fluidc:
        list(find(G, 3, backend="commscores"))


def _shards(_: Any, G: Any) -> None:
    """Call the kernels that a worker and the client each run. That needs no Dask."""
    from .._shards import moves, shard

    network, labels = convert(G).network(None), singletons(len(G))
    links = network.links
    one = shard.make_shard(shard.ArcList(rows_of(links.indptr), links.indices, None))
    shard.inside_links(one, labels)
    shard.rate_arcs(replace(one, rows=add_weight_noise(links, make_rng(0))), links.strengths())
    shard.merge_contracted(shard.contract(one, labels))
    shard.find_bridges(one, labels, labels)
    options, apart = MoveOptions(), split_links(links, labels, ThreadPool())
    for _, method, _ in DETECTORS.values():
        if method is None or not method.runs_in_shards:
            continue
        problem = method.problem(network)
        objective, nodes = problem.objective, problem.level.nodes
        alone = moves.Communities(labels, nodes)
        is_due = moves.find_due_nodes(objective, options, nodes, alone, apart)
        proposals = moves.propose(one, objective, options, is_due, alone, nodes)
        moves.commit(objective, nodes, alone, [proposals])


_JOBS: dict[str, _Job] = {
    **{name: partial(_detector, name) for name, declared in DETECTORS.items() if declared.method},
    "CPM and signed modularity": _other_metrics,
    "reports and hierarchies": _default,
    "set scores and seed search": _sets,
    "greedy modularity and label propagation": _stand_ins,
    "NetworkX's other functions": _classics,
    "custom objectives": lambda cs, G: _steer(
        lambda G, **options: cs.custom_communities(G, lambda n, a, d: a - n * n, **options), G
    ),
    "graphs in shards": _shards,
    "overlapping communities": lambda cs, G: cs.overlapping_communities(G),
    "perturbations": _perturbations,
}


def _compile(name: str) -> str:
    Interpreter.max_seconds, DiskCache.announces = 0, False
    with warnings.catch_warnings(action="ignore"):  # about limits and weights, which do not matter
        _JOBS[name](import_module("nx_commscores"), nx.karate_club_graph())
    return name


def compile_all() -> None:
    start, cores = perf_counter(), min(available_cores(), len(_JOBS))
    if numba.config.DISABLE_JIT:
        sys.exit("Nothing can be compiled while NUMBA_DISABLE_JIT is set. Unset it.")
    if folder_to_save_in() is None:
        sys.exit(
            "Compiled code cannot be saved. Set NUMBA_CACHE_DIR to a folder that can be written."
        )
    with ProcessPoolExecutor(cores, get_context("spawn")) as pool:
        for done, name in enumerate(pool.map(_compile, _JOBS), 1):
            print(f"{done} of {len(_JOBS)} compiled after {perf_counter() - start:.0f} s: {name}")
