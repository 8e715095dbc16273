"""Meet `n_communities`: find a resolution that gives enough communities, and merge them down."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..graph import Indices
from ..labels import (
    compact,
    connected_parts,
    count_labels,
    find_components,
    find_parents,
    singletons,
)
from ..run import Run
from ..search.aggregation import aggregate
from ..search.merging import merge_by_value
from .balancing import assign_to_nearest, balance, smallest_by_component
from .barriers import pin_bound_nodes, without_barriers
from .constraints import fewest_communities
from .min_size import absorb_by_value
from .size_range import fit_without_borders

_GROWTH = 0.5  # the count is first taken to grow as this power of the resolution
_MARGIN = 1.2  # aim above the count, as falling short costs another search
_LARGEST_STEP = 1e4  # One probe must not overshoot into single nodes.
_PROBE_ARCS = 1_000_000  # what may go into narrowing the resolution down, on a small graph
_MAX_PROBES = 6  # Each halves the range, and more would hardly move the resolution.


class _Probe(NamedTuple):
    resolution: float
    labels: Indices
    n_found: int  # the communities that are left once the small ones are absorbed


def reach_count(search: Callable[[Run], Indices], run: Run, count: int) -> Indices:
    """Return `count` communities. `search` must give connected ones, and have a `resolution`."""

    def probe(resolution: float, start: Run) -> _Probe:
        scaled = _at_resolution(start, resolution)
        labels = search(scaled)
        return _Probe(resolution, labels, count_labels(_absorb_small(scaled, labels, 1)))

    objective: Any = run.problem.objective
    first = probe(objective.resolution, run)
    if first.n_found >= count:
        return _merge_down(run, first.labels, count)
    afresh = run._replace(start=None, unplaced=None)  # a start would hold the coarser scale
    low, high = _bracket(lambda resolution: probe(resolution, afresh), first, count)
    for _ in range(min(_PROBE_ARCS // run.level.graph.n_arcs, _MAX_PROBES)):
        if high.n_found > count:
            middle = probe(_interpolate(low, high, count), afresh)
            low, high = (low, middle) if middle.n_found >= count else (middle, high)
    # At the caller's resolution, merging and moving would shrink the new communities again.
    return _merge_down(_at_resolution(run, _interpolate(low, high, count)), high.labels, count)


def _at_resolution(run: Run, resolution: float) -> Run:
    objective: Any = run.problem.objective
    problem = replace(run.problem, objective=objective._replace(resolution=resolution))
    return run._replace(problem=problem)


def _bracket(probe: Callable[[float], _Probe], low: _Probe, count: int) -> tuple[_Probe, _Probe]:
    """Return the last probe with too few communities, and the first with enough."""
    growth = _GROWTH
    while True:
        step = min(max((_MARGIN * count / low.n_found) ** (1 / growth), 1.3), _LARGEST_STEP)
        high = probe(low.resolution * step or 1.0)
        is_fragmented = count_labels(high.labels) >= count and high.n_found <= low.n_found
        if high.n_found >= count or is_fragmented:
            return low, high
        if high.resolution > 1e200:  # weights that differ by nearly all that floats can
            return low, high._replace(labels=singletons(len(high.labels)))
        seen = math.log(high.n_found / low.n_found) / math.log(step)
        low, growth = high, min(max(0.7 * seen, 0.02), _GROWTH)


def _interpolate(low: _Probe, high: _Probe, count: int) -> float:
    """Return the resolution that should give the count, if that grows as a power of it."""
    share = 1.0
    if high.n_found > count:
        share = max(math.log(count / low.n_found) / math.log(high.n_found / low.n_found), 0.25)
    bottom = low.resolution or high.resolution / _LARGEST_STEP
    return bottom * (high.resolution / bottom) ** share


def _absorb_small(run: Run, labels: Indices, down_to: int) -> Indices:
    return absorb_by_value(run.problem, labels, run.limits, run.pool, down_to)


def _merge_down(run: Run, labels: Indices, count: int) -> Indices:
    problem, limits, pool = run.problem, run.limits, run.pool
    level, labels = problem.level, _absorb_small(run, labels, count)
    optimiser = run.border_optimiser()
    if excess := count_labels(labels) - count:
        coarse, steps = aggregate(level, labels, pool), range(excess, excess)
        merges = merge_by_value(problem.objective, coarse, steps, pool, limits.max_size)
        merged = merges.labels_after(len(merges.gains), coarse.graph.n_nodes)
        labels = optimiser.move_nodes(coarse, merged)[0].take(labels)
    plain = pin_bound_nodes(level)
    if problem.is_signed:
        return optimiser.move_nodes(level, fit_without_borders(plain, labels, limits, pool))[0]
    if count_labels(labels) > count:
        labels = _dissolve_smallest(run, connected_parts(level.graph, labels), count)
    labels = balance(plain, labels, limits, pool)
    polished = balance(plain, optimiser.move_nodes(level, labels)[0], limits, pool)
    if limits.min_size == 1 and limits.max_size >= run.network.n_nodes:
        return polished
    pieces = [count_labels(connected_parts(level.graph, found)) for found in (labels, polished)]
    return labels if pieces[0] < pieces[1] else polished


def _dissolve_smallest(run: Run, labels: Indices, count: int) -> Indices:
    """Reach the count by giving the smallest communities away, when no merge fits `max_size`."""
    level = without_barriers(run.level)
    components = find_components(level.graph)
    homes = find_parents(components, labels)
    spare = np.bincount(homes) - fewest_communities(level, components, run.limits.max_size)
    chosen = smallest_by_component(level, labels, homes, spare)[: len(homes) - count]
    return compact(assign_to_nearest(level.graph, labels, np.isin(labels, chosen)))
