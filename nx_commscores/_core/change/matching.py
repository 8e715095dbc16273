"""Hand the labels of earlier communities to the new ones that share the most nodes with them."""

from collections.abc import Sequence

import numpy as np

from ..graph import Counts, CSRGraph, Flags, Indices
from ..labels import NO_LABEL, count_labels

_MIN_SHARE = 0.1  # A few stray nodes must not bring their label to a large community.


def match_communities(found: Indices, previous: Indices) -> Indices:
    """Return the previous label that each community takes over, or NO_LABEL.

    The largest overlaps are matched first. A label goes only where most of its nodes went, or to a
    community that consists mainly of them. `previous` has NO_LABEL for the nodes that are new.
    """
    matches = np.full(count_labels(found), NO_LABEL)
    new, old, shared = _count_overlaps(found, previous)
    shares = shared / np.bincount(new, shared).take(new)
    is_open = (_is_first(old) & (shares >= _MIN_SHARE)) | (shares > 1 / 2)
    while is_open.any():
        new, old = new[is_open], old[is_open]
        is_match = _is_first(new) & _is_first(old)
        matches[new[is_match]] = old[is_match]
        is_open = (matches.take(new) == NO_LABEL) & ~np.isin(old, old[is_match])
    return matches


def label_nodes(
    graph: CSRGraph, found: Indices, earlier: Sequence[Indices], n_labels: int
) -> Indices:
    """Return each node's label. New communities are numbered from `n_labels`, the largest first.

    Each of the `earlier` labellings has a vote, and the first is the previous one. A node without
    edges gains nothing by any move, so it keeps its previous label.
    """
    previous = earlier[0]
    stays = (graph.degrees() == 0) & (previous != NO_LABEL)
    matches = match_communities(
        np.tile(found, len(earlier)), np.where(stays, NO_LABEL, earlier).ravel()
    )
    sizes = np.bincount(found[~stays], minlength=len(matches))
    unmatched = np.flatnonzero((matches == NO_LABEL) & (sizes > 0))
    order = np.argsort(-sizes[unmatched], kind="stable")
    matches[unmatched[order]] = np.arange(n_labels, n_labels + len(unmatched))
    return np.where(stays, previous, matches.take(found))


def _count_overlaps(found: Indices, previous: Indices) -> tuple[Counts, Counts, Counts]:
    """Return the pairs of labels that share nodes, and how many, in falling order of that."""
    is_known, base = previous != NO_LABEL, max(count_labels(found), 1)
    keys = previous[is_known].astype(np.int64) * base + found[is_known]
    keys, shared = np.unique(keys, return_counts=True)
    order = np.argsort(-shared, kind="stable")
    old, new = np.divmod(keys[order], base)
    return new, old, shared[order]


def _is_first(labels: Counts) -> Flags:
    is_first = np.zeros(len(labels), np.bool_)
    is_first[np.unique(labels, return_index=True)[1]] = True
    return is_first


def share_changed(found: Indices, previous: Indices) -> float:
    """Return the share of the known nodes whose label the partition would change."""
    is_known = previous != NO_LABEL
    has_changed = match_communities(found, previous).take(found) != previous
    return float(has_changed[is_known].mean()) if is_known.any() else 0.0
