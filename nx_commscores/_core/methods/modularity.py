"""Run Louvain and Leiden, for modularity in Leicht and Newman's directed form, or for CPM."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..graph import Indices, SimpleNetwork
from ..limits.barriers import without_barriers
from ..method import Method
from ..run import Run
from ..runtime.threads import ThreadPool
from ..search.leiden import LeidenOptimiser
from ..search.louvain import LEAST_GAIN, LouvainOptimiser
from ..search.move_options import QUICK_OPTIONS
from ..totals import Problem, make_level

# At this resolution, edges are lost in rounding. A higher one would only overflow.
_MAX_RESOLUTION = 1e200
_FEW_ARCS = 5000  # Up to here Louvain tries twice. That is cheap, and once may trail NetworkX's.
_FINER = 8  # times the resolution, on Louvain's first level in shards


def limit_resolution(resolution: float) -> tuple[float, float]:
    """Return a resolution that cannot overflow, and the factor by which its scores fall short."""
    excess = max(abs(resolution) / _MAX_RESOLUTION, 1.0)
    return resolution / excess, excess


class ModularityValue(NamedTuple):
    total_weight: float
    resolution: float

    def community_value(self, size: float, inside: float, volume: float) -> float:
        # No division, so that integer weights give exact values and exact ties.
        return self.total_weight * inside - self.resolution * size * volume


def modularity_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Set up modularity. Size is the incoming weight and volume the outgoing, or half a degree."""
    loops = network.loop_weights()
    both = network.links.strengths()
    outgoing = network.arcs.strengths() if network.directed else both / 2
    volume = outgoing + loops
    total = float(volume.sum()) or 1.0
    level = make_level(network.links, size=both - outgoing + loops, volume=volume, inside=loops)
    resolution, excess = limit_resolution(resolution)
    return Problem(ModularityValue(total, resolution), level, scale=excess / total**2)


class ConstantPotts(NamedTuple):
    resolution: float  # the price of an ordered pair, in the network's unit

    def community_value(self, size: float, inside: float, volume: float) -> float:
        return inside - self.resolution * size * (size - 1)


def cpm_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Set up the constant Potts model, without the terms that are the same for all partitions.

    Its scores are in multiples of `_cpm_unit`. In the caller's they could overflow, and so all tie.
    """
    price = resolution / _cpm_unit(network, resolution) / (1 if network.directed else 2)
    return Problem(ConstantPotts(price), make_level(network.links, size=1, volume=0), scale=1.0)


def _cpm_unit(network: SimpleNetwork, resolution: float) -> float:
    return max(network.unit, abs(resolution) / _MAX_RESOLUTION)


@dataclass(frozen=True, kw_only=True)
class Multilevel(Method):
    """The search of such a method passes through nested partitions."""

    takes_count = True
    may_disconnect = False

    metric: str = "modularity"
    resolution: float = 1.0

    def problem(self, network: SimpleNetwork) -> Problem:
        make = cpm_problem if self.metric == "cpm" else modularity_problem
        return make(network, self.resolution)

    def evaluate(self, network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> float:
        unit = _cpm_unit(network, self.resolution) if self.metric == "cpm" else 1.0
        return unit * super().evaluate(network, labels, pool)

    @abstractmethod
    def levels(self, run: Run) -> Iterator[Indices]: ...


@dataclass(frozen=True, kw_only=True)
class Louvain(Multilevel):
    runs_in_shards = True

    threshold: float = LEAST_GAIN

    def search(self, run: Run) -> Indices:
        if self.threshold > LEAST_GAIN:  # it may stop at a level before the last
            return deque(self.levels(run), maxlen=1).pop()
        return self._find(run)

    def levels(self, run: Run) -> Iterator[Indices]:
        return self._make_optimiser(run).levels(run.start, self._find(run), self.threshold)

    def first_level(self, run: Run) -> Indices:
        """Start with smaller groups than usual, as no later level in shards can part them."""
        finer = replace(self, resolution=_FINER * self.resolution).problem(run.network)
        return super().first_level(run._replace(problem=finer))

    def _find(self, run: Run) -> Indices:
        is_small = 0 < run.network.links.n_arcs <= _FEW_ARCS
        run = run._replace(max_attempts=2 if is_small else 1)
        return run.best_attempt(lambda run: self._make_optimiser(run).find(run.start))

    def _make_optimiser(self, run: Run) -> LouvainOptimiser:
        connected = self.resolution >= 0  # below that, splitting would lower the score
        return LouvainOptimiser(run.problem, run.optimiser(QUICK_OPTIONS), connected)


@dataclass(frozen=True, kw_only=True)
class Leiden(Multilevel):
    runs_in_shards = True

    theta: float = 0.01  # in mean edge weights
    passes: int = 2

    def search(self, run: Run) -> Indices:
        return self._make_optimiser(run).find(run.start, self.passes)

    def improve(self, run: Run, start: Indices) -> Indices:
        return self._make_optimiser(run).improve(start, self.passes)

    def levels(self, run: Run) -> Iterator[Indices]:
        return self._make_optimiser(run).levels(run.start, self.passes)

    def _make_optimiser(self, run: Run) -> LeidenOptimiser:
        problem, weights = run.problem, without_barriers(run.level).graph.weights
        mean_weight = (
            float((abs(weights) if problem.is_signed else weights).mean()) if weights.size else 1.0
        )
        temperature = self.theta * problem.objective.community_value(0.0, mean_weight, 0.0)
        options = QUICK_OPTIONS._replace(gain_bounded_by_links=self.resolution >= 0)
        return LeidenOptimiser(problem, run.optimiser(options), temperature)
