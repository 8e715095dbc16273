"""Recombine the partitions of several runs into a better one.

Nodes that two partitions both keep together are contracted. A search of that much smaller graph
can then take the best of each.
"""

from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from .graph import Indices
from .labels import connected_parts, find_parents
from .run import Outcome, Run, beats
from .search.aggregation import aggregate
from .search.move_options import QUICK_OPTIONS
from .sets.agreement import common_refinement

_WORTH_A_ROUND = 1e-4  # the share of the score that it must add
_IDLE_ROUNDS = 2  # One round can fail by an unlucky pairing.


class Pairing(NamedTuple):
    number: int  # no run or other pairing of the call has it, so it can seed random numbers
    better: Indices
    worse: Indices


def evolve(
    outcomes: Sequence[Outcome],
    breed_all: Callable[[list[Pairing]], list[Outcome]],
    rng: np.random.Generator,
) -> list[Outcome]:
    """Cross random pairs in rounds. A child takes its worse parent's place if it beats it."""
    population, numbers, idle = list(outcomes), count(len(outcomes)), 0
    while idle < _IDLE_ROUNDS:
        before, order = max(score for score, _ in population), rng.permutation(len(population))
        pairs = [
            (other, one) if beats(population[other][0], population[one][0]) else (one, other)
            for one, other in zip(order[::2].tolist(), order[1::2].tolist(), strict=False)
        ]
        pairings = [Pairing(next(numbers), population[a][1], population[b][1]) for a, b in pairs]
        for (_, worse), child in zip(pairs, breed_all(pairings), strict=True):
            if beats(child[0], population[worse][0]):
                population[worse] = child
        gain = max(score for score, _ in population) - before
        idle = 0 if gain > _WORTH_A_ROUND * abs(before) else idle + 1
    return population


def cross(search: Callable[[Run], Indices], run: Run, pairing: Pairing) -> Indices:
    """Return a connected child. `search` must read nothing of the graph but the run's level."""
    problem, (_, better, worse) = run.problem, pairing
    overlay = common_refinement(better, worse)[0]
    overlay = connected_parts(problem.level.graph, overlay)
    start = find_parents(better, overlay)
    coarse = aggregate(problem.level, overlay, run.pool)
    small = run.on_level(coarse, None)
    found = small.best(search(small._replace(start=labels)) for labels in (start, None))
    settled, _ = run.optimiser(QUICK_OPTIONS).move_nodes(problem.level, found.take(overlay))
    return problem.connected_parts(settled)
