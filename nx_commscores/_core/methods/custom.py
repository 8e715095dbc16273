"""Maximise the caller's own function of a community's size, inside weight and volume."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..graph import Floats, Indices, SimpleNetwork
from ..method import Method
from ..run import Run
from ..runtime.user_function import UserFunction, call_address
from ..search.move_options import MoveOptions
from ..totals import Problem, make_level, total_value


class CustomValue(NamedTuple):
    """Call the function by its address, so the kernels are compiled once for all functions."""

    address: int
    unit: float
    negligible: float  # a weight below this is the rounding error left by moves
    least_volume: float  # a node's, which rounding must not take a community below
    fault: Floats  # arguments that gave no finite value; the size is 0 while there are none

    def community_value(self, size: float, inside: float, volume: float) -> float:
        if size < 1:
            return 0.0
        inside = inside * self.unit if inside > self.negligible and size > 1 else 0.0
        volume = max(volume if volume > self.negligible else 0.0, self.least_volume)
        volume = max(volume * self.unit, 2 * inside)
        value = call_address(self.address, size, inside, volume)
        if np.isfinite(value):
            return value
        if self.fault[0] == 0:
            self.fault[0], self.fault[1], self.fault[2] = size, inside, volume
        return 0.0


@dataclass(frozen=True, kw_only=True)
class Custom(Method):
    value: UserFunction

    def problem(self, network: SimpleNetwork) -> Problem:
        links = network.links
        strengths = links.strengths()
        least = float(strengths.min()) if len(strengths) else 0.0
        objective = CustomValue(
            self.value.address, network.unit, links.lightest() / 2, least, np.zeros(3)
        )
        return Problem(objective, make_level(links, size=1, volume=strengths), scale=1.0)

    def search(self, run: Run) -> Indices:
        # Gains count against what was gained so far, as the function may hold any constant. A
        # sweep is dear, and the way down finds most of what more of them would.
        alone = total_value(run.problem.objective, run.level.nodes)
        self.check(run)
        return run.multilevel(MoveOptions(tolerance=0.03, baseline=alone))

    def score(self, run: Run, labels: Indices) -> float:
        score = super().score(run, labels)
        self.check(run)
        return score

    def check(self, run: Run) -> None:
        assert isinstance(run.problem.objective, CustomValue)
        size, inside, volume = run.problem.objective.fault.tolist()
        if size:
            raise ValueError(
                f"value {self.value.describe_fault(size, inside, volume)} for a community with "
                f"size={size:g}, inside={inside:g} and volume={volume:g}. It must return a finite "
                "number for every community, also a lone or an isolated node."
            )
