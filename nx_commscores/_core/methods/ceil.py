"""CEIL is a community's density times the share of its edges that stay inside."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from ..graph import Indices, SimpleNetwork
from ..method import Method
from ..run import PUBLISHED_OPTIONS, Run
from ..runtime.jit import pick
from ..search.move_options import QUICK_OPTIONS
from ..search.multilevel import louvain_levels
from ..totals import Problem, make_level


class CeilValue(NamedTuple):
    double_counted: float  # 1 if the volume holds each inside edge twice, 0 if directed
    negligible: float  # an inside weight below this is the rounding error left by moves

    def community_value(self, size: float, inside: float, volume: float) -> float:
        incident = max(volume - self.double_counted * inside, inside, self.negligible)
        value = inside * inside / (max(size - 1, 1.0) * incident)
        return pick((size >= 2) & (inside > self.negligible), value, 0.0)


@dataclass(frozen=True, kw_only=True)
class Ceil(Method):
    score_name = "ceil"
    variants = ("auto", "paper")
    runs_in_shards = True

    def problem(self, network: SimpleNetwork) -> Problem:
        level = make_level(network.links, size=1, volume=network.arcs.strengths())
        objective = CeilValue(0.0 if network.directed else 1.0, network.links.lightest() / 2)
        pair_factor = 1 if network.directed else 2
        return Problem(objective, level, scale=network.unit / max(network.n_nodes, 1) * pair_factor)

    def search(self, run: Run) -> Indices:
        if self.variant == "auto":
            return run.multilevel(QUICK_OPTIONS)
        levels = louvain_levels(run.problem, run.optimiser(PUBLISHED_OPTIONS), run.start)
        return deque(levels, maxlen=1).pop()
