"""MaxPerm raises permanence by single moves from seed communities."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...graph import Floats, Indices, SimpleNetwork
from ...limits.min_size import MergeCost
from ...method import Method
from ...run import Run, best_of
from ...runtime.threads import ThreadPool
from ...search.aggregation import aggregate
from ...search.move_options import MoveOptions
from ...search.sweeps import visiting_order
from ...totals import Problem
from ..modularity import modularity_problem
from ..weighted_modularity import WeightedModularity, dense_groups
from .climbing import hill_climb
from .merging import make_merge_cost
from .seeding import SEEDINGS, seed_communities
from .state import make_final_state, make_state
from .triangles import reverse_arcs

# On a larger graph the high-degree start takes half of the time. It wins only where triangles are
# few, by gathering nodes around hubs, and its communities are then further from the known ones.
_SMALL_GRAPH_ARCS = 50_000


@dataclass(frozen=True, kw_only=True)
class MaxPerm(Method):
    score_name = "permanence"
    variants = ("auto", "paper")
    merges_communities = False
    is_monotonic = True

    seeding: str | None = None
    max_iter: int = 100

    def problem(self, network: SimpleNetwork) -> Problem:
        """Set up weighted modularity, whose dense groups serve as a start."""
        return WeightedModularity().problem(network)

    def evaluate(self, network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> float:
        return make_final_state(network.links, labels, pool).score()

    def score(self, run: Run, labels: Indices) -> float:
        return self.evaluate(run.network, run.pins.expand_labels(labels), run.pool)

    def merge_cost(self, run: Run, labels: Indices) -> MergeCost:
        return make_merge_cost(run.network.links, run.pins.expand_labels(labels), run.pool)

    def search(self, run: Run) -> Indices:
        return self._search(run) if self.variant == "auto" else self._search_as_published(run)

    def _search(self, run: Run) -> Indices:
        graph, max_size = run.network.links, run.limits.max_size
        order, reverse = visiting_order(graph.n_nodes, run.rng), reverse_arcs(graph)
        if run.pins.n_pinned:  # triangles need the original nodes, so those stay where they are
            order = order[~run.pins.fixed[order]]

        def climb_from(start: Indices, to_beat: float) -> tuple[float, Indices]:
            state = make_state(graph, run.pins.expand_labels(start), run.pool, reverse)
            score = state.score()
            for gain in islice(hill_climb(state, order, False, run.pool, max_size), self.max_iter):
                score += gain
                # Gains shrink fast, so a start that trails by more than half its last has lost.
                if gain < 1e-4 or score + gain / 2 < to_beat:
                    break
            return score, run.pins.contract_labels(state.labels)

        outcomes: list[tuple[float, Indices]] = []
        for start in self._starts(run, order):
            to_beat = max((score for score, _ in outcomes), default=-np.inf)
            outcomes.append(climb_from(start, to_beat))
        return best_of(outcomes)[1]

    def _starts(self, run: Run, order: Indices) -> Iterator[Indices]:
        """Yield the partitions to climb from. Single moves keep the scale of their start.

        On a large sparse graph, modularity's coarse communities reach a higher permanence than
        small groups. But the method is meant to find small ones, so that start must be asked for.
        """
        if self.seeding in (None, "modularity") and not run.is_placed:
            groups = run.best_attempt(dense_groups)
            if self.seeding == "modularity":
                yield _merge_by_modularity(run, groups)
            yield groups
        if run.start is not None:
            yield run.start
        elif self.seeding is not None or run.network.links.n_arcs <= _SMALL_GRAPH_ARCS:
            yield self._seed(run, order)

    def _search_as_published(self, run: Run) -> Indices:
        graph = run.network.links
        order = visiting_order(graph.n_nodes, run.paper_rng)
        if self.seeding == "modularity":
            start = _merge_by_modularity(run, dense_groups(run))
        else:
            start = self._seed(run, order) if run.start is None else run.start
        state = make_state(graph, start, run.pool)
        for _ in islice(hill_climb(state, order, True, run.pool), self.max_iter):
            pass
        return state.labels

    def _seed(self, run: Run, order: Indices) -> Indices:
        graph, max_size = run.network.links, run.limits.max_size
        seeding = self.seeding if self.seeding in SEEDINGS else "high_degree"
        return seed_communities(graph, seeding, order, max_size, run.pool)


def _merge_by_modularity(run: Run, groups: Indices) -> Indices:
    problem = run.restate(modularity_problem(run.network, 1.0))
    optimiser = run.optimiser(MoveOptions(gain_bounded_by_links=True), problem.objective)
    merged = optimiser.v_cycle(aggregate(problem.level, groups, run.pool), None)
    return optimiser.polish(problem.level, merged.take(groups))


def permanence_by_node(network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> Floats:
    return make_final_state(network.links, labels, pool).by_node()
