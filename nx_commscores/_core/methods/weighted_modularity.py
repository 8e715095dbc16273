"""Weighted modularity is each community's modularity times one plus its density."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np

from ..graph import Indices, SimpleNetwork
from ..labels import compact, count_labels, has_merged, singletons
from ..method import Method
from ..run import Run
from ..search.aggregation import aggregate
from ..search.merging import merge_by_value
from ..search.move_options import QUICK_OPTIONS, MoveOptions
from ..search.multilevel import Optimiser, Step, push_step
from ..search.steepest import ascend_steepest
from ..totals import Level, Objective, Problem, make_level, total_value, values_of
from .modularity import limit_resolution

# The guide only proposes groups, so it stops early. Running it out takes a tenth more time.
_GUIDE_OPTIONS, _WORTH_A_LEVEL = MoveOptions(tolerance=0.03), 0.003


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
    runs_in_shards = True

    resolution: float = 1.0

    def problem(self, network: SimpleNetwork) -> Problem:
        strengths = network.links.strengths()
        total = float(strengths.sum()) / 2 or 1.0
        half_mean_weight = total / max(network.links.n_arcs, 1)
        resolution, excess = limit_resolution(self.resolution)
        objective = WeightedModularityValue(total, half_mean_weight, resolution)
        level = make_level(network.links, size=1, volume=strengths)
        return Problem(objective, level, scale=excess / (2 * total) ** 2)

    def search(self, run: Run) -> Indices:
        return run.best_attempt(_search) if self.variant == "auto" else _search_as_published(run)

    def first_level(self, run: Run) -> Indices:
        return _rough_partition(run)


def dense_groups(run: Run) -> Indices:
    """Return the finest good partition, without merging whole groups into large communities."""
    steps: list[Step] = []
    return run.optimiser(QUICK_OPTIONS).uncoarsen(steps, _coarsen(run, steps)[1])


def _search(run: Run) -> Indices:
    steps, optimiser = list[Step](), run.optimiser(QUICK_OPTIONS)
    top, labels = _coarsen(run, steps)
    if has_merged(labels):
        push_step(steps, top, labels)
        top = optimiser.aggregate(top, labels)
    # Two dense communities lose density when they merge, although twenty may gain. Plain
    # modularity has no such barrier, so it proposes the groups.
    objective = cast(WeightedModularityValue, optimiser.objective)
    guide = run.optimiser(_GUIDE_OPTIONS, objective._replace(half_mean_weight=np.inf))
    labels = _merge_groups(objective, guide, top)
    return optimiser.uncoarsen(
        steps, optimiser.polish(top, labels) if has_merged(labels) else labels
    )


def _merge_groups(objective: Objective, guide: Optimiser, level: Level) -> Indices:
    """Return the objective's best cut through the hierarchy that the guiding search builds."""
    n = level.graph.n_nodes
    labels = node_map = singletons(n)
    below: Any = values_of(objective, level.nodes)  # the best cut under each node
    too_little = _WORTH_A_LEVEL * abs(below.sum())
    for coarse, grouping, gain in guide.levels(level, None):
        values = values_of(objective, coarse.nodes)
        if (is_better := values > below).any():
            labels = compact(np.where(is_better.take(node_map), node_map + np.uint32(n), labels))
        if gain <= too_little:
            break
        node_map, below = grouping.take(node_map), np.bincount(grouping, np.maximum(values, below))
    return labels


def _coarsen(run: Run, steps: list[Step]) -> Step:
    problem, optimiser = run.problem, run.optimiser(QUICK_OPTIONS)
    if run.is_placed:
        return optimiser.coarsen(steps, problem.level, run.start)
    pieces = _rough_partition(run)
    steps.append((problem.level, pieces))
    coarse = optimiser.aggregate(problem.level, pieces)
    # Count from here, as the levels do. Else the sweeps stop early and leave their work to levels.
    baseline = total_value(problem.objective, coarse.nodes) / run.copies
    return run.optimiser(QUICK_OPTIONS._replace(baseline=baseline)).coarsen(steps, coarse, None)


def _rough_partition(run: Run) -> Indices:
    """Move single nodes at twice the resolution, so that they do not pile up around hubs."""
    objective = cast(WeightedModularityValue, run.problem.objective)
    sharper = objective._replace(resolution=2 * objective.resolution)
    return run.rough_partition(replace(run.problem, objective=sharper), QUICK_OPTIONS)


def _search_as_published(run: Run) -> Indices:
    problem, start = run.problem, run.start
    if start is None:
        start = singletons(problem.level.graph.n_nodes)
    if not run.is_first:  # the numbering decides ties
        start = run.rng.permutation(singletons(count_labels(start))).take(start)
    level = aggregate(problem.level, start, run.pool)
    n = level.graph.n_nodes
    merges = merge_by_value(problem.objective, level, range(n, n), run.pool)
    best_step = int(np.argmax(np.cumsum(np.append(0, merges.gains))))
    labels = merges.labels_after(best_step, n).take(start)
    return ascend_steepest(problem.objective, problem.level, labels, run.pool)
