"""The partition with the shortest description, among Leiden's and those of our objectives.

A quick ladder of nested partitions scouts the resolutions. Leiden then searches the most promising
in full, and their neighbours while that pays.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2
from typing import Any, NamedTuple, cast

import numpy as np

from ..detection import Job
from ..graph import Indices, Network
from ..labels import count_labels, find_components, has_merged, singletons
from ..method import Method
from ..methods.ceil import Ceil
from ..methods.inclusion import Inclusion
from ..methods.modularity import Leiden, ModularityValue, modularity_problem
from ..methods.permanence.max_perm import MaxPerm
from ..methods.weighted_modularity import WeightedModularity
from ..runtime.threads import Team
from ..search.aggregation import aggregate
from ..search.moving import Rules
from ..search.multilevel import Search
from .description import Describer, Length, make_describer

_LOWEST_RUNG = -6  # rung r is the resolution 2 ** (r / 2)
_FULL_ARCS = 2_000_000  # the arcs that the first full searches may read between them
_FEWEST_FULL = 2
_ALL_OBJECTIVES_ARCS = 500_000  # above, the two slowest and finest objectives are left out
_SCOUTING = Rules(tolerance=0.02)
_CLEAR_LEAD = 5.0  # in nats: odds of 150 to 1, which Kass and Raftery call very strong evidence


class Candidate(NamedTuple):
    labels: Indices
    length: Length


@dataclass(frozen=True)
class Contest:
    """What the candidates share. They may be found in other processes."""

    network: Network
    seed: int
    unit: float | None = None  # for a graph of communities: the weight of one original edge

    def __reduce__(self) -> tuple[Any, ...]:
        return Contest, (self.network, self.seed, self.unit)

    @cached_property
    def describer(self) -> Describer:
        return make_describer(self.network.links, self.unit)

    def enter(self, method: Method | None, team: Team) -> Any:
        """A method's candidate. Without a method, the scouted length at each rung."""
        if method is None:
            return self._scout(team)
        network = self.network if method.takes_weights else self.network.without_weights()
        _, labels = Job(network, method, seed=self.seed).run(0, team)
        return Candidate(labels, self.describer.length(labels, team))

    def _scout(self, team: Team) -> dict[int, float]:
        """From fine to coarse by every other rung, each on the communities of the last."""
        graph, rng = self.network.links, np.random.default_rng(self.seed)
        problem = modularity_problem(self.network, 1.0)
        objective, level = cast(ModularityValue, problem.objective), problem.level
        sizes, lengths = self.describer.level.nodes["size"], {}
        # At this resolution, a mean edge just holds three nodes of mean degree together.
        finest = sizes.sum() ** 2 / graph.n_arcs / 2
        for rung in range(2 * ceil(log2(max(finest, 2))), _LOWEST_RUNG - 1, -2):
            search = Search(objective._replace(resolution=2 ** (rung / 2)), _SCOUTING, rng, team)
            labels, _ = search.improve(level, None)
            if has_merged(labels):
                level, sizes = aggregate(level, labels, team), np.bincount(labels, sizes)
            totals = level.nodes.copy()
            totals["size"], totals["volume"] = sizes, 2 * totals["volume"]
            lengths[rung] = self.describer.length_of(totals).total
        return lengths


Entrants = Callable[[Sequence[Method | None]], list[Any]]  # `Contest.enter` for each


def find_partition(contest: Contest, enter_all: Entrants, team: Team) -> Indices:
    graph = contest.network.links
    if not graph.n_arcs:
        return singletons(graph.n_nodes)
    objectives: list[Method] = [WeightedModularity(), Inclusion()]
    if graph.n_arcs <= _ALL_OBJECTIVES_ARCS:
        objectives += [MaxPerm(), Ceil()]
    scouted, *candidates = enter_all([None, *objectives])
    rungs = np.arange(_LOWEST_RUNG, max(scouted) + 1)
    guesses = np.interp(rungs, sorted(scouted), [scouted[rung] for rung in sorted(scouted)])
    count = max(_FULL_ARCS // graph.n_arcs, _FEWEST_FULL)
    due = rungs[np.argsort(guesses, kind="stable")[:count]].tolist()
    searched: dict[int, Candidate] = {}
    while due:
        searched |= zip(due, enter_all([Leiden(resolution=2 ** (r / 2)) for r in due]), strict=True)
        best = min(searched, key=lambda rung: searched[rung].length.total)
        due = [rung for rung in (best - 1, best + 1) if rung in rungs and rung not in searched]
        if min(found.length.total for found in candidates) < searched[best].length.total:
            break
    return _judge(contest, [*searched.values(), *candidates], team)


def _judge(contest: Contest, candidates: Iterable[Candidate], team: Team) -> Indices:
    """The shortest; but a community for each component only if that leads every split clearly."""
    graph = contest.network.links
    components = find_components(graph)
    splits = [
        found for found in candidates if count_labels(found.labels) > count_labels(components)
    ]
    splits.sort(key=lambda found: found.length.total)
    whole = contest.describer.length(components, team)
    if splits and splits[0].length.total < whole.total:
        return splits[0].labels
    if contest.unit is not None:  # a further level of a hierarchy has to earn its place
        return components
    bare = make_describer(contest.network.without_weights().links) if graph.weights.size else None
    for labels, length in splits:
        # With the partition at its plain cost. The edges alone may show what weights blur.
        lead = sum(length) - sum(whole)
        if bare is not None:
            lead = min(lead, sum(bare.length(labels, team)) - sum(bare.length(components, team)))
        if lead < _CLEAR_LEAD and length.edges < whole.edges - 1e-6:  # it explains something
            return labels
    return components
