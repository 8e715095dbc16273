"""Find the steps at which nodes clearly change company. No blend may reach across those.

Each snapshot is searched alone. The nodes that are together in two successive ones form a block,
which is judged by its edges to the nodes that it leaves and to those that it joins. In a noisy
series, blocks seem to change company all the time, so a change must stand out from the usual ones.
"""

from collections.abc import Iterator
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ..detection import Detection
from ..graph import Floats, Indices, SimpleNetwork
from ..labels import NO_LABEL, count_labels
from ..methods.modularity import Leiden
from ..runtime.threads import SPAN_WORK, ThreadPool, even_spans
from ..sets.agreement import common_refinement
from .series import Series

_MIN_LEAD = 0.3  # A lead is 2 if all of a block's edges change, and 1/2 if two equal groups merge.
_WINDOW = 3  # A change is lasting if it shows in the sums of so many steps on each side.


class _Demand(NamedTuple):
    """Say how clear a change must be."""

    most_against: float  # as a share of the support
    deviations: float  # of the lead, if edges fell on either side by chance
    times_noise: float  # The lead must exceed its minimum by so many times the usual one.


_LASTING, _BRIEF = _Demand(0.15, 3, 3), _Demand(0.05, 1.9, 30)
_LIKELY = _Demand(1 / 3, 0, 1)  # A lasting change must also show in the two steps themselves.


class _Company(NamedTuple):
    """Hold each block's edges in some steps, and the shares of them that a change concerns."""

    n_edges: Floats
    left: Floats  # to the nodes that the block leaves
    joined: Floats  # to those that it joins


class _Evidence(NamedTuple):
    """Hold shares of each block's edges, added up over both sides of a step."""

    support: Floats  # to the nodes that it leaves before the step, and to those that it joins after
    against: Floats  # the other way round
    n_edges: Floats

    @property
    def lead(self) -> Floats:
        return self.support - self.against

    def bearable_noise(self, demand: _Demand) -> Floats:
        """Return the most noise from which each change stands out. It is negative if none."""
        is_clear = self.against <= demand.most_against * self.support
        variance = self.support + self.against
        is_clear &= self.lead**2 * self.n_edges >= demand.deviations**2 * variance
        return np.where(is_clear, (self.lead - _MIN_LEAD) / demand.times_noise, -1.0)


def find_breaks(
    series: Series, resolution: float, seed: int, pool: ThreadPool
) -> dict[int, Indices]:
    """Return for some steps the nodes that have changed company since the step before."""
    table, noises, changes = np.full((3, series.n_nodes), NO_LABEL), [0.0], {}
    for last, step, nodes, before, after in _search_steps(series, resolution, seed, pool):
        blocks, _ = common_refinement(before, after)
        table[:, nodes] = blocks, before, after
        noise, bearable = _judge_blocks(series, table, count_labels(blocks), last, step)
        table[:, nodes] = NO_LABEL
        noises.append(noise)
        is_clear = (bearable := bearable.take(blocks)) >= 0
        changes[step] = nodes[is_clear], bearable[is_clear]
    usual = median_low(noises)
    return {step: nodes[bearable >= usual] for step, (nodes, bearable) in changes.items()}


def _search_steps(
    series: Series, resolution: float, seed: int, pool: ThreadPool
) -> Iterator[tuple[int, int, Indices, Indices, Indices]]:
    """Yield two successive steps with edges, the nodes of both, and their communities in each."""
    method = Leiden(resolution=resolution, passes=1)
    last, latest, seen = -1, np.full(series.n_nodes, NO_LABEL), np.full(series.n_nodes, -2)
    for step, (nodes, graph) in enumerate(series.snapshots):
        if graph.n_arcs:
            alone = series.blend(step, reach=0)
            labels = Detection(SimpleNetwork(alone, alone), method, seed=seed).run(pool).labels
            if (stays := seen[nodes] == last).any():
                yield last, step, nodes[stays], latest[nodes[stays]], labels[stays]
            last, latest[nodes], seen[nodes] = step, labels, step


def _judge_blocks(
    series: Series, table: Indices, n_blocks: int, last: int, step: int
) -> tuple[float, Floats]:
    """Return the mean lead of the blocks, and the most noise that each one's change can bear."""

    def weigh(n_steps: int) -> _Evidence:
        sides = series.window(last + 1 - n_steps, last + 1), series.window(step, step + n_steps)
        old, new = (_count_company(series, table, n_blocks, steps) for steps in sides)
        n_edges = 2 * _share(old.n_edges * new.n_edges, old.n_edges + new.n_edges)
        return _Evidence(old.left + new.joined, new.left + old.joined, n_edges)

    near = weigh(1)
    bearable = near.bearable_noise(_BRIEF)
    # Each search fits the noise of its own snapshot, so only further ones can confirm a change.
    is_likely = near.bearable_noise(_LIKELY) >= 0
    if is_likely.any() and last > 0 and step + 1 < len(series.snapshots):
        lasting = weigh(_WINDOW).bearable_noise(_LASTING)
        bearable = np.where(is_likely, np.maximum(bearable, lasting), bearable)
    return max(float(near.lead @ near.n_edges / (near.n_edges.sum() or 1)), 0.0), bearable


def _count_company(series: Series, table: Indices, n_blocks: int, steps: range) -> _Company:
    """The table has each node's block, and its community before and after."""
    ends, weights = series.edges(steps)
    sums = np.zeros(4 * n_blocks)
    for span in even_spans(len(ends), max(SPAN_WORK, n_blocks)):
        blocks, before, after = (row.take(ends[span].T) for row in table)
        is_shared = np.maximum(*blocks) != NO_LABEL
        kinds = (np.equal(*before) + 2 * np.equal(*after))[is_shared]
        for side in blocks:
            cells = kinds + 4 * side[is_shared].astype(np.int64)
            sums += np.bincount(cells, weights[span][is_shared], len(sums))
    _, left, joined, _ = by_kind = sums.reshape(-1, 4).T
    total = by_kind.sum(axis=0)
    return _Company(total / series.mean_weight, _share(left, total), _share(joined, total))


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, 1)
