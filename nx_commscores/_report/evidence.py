"""Provide what the noisy runs say of each scale: from the runs, or as a stored report has it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from .._calls.options import make_thread_pool
from .._core.graph import Floats
from .._core.runtime.threads import ThreadPool
from .._core.scale.assessment import (
    Assessment,
    Verdict,
    assess_scales,
    decide_verdict,
    node_confidence,
)
from .._core.scale.scales import Scales


class Evidence(Protocol):
    """Name what a report asks of the runs."""

    @property
    def first(self) -> Assessment: ...
    @property
    def is_like_chance(self) -> bool: ...
    @property
    def default_modularity(self) -> float: ...
    @property
    def scales(self) -> list[Assessment]: ...
    def verdict(self, assessment: Assessment) -> Verdict: ...
    def confidence(self, assessment: Assessment) -> Floats: ...


@dataclass(frozen=True)
class Runs:
    """Judge partitions by the runs that a search has left, each when it is first asked for."""

    tried: Scales
    first: Assessment  # of the partition that the call was about
    n_jobs: int | None

    @property
    def is_like_chance(self) -> bool:
        return self.tried.is_like_chance

    @cached_property
    def default_modularity(self) -> float:
        return self.tried.problem.score(self.tried.labels, ThreadPool())

    @cached_property
    def scales(self) -> list[Assessment]:
        with self._pool() as pool:
            return assess_scales(self.tried, self.first, pool)

    def verdict(self, assessment: Assessment) -> Verdict:
        with self._pool() as pool:
            return decide_verdict(self.tried, assessment, pool)

    def confidence(self, assessment: Assessment) -> Floats:
        with self._pool() as pool:
            return node_confidence(self.tried, assessment, pool)

    def _pool(self) -> ThreadPool:
        return make_thread_pool(self.tried.graph.n_arcs, self.n_jobs)


@dataclass(frozen=True)
class Stored:
    """Hold the same answers for every scale. An assessment's `scale` is its place in the lists."""

    first: Assessment
    is_like_chance: bool
    default_modularity: float
    scales: list[Assessment]
    verdicts: list[Verdict]
    confidences: list[Floats]

    def verdict(self, assessment: Assessment) -> Verdict:
        return self.verdicts[assessment.scale]

    def confidence(self, assessment: Assessment) -> Floats:
        return self.confidences[assessment.scale]
