"""Weighted modularity: each community's modularity times one plus its density."""

from typing import NamedTuple

from ..graph import Network
from ..totals import Problem, make_level


class WeightedModularity(NamedTuple):
    total_weight: float
    half_mean_weight: float
    resolution: float = 1.0  # the measure itself has 1; a search may open with more

    def community_value(self, size: float, inside: float, volume: float) -> float:
        # The weight of a clique of average edges. Heavier communities count as fully dense.
        clique = self.half_mean_weight * max(size * (size - 1), 2.0)
        modularity = 4 * self.total_weight * inside - self.resolution * volume * volume
        return (1 + min(inside / clique, 1.0)) * modularity


def weighted_modularity_problem(network: Network) -> Problem:
    strengths = network.links.strengths()
    total = float(strengths.sum()) / 2 or 1.0
    objective = WeightedModularity(total, total / max(network.links.n_arcs, 1))
    level = make_level(network.links, size=1, volume=strengths)
    return Problem(objective, level, scale=1 / (2 * total) ** 2)
