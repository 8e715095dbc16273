"""Koufos and Likas 2018."""

import numpy as np

import nx_commscores as cs
from nx_commscores._core.spectral import spectral_partitions

from .. import graphs
from ..speed import modularity
from ..timing import Table
from .common import beside, both_methods, louvain, mean_agreement

# NMI by inclusion and by modularity, for each of the kinds in `draw`.
GREEDY = {
    (60, 4): [(1, 1), (0.995, 0.996), (0.998, 0.954), (0.975, 0.906), (0.994, 0.968)],
    (80, 5): [(1, 0.999), (0.931, 0.902), (0.995, 0.957), (0.928, 0.880), (0.950, 0.9225)],
}
SPECTRAL = {
    (1000, 8): [(1, 1), (0.997, 0.967), (1, 0.979), (0.975, 0.893), (0.999, 0.999)],
    (2000, 16): [(1, 1), (0.963, 0.933), (0.998, 0.985), (0.976, 0.908), (0.9818, 0.960)],
}
KINDS = ["B&D", "B&DD", "DL&SS", "DS&DD", "IS&DD"]
DETECTORS = both_methods(cs.inclusion_communities)


def draw(kind, n, m, count):
    """The paper names the kinds, but gives only the chance of an edge between groups."""
    even, falling = np.ones(m), np.linspace(3, 1, m)
    is_large = np.arange(m) < m / 2
    shares, inside = {
        "B&D": (even, 0.9),
        "B&DD": (even, np.linspace(0.9, 0.5, m)),
        "DL&SS": (np.where(is_large, 2, 1), np.where(is_large, 0.9, 0.6)),
        "DS&DD": (falling, np.linspace(0.9, 0.5, m)),
        "IS&DD": (falling[::-1], np.linspace(0.9, 0.5, m)),
    }[kind]
    sizes = np.diff(np.round(np.cumsum(shares) / shares.sum() * n).astype(int), prepend=0)
    return [graphs.planted(sizes, inside, 0.15, seed) for seed in range(count)]


def rings():
    table = Table(
        "Inclusion table I: communities in rings",
        "Cliques x their size",
        "Published algorithm",
        "Our optimiser",
        "Louvain",
    )
    for count, size, by_louvain in [(10, 3, 5), (15, 4, 8), (30, 5, 16), (50, 6, 25)]:
        ring = [graphs.ring_of_cliques(count, size)]
        pairs = zip([*DETECTORS, louvain], [count, count, by_louvain], strict=True)
        table.row(
            f"{count} x {size}", *(beside(mean_agreement(ring, d)["count"], p, 0) for d, p in pairs)
        )


def greedy():
    table = Table(
        "Inclusion table II: NMI on planted groups",
        "Nodes, groups",
        "Kind",
        "Published algorithm",
        "Our optimiser",
        "Louvain",
    )
    for (n, m), rows in GREEDY.items():
        for kind, (by_inclusion, by_modularity) in zip(KINDS, rows, strict=True):
            cases = draw(kind, n, m, 100)
            pairs = zip(
                [*DETECTORS, louvain], [by_inclusion, by_inclusion, by_modularity], strict=True
            )
            table.row(
                f"{n}, {m}",
                kind,
                *(beside(mean_agreement(cases, d)["nmi"], p, 3) for d, p in pairs),
            )


def spectral():
    title = "Inclusion table III: NMI of the spectral clustering that each measure picks"
    table = Table(title, "Nodes, groups", "Kind", "Picked by inclusion", "Picked by modularity")
    for (n, m), rows in SPECTRAL.items():
        for kind, published in zip(KINDS, rows, strict=True):
            scores = []
            for matrix, truth in draw(kind, n, m, 5):
                G, rng = cs.prepare(matrix), np.random.default_rng(0)
                found = list(
                    spectral_partitions(G._converted.network(None).links, range(2, 21), rng)
                )
                picks = [
                    found[np.argmax([f(G, x) for x in found])] for f in (cs.inclusion, modularity)
                ]
                scores.append([cs.compare_partitions(G, pick, truth)["nmi"] for pick in picks])
            pairs = zip(np.mean(scores, axis=0), published, strict=True)
            table.row(f"{n}, {m}", kind, *(beside(*pair, 3) for pair in pairs))


def football():
    cases = [(graphs.load("football"), graphs.ground_truth("football"))]
    table = Table("Inclusion on football", "Method", "Communities", "NMI", "ARI")
    for method, detect, (count, nmi, ari) in [
        ("published algorithm", DETECTORS[0], (11, 0.91, 0.86)),
        ("our optimiser", DETECTORS[1], (11, 0.91, 0.86)),
        ("Louvain", louvain, (10, 0.89, 0.81)),
    ]:
        ours = mean_agreement(cases, detect)
        table.row(
            method,
            beside(ours["count"], count, 0),
            beside(ours["nmi"], nmi),
            beside(ours["ari"], ari),
        )


TABLES = [rings, greedy, spectral, football]
