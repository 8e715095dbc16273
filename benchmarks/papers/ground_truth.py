"""Yang and Leskovec 2012."""

from collections import defaultdict

import numpy as np

import nx_commscores as cs

from .. import graphs
from ..scoring import mean_f1, random_members
from ..timing import Table
from .common import beside

SCORES = ["conductance", "flake_odf", "fomd", "tpr", "modularity", "cut_ratio"]
Z_RISE = {
    "node_swap": [1.06, 0.51, 0.18, 0.37, 0.23, 0.53],
    "random": [1.59, 1.15, 0.57, 1.85, 0.14, 0.83],
    "expand": [0.50, 0.11, 0.19, 0.74, 0.03, 0.13],
    "shrink": [0.45, 0.41, 0.12, 0.21, 0.15, 0.43],
}
ONE_COMMUNITY = {
    "com-dblp": [0.61, 0.61, 0.65, 0.66, 0.04, 0.61],
    "amazon-1.90-seal": [0.87, 0.75, 0.73, 0.79, 0.06, 0.85],
}
ALL_COMMUNITIES = {
    "com-dblp": [0.34, 0.24, 0.20, 0.21, 0.16, 0.33],
    "amazon-1.90-seal": [0.59, 0.73, 0.69, 0.66, 0.55, 0.61],
}


def data_sets():
    return [
        (name, cs.prepare(graphs.load(name)), graphs.ground_truth(name)) for name in ONE_COMMUNITY
    ]


def robustness():
    data = data_sets()
    title = "Ground truth table III: the rise in Z from intensity 0.05 to 0.2"
    table = Table(title, "Graph", "Perturbation", *SCORES)
    for name, G, truth in data:
        for strategy, published in Z_RISE.items():
            z = cs.perturbation_z_scores(G, truth, strategy, [0.05, 0.2], seed=0)
            rises = [abs(z[score][1] - z[score][0]) for score in SCORES]
            table.row(name, strategy, *map(beside, rises, published))


def one_community():
    data = data_sets()
    table = Table("Ground truth table IV: F1 from a random member", "Graph", *SCORES)
    for name, G, truth in data:
        seeds = random_members(truth)
        ours = [mean_f1(cs.local_community_batch(G, seeds, score=s), truth) for s in SCORES]
        table.row(name, *map(beside, ours, ONE_COMMUNITY[name]))


def all_communities():
    data = data_sets()
    title = "Ground truth table V: matched F1, by the number of communities that the seed is in"
    table = Table(title, "Graph", "1", "2", "3", "4", "5 or more", "All")
    for name, G, truth in data:
        homes = defaultdict(list)
        for members in dict.fromkeys(map(frozenset, truth)):
            for node in members:
                homes[node].append(members)
        seeds = np.random.default_rng(0).permutation(sorted(homes))[:10_000].tolist()
        found = cs.local_community_batch(G, seeds, all_optima=True)
        f1 = np.array([cs.matched_f1(sets, homes[v]) for v, sets in zip(seeds, found, strict=True)])
        counts = np.minimum([len(homes[v]) for v in seeds], 5)
        groups = [f1[counts == count] for count in range(1, 6)] + [f1]
        cells = [
            beside(group.mean(), published) if len(group) else f"none ({published:.2f})"
            for group, published in zip(groups, ALL_COMMUNITIES[name], strict=True)
        ]
        table.row(name, *cells)


TABLES = [robustness, one_community, all_communities]
