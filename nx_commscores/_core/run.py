"""Define `Run`, which gives a search its problem, its start, random numbers and threads."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from .graph import Flags, Indices, SimpleNetwork
from .labels import compact
from .limits.constraints import NO_LIMITS, Limits
from .limits.pinning import NO_PINS, Pins, pin_nodes
from .runtime.threads import ThreadPool
from .search.copies import copy_labels, copy_problem, score_copies
from .search.move_options import MoveOptions
from .search.multilevel import Optimiser
from .totals import Level, Objective, Problem

Outcome = tuple[float, Indices]  # a score, and the labels that have it

DEFAULT_OPTIONS = MoveOptions()
PUBLISHED_OPTIONS = MoveOptions(exhaustive=True, allow_new_community=False, tolerance=0.0)
_ROUGH_TOLERANCE = 0.03  # a rough partition, for a later phase to finish

# A search of a small graph is cheap and luck plays a large part, so it gets several attempts.
_ATTEMPT_ARCS = 100_000
MAX_ATTEMPTS = 8


class Run(NamedTuple):
    """Hold all that one search needs. Each restart of a detector gets its own.

    A search labels the nodes of `problem`. Those are the nodes of `network`, unless groups of fixed
    nodes have been contracted or several copies of the graph are searched at once.
    """

    network: SimpleNetwork
    problem: Problem
    rng: np.random.Generator
    pool: ThreadPool
    limits: Limits = NO_LIMITS
    pins: Pins = NO_PINS
    start: Indices | None = None  # compact labels
    unplaced: Flags | None = None  # nodes that start alone only because nothing is known of them
    is_first: bool = True  # of the restarts
    copies: int = 1  # of the graph, while several attempts are made at once
    max_attempts: int = MAX_ATTEMPTS
    seed: int = 0  # of the call, for a search that consists of several others

    @property
    def level(self) -> Level:
        return self.problem.level

    def restate(self, problem: Problem) -> Problem:
        """Return a problem on the network's nodes as one on the nodes that this run labels."""
        problem = self.pins.contract_problem(problem)
        return problem if self.copies == 1 else copy_problem(problem, self.copies)

    def on_level(self, level: Level, start: Indices | None) -> Self:
        """Return the run for the same objective on a graph of communities."""
        return self._replace(problem=replace(self.problem, level=level), start=start, unplaced=None)

    @property
    def is_placed(self) -> bool:
        return self.start is not None and self.unplaced is None

    @property
    def paper_rng(self) -> np.random.Generator | None:
        """Return None for the first run, which goes in node order as the papers do."""
        return None if self.is_first else self.rng

    def optimiser(
        self, options: MoveOptions = DEFAULT_OPTIONS, objective: Objective | None = None
    ) -> Optimiser:
        """Return an optimiser that keeps to the run's size limit."""
        objective = self.problem.objective if objective is None else objective
        baseline = options.baseline * self.copies
        options = options._replace(baseline=baseline, max_size=self.limits.max_size)
        rng = self.paper_rng if options.exhaustive else self.rng
        if self.problem.is_signed:  # Budgets and bounds on gains hold only for positive weights.
            options = options._replace(exhaustive=True, offers_unlinked=True, tolerance=1e-4)
        return Optimiser(objective, options, rng, self.pool)

    def border_optimiser(self) -> Optimiser:
        """Return an optimiser whose moves found no community and take none below `min_size`."""
        return self.optimiser(
            MoveOptions(allow_new_community=False, tolerance=2e-3, min_size=self.limits.min_size)
        )

    def rough_partition(self, problem: Problem, options: MoveOptions = DEFAULT_OPTIONS) -> Indices:
        """Place the nodes that have no community yet, by a few sweeps for another problem."""
        level = problem.level if self.unplaced is None else pin_nodes(problem.level, ~self.unplaced)
        optimiser = self.optimiser(options._replace(tolerance=_ROUGH_TOLERANCE), problem.objective)
        return optimiser.move_nodes(level, self.start)[0]

    def best(self, candidates: Iterable[Indices]) -> Indices:
        return best_of((self.problem.score(found, self.pool), found) for found in candidates)[1]

    def best_attempt(self, attempt: Callable[["Run"], Indices]) -> Indices:
        """Return the best of several attempts, made at once on copies of a small graph."""
        count = min(_ATTEMPT_ARCS // max(self.network.links.n_arcs, 1), self.max_attempts)
        if count <= 1:
            return attempt(self)
        problem = copy_problem(self.problem, count)
        side_by_side = self._replace(
            problem=problem,
            copies=count,
            start=None if self.start is None else copy_labels(self.start, count),
            unplaced=None if self.unplaced is None else np.tile(self.unplaced, count),
        )
        labels = attempt(side_by_side)
        return compact(best_of(score_copies(problem, labels, count, self.pool))[1])

    def multilevel(self, options: MoveOptions = DEFAULT_OPTIONS) -> Indices:
        """Return the labels of the usual search: up the levels as in Louvain, and down again."""
        return self.best_attempt(lambda run: run.optimiser(options).v_cycle(run.level, run.start))


def beats(score: float, other: float) -> bool:
    """Return whether a score is higher than the other by more than rounding."""
    return score > other + 1e-14 * abs(other)


def best_of(outcomes: Iterable[Outcome]) -> Outcome:
    """Return the outcome with the highest score, or the first of those that tie up to rounding."""
    best = None
    for outcome in outcomes:
        if best is None or beats(outcome[0], best[0]):
            best = outcome
    assert best is not None
    return best
