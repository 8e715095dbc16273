"""Weighted modularity: each community's modularity times one plus its density."""

from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from ..graph import Indices, Network
from ..labels import NO_LABEL, compact, connected_parts, count_labels, singletons
from ..method import Method
from ..search.aggregation import aggregate
from ..search.merging import merge_by_value
from ..search.steepest import ascend_steepest
from ..task import Run
from ..totals import Level, Problem, make_level


class WeightedModularityValue(NamedTuple):
    total_weight: float
    half_mean_weight: float
    resolution: float

    def community_value(self, size: float, inside: float, volume: float) -> float:
        # The weight of a clique of average edges. Heavier communities count as fully dense.
        clique = self.half_mean_weight * max(size * (size - 1), 2.0)
        modularity = 4 * self.total_weight * inside - self.resolution * volume * volume
        return (1 + min(inside / clique, 1.0)) * modularity


@dataclass(frozen=True, kw_only=True)
class WeightedModularity(Method):
    score_name = "weighted_modularity"
    variants = ("auto", "paper")
    takes_count = True

    resolution: float = 1.0

    def problem(self, network: Network) -> Problem:
        strengths = network.links.strengths()
        total = float(strengths.sum()) / 2 or 1.0
        half_mean_weight = total / max(network.links.n_arcs, 1)
        objective = WeightedModularityValue(total, half_mean_weight, self.resolution)
        level = make_level(network.links, size=1, volume=strengths)
        return Problem(objective, level, scale=1 / (2 * total) ** 2)

    def search(self, run: Run) -> Indices:
        return _search(run) if self.variant == "auto" else _search_as_published(run)


def _search(run: Run) -> Indices:
    problem, search = run.task.problem, run.search()
    # Single nodes snowball around hubs. Opening at twice the resolution holds them back, and
    # leaves the large communities to the coarser levels, which choose them better.
    objective = cast(WeightedModularityValue, problem.objective)
    sharper = objective._replace(resolution=2 * objective.resolution)

    def attempt() -> Indices:
        if run.is_placed:
            return search.up_and_down(problem.level, run.start)
        pieces = run.open_with(replace(problem, objective=sharper))
        merged = search.up_and_down(aggregate(problem.level, pieces, run.team), None)
        return search.improve(problem.level, merged.take(pieces))[0]

    labels = run.best_attempt(attempt)
    joined = _join_loners(problem.level, labels, run.task.limits.max_size)
    if joined is None:
        return labels
    return run.best([labels, search.up_and_down(problem.level, joined)])


def _join_loners(level: Level, labels: Indices, max_size: int) -> Indices | None:
    """The partition with adjacent lone nodes put together, or None if there are none.

    In a clique that holds most of the edges, a pair scores less than two lone nodes, although
    the whole clique scores more.
    """
    graph = level.graph
    is_alone = (np.bincount(labels).take(labels) == 1) & (level.nodes["pinned"] == 0)
    if np.count_nonzero(graph.degrees()[is_alone]) < 2:
        return None
    parts = connected_parts(graph, np.where(is_alone, np.uint32(0), NO_LABEL))
    is_alone &= np.bincount(parts).take(parts) <= max_size
    joined = compact(np.where(is_alone, parts + np.uint32(len(labels)), labels))
    return joined if count_labels(joined) < count_labels(labels) else None


def _search_as_published(run: Run) -> Indices:
    problem, start = run.task.problem, run.start
    if start is None:
        start = singletons(problem.level.graph.n_nodes)
    if not run.is_first:  # the numbering decides ties
        start = run.rng.permutation(singletons(count_labels(start))).take(start)
    level = aggregate(problem.level, start, run.team)
    n = level.graph.n_nodes
    merges = merge_by_value(problem.objective, level, range(n, n), run.team)
    best_step = int(np.argmax(np.cumsum(np.append(0, merges.gains))))
    labels = merges.labels_after(best_step, n).take(start)
    return ascend_steepest(problem.objective, problem.level, labels, run.team)
