"""The record of a method: all that the rest of the package knows of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from .graph import Indices, Network
from .limits.min_size import MergeCost, TotalsMergeCost
from .run import Run, Task
from .runtime.threads import ThreadPool
from .totals import Problem


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """The fields are the caller's options. It travels to executors, so it must pickle."""

    score_name: ClassVar[str] = "quality"  # the attribute that carries the score in igraph
    variants: ClassVar[tuple[str, ...]] = ("auto",)
    takes_directed: ClassVar[bool] = False
    takes_weights: ClassVar[bool] = True
    takes_count: ClassVar[bool] = False  # its objective must then have a `resolution`
    follows_networkx: ClassVar[bool] = False  # loops count, and so do unweighted repeats
    merges_communities: ClassVar[bool] = True  # its search suits a graph of communities too
    # These two only save work.
    leaves_pieces: ClassVar[bool] = True  # its search may leave a community in pieces
    never_loses: ClassVar[bool] = False  # neither its search nor splitting lowers a start's score

    variant: str = "auto"

    @property
    def is_connected(self) -> bool:
        """Whether communities that the search leaves in pieces are split."""
        return True

    @abstractmethod
    def problem(self, network: Network) -> Problem: ...

    @abstractmethod
    def search(self, run: Run) -> Indices: ...

    def first_pieces(self, run: Run) -> Indices:
        """Where single nodes go, before any are contracted."""
        return run.search().improve(run.task.problem.level, run.start)[0]

    def score(self, task: Task, labels: Indices, pool: ThreadPool) -> float:
        return task.problem.score(labels, pool)

    def merge_cost(self, task: Task, labels: Indices, pool: ThreadPool) -> MergeCost:
        """Return the record that computes what merging two of these communities costs."""
        return TotalsMergeCost(task.problem.objective)

    def check(self, task: Task) -> None:  # noqa: B027
        """Raise an error that a kernel met, and could only note."""
