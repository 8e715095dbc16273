"""The constant Potts model: the inside weight, less a fixed price for every pair of members."""

from typing import NamedTuple

from ..graph import SimpleNetwork
from ..totals import Problem, make_level


class ConstantPotts(NamedTuple):
    resolution: float
    divisor: float  # that makes it the price of an ordered pair, in the network's unit

    def community_value(self, size: float, inside: float, volume: float) -> float:
        return inside - self.resolution / self.divisor * size * (size - 1)


def cpm_problem(network: SimpleNetwork, resolution: float) -> Problem:
    """Self-loops and each node's pair with itself add the same to all partitions: left out."""
    objective = ConstantPotts(float(resolution), network.unit * (1 if network.directed else 2))
    level = make_level(network.links, size=1, volume=0)
    return Problem(objective, level, scale=network.unit)
