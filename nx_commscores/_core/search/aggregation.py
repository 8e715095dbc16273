"""Aggregate a graph into one whose nodes are its communities."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import CSRGraph, Floats, Indices, Records, from_scipy, make_graph
from ..labels import NodeSets, group, offsets_from
from ..rows import prefetch_labels
from ..runtime.jit import kernel, prefetch, uint64
from ..runtime.threads import ThreadPool, even_spans, spans
from ..tally import UNSEEN, Tally, make_tally, tally_neighbours
from ..totals import Level, add_part, empty_totals, make_level

_PIECES_AT_A_TIME = 16  # for each helper thread; a thread that works alone needs only one


class _Rows(NamedTuple):
    """Hold the room for a run of the new graph's nodes and rows."""

    nodes: Records
    degrees: Indices
    indices: Indices
    weights: Floats


@dispatch_on_graph
def aggregate(level: Level, labels: Indices, pool: ThreadPool) -> Level:
    """Contract each community to a node. The labels must be compact."""
    sets = group(labels)
    volumes = sets.volume_offsets(level.graph)
    pieces = spans(volumes)
    nodes, degrees = empty_totals(sets.n_sets), np.empty(sets.n_sets, np.uint32)
    tallies = defaultdict[int, Tally](lambda: make_tally(sets.n_sets))
    # Room that is never written takes no memory.
    indices, weights, used = np.empty(volumes[-1], np.uint32), np.empty(volumes[-1]), 0

    def contract(thread: int, piece: tuple[slice, int]) -> slice:
        span, start = piece
        rows = _Rows(nodes[span], degrees[span], indices[start:], weights[start:])
        count = _aggregate_rows(level, labels, sets, span.start, tallies[thread], rows)
        return slice(start, start + int(count))

    # Each piece is written where it cannot reach the next, and then moved up to the one before.
    for wave in even_spans(len(pieces), 1 + _PIECES_AT_A_TIME * (pool.n_threads - 1)):
        saved = int(volumes[pieces[wave.start].start]) - used
        placed = [(span, int(volumes[span.start]) - saved) for span in pieces[wave]]
        for written in pool.map(contract, placed):
            start, used = used, used + written.stop - written.start
            if start < written.start:
                indices[start:used], weights[start:used] = indices[written], weights[written]
    for array in indices, weights:  # Giving the spare room back lets later arrays use it.
        array.resize(used, refcheck=False)
    return Level(make_graph(offsets_from(degrees), indices, weights), nodes)


def community_graph(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> CSRGraph:
    """Return the weights between the communities, as a graph with sorted rows."""
    level = aggregate(make_level(graph, size=0, volume=0), labels, pool)
    return from_scipy(level.graph.to_scipy().sorted_indices())


@kernel
def _aggregate_rows(
    level: Level, labels: Indices, sets: NodeSets, first: int, tally: Tally, out: _Rows
) -> int:
    """Write the rows of the communities from `first` on, and return how many arcs they hold."""
    nodes, degrees, indices, weights = out
    used = uint64(0)
    for row in range(len(nodes)):
        label, n_seen = uint64(first + row), 0
        tally.sums[label] = 0.0  # so that it is not among those seen
        for position in range(sets.offsets[label], sets.offsets[first + row + 1]):
            prefetch_labels(level.graph, labels, sets.members, position)
            prefetch(level.nodes, sets.members[min(position + 6, len(sets.members) - 1)])
            member = sets.members[position]
            add_part(nodes[row], level.nodes[member], 0.0, 1)
            n_seen = tally_neighbours(tally, n_seen, level.graph, labels, member)
        nodes[row]["inside"] += tally.sums[label] / 2
        tally.sums[label], degrees[row] = UNSEEN, n_seen
        for position in range(n_seen):
            other = tally.seen[position]
            indices[used], weights[used] = other, tally.sums[other]
            tally.sums[other] = UNSEEN
            used += uint64(1)
    return used
