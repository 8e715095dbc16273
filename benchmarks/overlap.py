"""`overlapping_communities` on planted and real covers, beside OSLOM and SLPA."""

from functools import partial
from importlib.util import find_spec

import numpy as np

import nx_commscores as cs

from . import graphs
from .timing import Table, race

CIRCLES = [f"overlap-fb-{ego}" for ego in (348, 414, 686, 698, 1684, 1912)]
SMALL_GROUPS = ["overlap-yeast-collins", "overlap-yeast-gavin", "overlap-dblp-clare"]
OVERLAPS = [(share, groups) for groups in (2, 3) for share in (0.2, 0.35, 0.5)]


def planted_cover(share, groups, seed, *, n=1000, degree=20, mixing=0.2):
    """Return a graph and its groups of 20 to 60. A share of the nodes is in several groups."""
    rng = np.random.default_rng(seed)
    counts = np.where(rng.random(n) < share, groups, 1)
    places = rng.permutation(np.repeat(np.arange(n), counts))
    bounds = np.cumsum(rng.integers(20, 60, len(places) // 20))
    cover = list(map(np.unique, np.split(places, bounds[bounds <= len(places) - 20])))
    ends = [rng.integers(n, size=(int(n * degree * mixing / 2), 2))]
    for members in cover:
        degrees = degree * (1 - mixing) / counts[members]  # A node divides its edges evenly.
        chances = np.outer(degrees, degrees) / degrees.sum()
        ends.append(members[np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))])
    ends = np.concatenate(ends)
    matrix = graphs.from_edges(ends[ends[:, 0] != ends[:, 1]], n)
    return (matrix > 0).astype(float), [set(members.tolist()) for members in cover]


def real_cover(name):
    matrix, truth = graphs.load(name), graphs.ground_truth(name)
    matrix.resize([max(matrix.shape[0], max(map(max, truth)) + 1)] * 2)
    return matrix, truth


def share_in_several(cover):
    return float(np.mean(np.bincount([node for members in cover for node in members]) > 1))


def _oslom(matrix):
    from pyoslom import OSLOM

    found = OSLOM(random_state=1).fit_transform(graphs.as_networkx(matrix))["clusters"][0]
    return [
        {node if isinstance(node, int) else node["id"] for node in one} for one in found.values()
    ]


def _slpa(matrix):
    from cdlib.algorithms import slpa

    G = graphs.as_networkx(matrix)
    return slpa(G.subgraph(node for node, degree in G.degree if degree)).communities


OURS = {
    "`overlapping_communities`": partial(cs.overlapping_communities, weight=None),
    "Weighted modularity": partial(cs.weighted_modularity_communities, weight=None, seed=0),
    "Leiden": partial(cs.leiden_communities, weight=None, seed=0),
}


def _peers():
    peers = {"OSLOM": ("pyoslom", _oslom), "SLPA": ("cdlib", _slpa)}
    return {name: find for name, (package, find) in peers.items() if find_spec(package)}


def planted():
    title = "Planted covers: overlapping NMI, the mean of 5 graphs"
    table, rows = Table(title, "Nodes that overlap", *OURS), []
    for share, groups in OVERLAPS:
        cases = [planted_cover(share, groups, seed) for seed in range(5)]
        rows.append(
            [
                np.mean([cs.compare_covers(G, find(G), truth)["onmi"] for G, truth in cases])
                for find in OURS.values()
            ]
        )
        table.row(f"{share:.0%}, in {groups} groups", *rows[-1])
    table.row("Mean", *np.mean(rows, axis=0))
    table = Table("Planted partitions", "Graph", "Nodes that get a second community")
    for mixing in 0.1, 0.3, 0.5:
        found = (cs.overlapping_communities(graphs.lfr(1000, mixing, seed=s)[0]) for s in range(5))
        table.row(f"LFR, mixing {mixing}", f"{np.mean(list(map(share_in_several, found))):.1%}")


def real():
    for title, names, measure, methods in (
        ("Facebook circles: overlapping NMI", CIRCLES, "onmi", OURS | _peers()),
        ("Protein complexes and venues: mean best F1", SMALL_GROUPS, "f1", OURS),
    ):
        table, rows = Table(title, "Graph", *methods), []
        for name in graphs.available(names):
            G, truth = real_cover(name)
            rows.append([cs.compare_covers(G, f(G), truth)[measure] for f in methods.values()])
            table.row(name.removeprefix("overlap-"), *rows[-1])
        if rows:
            table.row("Mean", *np.mean(rows, axis=0))


def factor_model(n, n_factors, seed, share=0.2, length=300):
    """Return correlations, and each factor's series. A share of the series follows two factors."""
    rng, follows = np.random.default_rng(seed), np.eye(n_factors)[np.arange(n) % n_factors]
    two = np.flatnonzero(rng.random(n) < share)
    follows[two, (two + rng.integers(1, n_factors, len(two))) % n_factors] = 1
    series = follows @ rng.normal(size=(n_factors, length)) + rng.normal(size=(n, length))
    series += rng.normal(scale=0.5, size=length)  # a common trend
    return np.corrcoef(series), [set(np.flatnonzero(one).tolist()) for one in follows.T]


def matrices():
    cases = {
        f"{n:,} series, {count} factors": factor_model(n, count, 0)
        for n, count in ((300, 5), (600, 20), (1500, 5))
    }
    names = ["cosine-digits", "cosine-iris", "signed-stocks-2019", "signed-eu-parliament"]
    cases |= {name.removeprefix("signed-"): real_cover(name) for name in graphs.available(names)}
    columns = "`overlapping_communities`", "`find_communities`", "Nodes that are shared"
    table = Table("Full matrices: overlapping NMI", "Graph", *columns)
    for name, (G, truth) in cases.items():
        cover = cs.overlapping_communities(G, weight="weight")
        both = cover, cs.find_communities(G, weight="weight", seed=0)
        scores = (cs.compare_covers(G, found, truth)["onmi"] for found in both)
        table.row(name, *scores, f"{share_in_several(cover):.0%}")


def speed():
    G, truth = planted_cover(0.35, 2, 0, n=5000)
    OURS["`overlapping_communities`"](G)
    rivals = {name: lambda _, find=find: find(G) for name, find in (OURS | _peers()).items()}
    table = Table("A planted cover of 5,000 nodes", "Method", "Seconds", "Overlapping NMI")
    timings = race({name: rivals.pop(name) for name in OURS}) | race(rivals, 1, warm=False)
    for name, timing in timings.items():
        table.row(name, timing.seconds, cs.compare_covers(G, timing.results[0], truth)["onmi"])
    for name in graphs.available(["com-dblp"]):
        G, truth = cs.prepare(graphs.load(name)), graphs.ground_truth(name)
        timings = race({name: lambda _, find=find, G=G: find(G) for name, find in OURS.items()})
        table = Table(name, "Method", "Seconds", "Time vs weighted modularity", "Mean best F1")
        for method, (seconds, (found, *_)) in timings.items():
            ratio = f"{seconds / timings['Weighted modularity'].seconds:.1f}x"
            table.row(method, seconds, ratio, cs.compare_covers(G, found, truth)["f1"])
        cover = timings["`overlapping_communities`"].results[0]
        (timing,) = race({"": lambda _, G=G, c=cover: cs.compare_covers(G, c, c)}, 3).values()
        table.row(f"`compare_covers` of {len(cover):,} communities", timing.seconds, "", "")


def main(names):
    parts = {part.__name__: part for part in (planted, real, matrices, speed)}
    for name in names or parts:
        parts[name]()
