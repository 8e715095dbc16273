"""NetworkX's functions with and without the backend: conversion included."""

from importlib import import_module
from importlib.util import find_spec
from statistics import median

import networkx as nx

from . import graphs
from .timing import Table, race

CASES = [
    ("louvain_communities", "email-enron"),
    ("louvain_communities", "ca-hepph"),
    ("louvain_communities", "cora-full"),
    ("louvain_communities", "com-dblp"),
    ("louvain_communities", "LFR-1M"),
    ("greedy_modularity_communities", "ca-hepph"),
    ("label_propagation_communities", "com-dblp"),
    ("fast_label_propagation_communities", "com-dblp"),
    ("asyn_lpa_communities", "email-enron"),
]
UNSEEDED = {"greedy_modularity_communities", "label_propagation_communities"}


def caller(function, G, backend):
    def call(seed):
        options = {} if function in UNSEEDED else {"seed": seed}
        return list(getattr(nx.community, function)(G, backend=backend, **options))

    return call


def small_cuts(name):
    """A loop over many small sets, which must not convert the graph each time."""
    G, sets = graphs.as_networkx(graphs.load(name)), graphs.ground_truth(name)
    table = Table(
        f"`cut_size` of {len(sets):,} sets in {name}", "Backend", "Seconds", "Times as fast", "Sum"
    )
    timings = race(
        {
            backend: lambda _, backend=backend: [nx.cut_size(G, S, backend=backend) for S in sets]
            for backend in ("networkx", "commscores")
        }
    )
    for backend, (seconds, results) in timings.items():
        table.row(
            backend, seconds, f"{timings['networkx'].seconds / seconds:.1f}x", sum(results[0])
        )


def main(names):
    backends = ["networkx", "commscores"]
    if find_spec("franken_networkx"):
        import_module("franken_networkx")
        backends.append("franken_networkx")
    table = Table(
        "The backend", "Function", "Graph", "Backend", "Seconds", "Times as fast", "Modularity"
    )
    present = graphs.available(names or dict.fromkeys(name for _, name in CASES))
    for function, name in CASES:
        if name not in present:
            continue
        G, rivals = graphs.as_networkx(graphs.load(name)), {}
        for backend in backends:
            try:  # warm up on a small graph, as NetworkX takes minutes on the large ones
                caller(function, nx.karate_club_graph(), backend)(0)
                rivals[backend] = caller(function, G, backend)
            except NotImplementedError:
                continue
        rivals["commscores"](0)
        repeats = 1 if function in UNSEEDED else 3 if len(G) > 50_000 else 5
        timings = race(rivals, repeats, warm=False)
        for backend, (seconds, results) in timings.items():
            score = median(nx.community.modularity(G, r, backend="commscores") for r in results)
            speed = timings["networkx"].seconds / seconds
            table.row(f"`{function}`", name, backend, seconds, f"{speed:.1f}x", f"{score:.4f}")
    if "com-dblp" in present:
        small_cuts("com-dblp")
