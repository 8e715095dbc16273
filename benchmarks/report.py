"""`community_report`: its verdicts, its view of misplaced nodes, its profiles and its time."""

import random
from collections import Counter
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse as sp
from sklearn.metrics import roc_auc_score

import nx_commscores as cs
from nx_commscores._convert.communities.attributes import read_attributes
from nx_commscores._convert.prepared.graph import unwrap
from nx_commscores._core.sets.profiles import find_marks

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


def runner_up_hits(matrix, truth, seed=0):
    """Return how often two guesses give a misplaced node's class, or None if no node is misplaced.

    The guesses are its runner-up, and the other community to which it has the most weight.
    """
    nodes = cs.community_report(matrix, seed=seed).nodes.assign(truth=truth)
    labels, known = nodes["community"].to_numpy(), nodes.query("truth >= 0")
    classes = known.groupby("community")["truth"].agg(lambda one: one.mode().iloc[0])
    misplaced = known[known["truth"] != known["community"].map(classes)]
    if misplaced.empty:
        return None
    rows = sp.csr_array(matrix)[misplaced.index.to_numpy()].maximum(0)
    links = (rows @ sp.csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))).tolil()
    links[np.arange(len(misplaced)), misplaced["community"].to_numpy()] = 0
    links = links.tocsr()
    most_linked = np.where(links.sum(axis=1) > 0, links.argmax(axis=1), -1)
    guesses = misplaced["runner_up"].to_numpy(), most_linked
    return [np.mean(classes.reindex(one).to_numpy() == misplaced["truth"]) for one in guesses]


def runners_up():
    columns = "`runner_up`", "Second most linked community", "Worst lead", "Best lead"
    title = "How often a guess is the true class of a misplaced node"
    table, everything = Table(title, "Family of graphs", *columns), []

    def show(name, rows):
        leads = [ours - plain for ours, plain in rows]
        table.row(name, *np.mean(rows, axis=0).tolist(), f"{min(leads):+.3f}", f"{max(leads):+.3f}")

    for family, cases in labelled_graphs():
        if rows := list(filter(None, (runner_up_hits(*case) for case in cases))):
            show(family, rows)
            everything += rows
    if everything:
        show(f"**All {len(everything)}**", everything)


def five_attributes(labels, rng):
    """A category, a number, a truth value and tags that follow the labels, and a unique text."""
    n = len(labels)
    blurred = np.where(rng.random(n) < 0.7, labels, rng.permutation(labels))
    return pd.DataFrame(
        {
            "house": [None if rng.random() < 0.1 else f"house {one % 40}" for one in blurred],
            "age": rng.normal(40 + blurred % 5 * 4, 8),
            "active": blurred % 3 == 0,
            "tags": [[f"tag {one % 17}", f"tag {rng.integers(17, 60)}"] for one in blurred],
            "code": [f"code {node}" for node in range(n)],
        }
    )


def profiles(shuffles=20):
    columns = (
        "Graphs",
        "Members of communities that their true class marks",
        "Reports with a false mark",
    )
    table = Table(f"Profiles, and {shuffles} shuffles of five attributes", "Family", *columns)
    for family, cases in labelled_graphs():
        marked, n_false, rng = [], 0, np.random.default_rng(0)
        for matrix, truth in cases:
            classes = pd.Series(truth, dtype="category", name="class").where(truth >= 0)
            report = cs.community_report(matrix, attributes=classes, seed=0)
            marked.append(report.nodes["community"].isin(report.profile["community"]).mean())
            # Shuffled values are tried on the same communities, which saves a search for each.
            labels = report.nodes["community"].to_numpy().astype(np.uint32)
            graph = unwrap(cs.prepare(matrix))
            for _ in range(shuffles):
                shuffled = five_attributes(rng.permutation(truth), rng).rename_axis("node")
                n_false += bool(
                    find_marks(list(read_attributes(None, graph, shuffled).items()), labels)
                )
        if cases:
            table.row(
                family,
                len(cases),
                f"{np.mean(marked):.0%}",
                f"{n_false} of {shuffles * len(cases)}",
            )


def attributes():
    def whole_report(G, attributes, seed):
        report = cs.community_report(G, attributes=attributes, seed=seed)
        return str(report), report.nodes, report.table, report.profile

    columns = "Seconds without", "With a frame", "Seconds without, NetworkX", "With its own"
    table = Table("A report with five attributes, as a multiple of one without", "Graph", *columns)
    for name in graphs.available(TIMED[:5]):
        matrix = graphs.load(name)
        frame = five_attributes(cs.leiden_communities(matrix, seed=0), np.random.default_rng(0))
        G = graphs.as_networkx(matrix)
        nx.set_node_attributes(G, frame.to_dict("index"))
        cells = []
        for graph, given in (cs.prepare(matrix), frame), (G, list(frame)):
            rivals = {one is None: partial(whole_report, graph, one) for one in (None, given)}
            without, with_them = (timing.seconds for timing in race(rivals).values())
            cells += [without, f"{with_them / without:.2f}"]
        table.row(name, *cells)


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
    parts = {
        part.__name__: part
        for part in (verdicts, confidence, runners_up, profiles, cost, attributes)
    }
    for name in names or parts:
        parts[name]()
