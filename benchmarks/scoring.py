"""Set scores, permanence and seed search, beside cdlib and NetworKit."""

import random
from functools import partial
from importlib.util import find_spec

import networkit as nk
import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table, race

# Without normalized_cut, which counts all edges of the graph for every set and takes many minutes.
CDLIB_SCORES = [
    "internal_edge_density",
    "edges_inside",
    "average_internal_degree",
    "fraction_over_median_degree",
    "triangle_participation_ratio",
    "expansion",
    "cut_ratio",
    "conductance",
    "avg_odf",
    "max_odf",
    "flake_odf",
]


def random_members(truth):
    rng = random.Random(0)
    return [rng.choice(sorted(members)) for members in truth]


def mean_f1(found, truth):
    pairs = zip(map(set, found), truth, strict=True)
    return float(np.mean([2 * len(S & T) / (len(S) + len(T)) for S, T in pairs]))


def dblp_scores():
    matrix, truth = graphs.load("com-dblp"), graphs.ground_truth("com-dblp")
    prepared, kit = cs.prepare(matrix), graphs.as_networkit(matrix)
    table = Table("Scores on com-dblp", "Job", "Seconds", "Peer", "Peer's seconds", "Times as fast")

    def report(job, ours, peer, theirs):
        table.row(job, ours.seconds, peer, theirs.seconds, f"{theirs.seconds / ours.seconds:,.1f}x")

    if find_spec("cdlib"):
        from cdlib import NodeClustering, evaluation

        G = graphs.as_networkx(matrix)
        clustering = NodeClustering(list(map(list, truth)), G, overlap=True)
        scores = [getattr(evaluation, name) for name in CDLIB_SCORES]
        peer = {"cdlib": lambda _: [score(G, clustering, summary=False) for score in scores]}
        ours = race({"ours": lambda _: cs.community_scores(prepared, truth)})["ours"]
        report("17 scores of 5,000 sets", ours, "cdlib, 11 scores", race(peer, 1, False)["cdlib"])

    labels = cs.weighted_modularity_communities(prepared, seed=0)
    partition = nk.Partition(len(labels), labels.tolist())

    def kit_permanence(_):
        centrality = nk.centrality.PermanenceCentrality(kit, partition).run()
        return [centrality.getPermanence(v) for v in range(len(labels))]

    timings = race({"ours": lambda _: cs.node_permanence(prepared, labels), "kit": kit_permanence})
    report("`node_permanence`", timings["ours"], "NetworKit", timings["kit"])


def seed_searches(prepared, kit):
    return {
        "`local_community`": partial(cs.local_community, prepared),
        "`local_community`, teleport 0.3": partial(cs.local_community, prepared, teleport=0.3),
        "PageRankNibble": nk.scd.PageRankNibble(kit, 0.15, 1e-3).expandOneCommunity,
        "LocalTightnessExpansion": nk.scd.LocalTightnessExpansion(kit).expandOneCommunity,
    }


def main(names):
    names = graphs.available(names or ["com-dblp", "amazon-1.90-seal", "LFR-1M", "LFR-10M"])
    if "com-dblp" in names:
        dblp_scores()
    table = Table("Seed search", "Graph", "Method", "Microseconds", "Speed vs Nibble", "Mean F1")
    for name in names:
        matrix = graphs.load(name)
        kit = graphs.as_networkit(matrix)  # its detectors do not keep it alive
        searches = seed_searches(cs.prepare(matrix), kit)
        truth = None if name in graphs.LFR_NODES else graphs.ground_truth(name)
        seeds = (
            random_members(truth)
            if truth
            else random.Random(0).sample(range(matrix.shape[0]), 2000)
        )
        if truth is None:
            searches = {
                method: searches[method] for method in ("`local_community`", "PageRankNibble")
            }
        timings = race(
            {m: lambda _, f=f, s=seeds: list(map(f, s)) for m, f in searches.items()}, repeats=3
        )
        for method, (seconds, results) in timings.items():
            speed = f"{timings['PageRankNibble'].seconds / seconds:.1f}x"
            f1 = mean_f1(results[0], truth) if truth else ""
            table.row(name, method, round(seconds / len(seeds) * 1e6), speed, f1)
