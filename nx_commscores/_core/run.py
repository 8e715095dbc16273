"""What a search is given: a problem, a start, random numbers and threads."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .graph import Flags, Indices, Network
from .labels import compact
from .limits.constraints import NO_LIMITS, Limits
from .limits.pinning import Pins, pinned_too
from .runtime.threads import ThreadPool
from .search.copies import copy_labels, copy_problem, score_copies
from .search.moving import Rules
from .search.multilevel import Search
from .totals import Objective, Problem

THOROUGH = Rules()
PUBLISHED = Rules(exhaustive=True, may_leave=False, tolerance=0.0)
_OPENING_TOLERANCE = 0.03  # a rough partition, for a later phase to finish

# A search of a small graph is cheap and luck plays a large part, so it gets several attempts.
_ATTEMPT_ARCS = 100_000
MOST_ATTEMPTS = 8


@dataclass(frozen=True)
class Task:
    """What all the runs of one call share.

    Searches label the problem's nodes. Those are the network's, with fixed groups contracted.
    """

    network: Network
    problem: Problem
    limits: Limits = NO_LIMITS
    pins: Pins | None = None
    copies: int = 1  # of the graph, while several attempts are made at once
    most_attempts: int = MOST_ATTEMPTS

    def contract(self, problem: Problem) -> Problem:
        """A problem on the network's nodes, as one on the task's."""
        if self.pins is not None:
            problem = replace(problem, level=self.pins.contract(problem.level))
        return problem if self.copies == 1 else copy_problem(problem, self.copies)

    def expand_labels(self, labels: Indices) -> Indices:
        """Return a label for each of the network's nodes, given one for each of the problem's."""
        return labels if self.pins is None else labels.take(self.pins.holders)

    def contract_labels(self, labels: Indices) -> Indices:
        """Undo `expand_labels`, for labels that keep the fixed groups together."""
        if self.pins is None:
            return labels
        gathered = np.empty(self.problem.level.graph.n_nodes, np.uint32)
        gathered[self.pins.holders] = labels
        return compact(gathered)


class Run(NamedTuple):
    task: Task
    start: Indices | None  # compact labels
    unplaced: Flags | None  # nodes that start alone only because nothing is known of them
    rng: np.random.Generator
    is_first: bool
    pool: ThreadPool

    @property
    def is_placed(self) -> bool:
        return self.start is not None and self.unplaced is None

    @property
    def paper_rng(self) -> np.random.Generator | None:
        """The papers go in node order. Only further restarts shuffle it."""
        return None if self.is_first else self.rng

    def search(self, rules: Rules = THOROUGH, objective: Objective | None = None) -> Search:
        objective = self.task.problem.objective if objective is None else objective
        baseline = rules.baseline * self.task.copies
        rules = rules._replace(baseline=baseline, max_size=self.task.limits.max_size)
        return Search(objective, rules, self.paper_rng if rules.exhaustive else self.rng, self.pool)

    def open_with(self, opening: Problem, rules: Rules = THOROUGH) -> Indices:
        """Rough places for the nodes that have none, by single moves for another objective."""
        level = (
            opening.level if self.unplaced is None else pinned_too(opening.level, ~self.unplaced)
        )
        search = self.search(rules._replace(tolerance=_OPENING_TOLERANCE), opening.objective)
        return search.improve(level, self.start)[0]

    def best(self, candidates: Iterable[Indices]) -> Indices:
        return best_of((self.task.problem.score(found, self.pool), found) for found in candidates)

    def best_attempt(self, attempt: Callable[["Run"], Indices]) -> Indices:
        """The attempts are made all at once, as one search of copies of the graph."""
        count = min(
            _ATTEMPT_ARCS // max(self.task.network.links.n_arcs, 1), self.task.most_attempts
        )
        if count <= 1:
            return attempt(self)
        problem = copy_problem(self.task.problem, count)
        side_by_side = self._replace(
            task=replace(self.task, problem=problem, copies=count),
            start=None if self.start is None else copy_labels(self.start, count),
            unplaced=None if self.unplaced is None else np.tile(self.unplaced, count),
        )
        labels = attempt(side_by_side)
        return compact(best_of(score_copies(problem, labels, count, self.pool)))

    def multilevel(self, rules: Rules = THOROUGH) -> Indices:
        return self.best_attempt(
            lambda run: run.search(rules).up_and_down(run.task.problem.level, run.start)
        )


def beats(score: float, other: float) -> bool:
    """By more than rounding."""
    return score > other + 1e-14 * abs(other)


def best_of(outcomes: Iterable[tuple[float, Indices]]) -> Indices:
    """The labels with the highest score. Of those that differ only by rounding, the first."""
    best = None
    for outcome in outcomes:
        if best is None or beats(outcome[0], best[0]):
            best = outcome
    assert best is not None
    return best[1]
