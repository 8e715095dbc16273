"""Cluster points: find their neighbours, search that graph, and judge each point."""

from typing import Any

import numpy as np
from scipy.sparse import issparse

from .._calls.detector_options import DetectorOptions
from .._core.graph import Counts, Flags, Floats
from .._core.labels import places_in
from .._report.making import make_subject
from .._report.subject import Subject
from .arguments import Settings
from .duplicates import Nodes, digest_rows, merge_equal, restore_copies
from .graph import build_graph, link_parts
from .model import OUTLIER, Model
from .neighbours import Neighbours, find_own_neighbours, find_unrelated, make_search, select_points
from .remoteness import fit_fences, measure_remoteness
from .reporting import RowEvidence, extend_subject


def fit_points(points: Any, settings: Settings) -> tuple[Counts, Model, Subject]:
    """Return each row's label, what labels new points, and the subject of the report."""
    digests, is_given = digest_rows(points), settings.metric == "precomputed"
    # Sparse distances may list only a row's copies, which must then stay.
    distinct = merge_equal(np.arange(len(digests)) if is_given and issparse(points) else digests)
    _check_limits(settings, len(digests), len(distinct.rows))
    nodes, neighbours, is_unrelated = _choose_nodes(points, distinct, settings)
    copies = _list_copies(distinct.of_row[nodes.rows])
    subject, graph = _search_graph(points, build_graph(neighbours), nodes, copies, settings)

    found = subject.evidence.first.labels.astype(np.int64)
    fences = fit_fences(neighbours, found)
    remoteness = measure_remoteness(neighbours, found, fences)[nodes.of_row]
    remoteness[is_unrelated] = np.inf
    is_outlier = _mark_outliers(remoteness, found[nodes.of_row], settings)
    # A cluster of nothing but outliers comes last, so that it leaves no gap in the labels.
    by_size = np.argsort(-np.bincount(found[nodes.of_row], ~is_outlier), kind="stable")
    clusters = places_in(by_size)[found[nodes.of_row]]
    labels = np.where(is_outlier, OUTLIER, clusters.astype(np.int64))

    rows = distinct.rows
    model = Model(
        points=None if is_given else points[rows],
        rows=rows,
        digests=digests[rows],
        clusters=clusters[rows].astype(np.int64),
        is_outlier=is_outlier[rows],
        fences=np.column_stack(fences)[by_size],
        n_neighbours=min(settings.n_neighbours, len(rows)),
        metric=settings.metric,
        marks_outliers=settings.marks_outliers,
        seed=settings.seed,
        n_jobs=settings.n_jobs,
    )
    evidence = RowEvidence(subject.evidence, neighbours, nodes.of_row, clusters, remoteness)
    return labels, model, extend_subject(subject, evidence, graph, nodes)


def _choose_nodes(
    points: Any, distinct: Nodes, settings: Settings
) -> tuple[Nodes, Neighbours, Flags]:
    """Return the graph's nodes, their neighbours, and which rows are related to no other."""
    neighbours = _find_neighbours(points, distinct.rows, settings)
    most_copies = max(settings.n_neighbours + 1, settings.min_size or 1)
    nodes = restore_copies(distinct, neighbours, settings.n_neighbours, most_copies)
    if len(nodes.rows) > len(distinct.rows):
        neighbours = _find_neighbours(points, nodes.rows, settings)
    searched = select_points(points, nodes.rows, settings.metric)
    is_unrelated = find_unrelated(searched, searched, neighbours, settings.metric)[nodes.of_row]
    related = np.flatnonzero(~is_unrelated[nodes.rows])
    if (settings.n_clusters or 1) * most_copies <= len(related) < len(nodes.rows):
        # Their arbitrary edges would pull other points along, so they pass for copies of one.
        places = np.where(is_unrelated, 0, np.searchsorted(related, nodes.of_row))
        nodes = Nodes(nodes.rows[related], places)
        neighbours = _find_neighbours(points, nodes.rows, settings)
    return nodes, neighbours, is_unrelated


def _check_limits(settings: Settings, n_rows: int, n_distinct: int) -> None:
    count, size = settings.n_clusters or 1, settings.min_size or 1
    if count > n_distinct:
        raise ValueError(
            f"n_clusters={count} needs as many different points, but X has {n_distinct} "
            f"(n_samples={n_rows})."
        )
    if count * size > n_rows:
        clusters = f"for n_clusters={count} " if settings.n_clusters else ""
        raise ValueError(
            f"min_cluster_size={size} {clusters}needs {count * size} points, but "
            f"n_samples={n_rows}."
        )


def _find_neighbours(points: Any, rows: Counts, settings: Settings) -> Neighbours:
    """Return the neighbours among some rows, by their places in `rows`."""
    points = select_points(points, rows, settings.metric)
    search = make_search(points, settings.metric, settings.seed, settings.n_jobs)
    return find_own_neighbours(search, points, min(settings.n_neighbours, len(rows) - 1))


def _list_copies(originals: Counts) -> list[list[int]]:
    repeated = np.flatnonzero(np.bincount(originals) > 1)
    return [np.flatnonzero(originals == original).tolist() for original in repeated]


def _search_graph(
    points: Any, graph: Any, nodes: Nodes, copies: list[list[int]], settings: Settings
) -> tuple[Subject, Any]:
    """Run the default, and return the graph too, which may have gained links.

    The default counts nodes and the user counts rows. So the least number of nodes rises until
    each cluster has enough rows. Without duplicates, the first search does it.
    """
    least_rows, n_nodes = settings.min_size or 1, len(nodes.rows)
    least_nodes = -(-least_rows * n_nodes // len(nodes.of_row))
    while True:
        graph = link_parts(
            graph,
            settings.n_clusters,
            least_nodes,
            lambda some: _find_neighbours(points, nodes.rows[some], settings),
        )
        options = DetectorOptions(
            n_communities=settings.n_clusters,
            min_size=least_nodes if least_nodes > 1 else None,
            together=copies or None,
            seed=settings.seed,
            n_jobs=settings.n_jobs,
        )
        try:
            subject = make_subject(graph, None, "weight", None, options)
        except ValueError as error:  # Its words and numbers are those of the graph.
            raise ValueError(
                f"No clustering has n_clusters={settings.n_clusters} with min_cluster_size="
                f"{settings.min_size}. Equal rows must share a cluster, and sparse distances must "
                "link all its rows."
            ) from error
        labels = subject.evidence.first.labels
        too_small = np.bincount(labels)[np.bincount(labels[nodes.of_row]) < least_rows]
        needed = min(int(too_small.max(initial=0)) + 1, n_nodes // (settings.n_clusters or 1))
        if needed <= least_nodes:
            return subject, graph
        least_nodes = needed


def _mark_outliers(remoteness: Floats, labels: Counts, settings: Settings) -> Flags:
    """Flag the rows beyond the fence, except for those that a cluster needs to meet a limit."""
    if not settings.marks_outliers:
        return np.zeros(len(labels), bool)
    needed, sizes = settings.min_size or bool(settings.n_clusters), np.bincount(labels)
    if not needed:
        return remoteness > 1
    ranked = remoteness[np.lexsort((remoteness, labels))]
    last_needed = ranked[np.cumsum(sizes) - sizes + np.minimum(needed, sizes) - 1]
    return remoteness > np.maximum(last_needed, 1)[labels]
