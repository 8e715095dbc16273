"""`update_communities` beside a fresh Leiden, and `track_communities` beside leidenalg."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import default_rng
from sklearn.metrics import adjusted_mutual_info_score

import nx_commscores as cs

from . import changing_graphs, graphs
from .timing import Table, race

UNCHANGED = [
    "football",
    "polblogs",
    "umap-digits",
    "weighted-openflights",
    "email-enron",
    "com-dblp",
]
STALE = [*UNCHANGED[:-1], "cite-cora", "cosine-digits"]
SCHOOLS = "primary-school high-school-2013 high-school-2012 workplace-2013"
RESOLUTIONS = 0.1, 0.5, 1, 2, 5, 20
DETECTORS = {
    "`find_communities`": partial(cs.find_communities, weight="weight"),
    "weighted modularity": partial(cs.weighted_modularity_communities, weight="weight"),
    "inclusion": partial(cs.inclusion_communities, weight="weight"),
    "MaxPerm": partial(cs.max_perm, weight=None),
    "CEIL": partial(cs.ceil_communities, weight="weight"),
}
SERIES = {
    "10 groups of 50, degree 8, mixing 0.4": {},
    "40 groups of 30, degree 10, mixing 0.3": {"sizes": [30] * 40, "degree": 10, "mixing": 0.3},
    "4 groups of 32, degree 12, mixing 0.25": {"sizes": [32] * 4, "degree": 12, "mixing": 0.25},
    "10 groups of 20 to 300, degree 12, mixing 0.2": {
        "sizes": [60, 60, 60, 300, 150, 100, 30, 30, 20, 20],
        "degree": 12,
        "mixing": 0.2,
    },
    "Lasting edges, 10 groups of 50, degree 16, mixing 0.2": {
        "degree": 16,
        "mixing": 0.2,
        "lasting": True,
    },
    "Lasting edges, 10 groups of 50, degree 8, mixing 0.4": {"lasting": True},
}


def updates():
    for name in graphs.available(["com-dblp"]):
        columns = "Labels kept", "Modularity", "That of a fresh Leiden"
        times = "Share of its time, prepared", "From a matrix"
        table = Table(f"Updates of {name} in a row", "Update", *columns, *times)
        matrix, rng = graphs.load(name), default_rng(0)
        labels = cs.leiden_communities(matrix, seed=0)
        for number in range(1, 51):
            matrix, previous = changing_graphs.churn(matrix, labels, 0.01, rng)
            labels = cs.update_communities(matrix, previous, seed=number)
            if number in (1, 10, 50):
                table.row(number, *_measure_update(matrix, previous, labels))


def _measure_update(matrix, previous, labels):
    shares = []
    for G in cs.prepare(matrix), matrix:
        rivals = {
            "update": lambda seed, G=G: cs.update_communities(G, previous, seed=seed),
            "fresh": lambda seed, G=G: cs.leiden_communities(G, seed=seed),
        }
        update, fresh = race(rivals, 9).values()
        shares.append(f"{update.seconds / fresh.seconds:.2f}")
    scores = cs.modularity(G, labels), np.median([cs.modularity(G, one) for one in fresh.results])
    kept = np.mean((labels == previous)[previous >= 0])
    return f"{kept:.1%}", *(f"{score:.4f}" for score in scores), *shares


def is_trivial(labels):
    """Return whether all nodes are alone or over 80% are together. An update starts anew then."""
    return not 1 < np.bincount(labels).max() <= 0.8 * len(labels)


def unchanged():
    title = "Labels kept on an unchanged graph, by where the partition came from"
    table = Table(title, "Graph", "Leiden, the worst of resolutions 0.1 to 20", *DETECTORS)
    for name in graphs.available(UNCHANGED):
        G = cs.prepare(graphs.load(name))

        def kept(labels, G=G):
            return np.mean(cs.update_communities(G, labels, seed=1) == labels)

        found = (cs.leiden_communities(G, resolution=r, seed=1) for r in RESOLUTIONS)
        leiden = min(kept(labels) for labels in found if not is_trivial(labels))
        others = (kept(detect(G, seed=1)) for detect in DETECTORS.values())
        table.row(name, *(f"{share:.1%}" for share in (leiden, *others)))


def stale_pasts(good, rng):
    """Yield partitions that have nothing to do with the graph, everywhere or in one half of it."""
    n = len(good)
    is_in_half = good <= np.median(good) - (np.median(good) == good.max())
    pasts = {
        "Shuffled": rng.permutation(good),
        "Four labels": rng.integers(4, size=n),
        "Groups of five": rng.permutation(n) // 5,
        "All in one": np.zeros(n, int),
        "All alone": np.arange(n),
    }
    yield from pasts.items()
    for past in pasts.values():
        yield "Any of those in one half", np.where(is_in_half, past + n, good)
    for share in 0.2, 0.5:
        yield "Some nodes shuffled", np.where(rng.random(n) < share, rng.permutation(good), good)


def stale_graphs():
    yield (
        "4 planted groups",
        changing_graphs.draw_edges(np.arange(80) // 20, 14, 0.2, default_rng(0)),
    )
    yield (
        "100 planted groups",
        changing_graphs.draw_edges(np.arange(3000) // 30, 10, 0.3, default_rng(0)),
    )
    yield "ring of 4 cliques", graphs.ring_of_cliques(4, 8)[0]
    yield "60 separate cliques", np.kron(np.eye(60), 1 - np.eye(6))
    for name in graphs.available(STALE):
        yield name, graphs.load(name)


def stale():
    """A fresh search is the lower of Leiden and the default, which does not seek the highest."""
    kinds = dict(stale_pasts(np.arange(2), default_rng(0)))
    title = "Modularity after a stale past, as a share of a fresh search's: the worst of 5 seeds"
    table = Table(title, "Graph", *kinds)
    for name, matrix in stale_graphs():
        G, worst = cs.prepare(matrix), dict.fromkeys(kinds, np.inf)
        for seed in range(5):
            good = cs.leiden_communities(G, seed=seed)
            default = cs.find_communities(G, weight="weight", seed=seed)
            fresh = min(cs.modularity(G, good), cs.modularity(G, default))
            for kind, past in stale_pasts(good, default_rng(seed)):
                score = cs.modularity(G, cs.update_communities(G, past, seed=seed))
                worst[kind] = min(worst[kind], score / fresh)
        table.row(name, *(f"{share:.2f}" for share in worst.values()))


def hourly():
    """Each hour's answer is the next one's past, as people come and go and groups mix."""
    title = "Hourly updates: modularity as a share of a fresh search's"
    table = Table(title, "Graph", "Mean", "Worst hour")
    for name in graphs.available(f"temporal-{school}" for school in SCHOOLS.split()):
        edges, _ = changing_graphs.contacts(name)
        hours = (rows[["source", "target"]] for _, rows in edges.groupby("time"))
        first, *later = (cs.prepare(rows) for rows in hours if len(rows) >= 30)
        labels, shares = cs.leiden_communities(first, seed=0), []
        for G in later:
            labels = cs.update_communities(G, labels, seed=0)
            fresh = cs.leiden_communities(G, seed=0), cs.find_communities(G, weight=None, seed=0)
            if lower := min(cs.modularity(G, one) for one in fresh):
                shares.append(min(cs.modularity(G, labels) / lower, 1))
        table.row(name.removeprefix("temporal-"), f"{np.mean(shares):.2f}", f"{min(shares):.2f}")


def mean_ami(tracked, classes):
    """Return the mean over the steps, for the nodes that have a class."""
    rows = tracked.assign(truth=tracked["node"].map(classes)).dropna()
    steps = (step for _, step in rows.groupby("time"))
    return float(np.mean([adjusted_mutual_info_score(s["truth"], s["community"]) for s in steps]))


def _with_leidenalg(edges, seed):
    import igraph
    import leidenalg

    slices = {}
    for time, rows in edges.groupby("time"):
        slices[time] = igraph.Graph.DataFrame(rows.drop(columns="time"), False, use_vids=False)
    found, _ = leidenalg.find_partition_temporal(
        list(slices.values()), leidenalg.ModularityVertexPartition, vertex_id_attr="name", seed=seed
    )
    return pd.concat(
        pd.DataFrame({"time": time, "node": graph.vs["name"], "community": labels})
        for (time, graph), labels in zip(slices.items(), found, strict=True)
    )


def schools():
    ours = {"Each step alone": 0, "`memory=0.5`": 0.5, "`memory=0.8`": 0.8}
    columns = *ours, "leidenalg", "Seconds at 0.5", "Times as fast as leidenalg"
    table = Table("Hourly contacts: mean AMI by step, the median of 3 seeds", "Graph", *columns)
    for name in graphs.available(f"temporal-{school}" for school in SCHOOLS.split()):
        edges, classes = changing_graphs.contacts(name)
        rivals = {
            title: lambda seed, e=edges, m=memory: cs.track_communities(e, memory=m, seed=seed)
            for title, memory in ours.items()
        }
        for seed in range(3):  # Small kernels are compiled only once they have run for a while.
            rivals["`memory=0.5`"](seed)
        timings = race(rivals | {"leidenalg": partial(_with_leidenalg, edges)}, 3)
        scores = ([mean_ami(one, classes) for one in t.results] for t in timings.values())
        seconds = timings["`memory=0.5`"].seconds
        lead = f"{timings['leidenalg'].seconds / seconds:.0f}x"
        table.row(name.removeprefix("temporal-"), *map(np.median, scores), seconds, lead)


def planted_result(seed, memory=0.5, **shape):
    """Return the mean AMI by step, and whether just the two events are reported, in time."""
    matrices, truths = changing_graphs.planted_series(seed=seed, **shape)
    tracked = cs.track_communities(matrices, memory=memory, seed=seed)
    steps = zip(truths, tracked.groupby("time")["community"], strict=True)
    events = cs.community_events(tracked)
    is_right = events["event"].tolist() == ["merge", "split"]
    is_right = is_right and (events["time"] - [10, 20]).abs().max() <= 2
    return np.mean(
        [adjusted_mutual_info_score(truth, found) for truth, (_, found) in steps]
    ), is_right


def planted():
    columns = "AMI of each step alone", "AMI", "Lowest", "Series with just the two events, in time"
    table = Table("Planted series of 30 steps, 10 of each kind", "Series", *columns)
    for name, shape in SERIES.items():
        alone = np.mean([planted_result(seed, 0, **shape)[0] for seed in range(10)])
        scores, are_right = zip(*(planted_result(seed, **shape) for seed in range(10)), strict=True)
        table.row(name, alone, np.mean(scores), min(scores), sum(are_right))


def growth():
    def series(steps):
        """Return an edge list in which a tenth of the 500 nodes is replaced every ten steps."""
        rng, frames = default_rng(0), []
        for step in range(steps):
            ends = graphs.edge_ends(changing_graphs.draw_edges(np.arange(500) % 10, 8, 0.3, rng))
            ends += 500 * ((5 * step + 499 - ends) // 500)
            frames.append(pd.DataFrame(ends, columns=["source", "target"]).assign(time=step))
        return pd.concat(frames)

    lists = {steps: series(steps) for steps in (100, 1000)}
    rivals = {n: lambda seed, e=e: cs.track_communities(e, seed=seed) for n, e in lists.items()}
    table = Table("Longer series, of 2,000 edges a step", "Steps", "Seconds", "Peak megabytes")
    for steps, timing in race(rivals, 3).items():
        tracemalloc.start()
        rivals[steps](0)
        table.row(f"{steps:,}", timing.seconds, tracemalloc.get_traced_memory()[1] >> 20)
        tracemalloc.stop()


def main(names):
    parts = {
        part.__name__: part
        for part in (updates, unchanged, stale, hourly, schools, planted, growth)
    }
    for name in names or parts:
        parts[name]()
