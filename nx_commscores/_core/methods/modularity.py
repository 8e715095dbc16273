"""Run Louvain and Leiden, for modularity in its directed or its signed form, or for CPM."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..graph import Indices, SimpleNetwork
from ..method import Method
from ..run import Run
from ..search.leiden import LeidenOptimiser
from ..search.moving import QUICK_OPTIONS
from ..search.multilevel import louvain_levels
from ..totals import Problem, make_level


class ModularityValue(NamedTuple):
    total_weight: float
    resolution: float

    def community_value(self, size: float, inside: float, volume: float) -> float:
        # No division, so that integer weights give exact values and exact ties.
        return self.total_weight * inside - self.resolution * size * volume


def modularity_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Set up Leicht and Newman's form. Size is the incoming weight, and volume the outgoing."""
    loops = network.loop_weights()
    both = network.links.strengths()
    outgoing = network.arcs.strengths() if network.directed else both / 2
    volume = outgoing + loops
    total = float(volume.sum()) or 1.0
    level = make_level(network.links, size=both - outgoing + loops, volume=volume, inside=loops)
    return Problem(ModularityValue(total, float(resolution)), level, scale=1 / total**2)


class SignedModularityValue(NamedTuple):
    """A community's size is its positive strength, and its volume the negative one."""

    resolution: float  # A search for a count raises only this, as both together would cancel.
    positive_price: float
    negative_price: float  # with the resolution in it

    def community_value(self, size: float, inside: float, volume: float) -> float:
        positive_by_chance = self.resolution * self.positive_price * size * size
        return inside - positive_by_chance + self.negative_price * volume * volume


def signed_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Set up the signed modularity of Gómez, Jensen and Arenas, for an undirected network."""
    links, loops = network.links, network.loop_weights()
    if min(links.weights.min(initial=0), loops.min(initial=0)) >= 0:
        return modularity_problem(network, resolution)
    positive, negative = (
        links._replace(weights=np.maximum(sign * links.weights, 0)).strengths()
        + 2 * np.maximum(sign * loops, 0)
        for sign in (1, -1)
    )
    twice_positive, twice_negative = float(positive.sum()), float(negative.sum())
    objective = SignedModularityValue(
        float(resolution), 0.5 / (twice_positive or 1), 0.5 * resolution / twice_negative
    )
    level = make_level(links, size=positive, volume=negative, inside=loops)
    return Problem(objective, level, 2 / (twice_positive + twice_negative), is_signed=True)


class ConstantPotts(NamedTuple):
    resolution: float
    divisor: float  # that makes it the price of an ordered pair, in the network's unit

    def community_value(self, size: float, inside: float, volume: float) -> float:
        return inside - self.resolution / self.divisor * size * (size - 1)


def cpm_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Set up the constant Potts model, without the terms that are the same for all partitions."""
    objective = ConstantPotts(float(resolution), network.unit * (1 if network.directed else 2))
    level = make_level(network.links, size=1, volume=0)
    return Problem(objective, level, scale=network.unit)


@dataclass(frozen=True, kw_only=True)
class Multilevel(Method):
    """It is a method whose search passes through nested partitions."""

    takes_directed = True
    takes_count = True
    follows_networkx = True
    may_disconnect = False

    metric: str = "modularity"
    resolution: float = 1.0

    @property
    def takes_negative(self) -> bool:
        return self.metric == "signed"

    def problem(self, network: SimpleNetwork) -> Problem:
        make = {"modularity": modularity_problem, "cpm": cpm_problem, "signed": signed_problem}
        return make[self.metric](network, self.resolution)

    @abstractmethod
    def levels(self, run: Run) -> Iterator[Indices]: ...

    def search(self, run: Run) -> Indices:
        return deque(self.levels(run), maxlen=1).pop()


@dataclass(frozen=True, kw_only=True)
class Louvain(Multilevel):
    threshold: float = 1e-7

    def levels(self, run: Run) -> Iterator[Indices]:
        connected = self.resolution >= 0  # below that, splitting would lower the score
        optimiser = run.optimiser(QUICK_OPTIONS)
        return louvain_levels(run.problem, optimiser, run.start, self.threshold, connected)


@dataclass(frozen=True, kw_only=True)
class Leiden(Multilevel):
    theta: float = 0.01  # in mean edge weights
    passes: int = 2

    def search(self, run: Run) -> Indices:
        return self._make_optimiser(run).find(run.start, self.passes)

    def improve(self, run: Run, start: Indices) -> Indices:
        return self._make_optimiser(run).improve(start, self.passes)

    def levels(self, run: Run) -> Iterator[Indices]:
        return self._make_optimiser(run).levels(run.start, self.passes)

    def _make_optimiser(self, run: Run) -> LeidenOptimiser:
        problem, weights = run.problem, run.level.graph.weights
        mean_weight = (
            float((abs(weights) if problem.is_signed else weights).mean()) if weights.size else 1.0
        )
        temperature = self.theta * problem.objective.community_value(0.0, mean_weight, 0.0)
        options = QUICK_OPTIONS._replace(gain_bounded_by_links=self.resolution >= 0)
        return LeidenOptimiser(problem, run.optimiser(options), temperature)
