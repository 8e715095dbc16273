"""The methods' own searches, with moving and contracting done in shards."""

from collections.abc import Callable
from typing import cast

from .._core.graph import Graph, Indices
from .._core.labels import singletons
from .._core.runtime.random import draw_salt
from .._core.search.moving import Rules
from .._core.search.multilevel import Search
from .._core.task import THOROUGH, Run
from .._core.totals import Level, Objective, total_value
from .graph import ShardedGraph
from .moves import ROUNDS, Communities, Round, commit, propose
from .partitions import community_totals

BUDGET = 10_000_000  # edges. A contracted graph within it is searched on the client.

_MAX_SWEEPS = 12
_TOLERANCE = 2e-3  # at least, since every sweep reads all the arcs


class ShardedRun(Run):
    def search(self, rules: Rules = THOROUGH, objective: Objective | None = None) -> Search:
        return _ShardedSearch(*super().search(rules, objective))

    def best_attempt(self, attempt: Callable[[Run], Indices]) -> Indices:
        return attempt(self)


class _ShardedSearch(Search):
    def improve(self, level: Level, start: Indices | None) -> tuple[Indices, float]:
        graph: object = level.graph
        if not isinstance(graph, ShardedGraph):
            return super().improve(level, start)
        if start is None:
            best = Communities(singletons(graph.n_nodes), level.nodes)
        else:
            best = Communities(start, community_totals(level, start))
        dealt, tolerance = graph.deal(level.nodes), max(self.rules.tolerance, _TOLERANCE)
        first = value = total_value(self.objective, best.totals)
        for sweep in range(_MAX_SWEEPS):
            found, salt = best, sweep if self.rng is None else draw_salt(self.rng)
            for number in range(ROUNDS):
                self.team.check_in()
                turn = Round(self.objective, self.rules, salt, number)
                proposals = graph.map(propose, turn, found, dealt=dealt)
                found = commit(self.objective, level.nodes, found, proposals)
            found = found._replace(totals=community_totals(level, found.labels))
            gain = total_value(self.objective, found.totals) - value
            if gain > 0:  # moves that are made at once can undo each other
                best, value = found, value + gain
            if gain <= tolerance * abs(value):
                break
        return best.labels, value - first

    def contract(self, level: Level, labels: Indices) -> Level:
        graph: object = level.graph
        if not isinstance(graph, ShardedGraph):
            return super().contract(level, labels)
        totals = community_totals(level, labels)
        coarse = graph.contracted(labels, len(totals))
        return Level(coarse.fetch() if coarse.n_arcs <= 2 * BUDGET else cast(Graph, coarse), totals)
