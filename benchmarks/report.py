"""`community_report`: its verdicts, how well its confidence finds misplaced nodes, and its time."""

import random
from collections import Counter

import networkx as nx
import numpy as np
from sklearn.metrics import roc_auc_score

import nx_commscores as cs

from . import families, graphs
from .timing import Table, race

VERDICTS = "none", "weak", "clear"
REWIRED = "football polbooks railway email-eu-core polblogs college-reed knn-digits knn-iris"
TIMED = ["football", "lastfm-asia", "cora-full", "email-enron", "com-dblp", "LFR-1M", graphs.KNN]


def rewired(name, seed):
    graph = graphs.as_igraph((graphs.load(name) > 0).astype(float))
    random.seed(seed)
    graph.rewire(10 * graph.ecount())
    return graph


def random_graphs(count=25):
    """Return so many graphs of each kind without communities, of 100 to 5,000 nodes."""
    sizes = np.geomspace(100, 5000, count).astype(int).tolist()
    cases = [(seed, n, (6, 8, 12, 20, 40)[seed % 5]) for seed, n in enumerate(sizes)]
    real = graphs.available(REWIRED.split())

    def noise(seed, n, degree):
        return np.corrcoef(np.random.default_rng(seed).normal(size=(min(n, 2000), 25 * degree)))

    return {
        "G(n, m)": (nx.gnm_random_graph(n, n * d // 2, seed) for seed, n, d in cases),
        "preferential attachment": (nx.barabasi_albert_graph(n, d // 2, s) for s, n, d in cases),
        "rewired real graphs": (rewired(real[s % len(real)], s) for s in range(count * bool(real))),
        "correlations of noise": (noise(*case) for case in cases),
    }


def labelled_graphs():
    for family, names in families.FAMILIES.items():
        yield family, [families.labelled(name) for name in graphs.available(names)]


def verdicts():
    cases = random_graphs() | {
        "the labelled graphs": (matrix for _, some in labelled_graphs() for matrix, _ in some),
        "planted, mixing 0.3": (graphs.lfr(1000 * (1 + s), 0.3, seed=s)[0] for s in range(10)),
        "planted, mixing 0.6": (graphs.lfr(1000 * (1 + s), 0.6, seed=s)[0] for s in range(10)),
    }
    headings = (f'Verdict "{verdict}"' for verdict in VERDICTS)
    table = Table("How many graphs get each verdict", "Kind of graph", *headings)
    for kind, some in cases.items():
        counts = Counter(cs.community_report(G, seed=seed).verdict for seed, G in enumerate(some))
        table.row(kind, *(counts[verdict] for verdict in VERDICTS))


def misplaced_node_aucs(matrix, truth, seed=0):
    """Return the AUC of confidence, the inside share and permanence, or None if no node is wrong.

    A node is misplaced if it is not in the commonest class of its community.
    """
    nodes = cs.community_report(matrix, seed=seed).nodes.assign(truth=truth).query("truth >= 0")
    commonest = nodes.groupby("community")["truth"].transform(lambda one: one.mode().iloc[0])
    if not (is_misplaced := nodes["truth"] != commonest).any():
        return None
    measures = nodes["confidence"], nodes["inside_degree"] / nodes["degree"], nodes["permanence"]
    return [roc_auc_score(is_misplaced, -measure) for measure in measures]


def confidence():
    columns = "`confidence`", "Share of weight inside", "Permanence", "Worst lead over that share"
    title = "How well each measure finds misplaced nodes: mean AUC, where 0.5 is chance"
    table, everything = Table(title, "Family of graphs", *columns), []

    def show(name, rows):
        worst = min(ours - share for ours, share, _ in rows)
        table.row(name, *np.mean(rows, axis=0).tolist(), f"{worst:+.3f}")

    for family, cases in labelled_graphs():
        if rows := list(filter(None, (misplaced_node_aucs(*case) for case in cases))):
            show(family, rows)
            everything += rows
    if everything:
        show(f"**All {len(everything)}**", everything)


def cost():
    def whole_report(G, seed):
        report = cs.community_report(G, seed=seed)
        return str(report), report.communities, report.nodes, report.table, report.scales

    columns = "Seconds for `find_communities`", "The verdict", "With the text and all tables"
    table = Table("A report's time, as a multiple of `find_communities`", "Graph", *columns)
    for name in graphs.available(TIMED):
        G = cs.prepare(graphs.load(name))
        rivals = {
            "default": lambda seed, G=G: cs.find_communities(G, weight="weight", seed=seed),
            "verdict": lambda seed, G=G: cs.community_report(G, seed=seed).verdict,
            "whole": lambda seed, G=G: whole_report(G, seed),
        }
        default, *others = (timing.seconds for timing in race(rivals).values())
        table.row(name, default, *(f"{seconds / default:.2f}" for seconds in others))


def main(names):
    parts = {part.__name__: part for part in (verdicts, confidence, cost)}
    for name in names or parts:
        parts[name]()
