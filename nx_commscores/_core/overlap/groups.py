"""Find the partition into small groups that `overlapping_communities` extends by default."""

from typing import NamedTuple

import numpy as np

from ..detection import Detection
from ..graph import CSRGraph, Indices, Record, SimpleNetwork
from ..labels import count_labels, keep_inside_arcs
from ..method import Method
from ..methods.ceil import Ceil
from ..methods.weighted_modularity import WeightedModularity
from ..runtime.threads import ThreadPool
from ..scale.subgraphs import replace_labels
from ..search.aggregation import aggregate
from ..search.merging import list_pairs, merge_greedily
from ..totals import make_level, split_links

_MAX_CUT = 0.5  # CEIL's pieces of a group without parts cut more of its inside weight than this.
_THIN = 0.01  # the density below which a community is thin
_CLUSTERED = 1.9  # the mean degree in CEIL's pieces that a thin random graph stays below
_MIN_DENSITY = 0.25  # Two groups are one if they are linked this densely, compared with inside.


class _ByDensity(NamedTuple):
    """Merge two groups whose links are dense, and more than chance would give."""

    total_volume: float
    mean_weight: float

    def pair_gain(self, one: Record, other: Record, link: float) -> float:
        a, b = one["size"], other["size"]
        pairs = (a * (a - 1) + b * (b - 1)) / 2
        density = (one["inside"] + other["inside"] + self.mean_weight) / (pairs + 1)
        # The edges of one node may be those of a shared member, so they are left out.
        between = (link / density - max(a, b)) / (a * b)
        is_above_chance = link * self.total_volume > one["volume"] * other["volume"]
        return between - _MIN_DENSITY if is_above_chance and between > _MIN_DENSITY else -np.inf

    def link_apart(self, one: Record, other: Record) -> float:
        return 0.0


def find_groups(graph: CSRGraph, pool: ThreadPool) -> Indices:
    """Return weighted modularity's partition, corrected at both ends of the sizes.

    It lumps tiny groups together, and cuts large dense ones into pieces.
    """
    labels = _detect(WeightedModularity(), graph, pool)
    return _merge_dense(graph, _split_loose(graph, labels, pool), pool) if graph.n_arcs else labels


def _detect(method: Method, graph: CSRGraph, pool: ThreadPool) -> Indices:
    return Detection(SimpleNetwork(graph, graph), method).run(pool).labels


def _split_loose(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> Indices:
    """Replace each community by CEIL's pieces of it, if those are more than chance would give."""
    within, _ = keep_inside_arcs(graph, labels)
    pieces = _detect(Ceil(), within, pool)
    kept, cut = (np.bincount(labels, side) for side in split_links(within, pieces, pool))
    # Pieces keep little of a huge, thin community. But those of a random one are mostly pairs.
    sizes, edge = np.bincount(labels), graph.strengths().sum() / graph.n_arcs
    is_thin = kept + cut < _THIN * edge * sizes * sizes
    has_parts = (cut < _MAX_CUT * (kept + cut)) | (is_thin & (kept > _CLUSTERED * edge * sizes))
    is_split = has_parts.take(labels)
    return replace_labels(labels, is_split, pieces[is_split])


def _merge_dense(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> Indices:
    strengths, count = graph.strengths(), count_labels(labels)
    groups = aggregate(make_level(graph, size=1, volume=strengths), labels, pool)
    rule = _ByDensity(float(strengths.sum()), float(strengths.sum()) / graph.n_arcs)
    merges = merge_greedily(rule, groups.nodes, list_pairs(groups.graph), range(count), pool)
    return merges.labels_after(len(merges.gains), count).take(labels)
