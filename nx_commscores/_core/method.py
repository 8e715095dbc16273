"""Define `Method`, which is all that the rest of the package knows of a detector."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .graph import Indices, SimpleNetwork
from .limits.min_size import MergeCost, TotalsMergeCost
from .run import Run
from .runtime.threads import ThreadPool
from .totals import Problem

if TYPE_CHECKING:
    from .detection import Detection


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """A subclass builds a problem and searches it. Its fields are the caller's options.

    It travels to executors, so it must pickle.
    """

    score_name: ClassVar[str] = "quality"  # the attribute that carries the score in igraph
    variants: ClassVar[tuple[str, ...]] = ("auto",)
    takes_count: ClassVar[bool] = False  # its objective must then have a `resolution`
    merges_communities: ClassVar[bool] = True  # its search suits a graph of communities too
    runs_in_shards: ClassVar[bool] = False  # only steps under `dispatch_on_graph` read its arcs
    runs_own_tasks: ClassVar[bool] = False  # `fit` shares out the work, and leaves little else
    # These two only save work.
    may_disconnect: ClassVar[bool] = True  # its search may leave a community in pieces
    is_monotonic: ClassVar[bool] = False  # neither its search nor splitting lowers a start's score

    variant: str = "auto"

    @property
    def is_connected(self) -> bool:
        """Return whether communities that the search leaves in pieces are split."""
        return True

    def fit(self, detection: "Detection", pool: ThreadPool) -> "Detection":
        """Return the detection to run, after any look at the whole graph that the method needs."""
        return detection

    @abstractmethod
    def problem(self, network: SimpleNetwork) -> Problem:
        """Return the objective and the nodes' totals. Weights are in units of `network.unit`."""

    @abstractmethod
    def search(self, run: Run) -> Indices:
        """Return compact labels for the nodes of the run's level."""

    def first_level(self, run: Run) -> Indices:
        """Return the labels after moving single nodes. Only the search in shards asks for it."""
        return run.optimiser().move_nodes(run.level, run.start)[0]

    def evaluate(self, network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> float:
        """Return the score of a partition of the network. The quality functions call this."""
        return self.problem(network).score(labels, pool)

    def score(self, run: Run, labels: Indices) -> float:
        """Return the score of a partition of a run's nodes, with the problem that is at hand."""
        return run.problem.score(labels, run.pool)

    def merge_cost(self, run: Run, labels: Indices) -> MergeCost:
        """Return the record that computes what merging two of these communities costs."""
        return TotalsMergeCost(run.problem.objective)

    def check(self, run: Run) -> None:  # noqa: B027
        """Raise an error that a kernel met, and could only note."""
