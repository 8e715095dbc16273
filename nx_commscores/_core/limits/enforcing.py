"""Meet the demands that a search has left unmet, or prove that they conflict.

With a count, nodes to keep apart make a colouring problem, and groups to keep together under
`max_size` a packing problem. No quick rule always solves those, so an integer program does.
"""

from typing import Any

import numpy as np

from ..graph import Flags, Indices, sparse_matrix
from ..labels import (
    NodeSets,
    count_labels,
    isolate_nodes,
    join_communities,
    offsets_from,
    places_in,
    singletons,
)
from ..run import Run
from ..search.eviction import evict_weakest
from ..totals import inside_links
from .balancing import Bounds, assign_to_nearest, force_sizes, rank_within
from .barriers import find_cells, find_clashes
from .constraints import ConflictError, sum_by_label
from .pinning import pin_nodes

# These bound the time that the integer program takes.
_MAX_CHOICES, _MAX_BRANCHES, _GAP = 1_000_000, 5_000, 0.01


def enforce_demands(run: Run, labels: Indices, apart: NodeSets) -> Indices:
    """Return labels that meet the count and `max_size`, and part the groups and pinned nodes."""
    level, (count, _, max_size) = run.level, run.limits
    pinned = singletons(run.pins.n_pinned)
    apart = NodeSets(offsets_from([*apart.sizes(), len(pinned)]), np.append(apart.members, pinned))
    is_faulty = find_clashes(apart, labels) | (sum_by_label(level, labels) > max_size).take(labels)
    if not is_faulty.any() and count in (None, count_labels(labels)):
        return labels
    if count is not None:
        return _reassign(run, labels, apart, is_faulty, count)
    # Of the members of a group in one community, the one with the most weight inside stays.
    order = np.argsort(-inside_links(level.graph, labels, run.pool)[apart.members], kind="stable")
    leaves = np.zeros(len(labels), np.bool_)
    leaves[apart.members[order][rank_within(find_cells(apart, labels)[order]) > 0]] = True
    labels = isolate_nodes(labels, leaves)
    labels = evict_weakest(run.problem.objective, level, labels, max_size, run.pool)
    return run.problem.connected_parts(labels)


def _reassign(run: Run, labels: Indices, apart: NodeSets, is_faulty: Flags, count: int) -> Indices:
    """Keep the `count` largest communities, place the bound nodes, and fit the others around."""
    level, (_, min_size, max_size) = run.level, run.limits
    labels = places_in(np.argsort(-sum_by_label(level, labels), kind="stable")).take(labels)
    is_faulty = is_faulty | (labels >= count)
    labels = np.minimum(assign_to_nearest(level.graph, labels, labels >= count), count - 1)
    is_bound = level.nodes["members"] > 1
    is_bound[apart.members] = True
    is_demanded = is_bound.copy()
    if np.count_nonzero(~is_bound) < count:  # too few to fill the communities that stay empty
        is_bound[:] = True
    # Most often it is enough, and far quicker, to move only the nodes that are at fault.
    for may_move in is_bound & is_faulty, is_bound:
        if (placed := _solve(run, labels, apart, is_bound, may_move, count)) is not None:
            break
    else:
        raise _describe_conflict(run, apart, is_demanded, is_faulty)
    for least in 1, min_size:  # No community may stay empty, even if `min_size` is out of reach.
        bounds = Bounds(np.full(count, least), max_size)
        placed = force_sizes(pin_nodes(level, is_bound), placed, bounds, run.pool)
    return placed


def _solve(
    run: Run, labels: Indices, apart: NodeSets, is_bound: Flags, may_move: Flags, count: int
) -> Indices | None:
    """Give each bound node one of `count` labels, with as much of its weight inside as can be."""
    from scipy.optimize import LinearConstraint, milp

    movers, others = np.flatnonzero(may_move), np.flatnonzero(is_bound & ~may_move)
    if len(movers) * count > _MAX_CHOICES:
        return None
    # There is a variable for each choice of a node and a label.
    nodes = np.append(np.repeat(movers, count), others)
    targets = np.append(np.tile(np.arange(count), len(movers)), labels[others])
    if not len(nodes):
        return labels

    def sums(rows: Any, values: Any = 1.0, columns: Any = slice(None)) -> Any:
        """Return a matrix that adds up the variables which have the same entry in `rows`."""
        rows, choices = np.unique(rows, return_inverse=True)[1], np.arange(len(nodes))[columns]
        return sparse_matrix(values, rows, choices, (rows.max(initial=0) + 1, len(nodes)))

    n = len(labels)
    groups_of = sparse_matrix(1.0, apart.members, apart.owners(), (n, apart.n_sets))[nodes].tocoo()
    cells = groups_of.col.astype(np.int64) * count + targets[groups_of.row]
    sizes = sums(targets, run.level.nodes["members"][nodes])
    must_fill = bool(is_bound.all())
    if must_fill and sizes.shape[0] < count:
        return None
    constraints = [  # one label for a node, one member of a group for a label, and the sizes
        LinearConstraint(sums(nodes), 1, 1),
        LinearConstraint(sums(cells, columns=groups_of.row), 0, 1),
        LinearConstraint(sizes, must_fill, run.limits.max_size),
    ]
    homes = sparse_matrix(1.0, np.arange(n), labels, (n, count))
    links = (run.level.graph.to_scipy() @ homes)[nodes, targets]
    gains = links / (abs(links).max() or 1)
    options = {"node_limit": _MAX_BRANCHES, "mip_rel_gap": _GAP}
    result = milp(-gains, integrality=1, bounds=(0, 1), constraints=constraints, options=options)
    if result.x is None:
        return None
    placed, is_taken = labels.copy(), result.x > 0.5
    placed[nodes[is_taken]] = targets[is_taken]
    return placed


def _describe_conflict(run: Run, apart: NodeSets, is_bound: Flags, is_faulty: Flags) -> Exception:
    """Name the nodes at fault, with all that a chain of demands ties them to."""
    count, _, max_size = run.limits
    chains = join_communities(singletons(len(is_bound)), apart)
    is_named = is_bound & (np.bincount(chains, is_bound & is_faulty) > 0).take(chains)
    size = f" and max_size={max_size}" if max_size < run.network.n_nodes else ""
    return ConflictError(
        f"With n_communities={count}{size}, no way was found to meet the demands on the nodes "
        "{nodes}. Ask for more communities, or drop a demand.",
        run.pins.members_of(np.flatnonzero(is_named if is_named.sum() > 1 else is_bound)),
    )
