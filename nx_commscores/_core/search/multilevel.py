"""Run Louvain's multilevel scheme: move nodes, aggregate the communities, and repeat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import MAX_SIZE, Indices
from ..labels import compact, count_labels, has_merged, split_disconnected
from ..runtime.threads import ThreadPool
from ..totals import Level, Objective, Problem, split_links
from .aggregation import aggregate
from .eviction import evict_weakest
from .move_gains import ROUNDING
from .move_options import MoveOptions
from .moving import make_move_state, run_sweeps
from .partition import lone_partition, make_partition
from .sweeps import visiting_order

_SLACK = 0.25  # Under a size limit, communities first grow too large by this share.
_MORE_SLACKS = 1.0, 0.1  # These undo more of the first try's mistakes.
_FEW_ARCS = 10_000  # On a level this small, further tries cost next to nothing.
_MANY_ARCS = 1_000_000  # A larger level takes much memory, and is kept only if it has halved.
_SHRUNK = 0.8  # A level with more than this share of the last one's arcs offers few new moves.
_HARDLY_MERGED = 0.97  # With so many communities to a node, the level below is as it was left.


Step = tuple[Level, Indices]  # a level, and the node of the next that holds each of its own


class MoveResult(NamedTuple):
    labels: Indices
    gain: float
    value: float


class Optimiser(NamedTuple):
    """Move and aggregate nodes on any level. Without `rng`, nodes go in their own order."""

    objective: Objective
    options: MoveOptions
    rng: np.random.Generator | None
    pool: ThreadPool

    def move_nodes(self, level: Level, start: Indices | None) -> tuple[Indices, float]:
        """Move nodes from a partition or from singletons. Return compact labels and the gain."""
        if self.options.max_size == MAX_SIZE or not self.options.allow_new_community:
            return move(self, level, start)[:2]
        best, was_full = self._move_with_slack(level, start, _SLACK)
        if best.gain < 0:
            best = move(self, level, start)
        for slack in _MORE_SLACKS if was_full and level.graph.n_arcs < _FEW_ARCS else ():
            tried, _ = self._move_with_slack(level, best.labels, slack)
            if tried.gain > ROUNDING * abs(best.value):
                best = tried._replace(gain=best.gain + tried.gain)
        return best.labels, best.gain

    def polish(self, level: Level, labels: Indices) -> Indices:
        """Improve a partition where few nodes will move. Node order is the quickest."""
        return self._replace(rng=None).move_nodes(level, labels)[0]

    def aggregate(self, level: Level, labels: Indices) -> Level:
        return aggregate(level, labels, self.pool)

    def _move_with_slack(
        self, level: Level, start: Indices | None, slack: float
    ) -> tuple[MoveResult, bool]:
        """Move nodes under a size limit, and say whether it was in the way.

        A full community would turn away a node that fits it better than a member does. So
        communities may first grow too large, by the share `slack`, and then lose their weakest.
        """
        max_size = self.options.max_size
        options = self.options._replace(
            max_size=min(max_size + int(slack * max_size) + 1, MAX_SIZE)
        )
        relaxed = move(self._replace(options=options), level, start)
        if np.bincount(relaxed.labels, level.nodes["members"]).max(initial=0) <= max_size:
            return relaxed, False
        trimmed = evict_weakest(self.objective, level, relaxed.labels, max_size, self.pool)
        final = move(self, level, trimmed)
        return final._replace(gain=relaxed.gain + final.value - relaxed.value), True

    def levels(
        self, level: Level, start: Indices | None, connected: bool = False
    ) -> Iterator[tuple[Level, Indices, float]]:
        """Yield each level with its labels and gain, until nothing is left to contract."""
        while True:
            labels, gain = self.move_nodes(level, start)
            if connected:
                labels = split_disconnected(level.graph, labels)
            yield level, labels, gain
            if not has_merged(labels):
                return
            level, start = self.aggregate(level, labels), None

    def v_cycle(self, level: Level, start: Indices | None) -> Indices:
        steps: list[Step] = []
        return self.uncoarsen(steps, self.coarsen(steps, level, start)[1])

    def coarsen(self, steps: list[Step], level: Level, start: Indices | None) -> Step:
        """Aggregate while it pays. Return the last step, and add those before it to the list."""
        ascent = self.levels(level, start)
        level, labels, gained = next(ascent)
        for coarse, grouping, gain in ascent:
            push_step(steps, level, labels)
            level, labels, gained = coarse, grouping, gained + gain
            if gain <= self.options.tolerance * gained:
                break
        return level, labels

    def uncoarsen(self, steps: list[Step], labels: Indices) -> Indices:
        """Carry labels down from above the last step, moving the nodes of each level again.

        It empties the list, so that each level is freed once it is passed.
        """
        while steps:
            finer, grouping = steps.pop()
            has_changed = count_labels(labels) < _HARDLY_MERGED * len(labels)
            labels = labels.take(grouping)
            if has_changed or not steps:
                labels = self.polish(finer, labels)
        return labels


@dispatch_on_graph
def move(optimiser: Optimiser, level: Level, start: Indices | None) -> MoveResult:
    objective, options, rng, pool = optimiser
    if start is None:
        partition, links = lone_partition(level), None
    else:
        links = split_links(level.graph, start, pool)
        partition = make_partition(level, start, links)
    order = visiting_order(level.graph.n_nodes, rng)
    state = make_move_state(objective, level, partition, options)
    moved = run_sweeps(state, order, pool, links)
    return MoveResult(compact(partition.labels), *moved)


def push_step(steps: list[Step], level: Level, grouping: Indices) -> None:
    """Note a level for the way down. Skip one that is much like the last."""
    share = 0.5 if level.graph.n_arcs > _MANY_ARCS else _SHRUNK
    if steps and level.graph.n_arcs > share * steps[-1][0].graph.n_arcs:
        level, below = steps.pop()
        grouping = grouping.take(below)
    steps.append((level, grouping))


def louvain_levels(
    problem: Problem, optimiser: Optimiser, start: Indices | None, connected: bool = False
) -> Iterator[Indices]:
    """Yield nested partitions of the nodes, for as long as a level gains."""
    flat = None
    for _, labels, gain in optimiser.levels(problem.level, start, connected):
        if flat is not None and gain <= 0:
            return
        flat = labels if flat is None else labels.take(flat)
        yield flat
