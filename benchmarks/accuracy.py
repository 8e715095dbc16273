"""Agreement with known groups, on real and planted graphs, beside igraph's Leiden and Infomap."""

from functools import partial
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


def labelled():
    found = {family: graphs.available(names) for family, names in families.FAMILIES.items()}
    cases = {
        family: ((name, families.labelled(name)) for name in names)
        for family, names in found.items()
        if names
    }
    if cases:
        family_tables("Labelled graphs", cases)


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
    parts = {part.__name__: part for part in (labelled, further, planted, mixing)}
    for name in names or parts:
        parts[name]()
