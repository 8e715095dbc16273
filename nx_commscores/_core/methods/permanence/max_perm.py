"""MaxPerm: single moves from seed communities."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...graph import Floats, Indices, Network
from ...method import Method
from ...runtime.threads import Team
from ...search.sweeps import visiting_order
from ...task import Run, Task, best_of
from ...totals import Problem
from ..weighted_modularity import WeightedModularity
from .climbing import climb
from .seeding import seed_communities
from .state import make_state
from .triangles import reverse_arcs


@dataclass(frozen=True, kw_only=True)
class MaxPerm(Method):
    score_name = "permanence"
    variants = ("auto", "paper")

    seeding: str | None = None
    max_iter: int = 100

    def problem(self, network: Network) -> Problem:
        """That of the search which gives the first start."""
        return WeightedModularity().problem(network)

    def score(self, task: Task, labels: Indices, team: Team) -> float:
        return make_state(task.network.links, labels, team).score()

    def search(self, run: Run) -> Indices:
        return self._search(run) if self.variant == "auto" else self._search_as_published(run)

    def _search(self, run: Run) -> Indices:
        graph = run.task.network.links
        order, reverse = visiting_order(graph.n_nodes, run.rng), reverse_arcs(graph)

        def ascend(start: Indices, to_beat: float) -> tuple[float, Indices]:
            state = make_state(graph, start, run.team, reverse)
            score = state.score()
            for gain in islice(climb(state, order, False, run.team), self.max_iter):
                score += gain
                # Gains shrink fast, so a start that trails by more than half its last has lost.
                if gain < 1e-4 or score + gain / 2 < to_beat:
                    break
            return score, state.labels

        if run.start is not None:
            return ascend(run.start, -np.inf)[1]
        outcomes = []
        if self.seeding is None:
            outcomes.append(ascend(WeightedModularity().search(run), -np.inf))
        seeds = seed_communities(graph, self.seeding or "high_degree", order, run.team)
        return best_of([*outcomes, ascend(seeds, outcomes[0][0] if outcomes else -np.inf)])

    def _search_as_published(self, run: Run) -> Indices:
        graph, start = run.task.network.links, run.start
        order = visiting_order(graph.n_nodes, run.paper_rng)
        if start is None:
            start = seed_communities(graph, self.seeding or "high_degree", order, run.team)
        state = make_state(graph, start, run.team)
        for _ in islice(climb(state, order, True, run.team), self.max_iter):
            pass
        return state.labels


def permanence_by_node(network: Network, labels: Indices, team: Team) -> Floats:
    return make_state(network.links, labels, team).by_node()
