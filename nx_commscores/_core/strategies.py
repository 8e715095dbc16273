"""How each detector searches: one function per method, all with the same arguments."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from .graph import Graph, Indices, Network
from .labels import NO_LABEL, compact, connected_parts, count_labels, singletons
from .methods.ceil import ceil_problem
from .methods.inclusion import inclusion_problem
from .methods.modularity import modularity_problem
from .methods.permanence.climbing import climb
from .methods.permanence.seeding import seed_communities
from .methods.permanence.state import make_state
from .methods.permanence.triangles import reverse_arcs
from .methods.weighted_modularity import WeightedModularity, weighted_modularity_problem
from .runtime.threads import Team
from .search.aggregation import aggregate
from .search.merging import merge_by_value
from .search.moving import Rules
from .search.multilevel import Search, louvain_levels
from .search.steepest import ascend_steepest
from .search.sweeps import visiting_order
from .spectral import spectral_partitions
from .totals import Problem

_PUBLISHED = Rules(exhaustive=True, may_leave=False, tolerance=0.0)
_OPENING = Rules(tolerance=0.03)  # a rough partition, for a later phase to finish

# A search of a small graph is cheap and luck plays a large part, so it gets several attempts.
_ATTEMPT_ARCS = 100_000
_MAX_ATTEMPTS = 8


class Run(NamedTuple):
    start: Indices | None  # compact labels
    rng: np.random.Generator
    is_first: bool
    team: Team

    @property
    def paper_rng(self) -> np.random.Generator | None:
        """The papers go in node order. Only further restarts shuffle it."""
        return None if self.is_first else self.rng


Strategy = Callable[[Network, Run], Indices]


def best_of(outcomes: Iterable[tuple[float, Indices]]) -> Indices:
    """The labels with the highest score. Of those that differ only by rounding, the first."""
    best = None
    for outcome in outcomes:
        if best is None or outcome[0] > best[0] + 1e-14 * abs(best[0]):
            best = outcome
    assert best is not None
    return best[1]


def _best_attempt(problem: Problem, run: Run, attempt: Callable[[], Indices]) -> Indices:
    count = min(_ATTEMPT_ARCS // max(problem.level.graph.n_arcs, 1), _MAX_ATTEMPTS)
    if count <= 1:
        return attempt()
    attempts = (attempt() for _ in range(count))
    return best_of((problem.score(found, run.team), found) for found in attempts)


def _multilevel(problem: Problem, run: Run) -> Indices:
    search = Search(problem.objective, Rules(), run.rng, run.team)
    return _best_attempt(problem, run, lambda: search.up_and_down(problem.level, run.start))


def ceil_auto(network: Network, run: Run) -> Indices:
    return _multilevel(ceil_problem(network), run)


def ceil_paper(network: Network, run: Run) -> Indices:
    problem = ceil_problem(network)
    search = Search(problem.objective, _PUBLISHED, run.paper_rng, run.team)
    *_, labels = louvain_levels(problem, search, run.start)
    return labels


def weighted_modularity_auto(network: Network, run: Run) -> Indices:
    problem = weighted_modularity_problem(network)
    search = Search(problem.objective, Rules(), run.rng, run.team)
    # Single nodes snowball around hubs. Opening at twice the resolution holds them back, and
    # leaves the large communities to the coarser levels, which choose them better.
    sharper = cast(WeightedModularity, problem.objective)._replace(resolution=2.0)
    opening = Search(sharper, _OPENING, run.rng, run.team)

    def attempt() -> Indices:
        if run.start is not None:
            return search.up_and_down(problem.level, run.start)
        pieces, _ = opening.improve(problem.level, None)
        merged = search.up_and_down(aggregate(problem.level, pieces, run.team), None)
        return search.improve(problem.level, merged.take(pieces))[0]

    labels = _best_attempt(problem, run, attempt)
    joined = _join_loners(network.links, labels)
    if joined is None:
        return labels
    outcomes = labels, search.up_and_down(problem.level, joined)
    return best_of((problem.score(found, run.team), found) for found in outcomes)


def _join_loners(graph: Graph, labels: Indices) -> Indices | None:
    """The partition with adjacent lone nodes put together, or None if there are none.

    In a clique that holds most of the edges, a pair scores less than two lone nodes, although
    the whole clique scores more.
    """
    is_alone = np.bincount(labels).take(labels) == 1
    if np.count_nonzero(graph.degrees()[is_alone]) < 2:
        return None
    parts = connected_parts(graph, np.where(is_alone, np.uint32(0), NO_LABEL))
    joined = compact(np.where(is_alone, parts + np.uint32(len(labels)), labels))
    return joined if count_labels(joined) < count_labels(labels) else None


def weighted_modularity_paper(network: Network, run: Run) -> Indices:
    problem = weighted_modularity_problem(network)
    start = run.start
    if start is None:
        start = singletons(network.n_nodes)
    if not run.is_first:  # the numbering decides ties
        start = run.rng.permutation(singletons(count_labels(start))).take(start)
    level = aggregate(problem.level, start, run.team)
    n = level.graph.n_nodes
    merges = merge_by_value(problem.objective, level, range(n, n), run.team)
    best_step = int(np.argmax(np.cumsum(np.append(0, merges.gains))))
    labels = merges.labels_after(best_step, n).take(start)
    return ascend_steepest(problem.objective, problem.level, labels, run.team)


def inclusion_auto(network: Network, run: Run) -> Indices:
    """Single nodes only: merging whole communities would meet the measure's resolution limit."""
    problem = inclusion_problem(network)
    return _best_attempt(problem, run, lambda: _include_nodes(network, problem, run))


