"""Find the previous communities that say nothing about the graph as it is now.

They would suggest an absurd scale, and the margin would keep them. Labels that are shuffled in one
region are still better than chance in the whole graph. So the communities that resolution 1 would
join are judged together, within their group. One that makes up most of its group is judged alone,
within the whole graph.
"""

import numpy as np

from ..graph import Flags
from ..labels import NO_LABEL, count_labels, find_parents
from ..totals import inside_links
from .anchored import Anchored

# A community must hold more weight than chance gives it: by this share, and by so many standard
# deviations. One that has over five sixths of the graph's weight never does.
_MIN_EXCESS, _MIN_DEVIATIONS = 0.2, 2.5
_SPOILS_GROUP = 0.25  # If this share of a group is stale, so is its border with the rest.
_SPOILS_LONERS = 0.05  # If this share of all nodes is, a lone node is not alone on purpose.


def find_stale(anchored: Anchored) -> Flags:
    """Return the nodes whose previous communities are no better than chance."""
    (graph, totals), groups = anchored.communities, anchored.group_communities()
    inside, whole = totals["inside"], totals["volume"].sum()
    is_known = find_parents(anchored.previous, anchored.start) != NO_LABEL
    within = inside + inside_links(graph, groups, anchored.pool) / 2
    around = np.bincount(groups, within).take(groups)
    is_main = (2 * within > around) | (around == 0)
    cases = groups + is_main * count_labels(groups)
    volumes = np.where(is_main, totals["volume"], within)
    shares = volumes / np.where(is_main, whole, around)
    by_chance, mean_weight = volumes * shares, 2 * whole / anchored.graph.n_arcs
    found, expected, variance = (
        np.bincount(cases, is_known * term).take(cases)
        for term in (inside, by_chance, mean_weight * by_chance * (1 - shares) ** 2)
    )
    needed = np.maximum(_MIN_EXCESS * expected, _MIN_DEVIATIONS * np.sqrt(variance))
    is_stale = is_known & (found - expected < needed)
    is_stale |= np.bincount(groups, is_stale * within).take(groups) > _SPOILS_GROUP * around
    if (is_stale & is_known).take(anchored.start).mean() > _SPOILS_LONERS:
        is_stale |= inside == 0
    return (is_stale & is_known).take(anchored.start)
