"""Define `Update`, the method of `update_communities`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from ..detection import Detection
from ..graph import CSRGraph, Flags, Indices, SimpleNetwork
from ..labels import (
    NO_LABEL,
    NodeSets,
    compact,
    connected_parts,
    count_labels,
    group,
    join_communities,
)
from ..method import Method
from ..methods.modularity import modularity_problem
from ..run import Run
from ..runtime.threads import ThreadPool
from ..scale.default import Default
from ..scale.ranks import rank_weights
from ..scale.subgraphs import Subgraphs
from ..scale.survey import make_survey
from ..totals import Problem
from .anchored import Anchored
from .matching import label_nodes, share_changed
from .resolution import find_blurred, lowest_resolution
from .staleness import find_stale

_MAX_CHANGE = 0.35  # If a resolution changes more of the nodes, it is not the previous scale.
_MISFIT = 0.03  # If an estimate moves so many more nodes than resolution 1, no resolution fits.
_IN_PIECES = 0.1  # With this share of the nodes cut off, moves of single nodes cannot mend it.
_MIXED_MARGIN = 0.5  # A node then needs three times as much weight to a new community.
_FEW_KNOWN = 0.25  # The communities of so small a share of the nodes say little about the scale.
_LASTING = 0.8  # If fewer of both graphs' nodes last, the answer is checked against a fresh one.
_FAR_BEHIND = 0.85  # With less than this share of its modularity, the fresh one is taken.
_GROWN = 0.95  # With a smaller share of known nodes, the graph may have outgrown its communities.
_AS_SHARP = 2.0  # The border of a real split is at most so many times as dense as the old ones.
_FAR_BELOW_ONE = 0.3  # Only from here does it say much that resolutions 0.5 and 1 agree.


@dataclass(frozen=True, kw_only=True)
class Update(Method):
    """Search near a previous partition, at its own scale unless a resolution is given."""

    may_disconnect = False

    previous: Indices  # NO_LABEL for the nodes that are new
    n_left: int  # nodes of the previous graph that are gone
    resolution: float | None

    def problem(self, network: SimpleNetwork) -> Problem:
        return modularity_problem(network, 1.0)

    def search(self, run: Run) -> Indices:
        readings = _read_weights(Anchored(run.network.links, self.previous, run.seed, run.pool))
        is_stale = find_stale(readings[-1])
        readings = [one.without(is_stale) for one in readings]
        if self.resolution is not None:
            return readings[0].search(self.resolution)
        return _search_at_best_scale(readings, self.n_left)


@dataclass(frozen=True, kw_only=True)
class SurveyedUpdate(Default):
    """Survey the scales and meet the demands as the default does, but start from an update."""

    update: Update
    is_settled: Flags  # the nodes of the communities in which nothing has changed

    def fit(self, detection: Detection, pool: ThreadPool) -> Detection:
        fitted, graph = super().fit(detection, pool), detection.network.links
        previous, free = self.update.previous, self.update.previous
        if not self.is_settled.all():
            found = Detection(detection.network, self.update, seed=detection.seed).run(pool).labels
            free = label_nodes(
                graph, found, [previous], count_labels(previous[previous != NO_LABEL])
            )
            free = _keep_settled(graph, np.where(self.is_settled, previous, free), self.is_settled)
        method = replace(cast(Default, fitted.method), free=compact(free))
        fitted = replace(fitted, method=method)
        if not (method.is_steered and fitted.meets_demands(compact(free), pool)):
            return fitted
        # A search for what is met already would only move nodes about.
        return Detection(detection.network, replace(method, is_steered=False), seed=detection.seed)


def _keep_settled(graph: CSRGraph, labels: Indices, is_settled: Flags) -> Indices:
    """Split the communities that lost settled nodes and fell into pieces. Keep those together."""
    if not is_settled.any():
        return labels
    labels = compact(labels)
    nodes = np.flatnonzero(is_settled).astype(np.uint32)
    offsets, members = group(labels.take(nodes))
    return join_communities(connected_parts(graph, labels), NodeSets(offsets, nodes.take(members)))


def _search_at_best_scale(readings: list[Anchored], n_left: int) -> Indices:
    """Keep to the previous scale, unless there is none or it does badly on a much changed graph.

    On a graph of nearly the same nodes, a scale of low modularity may be the caller's choice.
    """
    given, found = readings[0], _search_at_own_scale(readings)
    n_lasting = np.count_nonzero(given.is_known)
    if found is not None and n_lasting >= _LASTING * (len(found) + n_left):
        return found
    fresh = make_survey(given.graph, given.seed, given.pool).labels
    score = partial(given.problem(1.0).score, pool=given.pool)
    return fresh if found is None or score(found) < _FAR_BEHIND * score(fresh) else found


def _read_weights(anchored: Anchored) -> list[Anchored]:
    """Return the graph as given and, if it has weights, by rank as `find_communities` reads it."""
    if not anchored.graph.weights.size:
        return [anchored]
    whole = Subgraphs(anchored.graph, np.zeros_like(anchored.previous))
    return [anchored, replace(anchored, graph=rank_weights(whole, anchored.pool).graph)]


def _choose_weights(readings: list[Anchored]) -> Anchored:
    """Return the reading of the weights that fits the previous partition best."""

    def misfit(one: Anchored) -> float:
        return min(one.share_changed(one.move_nodes(at)) for at in (lowest_resolution(one), 1.0))

    return min(readings, key=misfit) if len(readings) > 1 else readings[0]


def _search_at_own_scale(readings: list[Anchored]) -> Indices | None:
    """Return the communities at the scale of the previous ones, or None if those show no scale."""
    if (known := readings[0].is_known.mean()) < _FEW_KNOWN:
        return None
    anchored = _choose_weights(readings)
    lowest = lowest_resolution(anchored)
    if not lowest:  # Communities without borders may be all that a smaller graph had.
        usual = anchored.search(1.0)
        return usual if known >= _GROWN and anchored.share_changed(usual) <= _MISFIT else None
    # Within this factor of 1, the margin keeps a partition as it is. So 1 can stand in for the
    # estimate, which would drift over many updates.
    slack = 1 + 0.75 * anchored.margin
    if lowest > slack:
        moved = anchored.move_nodes(lowest / (1 + anchored.margin / 3))
        sharp = lowest_resolution(anchored, find_blurred(anchored, moved))
        lowest = sharp if sharp < lowest / 2 else lowest
    if lowest < 1 / slack:
        coarse = anchored.search(lowest * slack**0.5)
        if (finer := _try_usual_resolution(anchored, coarse, lowest)) is not None:
            return finer
        return coarse if anchored.share_changed(coarse) <= _MAX_CHANGE else None
    if lowest <= slack:
        return anchored.search(1.0)
    # Objectives other than modularity mix scales, and no resolution keeps all their communities.
    cautious = anchored.move_nodes(1.0, _MIXED_MARGIN)
    at_scale = anchored.move_nodes(lowest, anchored.margin / 2)
    if anchored.share_changed(at_scale) > anchored.share_changed(cautious) + _MISFIT:
        return None if _is_in_pieces(anchored) else connected_parts(anchored.graph, cautious)
    found = anchored.search(lowest)
    if anchored.share_changed(found) <= _MISFIT:
        return found
    # Stray edges between small communities raise the estimate, at which large ones then split.
    return min(found, anchored.search(1.0), key=anchored.share_changed)


def _is_in_pieces(anchored: Anchored) -> bool:
    """Return whether many nodes are cut off from their community, as no search leaves them."""
    linked = anchored.without(anchored.graph.degrees() == 0)
    return linked.share_changed(connected_parts(anchored.graph, anchored.start)) > _IN_PIECES


def _try_usual_resolution(anchored: Anchored, coarse: Indices, lowest: float) -> Indices | None:
    """Return the communities at resolution 1, or None if the previous ones are really coarser.

    They may instead be well separated, and a few have split. A coarse partition has more parts at
    each higher resolution. Well separated communities are the same over a range, and their new
    borders are nearly as sharp as the old ones.
    """
    usual = anchored.search(1.0)
    if count_labels(usual) <= count_labels(coarse):
        return None
    if lowest_resolution(replace(anchored, previous=usual)) > _AS_SHARP * lowest:
        return None
    others = (1.5, 0.5) if lowest < _FAR_BELOW_ONE else (1.5,)
    nearby = map(anchored.search, others)
    return usual if any(share_changed(one, usual) <= _MISFIT for one in nearby) else None
