"""`track_communities` starts here. It chooses one scale, and updates the partition at each step."""

from collections.abc import Callable, Sequence

import numpy as np

from ..graph import CSRGraph, Floats, Indices
from ..labels import NO_LABEL, count_labels, singletons
from ..scale.candidates import choose_candidate, list_candidates
from ..scale.chance import is_like_chance
from ..scale.resources import Resources
from ..scale.subgraphs import side_by_side
from .anchored import Anchored
from .dating import date_changes
from .matching import label_nodes
from .series import Series, Snapshot

_MARGIN = 0.1  # The blend is steady already, and a wider margin would report changes late.
_MAX_LEAD = 12  # After so many steps with another label, that one is a node's usual label.

# The scale is chosen on so many steps, spread evenly over the edges. Steps differ more than the
# noisy copies of one step do, so two copies are enough. With the step itself as one of them, the
# fine cuts of a sparse step would look stable.
_SAMPLES, _COPIES = 6, range(1, 3)
_NEARLY = 0.05  # A score within this share of the best is as good.
_BELOW_THE_END = 1.3
# A step that scores under this share of another's is one community, but only below resolution 1.
_UNDIVIDED, _KEEPS_WHOLE = 0.25, 0.7


def track_partitions(
    snapshots: Sequence[Snapshot],
    memory: float,
    resolution: float | None,
    resources: Resources,
    on_step: Callable[[], None],
) -> tuple[list[Indices], bool]:
    """Return the labels of each snapshot's nodes, and whether the series was taken for noise."""
    if not snapshots:
        return [], False
    series = Series(snapshots, memory, resources.pool)
    is_chosen = resolution is None
    if resolution is None:
        resolution = _choose_resolution(series, resources)
    history, partitions = _History(series.n_nodes), []
    for step, (nodes, _) in enumerate(snapshots):
        graph, previous = series.blend(step), history.latest[nodes]
        found = singletons(len(nodes))
        if graph.n_arcs:
            anchored = Anchored(graph, previous, resources.seed + step, resources.pool)
            found = anchored.search_directly(resolution, _MARGIN)
        partitions.append(history.label_step(nodes, graph, found))
        on_step()
    date_changes(series, partitions)
    return partitions, is_chosen and resolution == 0


class _History:
    """It remembers each node's latest label, and its usual one.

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


def _choose_resolution(series: Series, resources: Resources) -> float:
    """Return a resolution that scores best on a sample of the steps, or 0 if all are noise."""
    totals = np.cumsum([snapshot.graph.n_arcs for snapshot in series.snapshots])
    if not totals[-1]:
        return 1.0
    steps = np.unique(totals.searchsorted((np.arange(_SAMPLES) + 0.5) / _SAMPLES * totals[-1]))
    samples = side_by_side([series.blend(step) for step in steps.tolist()])
    candidates = list_candidates(samples, resources, _COPIES, max_resolution=np.inf)
    if is_like_chance(samples, choose_candidate(samples, candidates), resources).all():
        return 0.0
    _, *seen, _ = candidates  # An update takes only a resolution.
    scores = np.array([candidate.stable_modularities for candidate in seen])
    resolutions = np.array([candidate.resolutions[0] for candidate in seen])
    lowest, highest = _find_good_range(resolutions, scores.sum(axis=1))
    # The upper end depends the least on the sample, and near it small groups are kept apart.
    chosen = max(highest / _BELOW_THE_END, lowest)
    has_undivided_step = scores.max(axis=0).min() < _UNDIVIDED * scores.max()
    return min(chosen, _KEEPS_WHOLE) if has_undivided_step and lowest <= 1 else chosen


def _find_good_range(resolutions: Floats, scores: Floats) -> tuple[float, float]:
    """Return the range of the falling resolutions that score nearly the best."""
    enough = scores.max() - _NEARLY * abs(scores.max())
    good = np.flatnonzero(scores >= enough)
    around = [max(good[0] - 1, 0), good[0]]
    highest = np.exp(np.interp(enough, scores[around], np.log(resolutions[around])))
    return float(resolutions[good[-1]]), float(highest)
