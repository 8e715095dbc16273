"""MaxPerm: single moves from seed communities."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ...graph import Floats, Indices, Network
from ...limits.small import Judge
from ...method import Method
from ...runtime.threads import Team
from ...search.sweeps import visiting_order
from ...task import Run, Task, best_of
from ...totals import Problem
from ..modularity import Louvain
from ..weighted_modularity import WeightedModularity
from .climbing import climb
from .merging import make_judge
from .seeding import seed_communities
from .state import make_state
from .triangles import reverse_arcs


@dataclass(frozen=True, kw_only=True)
class MaxPerm(Method):
    score_name = "permanence"
    variants = ("auto", "paper")
    takes_weights = False
    merges_communities = False
    never_loses = True

    seeding: str | None = None
    max_iter: int = 100

    def problem(self, network: Network) -> Problem:
        """That of a search which gives a start."""
        return WeightedModularity().problem(network)

    def score(self, task: Task, labels: Indices, team: Team) -> float:
        return make_state(task.network.links, task.spread(labels), team).score()

    def judge(self, task: Task, labels: Indices, team: Team) -> Judge:
        return make_judge(task.network.links, task.spread(labels), team)

    def search(self, run: Run) -> Indices:
        return self._search(run) if self.variant == "auto" else self._search_as_published(run)

    def _search(self, run: Run) -> Indices:
        task, graph, max_size = run.task, run.task.network.links, run.task.limits.max_size
        order, reverse = visiting_order(graph.n_nodes, run.rng), reverse_arcs(graph)
        if task.pins is not None:  # triangles need the original nodes, so those stay where they are
            order = order[~task.pins.fixed[order]]

        def ascend(start: Indices, to_beat: float) -> tuple[float, Indices]:
            state = make_state(graph, task.spread(start), run.team, reverse)
            score = state.score()
            for gain in islice(climb(state, order, False, run.team, max_size), self.max_iter):
                score += gain
                # Gains shrink fast, so a start that trails by more than half its last has lost.
                if gain < 1e-4 or score + gain / 2 < to_beat:
                    break
            return score, task.gather(state.labels)

        outcomes: list[tuple[float, Indices]] = []
        for start in self._starts(run, order):
            outcomes.append(ascend(start, max((score for score, _ in outcomes), default=-np.inf)))
        return best_of(outcomes)

    def _starts(self, run: Run, order: Indices) -> Iterator[Indices]:
        """Single moves keep the scale of their start, and each scale is the best on some graphs."""
        if self.seeding is None and not run.is_placed:
            coarse = run.task.contract(Louvain().problem(run.task.network))
            yield Louvain().search(run._replace(task=replace(run.task, problem=coarse)))
            yield WeightedModularity().search(run)
        yield self._seed(run, order) if run.start is None else run.start

    def _search_as_published(self, run: Run) -> Indices:
        graph = run.task.network.links
        order = visiting_order(graph.n_nodes, run.paper_rng)
        start = self._seed(run, order) if run.start is None else run.start
        state = make_state(graph, start, run.team)
        for _ in islice(climb(state, order, True, run.team), self.max_iter):
            pass
        return state.labels

    def _seed(self, run: Run, order: Indices) -> Indices:
        graph, max_size = run.task.network.links, run.task.limits.max_size
        return seed_communities(graph, self.seeding or "high_degree", order, max_size, run.team)


def permanence_by_node(network: Network, labels: Indices, team: Team) -> Floats:
    return make_state(network.links, labels, team).by_node()
