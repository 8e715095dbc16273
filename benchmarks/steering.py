"""What size limits, counts, fixed nodes and custom objectives cost, and how good they are."""

from functools import partial
from statistics import median

import leidenalg
import networkx as nx
import numpy as np
from sklearn.metrics import adjusted_rand_score

import nx_commscores as cs

from . import graphs
from .timing import Table, race

modularity = nx.community.modularity
DETECTORS = {
    "Leiden": (cs.leiden_communities, modularity),
    "Louvain": (cs.louvain_communities, modularity),
    "weighted modularity": (cs.weighted_modularity_communities, cs.weighted_modularity),
    "inclusion": (cs.inclusion_communities, cs.inclusion),
    "CEIL": (cs.ceil_communities, cs.ceil_score),
    "MaxPerm": (cs.max_perm, cs.permanence),
}
COUNTING = ["Leiden", "Louvain", "weighted modularity"]


def seeded(detect, G, **options):
    return lambda seed: detect(G, seed=seed, **options)


def median_score(score, G, timing):
    return median(score(G, found) for found in timing.results)


def capped_leidenalg(graph, max_size, seed):
    partition, optimiser = leidenalg.ModularityVertexPartition(graph), leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.max_comm_size, optimiser.community_constraint_enforcement = max_size, 1
    optimiser.optimise_partition(partition)
    return np.array(partition.membership)


def caps():
    columns = (
        "Our modularity",
        "leidenalg's modularity",
        "leidenalg's largest community",
        "Our seconds",
        "Times as fast as leidenalg",
    )
    table = Table("Leiden with `max_size`", "Graph", "`max_size`", *columns)
    for name in graphs.available(["email-enron", "ca-hepph"]):
        matrix = graphs.load(name)
        G, graph = cs.prepare(matrix), graphs.as_igraph(matrix)
        for max_size in (20, 100):
            rivals = {
                "ours": seeded(cs.leiden_communities, G, max_size=max_size),
                "peer": partial(capped_leidenalg, graph, max_size),
            }
            rivals["ours"](0)
            ours, peer = race(rivals, repeats=3, warm=False).values()
            scores = (f"{median_score(modularity, G, timing):.4f}" for timing in (ours, peer))
            largest = max(np.bincount(labels).max() for labels in peer.results)
            speed = f"{peer.seconds / ours.seconds:.0f}x"
            table.row(name, max_size, *scores, largest, ours.seconds, speed)


def digits():
    matrix, truth = graphs.digits()
    table = Table("`n_communities=10` on the digits, 10 seeds", "Method", "Median ARI", "Lowest")
    for method in COUNTING:
        runs = (DETECTORS[method][0](matrix, n_communities=10, seed=seed) for seed in range(10))
        scores = [adjusted_rand_score(truth, labels) for labels in runs]
        table.row(method, median(scores), min(scores))


def counts():
    wanted = [10, 1_000, 10_000, 100_000]
    for name in graphs.available(["com-dblp"]):
        G = cs.prepare(graphs.load(name))
        title = f"A count on {name}: its time in ordinary runs, and its score"
        table = Table(title, "Method", "No count", *(f"{count:,}" for count in wanted))
        for method in COUNTING:
            detect, score = DETECTORS[method]
            rivals = {count: seeded(detect, G, n_communities=count) for count in [None, *wanted]}
            timings = race(rivals, repeats=3)
            plain = timings[None].seconds
            cells = (
                f"{timing.seconds / plain:.1f}, {median_score(score, G, timing):.3f}"
                for timing in timings.values()
            )
            table.row(method, *cells)


def updates():
    for name in graphs.available(["com-dblp"]):
        matrix = graphs.load(name)
        n, G = matrix.shape[0], cs.prepare(matrix)
        old = np.sort(np.random.default_rng(0).permutation(n)[n // 100 :])
        columns = (
            "From an array",
            "From sets",
            "From a dict",
            "Score after the update",
            "Score of a fresh run",
        )
        title = f"An update after 1% new nodes join {name}: its share of a fresh run's time"
        table = Table(title, "Method", *columns)
        for method, (detect, score) in DETECTORS.items():
            by_node = dict(
                zip(old.tolist(), detect(matrix[old][:, old], seed=9).tolist(), strict=True)
            )
            rivals = {
                "array": seeded(detect, G, initial=cs.to_labels(G, by_node), fixed=old),
                "sets": seeded(detect, G, initial=cs.to_sets(G, by_node), fixed=old.tolist()),
                "dict": seeded(detect, G, initial=by_node, fixed=by_node.keys()),
            }
            *timings, fresh = race(rivals | {"fresh": seeded(detect, G)}).values()
            shares = (f"{timing.seconds / fresh.seconds:.2f}" for timing in timings)
            scores = (f"{median_score(score, G, timing):.4f}" for timing in (timings[-1], fresh))
            table.row(method, *shares, *scores)


def custom():
    columns = "Seconds", "Time vs Louvain", "Modularity", "Louvain's modularity"
    table = Table("Modularity as a custom objective", "Graph", *columns)
    for name in graphs.available(["email-enron", "musae-github", "com-dblp", "LFR-1M"]):
        G = cs.prepare(graphs.load(name))

        def value(size, inside, volume, m=G.number_of_edges()):  # noqa: B008
            return inside / m - (volume / (2 * m)) ** 2

        rivals = {"custom": seeded(cs.custom_communities, G, value=value)}
        ours, louvain = race(rivals | {"Louvain": seeded(cs.louvain_communities, G)}).values()
        scores = (f"{median_score(modularity, G, timing):.4f}" for timing in (ours, louvain))
        table.row(name, ours.seconds, f"{ours.seconds / louvain.seconds:.2f}", *scores)


def main(names):
    parts = {part.__name__: part for part in (caps, digits, counts, updates, custom)}
    for name in names or parts:
        parts[name]()
