"""Girvan-Newman, clique percolation, fluids and bisection beside their peers."""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

import networkx as nx

from . import graphs
from .scaling import interrupt_delay
from .timing import Table, race

community = nx.community
modularity = partial(community.modularity, backend="commscores")


class Case(NamedTuple):
    job: str
    graph: str
    call: Callable  # of a NetworkX graph, a seed and a backend
    measure: str
    judge: Callable  # of the graph and a result
    networkx_runs: int
    igraph: Callable | None = None


def igraph_first_split(graph):
    """igraph's own function cannot stop early, so this is its loop, on its betweenness."""
    graph, count = graph.copy(), len(graph.components())
    while len(graph.components()) == count:
        scores = graph.edge_betweenness()
        graph.delete_edges(scores.index(max(scores)))
    return list(graph.components())


def best_modularity(G, levels):
    if hasattr(levels, "as_clustering"):
        return modularity(G, list(levels.as_clustering()))
    return max(modularity(G, level) for level in levels)


def percolation(name, networkx_runs):
    def call(G, _, backend):
        return list(community.k_clique_communities(G, 4, backend=backend))

    job = "`k_clique_communities`, k = 4"
    return Case(job, name, call, "communities", lambda _, found: len(found), networkx_runs)


CASES = [
    Case(
        "`girvan_newman`, to the end",
        "railway",
        lambda G, _, backend: list(community.girvan_newman(G, backend=backend)),
        "best modularity",
        best_modularity,
        networkx_runs=1,
        igraph=lambda graph: graph.community_edge_betweenness(),
    ),
    Case(
        "`girvan_newman`, first split",
        "email-eu-core",
        lambda G, _, backend: next(community.girvan_newman(G, backend=backend)),
        "largest part",
        lambda _, found: max(map(len, found)),
        networkx_runs=0,
        igraph=igraph_first_split,
    ),
    percolation("as-caida", networkx_runs=1),
    percolation("cora-full", networkx_runs=3),
    Case(
        "`asyn_fluidc`, k = 20",
        "email-enron",
        lambda G, seed, backend: list(community.asyn_fluidc(G, 20, seed=seed, backend=backend)),
        "modularity",
        modularity,
        networkx_runs=3,
    ),
    Case(
        "`kernighan_lin_bisection`",
        "email-enron",
        lambda G, seed, backend: community.kernighan_lin_bisection(G, seed=seed, backend=backend),
        "cut",
        lambda G, found: nx.cut_size(G, *found),
        networkx_runs=3,
    ),
]


def compare(table, case):
    matrix = graphs.load(case.graph)
    G, ig = graphs.as_networkx(matrix), graphs.as_igraph(matrix)
    if case.graph == "email-enron":  # fluids need a connected graph
        G = G.subgraph(max(nx.connected_components(G), key=len)).copy()
    ours = partial(case.call, G, backend="commscores")
    peers = {
        "NetworkX": (partial(case.call, G, backend="networkx"), case.networkx_runs),
        "igraph": (lambda _: case.igraph(ig), 5 if case.igraph else 0),
    }
    ours(0)
    for peer, (call, runs) in peers.items():
        if runs:
            mine, theirs = race({"ours": ours, peer: call}, repeats=runs, warm=False).values()
            quality = (median(case.judge(G, r) for r in side.results) for side in (mine, theirs))
            table.row(
                case.job,
                case.graph,
                mine.seconds,
                peer,
                f"{theirs.seconds / mine.seconds:,.1f}x",
                "{}: {:,.5g} and {:,.5g}".format(case.measure, *quality),
            )


def interrupts():
    G = graphs.as_networkx(graphs.load("LFR-1M"))
    table = Table("Ctrl-C on LFR-1M: the longest wait of three", "Job", "Seconds")
    for job, call in {case.job: case.call for case in CASES[1:]}.items():
        table.row(job, interrupt_delay(partial(call, G, 0, "commscores"), duration=6))


def main(names):
    columns = "Graph", "Seconds", "Peer", "Times as fast", "Our result and the peer's"
    table = Table("The classic algorithms, conversion included", "Job", *columns)
    present = graphs.available(names or dict.fromkeys(case.graph for case in CASES))
    for case in CASES:
        if case.graph in present:
            compare(table, case)
    if not names:
        interrupts()
