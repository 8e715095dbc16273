"""The record of a method: all that the rest of the package knows of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from .graph import Indices, Network
from .runtime.threads import Team
from .task import Run, Task
from .totals import Problem


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """The fields are the caller's options. It travels to executors, so it must pickle."""

    score_name: ClassVar[str] = "quality"  # the attribute that carries the score in igraph
    variants: ClassVar[tuple[str, ...]] = ("auto",)
    takes_directed: ClassVar[bool] = False
    follows_networkx: ClassVar[bool] = False  # loops count, and so do unweighted repeats

    variant: str = "auto"

    @property
    def is_connected(self) -> bool:
        """Whether communities that the search leaves in pieces are split."""
        return True

    @abstractmethod
    def problem(self, network: Network) -> Problem: ...

    @abstractmethod
    def search(self, run: Run) -> Indices: ...

    def score(self, task: Task, labels: Indices, team: Team) -> float:
        return task.problem.score(labels, team)

    def pose(self, network: Network) -> Task:
        return Task(network, self.problem(network))
