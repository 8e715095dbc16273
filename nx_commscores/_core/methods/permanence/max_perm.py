"""MaxPerm: single moves from seed communities."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...graph import Floats, Indices, Network
from ...limits.small import Judge
from ...method import Method
from ...runtime.threads import Team
from ...search.aggregation import aggregate
from ...search.moving import Rules
from ...search.sweeps import visiting_order
from ...task import Run, Task, best_of
from ...totals import Problem
from ..modularity import modularity_problem
from ..weighted_modularity import WeightedModularity, dense_groups
from .climbing import climb
from .merging import make_judge
from .seeding import seed_communities
from .state import make_state
from .triangles import reverse_arcs

# One node in so many tries its move first. That shows, if generously scaled up, how far a start
# can climb.
_SAMPLED, _LEAST_SAMPLE, _HOPE = 16, 500, 1.25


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
        order, reverse = visiting_order(graph, run.rng), reverse_arcs(graph)
        if task.pins is not None:  # triangles need the original nodes, so those stay where they are
            order = order[~task.pins.fixed[order]]

        def ascend(start: Indices, to_beat: float) -> tuple[float, Indices]:
            state = make_state(graph, task.spread(start), run.team, reverse)
            score = state.score()
            if to_beat > score and len(sample := order[: len(order) // _SAMPLED]) >= _LEAST_SAMPLE:
                gain = next(climb(state, sample, False, run.team, max_size), 0.0)
                if score + _HOPE * _SAMPLED * gain < to_beat:
                    return -np.inf, start
                score += gain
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
            groups = run.best_attempt(dense_groups)
            yield _merge_by_modularity(run, groups)
            yield groups
        yield self._seed(run, order) if run.start is None else run.start

    def _search_as_published(self, run: Run) -> Indices:
        graph = run.task.network.links
        order = visiting_order(graph, run.paper_rng)
        start = self._seed(run, order) if run.start is None else run.start
        state = make_state(graph, start, run.team)
        for _ in islice(climb(state, order, True, run.team), self.max_iter):
            pass
        return state.labels

    def _seed(self, run: Run, order: Indices) -> Indices:
        graph, max_size = run.task.network.links, run.task.limits.max_size
        return seed_communities(graph, self.seeding or "high_degree", order, max_size, run.team)


def _merge_by_modularity(run: Run, groups: Indices) -> Indices:
    problem = run.task.contract(modularity_problem(run.task.network, 1.0))
    search = run.search(Rules(members_only_cost=True), problem.objective)
    merged = search.up_and_down(aggregate(problem.level, groups, run.team), None)
    return search.settle(problem.level, merged.take(groups))


def permanence_by_node(network: Network, labels: Indices, team: Team) -> Floats:
    return make_state(network.links, labels, team).by_node()
