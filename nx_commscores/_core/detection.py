"""The one pipeline from a network to labels, for every method."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any

import numpy as np

from .graph import Flags, Indices, Network
from .labels import NO_LABEL, connected_parts, count_labels, set_alone, singletons, split_pieces
from .limits.constraints import NO_LIMITS, Limits, add_up
from .limits.count import reach_count
from .limits.min_size import absorb_small
from .limits.pinning import make_pins
from .limits.size_range import count_undersized_nodes, fit_size_range
from .method import Method
from .recombination import Outcome, Pairing, cross
from .run import Run, Task, best_of
from .runtime.threads import ThreadPool
from .search.moving import Rules
from .totals import Level


@dataclass(frozen=True)
class Job:
    """A call of a detector. Its runs may take place in other processes."""

    network: Network
    method: Method
    initial: Indices | None = None  # NO_LABEL for the nodes that it leaves out
    fixed: Flags | None = None
    limits: Limits = NO_LIMITS
    seed: int = 0
    restarts: int = 1

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the task, which is as large as the graph and quick to make again."""
        return Job, tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def task(self) -> Task:
        pins = None
        if self.initial is not None and self.fixed is not None and self.fixed.any():
            pins = make_pins(self.initial, self.fixed)
        task = Task(self.network, self.method.problem(self.network), self.limits, pins)
        return replace(task, problem=task.contract(task.problem))

    @property
    def level(self) -> Level:
        return self.task.problem.level

    def begin(self, restart: int, pool: ThreadPool) -> Run:
        start, unplaced = None, None
        if self.initial is not None:
            start, unplaced = self._given
            # A community that is too large is searched anew, around its pinned node if it has one.
            is_too_large = add_up(self.level, start).take(start) > self.limits.max_size
            unplaced = unplaced | (is_too_large & (self.level.nodes["pinned"] == 0))
            start, unplaced = set_alone(start, unplaced), unplaced if unplaced.any() else None
        rng = np.random.default_rng([self.seed, restart])
        return Run(self.task, start, unplaced, rng, restart == 0, pool)

    def run(self, restart: int, pool: ThreadPool) -> tuple[float, Indices]:
        """One search, and its score if there is anything to compare it with."""
        run, count = self.begin(restart, pool), self.limits.n_communities
        if not self.level.graph.n_arcs:
            labels = singletons(self.level.graph.n_nodes)
        elif count is not None:
            labels = reach_count(self._search, run, count)
        else:
            labels = self._meet_min_size(self._search(run), run)
        self.method.check(self.task)
        must_choose = self.restarts > 1 or self._may_lose
        return (self.score(labels, pool) if must_choose else 0.0), labels

    @property
    def recombines(self) -> bool:
        fits = self.method.merges_communities and self.method.variant == "auto"
        has_choice = self.restarts > 1 and self.level.graph.n_arcs > 0
        return fits and has_choice and self.limits.n_communities is None

    def breed(self, pairing: Pairing, pool: ThreadPool) -> tuple[float, Indices]:
        rng = np.random.default_rng([self.seed, pairing.number])
        run = Run(self.task, None, None, rng, False, pool)
        labels = self._meet_min_size(cross(self.method.search, run, pairing), run)
        return self.score(labels, pool), labels

    def choose(self, outcomes: Sequence[tuple[float, Indices]], pool: ThreadPool) -> Indices:
        """The best run, unless `initial` meets the limits and none beats it."""
        if not self._may_lose:
            return self._best_within_limits(outcomes)[1]
        given, _ = self._given
        pieces = split_pieces(self.level.graph, given) if self.method.is_connected else given
        if self._meets_limits(pieces, pool):
            outcomes = [(self.score(pieces, pool), pieces), *outcomes]
        best = self._best_within_limits(outcomes)
        # A start that is in pieces wins only by its score, and only if nothing else reaches that.
        may_win = pieces is not given and self._count_misses(given) <= self._count_misses(best[1])
        if may_win and self._meets_limits(given, pool):
            return best_of([best, (self.score(given, pool), given)])
        return best[1]

    def score(self, labels: Indices, pool: ThreadPool) -> float:
        return self.method.score(self.task, labels, pool)

    @cached_property
    def _given(self) -> tuple[Indices, Flags]:
        """`initial` as a partition of the task's nodes, and those of them that it left out."""
        assert self.initial is not None
        is_left_out = self.initial == NO_LABEL
        unplaced = np.zeros(self.level.graph.n_nodes, np.bool_)
        unplaced[self.task.expand_labels(singletons(len(unplaced)))[is_left_out]] = True
        return self.task.contract_labels(set_alone(self.initial, is_left_out)), unplaced

    @property
    def _may_lose(self) -> bool:
        is_safe = self.method.never_loses and self.limits.min_size == 1
        return self.initial is not None and not is_safe

    def _search(self, run: Run) -> Indices:
        labels = self.method.search(run)
        if self.method.is_connected and self.method.leaves_pieces:
            return connected_parts(self.level.graph, labels)
        return labels

    def _meet_min_size(self, labels: Indices, run: Run) -> Indices:
        labels = self._absorb_small(labels, run.pool)
        fitted = self._fit_size_range(labels, run)
        if fitted is labels:
            return labels
        # The nodes that were passed on have left ragged borders.
        rules = Rules(may_leave=False, tolerance=2e-3, min_size=self.limits.min_size)
        moved = connected_parts(self.level.graph, run.search(rules).improve(self.level, fitted)[0])
        polished = self._fit_size_range(self._absorb_small(moved, run.pool), run)
        outcomes = [(self.score(found, run.pool), found) for found in (fitted, polished)]
        return self._best_within_limits(outcomes)[1]

    def _fit_size_range(self, labels: Indices, run: Run) -> Indices:
        fitted = fit_size_range(self.level, labels, self.limits, run.rng, run.pool)
        return labels if fitted is labels else self._absorb_small(fitted, run.pool)

    def _best_within_limits(self, outcomes: Sequence[Outcome]) -> Outcome:
        """Return the best of those that leave the fewest nodes in communities below `min_size`."""
        misses = [self._count_misses(labels) for _, labels in outcomes]
        best = best_of(compress(outcomes, np.equal(misses, min(misses))))
        return next(outcome for outcome in outcomes if outcome[1] is best)

    def _count_misses(self, labels: Indices) -> int:
        return count_undersized_nodes(self.level, labels, self.limits)

    def _absorb_small(self, labels: Indices, pool: ThreadPool) -> Indices:
        merge_cost = partial(self.method.merge_cost, self.task, pool=pool)
        return absorb_small(self.level, labels, self.limits, merge_cost, pool)

    def _meets_limits(self, labels: Indices, pool: ThreadPool) -> bool:
        count = count_labels(labels)
        return (
            self.limits.n_communities in (None, count)
            and add_up(self.level, labels).max(initial=0) <= self.limits.max_size
            and count_labels(self._absorb_small(labels, pool)) == count
        )
