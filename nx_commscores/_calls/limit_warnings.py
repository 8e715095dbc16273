"""Warn about a count or a size that an answer does not meet, or meets only in name."""

import numpy as np

from .._convert.warn import warn
from .._core.graph import CSRGraph, Indices
from .._core.labels import count_labels, find_components, find_parents
from .._core.limits.constraints import Limits
from ..exceptions import LimitWarning

_TINY = 0.25  # a component below this share of the mean community is not what a count is meant for


def warn_about_limits(
    graph: CSRGraph, labels: Indices, limits: Limits, *, is_connected: bool = True
) -> None:
    """Warn if compact labels miss `min_size` or waste the count. `max_size` always holds."""
    if limits.min_size > 1:
        _warn_about_small_communities(graph, labels, limits)
    if limits.n_communities is not None and is_connected:
        _warn_about_tiny_components(graph, limits.n_communities)


def warn_about_spectral_count(labels: Indices, counts: tuple[int, ...]) -> None:
    if len(labels) and (found := count_labels(labels)) not in counts:
        asked = counts[0] if len(counts) == 1 else list(counts)
        warn(
            f"n_communities is {asked}, but the answer has {found:,} communities. With "
            "method='spectral', isolated nodes come on top of the count, nodes that look alike "
            "stay together, and an initial partition that scores higher is kept.",
            LimitWarning,
        )


def _warn_about_small_communities(graph: CSRGraph, labels: Indices, limits: Limits) -> None:
    sizes = np.bincount(labels)
    if not (is_small := sizes < limits.min_size).any():
        return
    components = find_components(graph)
    reachable = np.bincount(components).take(find_parents(components, labels))
    n_apart = np.count_nonzero(is_small & (reachable < limits.min_size))
    sentences = [
        f"min_size is {limits.min_size}, but {is_small.sum():,} of the {len(sizes):,} communities "
        f"stayed below it, and the smallest has size {sizes.min()}."
    ]
    if n_apart:
        sentences.append(
            f"For {n_apart:,} of them, the whole connected component is too small, as an isolated "
            "node is. Remove such nodes from the graph, or ignore their communities."
        )
    if n_others := is_small.sum() - n_apart:
        remedy = "Raise max_size" if limits.max_size < len(labels) else "Fix fewer nodes"
        sentences.append(
            f"For {n_others:,} of them, no way was found to join or take from a neighbour within "
            f"the other limits. {remedy}, or lower min_size."
        )
    warn(" ".join(sentences), LimitWarning)


def _warn_about_tiny_components(graph: CSRGraph, count: int) -> None:
    sizes = np.bincount(find_components(graph))
    tiny = sizes[(sizes == 1) | (sizes < _TINY * graph.n_nodes / count)]
    if len(tiny) and count < graph.n_nodes:
        warn(
            f"n_communities is {count}, but isolated nodes and tiny connected components used up "
            f"{len(tiny):,} of them, as each needs its own. That left {count - len(tiny):,} for "
            f"the other {graph.n_nodes - tiny.sum():,} nodes. Remove those components from the "
            f"graph, or search again with n_communities={count + len(tiny)}.",
            LimitWarning,
        )
