"""Newman's modularity, with Leicht and Newman's form for directed graphs."""

from typing import NamedTuple

from ..graph import Network
from ..totals import Problem, make_level


class Modularity(NamedTuple):
    total_weight: float
    resolution: float

    def community_value(self, size: float, inside: float, volume: float) -> float:
        # No division, so that integer weights give exact values and exact ties.
        return self.total_weight * inside - self.resolution * size * volume


def modularity_problem(network: Network, resolution: float) -> Problem:
    """Size is the incoming weight and volume the outgoing. Undirected, each is half the degree."""
    loops = network.loop_weights()
    both = network.links.strengths()
    outgoing = network.arcs.strengths() if network.directed else both / 2
    volume = outgoing + loops
    total = float(volume.sum()) or 1.0
    level = make_level(network.links, size=both - outgoing + loops, volume=volume, inside=loops)
    return Problem(Modularity(total, float(resolution)), level, scale=1 / total**2)
