"""Move merges and splits to the step at which the snapshots themselves show them.

In a blend of several steps, two groups look like one before they merge and after they split. So a
border is kept for a few more steps, as long as each step's own edges respect it.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..graph import CSRGraph, Flags, Indices
from ..labels import NO_LABEL, rows_of
from .series import Series

_MAX_CROSSING = 0.6  # A border holds if under this share of what chance would give crosses it.
_MIN_EDGES = 6  # If chance would give it fewer, a border may hold by luck.
_FAINTEST = 0.1  # A step that counts less in a blend cannot have hidden a border.


def date_changes(series: Series, partitions: list[Indices]) -> None:
    """Delay the merges and bring the splits forward, in place."""
    steps = range(len(partitions))
    for order in steps, steps[::-1]:  # A split is a merge seen backwards in time.
        _delay_merges(series, partitions, order)


def _delay_merges(series: Series, partitions: list[Indices], order: Sequence[int]) -> None:
    latest, reach = np.full(series.n_nodes, NO_LABEL), series.reach(_FAINTEST)
    delays = Counter[int]()  # by community: the steps for which it has been kept so far
    for step in order:
        nodes, labels = series.snapshots[step].nodes, partitions[step]
        before = latest[nodes]
        overdue = [label for label, delay in delays.items() if delay >= reach]
        has_ended = (before != NO_LABEL) & ~np.isin(before, [*np.unique(labels), *overdue])
        kept = np.empty(0, np.uint32)
        if reach and has_ended.any():
            apart = np.where(has_ended, before, labels)
            stays = has_ended & _border_holds(series.blend(step, reach=0), apart, labels)
            labels[stays], kept = before[stays], np.unique(before[stays])
        delays = Counter({label: delays[label] + 1 for label in kept.tolist()})
        latest[nodes] = labels


def _border_holds(graph: CSRGraph, parts: Indices, wholes: Indices) -> Flags:
    """Return for each node whether few edges lead from its part to the rest of its whole."""
    sources = rows_of(graph.indptr)
    arcs = np.flatnonzero(wholes.take(sources) == wholes.take(graph.indices))
    sources, targets, weights = sources[arcs], graph.indices[arcs], graph.weights_at(arcs)

    def add_up(labels: Indices, values: np.ndarray) -> np.ndarray:
        numbers = np.unique(labels, return_inverse=True)[1]
        return np.bincount(numbers.take(sources), values, len(labels)).take(numbers)

    crossing = add_up(parts, weights * (parts.take(sources) != parts.take(targets)))
    part, whole = add_up(parts, weights), add_up(wholes, weights)
    by_chance = part * (whole - part) / np.where(whole > 0, whole, 1)
    is_telling = by_chance * len(weights) >= _MIN_EDGES * weights.sum()
    return is_telling & (crossing < _MAX_CROSSING * by_chance)
