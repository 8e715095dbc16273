"""The one road from a network to labels, for every method."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from .graph import Indices, Network
from .labels import connected_parts, count_labels
from .method import Method
from .runtime.threads import Team
from .task import Run, Task, best_of


@dataclass(frozen=True)
class Job:
    """A call of a detector. Its runs may take place in other processes."""

    network: Network
    method: Method
    initial: Indices | None
    seed: int
    restarts: int = 1

    @cached_property
    def task(self) -> Task:
        return self.method.pose(self.network)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the task, which is as large as the graph and quick to make again."""
        return Job, tuple(getattr(self, field.name) for field in fields(self))

    def begin(self, restart: int, team: Team) -> Run:
        # A copy, because an executor may hand over read-only arrays, another type to Numba.
        start = None if self.initial is None else self.initial.copy()
        rng = np.random.default_rng([self.seed, restart])
        return Run(self.task, start, rng, restart == 0, team)

    def run(self, restart: int, team: Team) -> tuple[float, Indices]:
        """One search, and its score if there is anything to compare it with."""
        labels = self._connected(self.method.search(self.begin(restart, team)))
        must_choose = self.restarts > 1 or self.initial is not None
        return (self.score(labels, team) if must_choose else 0.0), labels

    def choose(self, outcomes: Sequence[tuple[float, Indices]], team: Team) -> Indices:
        if self.initial is None:
            return best_of(outcomes)
        pieces = self._connected(self.initial)
        outcomes = [(self.score(pieces, team), pieces), *outcomes]
        # A start that is in pieces comes last, so it wins only if nothing else reaches it.
        if count_labels(pieces) > count_labels(self.initial):
            outcomes.append((self.score(self.initial, team), self.initial))
        return best_of(outcomes)

    def score(self, labels: Indices, team: Team) -> float:
        return self.method.score(self.task, labels, team)

    def _connected(self, labels: Indices) -> Indices:
        return connected_parts(self.network.links, labels) if self.method.is_connected else labels
