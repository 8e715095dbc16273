"""Find cliques by Bron and Kerbosch's search, with Tomita's pivots.

Each node searches among its neighbours of higher degree, of which even a hub has few. A clique
that is found may still have room for a node of lower degree, which does no harm in percolation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Counts, CSRGraph, Flags, Indices
from ..labels import NodeSets, keep_arcs, offsets_from, places_in, rows_of
from ..rows import arcs_of, degree_of
from ..runtime.jit import helper, int64, kernel
from ..runtime.threads import SPAN_WORK

# What a neighbour of the clique so far is to it.
_TRIED, _OPEN, _BRANCH = 0, 1, 2


class _Stack(NamedTuple):
    """Frame d of this stack lists the common neighbours of the first d + 1 members."""

    places: Indices  # by node: its number among the root's neighbours, from 1
    neighbours: Indices  # by that number
    adjacent: Flags  # a matrix, by those numbers
    members: Indices
    bounds: Counts  # of the frames
    entries: Indices
    roles: NDArray[np.uint8]
    progress: Counts  # the next root, and the number of frames


class _Found(NamedTuple):
    members: Indices
    sizes: Counts
    used: Counts  # of each


def covering_cliques(graph: CSRGraph, min_size: int) -> NodeSets:
    """Return cliques of at least `min_size` nodes, with every maximal one among them."""
    upward = _towards_higher_degree(graph)
    width = upward.max_degree() + 1
    stack = _Stack(
        places=np.zeros(graph.n_nodes, np.uint32),
        neighbours=np.empty(width, np.uint32),
        adjacent=np.empty((width, width), np.bool_),
        members=np.empty(width, np.uint32),
        bounds=np.zeros(width + 2, np.int64),
        entries=np.empty(width * width, np.uint32),
        roles=np.empty(width * width, np.uint8),
        progress=np.zeros(2, np.int64),
    )
    capacity = min(graph.n_arcs, SPAN_WORK) + width
    found = _Found(
        np.empty(capacity, np.uint32), np.empty(capacity, np.int64), np.zeros(2, np.int64)
    )
    members, sizes, is_done = [], [], False
    while not is_done:
        found.used[:] = 0
        is_done = _search_some(upward, min_size, stack, found, 64 * SPAN_WORK)
        members.append(found.members[: found.used[0]].copy())
        sizes.append(found.sizes[: found.used[1]].copy())
    return NodeSets(offsets_from(np.concatenate(sizes)), np.concatenate(members))


def _towards_higher_degree(graph: CSRGraph) -> CSRGraph:
    ranks = places_in(np.argsort(graph.degrees(), kind="stable"))
    is_upward = ranks.take(rows_of(graph.indptr)) < ranks.take(graph.indices)
    return keep_arcs(graph.indptr, graph.indices, is_upward)


@kernel
def _search_some(
    upward: CSRGraph, min_size: int, stack: _Stack, found: _Found, max_work: int
) -> bool:
    """Go on for a while, and say whether all is done."""
    root, depth, work = stack.progress[0], stack.progress[1], 0
    last_start = len(found.members) - len(stack.members)
    while (depth or root < len(stack.places)) and work < max_work:
        if found.used[0] > last_start:
            break
        if depth == 0:
            is_pushed = degree_of(upward, root) + 1 >= min_size
            if is_pushed:
                work += _push_root(upward, stack, root)
            root += 1
        else:
            is_pushed = _push_branch(stack, depth)
        if is_pushed:
            _choose_branches(stack, depth, min_size, found)
            work += (stack.bounds[depth + 1] - stack.bounds[depth]) ** 2
        depth, work = depth + 1 if is_pushed else max(depth - 1, 0), work + 1
    stack.progress[0], stack.progress[1] = root, depth
    return depth == 0 and root == len(stack.places)


@helper
def _push_root(upward: CSRGraph, stack: _Stack, root: int) -> int:
    """Make the first frame and the matrix. Return the number of arcs that were read."""
    count = work = 0
    for arc in arcs_of(upward, root):
        stack.entries[count], stack.roles[count] = count + 1, _OPEN
        count += 1
        stack.neighbours[count], stack.places[upward.indices[arc]] = upward.indices[arc], count
    stack.members[0], stack.bounds[1] = root, count
    for one in range(1, count + 1):
        for other in range(1, count + 1):
            stack.adjacent[one, other] = False
    for one in range(1, count + 1):
        work += degree_of(upward, stack.neighbours[one])
        for arc in arcs_of(upward, stack.neighbours[one]):
            place = stack.places[upward.indices[arc]]  # row and column 0 take all other nodes
            stack.adjacent[one, place] = stack.adjacent[place, one] = True
    for arc in arcs_of(upward, root):
        stack.places[upward.indices[arc]] = 0
    return work


@helper
def _push_branch(stack: _Stack, depth: int) -> bool:
    """Add the top frame's next branch to the clique, if it has one, and make the frame for that."""
    start, stop = stack.bounds[depth - 1], stack.bounds[depth]
    branch = start
    while branch < stop and stack.roles[branch] != _BRANCH:
        branch += 1
    if branch == stop:
        return False
    added, end = stack.entries[branch], stop
    stack.roles[branch], stack.members[depth] = _TRIED, stack.neighbours[added]
    for position in range(start, stop):
        stack.entries[end] = stack.entries[position]
        stack.roles[end] = _TRIED if stack.roles[position] == _TRIED else _OPEN
        end += stack.adjacent[added, stack.entries[position]]
    stack.bounds[depth + 1] = end
    return True


@helper
def _choose_branches(stack: _Stack, depth: int, min_size: int, found: _Found) -> None:
    """Report a clique, or mark the branches: a pivot and the nodes that are not adjacent to it."""
    start, stop = stack.bounds[depth], stack.bounds[depth + 1]
    entries, roles, n_open = stack.entries, stack.roles, 0
    for position in range(start, stop):
        n_open += roles[position] == _OPEN
    if depth + 1 + n_open < min_size:
        return
    pivot, most, open_links = 0, -1, 0
    for position in range(start, stop):
        count = 0
        for other in range(start, stop):
            count += stack.adjacent[entries[position], entries[other]] & (roles[other] == _OPEN)
        open_links += count * (roles[position] == _OPEN)
        if count > most:
            pivot, most = int64(entries[position]), count
    if most < n_open and open_links == n_open * (n_open - 1):
        _report(stack, depth, found)
        return
    for position in range(start, stop):
        if roles[position] == _OPEN and not stack.adjacent[pivot, entries[position]]:
            roles[position] = _BRANCH


@helper
def _report(stack: _Stack, depth: int, found: _Found) -> None:
    """Record a clique of the members and of all the nodes that are open in the top frame."""
    end = found.used[0]
    for position in range(depth + 1):
        found.members[end] = stack.members[position]
        end += 1
    for position in range(stack.bounds[depth], stack.bounds[depth + 1]):
        if stack.roles[position] == _OPEN:
            found.members[end] = stack.neighbours[stack.entries[position]]
            end += 1
    found.sizes[found.used[1]] = end - found.used[0]
    found.used[0], found.used[1] = end, found.used[1] + 1
