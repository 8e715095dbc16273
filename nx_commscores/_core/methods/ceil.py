"""CEIL: a community's density times the share of its edges that stay inside."""

from typing import NamedTuple

from ..graph import Network
from ..totals import Problem, make_level


class Ceil(NamedTuple):
    double_counted: float  # 1 if the volume holds each inside edge twice, 0 if directed
    negligible: float  # an inside weight below this is the rounding error left by moves

    def community_value(self, size: float, inside: float, volume: float) -> float:
        if size < 2 or inside <= self.negligible:
            return 0.0
        incident = max(volume - self.double_counted * inside, inside)
        return inside * inside / ((size - 1) * incident)


def ceil_problem(network: Network) -> Problem:
    level = make_level(network.links, size=1, volume=network.arcs.strengths())
    weights = network.links.weights
    lightest = float(weights.min()) if weights.size else 1.0
    objective = Ceil(0.0 if network.directed else 1.0, lightest / 2)
    pair_factor = 1 if network.directed else 2
    return Problem(objective, level, scale=network.unit / max(network.n_nodes, 1) * pair_factor)
