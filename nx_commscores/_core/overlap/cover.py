"""Turn a partition and its further members into the sets of an answer."""

from itertools import chain

import numpy as np

from ..graph import Counts, Indices
from ..labels import NodeSets, offsets_from, singletons
from ..sets.agreement import common_refinement
from ..sets.intersections import find_hubs, list_pairs


def make_cover(homes: Indices, nodes: Indices, labels: Indices) -> NodeSets:
    """Add each of the nodes to the community of its label, if it is not there yet."""
    nodes, labels = np.append(singletons(len(homes)), nodes), np.append(homes, labels)
    _, distinct = common_refinement(labels, nodes)  # by label, and then by node
    sets = NodeSets(offsets_from(np.bincount(labels.take(distinct))), nodes.take(distinct))
    return _drop_nested(sets, len(homes))


def _drop_nested(sets: NodeSets, n_nodes: int) -> NodeSets:
    """Return the sets from the largest down, without those that lie inside an earlier one."""
    sets = _select(sets, np.argsort(-sets.sizes(), kind="stable"))
    sizes, is_kept = sets.sizes(), np.ones(sets.n_sets, np.bool_)
    # Few sets have no member to themselves, and only those can lie inside another.
    is_in_one = np.bincount(sets.members).take(sets.members) == 1
    suspects = np.flatnonzero(np.diff(offsets_from(is_in_one).take(sets.offsets)) == 0)
    if not len(suspects):
        return sets
    batches = list_pairs(_select(sets, suspects), sets, find_hubs(sets, n_nodes))
    for rows, outer, shared in chain.from_iterable(batches):
        inner = suspects.take(rows)
        is_kept[inner[(shared == sizes.take(inner)) & (outer < inner)]] = False
    return _select(sets, np.flatnonzero(is_kept))


def _select(sets: NodeSets, numbers: Counts) -> NodeSets:
    sizes = sets.sizes()[numbers]
    offsets = offsets_from(sizes)
    entries = (sets.offsets[numbers] - offsets[:-1]).repeat(sizes) + np.arange(offsets[-1])
    return NodeSets(offsets, sets.members.take(entries))
