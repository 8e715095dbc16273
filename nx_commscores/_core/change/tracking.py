"""`track_communities` starts here. It chooses one scale, and updates the partition at each step."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..graph import CSRGraph, Floats, Indices
from ..labels import NO_LABEL, count_labels, singletons
from ..runtime.threads import ThreadPool
from ..scale.candidates import Candidate, choose_candidate, list_candidates
from ..scale.chance import is_like_chance
from ..scale.subgraphs import side_by_side
from .anchored import Anchored
from .breaks import find_breaks
from .dating import date_changes
from .hollow import replace_hollow
from .matching import label_nodes
from .series import Series, Snapshot
from .settling import Settled, level_repeats

_MARGIN = 0.1  # The blend is steady already, and a wider margin would report changes late.
# A break of this share of a step's nodes would blur the scale. Smaller ones are cut after it is
# chosen, as their nodes lose part of their blend, and would make fine scales look less stable.
_MANY = 0.25
_MAX_LEAD = 12  # After so many steps with another label, that one is a node's usual label.

# The scale is chosen on so many steps, spread evenly over the edges. Steps differ more than the
# noisy copies of one step do, so two copies are enough. With the step itself as one of them, the
# fine cuts of a sparse step would look stable.
_SAMPLES, _COPIES = 6, range(1, 3)
_MIN_DEGREE = 3  # A sparser step falls into pieces even by chance.
_NEARLY = 0.05  # A score within this share of the best is as good.
_BELOW_THE_END = 1.3
# A step that scores under this share of another's is one community, but only below resolution 1.
_UNDIVIDED, _KEEPS_WHOLE = 0.25, 0.7


def track_partitions(
    snapshots: Sequence[Snapshot],
    memory: float,
    resolution: float | None,
    seed: int,
    pool: ThreadPool,
    on_step: Callable[[], None],
) -> tuple[list[Indices], bool]:
    """Return the labels of each snapshot's nodes, and whether the series was taken for noise."""
    if not snapshots:
        return [], False
    series = Series(snapshots, memory, pool)
    history = _History(series.n_nodes)  # by the nodes' own numbers, which last across breaks
    breaks = find_breaks(series, resolution or 1.0, seed, pool) if memory else {}
    if any(len(nodes) > _MANY * len(snapshots[step].nodes) for step, nodes in breaks.items()):
        series.cut(breaks)
        breaks = {}
    is_chosen = resolution is None
    if resolution is None:
        resolution = _choose_resolution(series, seed, pool)
    series.cut(breaks)
    settled, partitions = Settled(series.n_nodes, memory), []
    latest = np.full(series.n_nodes, NO_LABEL)  # A node starts anew after a break.
    for step, (numbers, _) in enumerate(series.snapshots):
        graph, previous = series.blend(step), latest[numbers]
        found = singletons(len(numbers))
        if graph.n_arcs:
            anchored = Anchored(graph, previous, seed + step, pool)
            is_fixed = settled.advance(numbers, graph, previous)
            found = anchored.search_directly(resolution, _MARGIN, is_fixed)
            if memory and (own := series.blend(step, reach=0)).n_arcs:
                found = replace_hollow(replace(anchored, previous=found), own, is_fixed, resolution)
        latest[numbers] = labels = history.label_step(snapshots[step].nodes, graph, found)
        partitions.append(labels)
        on_step()
    date_changes(series, partitions)
    level_repeats(snapshots, partitions)
    return partitions, is_chosen and resolution == 0


class _History:
    """Remember each node's latest label, and its usual one.

    Both have a say in which community gets a label. So two groups that were together for a while
    get their own labels back.
    """

    def __init__(self, n_nodes: int) -> None:
        self.latest, self._usual = np.full((2, n_nodes), NO_LABEL)
        self._leads = np.zeros(n_nodes, np.int64)  # steps with the usual label, less those without
        self._n_labels = 0

    def label_step(self, nodes: Indices, graph: CSRGraph, found: Indices) -> Indices:
        """Return lasting labels for the communities of the next step."""
        usual = self._usual[nodes]
        labels = label_nodes(graph, found, [self.latest[nodes], usual], self._n_labels)
        leads = self._leads[nodes] + np.where(labels == usual, 1, -1)
        self.latest[nodes], self._usual[nodes] = labels, np.where(leads > 0, usual, labels)
        self._leads[nodes] = np.clip(leads, 1, _MAX_LEAD)
        self._n_labels = max(self._n_labels, count_labels(labels))
        return labels


def _choose_resolution(series: Series, seed: int, pool: ThreadPool) -> float:
    """Return a resolution that scores best on a sample of the steps, or 0 if all are noise."""
    totals = np.cumsum([snapshot.graph.n_arcs for snapshot in series.snapshots])
    if not totals[-1]:
        return 1.0
    steps = np.unique(totals.searchsorted((np.arange(_SAMPLES) + 0.5) / _SAMPLES * totals[-1]))
    candidates = _search_samples([series.blend(step) for step in steps.tolist()], seed, pool)
    if not candidates and series.reach():  # Unlike steps may blur each other's communities.
        alone = [series.blend(step, reach=0) for step in steps.tolist()]
        if all(graph.n_arcs >= _MIN_DEGREE * graph.n_nodes for graph in alone):
            candidates = _search_samples(alone, seed, pool)
    if not candidates:
        return 0.0
    _, *seen, _ = candidates  # An update takes only a resolution.
    scores = np.array([candidate.stable_modularities for candidate in seen])
    resolutions = np.array([candidate.resolutions[0] for candidate in seen])
    lowest, highest = _find_good_range(resolutions, scores.sum(axis=1))
    # The upper end depends the least on the sample, and near it small groups are kept apart.
    chosen = max(highest / _BELOW_THE_END, lowest)
    has_undivided_step = scores.max(axis=0).min() < _UNDIVIDED * scores.max()
    return min(chosen, _KEEPS_WHOLE) if has_undivided_step and lowest <= 1 else chosen


def _search_samples(graphs: Sequence[CSRGraph], seed: int, pool: ThreadPool) -> list[Candidate]:
    """Return the candidates for all scales, or none if no graph is better than chance."""
    samples = side_by_side(graphs)
    candidates = list_candidates(samples, seed, pool, _COPIES, max_resolution=np.inf)
    is_noise = is_like_chance(samples, choose_candidate(samples, candidates), seed, pool).all()
    return [] if is_noise else candidates


def _find_good_range(resolutions: Floats, scores: Floats) -> tuple[float, float]:
    """Return the range of the falling resolutions that score nearly the best."""
    enough = scores.max() - _NEARLY * abs(scores.max())
    good = np.flatnonzero(scores >= enough)
    around = [max(good[0] - 1, 0), good[0]]
    highest = np.exp(np.interp(enough, scores[around], np.log(resolutions[around])))
    return float(resolutions[good[-1]]), float(highest)
