"""Lay copies of a small graph side by side. Searching many costs little more than one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..graph import CSRGraph, Indices, make_graph
from ..labels import count_labels, find_parents, singletons
from ..runtime.threads import ThreadPool
from ..totals import Level, Problem, community_totals, values_of


def copy_graph(graph: CSRGraph, count: int) -> CSRGraph:
    indptr = np.append(np.uint32(0), _shifted(graph.indptr[1:], graph.n_arcs, count))
    indices = _shifted(graph.indices, graph.n_nodes, count)
    return make_graph(indptr, indices, np.tile(graph.weights, count))


def copy_problem(problem: Problem, count: int) -> Problem:
    graph, nodes = problem.level
    return replace(problem, level=Level(copy_graph(graph, count), np.tile(nodes, count)))


def copy_labels(labels: Indices, count: int) -> Indices:
    return _shifted(labels, count_labels(labels), count)


def score_copies(
    problem: Problem, labels: Indices, count: int, pool: ThreadPool
) -> Iterator[tuple[float, Indices]]:
    """Return each copy's value and labels. No community may reach from one into another."""
    totals = community_totals(problem.level, labels, count_labels(labels), pool)
    by_copy = labels.reshape(count, -1)
    homes = find_parents(singletons(count).repeat(by_copy.shape[1]), labels)
    values = np.bincount(homes, values_of(problem.objective, totals))
    return zip(values.tolist(), by_copy, strict=True)


def _shifted(numbers: Indices, step: int, count: int) -> Indices:
    return (numbers + singletons(count)[:, None] * np.uint32(step)).ravel()