def _include_nodes(network: Network, problem: Problem, run: Run) -> Indices:
    start = run.start
    if start is None:
        # From singletons, inclusion ties each hub to its leaves and sticks there. A few sweeps
        # of modularity, also by single nodes, bring the hubs together first.
        opening = modularity_problem(network, 1.0)
        search = Search(opening.objective, _OPENING, run.rng, run.team)
        start, _ = search.improve(opening.level, None)
    return Search(problem.objective, Rules(), run.rng, run.team).improve(problem.level, start)[0]


def inclusion_multilevel(network: Network, run: Run) -> Indices:
    return _multilevel(inclusion_problem(network), run._replace(start=inclusion_auto(network, run)))


def inclusion_paper(network: Network, run: Run) -> Indices:
    problem = inclusion_problem(network)
    rules = _PUBLISHED._replace(first_gain=True)
    search = Search(problem.objective, rules, run.paper_rng, run.team)
    return search.improve(problem.level, run.start)[0]


def inclusion_spectral(counts: Sequence[int], network: Network, run: Run) -> Indices:
    problem = inclusion_problem(network)
    candidates = spectral_partitions(network.links, counts, run.rng)
    return best_of((problem.score(found, run.team), found) for found in candidates)


def max_perm_paper(seeding: str | None, max_iter: int, network: Network, run: Run) -> Indices:
    graph, start = network.links, run.start
    order = visiting_order(graph.n_nodes, run.paper_rng)
    if start is None:
        start = seed_communities(graph, seeding or "high_degree", order, run.team)
    state = make_state(graph, start, run.team)
    for _ in islice(climb(state, order, True, run.team), max_iter):
        pass
    return state.labels


def max_perm_auto(seeding: str | None, max_iter: int, network: Network, run: Run) -> Indices:
    graph = network.links
    order, reverse = visiting_order(graph.n_nodes, run.rng), reverse_arcs(graph)

    def ascend(start: Indices, to_beat: float) -> tuple[float, Indices]:
        state = make_state(graph, start, run.team, reverse)
        score = state.score()
        for gain in islice(climb(state, order, False, run.team), max_iter):
            score += gain
            # Gains shrink fast, so a start that trails by more than half its last one has lost.
            if gain < 1e-4 or score + gain / 2 < to_beat:
                break
        return score, state.labels

    if run.start is not None:
        return ascend(run.start, -np.inf)[1]
    outcomes = []
    if seeding is None:
        outcomes.append(ascend(weighted_modularity_auto(network, run), -np.inf))
    seeds = seed_communities(graph, seeding or "high_degree", order, run.team)
    return best_of([*outcomes, ascend(seeds, outcomes[0][0] if outcomes else -np.inf)])
