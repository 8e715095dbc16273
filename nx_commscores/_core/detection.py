"""Run a method on a network, within the caller's limits. Every detector goes through here."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from .graph import Flags, Indices, SimpleNetwork
from .labels import (
    NO_LABEL,
    NO_SETS,
    NodeSets,
    connected_parts,
    count_labels,
    isolate_nodes,
    singletons,
    split_disconnected,
)
from .limits.barriers import add_barriers, find_clashes, pin_bound_nodes
from .limits.constraints import NO_LIMITS, Limits, count_undersized_nodes, sum_by_label
from .limits.count import reach_count
from .limits.enforcing import enforce_demands
from .limits.min_size import absorb_small
from .limits.pinning import NO_PINS, Pins
from .limits.size_range import fit_size_range, fit_without_borders
from .method import Method
from .recombination import Pairing, cross, evolve
from .run import Outcome, Run, best_of
from .runtime.threads import ThreadPool
from .totals import Level, Problem

_BARRIER_ROUNDS = 4  # Large groups get barriers only where members meet, which takes a few rounds.


class Detected(NamedTuple):
    labels: Indices
    method: Method  # with whatever its `fit` saw


@dataclass(frozen=True)
class Detection:
    """Describe one call of a detector, in arrays. Its restarts may run in other processes."""

    network: SimpleNetwork
    method: Method
    initial: Indices | None = None  # NO_LABEL for the nodes that it leaves out
    pins: Pins = NO_PINS
    apart: NodeSets = NO_SETS  # groups of the contracted nodes
    limits: Limits = NO_LIMITS
    seed: int = 0
    restarts: int = 1

    def __reduce__(self) -> tuple[Any, ...]:
        """Leave out the problem, which is as large as the graph and quick to make again."""
        return Detection, tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def problem(self) -> Problem:
        return self.pins.contract_problem(self.method.problem(self.network))

    @property
    def level(self) -> Level:
        return self.problem.level

    @property
    def binds_nodes(self) -> bool:
        """Return whether any nodes are fixed, or must stay together or apart."""
        return self.pins.contracts or self.apart.n_sets > 0

    @property
    def _recombines(self) -> bool:
        fits = self.method.merges_communities and self.method.variant == "auto"
        has_choice = self.restarts > 1 and self.level.graph.n_arcs > 0
        return fits and has_choice and self.limits.n_communities is None and not self.apart.n_sets

    def run(self, pool: ThreadPool) -> Detected:
        """Fit the method, search once for each restart, and return the best labels."""
        fitted = self.method.fit(self, pool)
        labels = fitted._choose_best(fitted._run_restarts(pool), pool)
        return Detected(fitted.pins.expand_labels(labels), fitted.method)

    def start_run(self, restart: int, pool: ThreadPool) -> Run:
        """Return the run of one restart, which starts from `initial` if that is given."""
        run = self._make_run(restart, pool)
        if self.initial is None:
            return run
        start, unplaced = self._initial_partition
        # A community that is too large is searched anew, around its pinned node if it has one.
        is_too_large = sum_by_label(self.level, start).take(start) > self.limits.max_size
        unplaced = unplaced | (is_too_large & (self.level.nodes["pinned"] == 0))
        start = isolate_nodes(start, unplaced)
        return run._replace(start=start, unplaced=unplaced if unplaced.any() else None)

    def meets_demands(self, labels: Indices, pool: ThreadPool) -> bool:
        """Return whether compact labels of the original nodes keep to the limits and the bonds."""
        contracted = self.pins.contract_labels(labels)
        are_together = np.array_equal(self.pins.expand_labels(contracted), labels)
        return are_together and self._meets_limits(contracted, self._make_run(0, pool))

    def _run_restarts(self, pool: ThreadPool) -> list[Outcome]:
        if self.method.runs_own_tasks:
            return [self._run_restart(0, pool)]
        run_all = partial(pool.run_tasks, work=self.network.links.n_arcs * self.restarts)
        outcomes = run_all(Detection._run_restart, self, range(self.restarts), unit="run")
        if not self._recombines:
            return outcomes
        breed_all = partial(run_all, Detection._recombine, self, unit="child")
        # The runs stay in the choice, as a child that scores higher may miss `min_size`.
        return evolve(outcomes, breed_all, np.random.default_rng(self.seed)) + outcomes

    def _run_restart(self, restart: int, pool: ThreadPool) -> Outcome:
        """Search once. The score is left at 0 if there will be nothing to compare it with."""
        run = self.start_run(restart, pool)
        labels = self._meet_bonds(self._search_within_limits(run), run)
        self.method.check(run)
        must_choose = self.restarts > 1 or self._initial_may_win
        return self._scored(labels, run) if must_choose else (0.0, labels)

    def _recombine(self, pairing: Pairing, pool: ThreadPool) -> Outcome:
        """Return the child of two partitions."""
        run = self._make_run(pairing.number, pool)
        child = self._meet_min_size(cross(self.method.search, run, pairing), run)
        return self._scored(self._meet_bonds(child, run), run)

    def _choose_best(self, outcomes: Sequence[Outcome], pool: ThreadPool) -> Indices:
        """Return the best labels, or `initial` if it meets the limits and none beats it."""
        if not self._initial_may_win:
            return self._best_within_limits(outcomes)[1]
        run, (given, _) = self._make_run(0, pool), self._initial_partition
        is_connected = self.method.is_connected and not self.problem.is_signed
        pieces = split_disconnected(self.level.graph, given) if is_connected else given
        if self._meets_limits(pieces, run):
            outcomes = [self._scored(pieces, run), *outcomes]
        best = self._best_within_limits(outcomes)
        # A start that is in pieces wins only by its score, and only if nothing else reaches that.
        may_win = pieces is not given and self._count_misses(given) <= self._count_misses(best[1])
        if may_win and self._meets_limits(given, run):
            best = best_of([best, self._scored(given, run)])
        return best[1]

    def _make_run(self, number: int, pool: ThreadPool) -> Run:
        rng = np.random.default_rng([self.seed, number])
        run = Run(self.network, self.problem, rng, pool, self.limits, self.pins)
        return run._replace(is_first=not number, seed=self.seed)

    def _scored(self, labels: Indices, run: Run) -> Outcome:
        return self.method.score(run, labels), labels

    @cached_property
    def _initial_partition(self) -> tuple[Indices, Flags]:
        """Return `initial` as labels of the problem's nodes, and the nodes that it left out."""
        assert self.initial is not None
        start = self.pins.contract_start(self.initial)
        return isolate_nodes(start, unplaced := start == NO_LABEL), unplaced

    @property
    def _initial_may_win(self) -> bool:
        is_safe = self.method.is_monotonic and self.limits.min_size == 1
        return self.initial is not None and not is_safe

    def _search_within_limits(self, run: Run) -> Indices:
        if not run.level.graph.n_arcs:
            return singletons(run.level.graph.n_nodes)
        if self.limits.n_communities is not None:
            return reach_count(self._search, run, self.limits.n_communities)
        return self._meet_min_size(self._search(run), run)

    def _meet_bonds(self, labels: Indices, run: Run) -> Indices:
        """Search anew, with barriers, the communities that hold nodes which must stay apart."""
        if not self.binds_nodes:
            return labels
        barred = run
        for _ in range(_BARRIER_ROUNDS):
            is_in_conflict = np.bincount(labels, find_clashes(self.apart, labels)) > 0
            if not is_in_conflict.any():
                break
            level = add_barriers(barred.level, self.apart, labels)
            barred = run.on_level(level, isolate_nodes(labels, is_in_conflict.take(labels)))
            labels = self._search_within_limits(barred)
        return enforce_demands(run, labels, self.apart)

    def _search(self, run: Run) -> Indices:
        labels = self.method.search(run)
        if self.method.is_connected and self.method.may_disconnect:
            return connected_parts(self.level.graph, labels)
        return labels

    def _meet_min_size(self, labels: Indices, run: Run) -> Indices:
        labels = self._absorb_small(labels, run)
        fitted = self._fit_size_range(labels, run)
        if fitted is labels:
            return labels
        # The nodes that were passed on have left ragged borders.
        moved = self.problem.connected_parts(
            run.border_optimiser().move_nodes(run.level, fitted)[0]
        )
        polished = self._fit_size_range(self._absorb_small(moved, run), run)
        return self._best_within_limits([self._scored(one, run) for one in (fitted, polished)])[1]

    def _fit_size_range(self, labels: Indices, run: Run) -> Indices:
        if self.limits.min_size == 1:
            return labels
        level = pin_bound_nodes(run.level)
        if self.problem.is_signed:
            return fit_without_borders(level, labels, self.limits, run.pool)
        fitted = fit_size_range(level, labels, self.limits, run.rng, run.pool)
        return labels if fitted is labels else self._absorb_small(fitted, run)

    def _best_within_limits(self, outcomes: Sequence[Outcome]) -> Outcome:
        """Return the best of those that leave the fewest nodes in communities below `min_size`."""
        misses = [self._count_misses(labels) for _, labels in outcomes]
        return best_of(compress(outcomes, np.equal(misses, min(misses))))

    def _count_misses(self, labels: Indices) -> int:
        return count_undersized_nodes(self.level, labels, self.limits)

    def _absorb_small(self, labels: Indices, run: Run) -> Indices:
        merge_cost = partial(self.method.merge_cost, run)
        return absorb_small(run.level, labels, self.limits, merge_cost, run.pool)

    def _meets_limits(self, labels: Indices, run: Run) -> bool:
        count = count_labels(labels)
        return (
            self.limits.n_communities in (None, count)
            and not find_clashes(self.apart, labels).any()
            and sum_by_label(self.level, labels).max(initial=0) <= self.limits.max_size
            and count_labels(self._absorb_small(labels, run)) == count
        )
