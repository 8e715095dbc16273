"""What a search is given: a problem, a start, random numbers and threads."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .graph import Indices, Network
from .runtime.threads import Team
from .search.moving import Rules
from .search.multilevel import Search
from .totals import Objective, Problem

THOROUGH = Rules()
PUBLISHED = Rules(exhaustive=True, may_leave=False, tolerance=0.0)
_OPENING = Rules(tolerance=0.03)  # a rough partition, for a later phase to finish

# A search of a small graph is cheap and luck plays a large part, so it gets several attempts.
_ATTEMPT_ARCS = 100_000
_MAX_ATTEMPTS = 8


@dataclass(frozen=True)
class Task:
    """What all the runs of one call share."""

    network: Network
    problem: Problem


class Run(NamedTuple):
    task: Task
    start: Indices | None  # compact labels
    rng: np.random.Generator
    is_first: bool
    team: Team

    @property
    def paper_rng(self) -> np.random.Generator | None:
        """The papers go in node order. Only further restarts shuffle it."""
        return None if self.is_first else self.rng

    def search(self, rules: Rules = THOROUGH, objective: Objective | None = None) -> Search:
        objective = self.task.problem.objective if objective is None else objective
        return Search(objective, rules, self.paper_rng if rules.exhaustive else self.rng, self.team)

    def open_with(self, opening: Problem) -> Indices:
        """A rough partition by single moves, for another objective."""
        return self.search(_OPENING, opening.objective).improve(opening.level, None)[0]

    def best(self, candidates: Iterable[Indices]) -> Indices:
        return best_of((self.task.problem.score(found, self.team), found) for found in candidates)

    def best_attempt(self, attempt: Callable[[], Indices]) -> Indices:
        count = min(_ATTEMPT_ARCS // max(self.task.network.links.n_arcs, 1), _MAX_ATTEMPTS)
        return attempt() if count <= 1 else self.best(attempt() for _ in range(count))

    def multilevel(self, rules: Rules = THOROUGH) -> Indices:
        search, level = self.search(rules), self.task.problem.level
        return self.best_attempt(lambda: search.up_and_down(level, self.start))


def best_of(outcomes: Iterable[tuple[float, Indices]]) -> Indices:
    """The labels with the highest score. Of those that differ only by rounding, the first."""
    best = None
    for outcome in outcomes:
        if best is None or outcome[0] > best[0] + 1e-14 * abs(best[0]):
            best = outcome
    assert best is not None
    return best[1]
