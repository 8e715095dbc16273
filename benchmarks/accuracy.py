"""Agreement with known groups, on real and planted graphs, beside igraph's Leiden and Infomap."""

import warnings
from functools import partial
from itertools import combinations
from statistics import median

import numpy as np

import nx_commscores as cs

from . import families, graphs
from .speed import igraph_leiden
from .timing import Table

DEFAULT, PEER = "`find_communities`", "igraph's Leiden"
AGREEMENT = "agreement with the known groups as AMI / ARI"


def infomap(matrix, seed):
    from infomap import Infomap

    search, ends = Infomap(two_level=True, silent=True, seed=seed + 1), graphs.edge_ends(matrix)
    weights = graphs.edge_weights(matrix)
    weights = np.ones(len(ends)) if weights is None else weights
    search.add_links(zip(*ends.T.tolist(), weights.tolist(), strict=True))
    search.run()
    modules = search.get_modules()
    return np.array([modules[node] for node in range(matrix.shape[0])])


def max_perm(matrix, seed):
    """It takes no weights."""
    return cs.max_perm(cs.prepare(matrix, weight=None), seed=seed)


OURS = {
    DEFAULT: partial(cs.find_communities, weight="weight"),
    "Leiden": cs.leiden_communities,
    "weighted modularity": partial(cs.weighted_modularity_communities, weight="weight"),
    "MaxPerm": max_perm,
    "inclusion": partial(cs.inclusion_communities, weight="weight"),
    "CEIL": partial(cs.ceil_communities, weight="weight"),
}
METHODS = OURS | {
    PEER: lambda matrix, seed: igraph_leiden(graphs.as_igraph(matrix), seed).membership,
    "Infomap": infomap,
}


def agreement(matrix, detect, truth, seeds):
    """Return the mean AMI and ARI on the nodes that have a label."""
    known = {node: label for node, label in enumerate(truth.tolist()) if label >= 0}
    runs = (np.asarray(detect(matrix, seed=seed)) for seed in range(seeds))
    scores = [cs.compare_partitions(matrix, found, known, scores=["ami", "ari"]) for found in runs]
    return np.mean([list(pair.values()) for pair in scores], axis=0)


def as_cells(row):
    return [f"{ami:.3f} / {ari:.3f}" for ami, ari in row]


def agreement_table(title, cases, seeds):
    """Print a row for each graph, and return the rows by name."""
    table, rows = (
        Table(
            f"{title}: {AGREEMENT}, the mean of {seeds} seeds",
            "Graph",
            *METHODS,
        ),
        {},
    )
    for name, (matrix, truth) in cases:
        rows[name] = np.array([agreement(matrix, run, truth, seeds) for run in METHODS.values()])
        table.row(name, *as_cells(rows[name]))
    table.row("**Mean**", *as_cells(np.mean(list(rows.values()), axis=0)))
    return rows


def family_tables(title, cases_by_family):
    """Print each family's graphs, then the families' means, then the default against its peer."""
    results = {name: agreement_table(name, cases, 3) for name, cases in cases_by_family.items()}
    means = {name: np.mean(list(rows.values()), axis=0) for name, rows in results.items()}
    table = Table(
        f"{title}: {AGREEMENT}, the mean of 3 seeds",
        "Family",
        *METHODS,
    )
    for name, mean in means.items():
        table.row(name, *as_cells(mean))
    table.row("**Mean**", *as_cells(np.mean(list(means.values()), axis=0)))

    ours, peer = map(list(METHODS).index, (DEFAULT, PEER))
    columns = (
        "Family",
        "Mean lead in AMI",
        "Graphs where it is ahead",
        "Worst graph",
        "Lead on that graph",
    )
    table = Table(f"{title}: the lead in AMI of {DEFAULT} over {PEER}", *columns)
    for name, rows in results.items():
        leads = {graph: row[ours, 0] - row[peer, 0] for graph, row in rows.items()}
        worst, ahead = min(leads, key=leads.get), sum(lead > 0 for lead in leads.values())
        mean = np.mean(list(leads.values()))
        table.row(name, f"{mean:+.3f}", f"{ahead} of {len(rows)}", worst, f"{leads[worst]:+.3f}")


def available_families():
    found = {family: graphs.available(names) for family, names in families.FAMILIES.items()}
    return {
        family: ((name, families.labelled(name)) for name in names)
        for family, names in found.items()
        if names
    }


def labelled():
    if cases := available_families():
        family_tables("Labelled graphs", cases)


def spectral(matrix, n_communities, seed):
    from sklearn.cluster import spectral_clustering

    matrix.indptr, matrix.indices = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    solver = "arpack" if matrix.shape[0] < 5000 else "lobpcg"  # which needs no factorisation
    with warnings.catch_warnings(action="ignore"):  # about components and convergence
        return spectral_clustering(
            matrix, n_clusters=n_communities, eigen_solver=solver, random_state=seed
        )


def family_means(title, columns, measure):
    """Print the means of `measure(matrix, truth)` for each family, and over the families."""
    table, means = Table(title, "Family", *columns), []
    for family, cases in available_families().items():
        means.append(np.mean([measure(*case) for _, case in cases], axis=0))
        table.row(family, *means[-1])
    if means:
        table.row("**Mean**", *np.mean(means, axis=0))


def counted():
    methods = {name: OURS[name] for name in (DEFAULT, "Leiden")} | {"spectral clustering": spectral}

    def measure(*case):
        matrix, truth = families.large_components(*case)
        count = len(np.unique(truth[truth >= 0]))
        detectors = (partial(detect, n_communities=count) for detect in methods.values())
        return [agreement(matrix, detect, truth, 3)[0] for detect in detectors]

    family_means("Given the true count: AMI, the mean of 3 seeds", methods, measure)


def seeds():
    def measure(matrix, _):
        for name in DEFAULT, PEER:
            pairs = combinations([METHODS[name](matrix, seed=seed) for seed in range(3)], 2)
            yield np.mean([cs.compare_partitions(matrix, *p, scores="ari")["ari"] for p in pairs])

    title = "Agreement between two seeds: ARI, the mean over the pairs of 3 seeds"
    family_means(title, [DEFAULT, PEER], lambda *case: list(measure(*case)))


def further():
    cases = {family: named.items() for family, named in families.further_families().items()}
    family_tables("Further graphs", cases)


def planted():
    large = graphs.lfr(30_000, 0.5, degrees=(20, 100), sizes=(15, 300))
    cases = [*graphs.planted_cases(), ("LFR of 30,000, sizes 15 to 300, mixing 0.5", large)]
    agreement_table("Planted graphs", cases, 2)


def mixing():
    table = Table(
        "Median AMI on 5 LFR graphs of 1,000 nodes", "Share of edges between groups", *METHODS
    )
    for share in (0.1, 0.3, 0.5, 0.6, 0.7):
        cases = [graphs.lfr(1000, share, seed=seed) for seed in range(5)]
        scores = (
            median(agreement(matrix, detect, truth, 1)[0] for matrix, truth in cases)
            for detect in METHODS.values()
        )
        table.row(str(share), *scores)


def main(names):
    parts = {part.__name__: part for part in (labelled, counted, seeds, further, planted, mixing)}
    for name in names or parts:
        parts[name]()
