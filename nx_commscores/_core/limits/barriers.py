"""Keep nodes apart, by links so negative that no move or merge ever crosses one."""

from collections.abc import Iterator

import numpy as np

from ..graph import Counts, Flags, Indices, from_scipy, sparse_matrix
from ..labels import NodeSets, keep_arcs, rows_of
from ..totals import BARRIER, Level
from .constraints import ConflictError
from .pinning import Pins, pin_nodes

_MAX_BARRIERS = 5_000_000  # arcs. One large group would else take the square of its size.


def contract_groups(apart: NodeSets, pins: Pins) -> NodeSets:
    """Return the groups on the contracted nodes, or raise an error if two members became one."""
    if not pins.contracts:
        return apart
    cells = find_cells(apart, pins.node_map)
    if (counts := np.bincount(cells, minlength=1)).max() > 1:
        nodes = apart.members[cells == counts.argmax()]
        cause = "together"
        if pins.node_map[nodes[0]] < pins.n_pinned:
            cause = "fixed" if pins.fixed[nodes].all() else "together with fixed"
        raise ConflictError(f"The nodes {{nodes}} must stay apart, but {cause} joins them.", nodes)
    return NodeSets(apart.offsets, pins.node_map.take(apart.members))


def find_cells(groups: NodeSets, labels: Indices) -> Counts:
    """Number the pairs of a group and a community. Return that of each entry of the groups."""
    keys = groups.owners().astype(np.int64) << 32 | labels.take(groups.members)
    return np.unique(keys, return_inverse=True)[1]


def find_clashes(apart: NodeSets, labels: Indices) -> Flags:
    """Return which nodes share a community with another member of one of their groups."""
    cells, clashes = find_cells(apart, labels), np.zeros(len(labels), np.bool_)
    clashes[apart.members[np.bincount(cells).take(cells) > 1]] = True
    return clashes


def add_barriers(level: Level, apart: NodeSets, labels: Indices) -> Level:
    """Bar all pairs of the groups or, if those are too many, the ones that are likely to meet."""
    for scope in _list_scopes(level, apart, labels):
        if np.square(np.bincount(cells := find_cells(apart, scope))).sum() <= _MAX_BARRIERS:
            break
    shape = len(labels), int(cells.max()) + 1
    members = sparse_matrix(1.0, apart.members, cells, shape)
    barriers = members @ members.T
    barriers.data = np.where(rows_of(barriers.indptr) == barriers.indices, 0, BARRIER)
    return Level(from_scipy(level.graph.to_scipy() + barriers), level.nodes)


def _list_scopes(level: Level, apart: NodeSets, labels: Indices) -> Iterator[Indices]:
    """Yield the whole graph, then its communities, and then small enough runs of nearby nodes."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    yield np.zeros_like(labels)
    yield labels
    order = reverse_cuthill_mckee(without_barriers(level).graph.to_scipy(), symmetric_mode=True)
    yield (np.argsort(order) // max(_MAX_BARRIERS // len(apart.members), 2)).astype(np.uint32)


def without_barriers(level: Level) -> Level:
    if level.graph.lightest() > BARRIER / 2:
        return level
    indptr, indices, weights = level.graph
    return Level(keep_arcs(indptr, indices, weights > BARRIER / 2, weights), level.nodes)


def pin_bound_nodes(level: Level) -> Level:
    """Return the level for the steps that pass single nodes around without a look at the score.

    It has no barriers. Their ends, and the nodes that stand for several, are pinned instead.
    """
    plain = without_barriers(level)
    is_bound = (level.nodes["members"] > 1) | (plain.graph.degrees() < level.graph.degrees())
    return pin_nodes(plain, is_bound) if is_bound.any() else plain
