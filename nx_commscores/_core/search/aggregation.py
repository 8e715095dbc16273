"""Aggregate a graph into one whose nodes are its communities."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..graph import CSRGraph, Floats, Indices, Records, from_scipy, make_graph
from ..labels import NodeSets, group, offsets_from
from ..rows import prefetch_labels
from ..runtime.jit import kernel, prefetch
from ..runtime.threads import ThreadPool, even_spans, spans
from ..tally import UNSEEN, Tally, make_tally, tally_neighbours
from ..totals import Level, add_part, empty_totals, make_level

_PIECES_AT_A_TIME = 16  # for each helper thread; a thread that works alone needs only one


def aggregate(level: Level, labels: Indices, pool: ThreadPool) -> Level:
    """Contract each community to a node. The labels must be compact."""
    sets = group(labels)
    volumes = sets.volume_offsets(level.graph)
    pieces = spans(volumes)
    capacity = max((volumes[span.stop] - volumes[span.start] for span in pieces), default=0)
    nodes, degrees = empty_totals(sets.n_sets), np.empty(sets.n_sets, np.uint32)
    scratch = defaultdict[int, Any](
        lambda: (make_tally(sets.n_sets), np.empty(capacity, np.uint32), np.empty(capacity))
    )

    def contract(thread: int, span: slice) -> tuple[Indices, Floats]:
        tally, indices, weights = scratch[thread]
        used = _aggregate_rows(
            level, labels, sets, span.start, tally, nodes[span], degrees[span], indices, weights
        )
        return indices[:used].copy(), weights[:used].copy()

    # Room that is never written takes no memory, and a few pieces at a time spare a second copy.
    indices, weights, used = np.empty(volumes[-1], np.uint32), np.empty(volumes[-1]), 0
    for wave in even_spans(len(pieces), 1 + _PIECES_AT_A_TIME * (pool.n_threads - 1)):
        for targets, links in pool.map(contract, pieces[wave]):
            start, used = used, used + len(targets)
            indices[start:used], weights[start:used] = targets, links
    for array in indices, weights:  # Giving the spare room back lets later arrays use it.
        array.resize(used, refcheck=False)
    return Level(make_graph(offsets_from(degrees), indices, weights), nodes)


def community_graph(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> CSRGraph:
    """Return the weights between the communities, as a graph with sorted rows."""
    level = aggregate(make_level(graph, size=0, volume=0), labels, pool)
    return from_scipy(level.graph.to_scipy().sorted_indices())


@kernel
def _aggregate_rows(
    level: Level,
    labels: Indices,
    sets: NodeSets,
    first: int,
    tally: Tally,
    nodes: Records,
    degrees: Indices,
    indices: Indices,
    weights: Floats,
) -> int:
    """Write the rows of the communities from `first` on, and return how many arcs they hold."""
    used = 0
    for row in range(len(nodes)):
        label, n_seen = first + row, 0
        for position in range(sets.offsets[label], sets.offsets[label + 1]):
            prefetch_labels(level.graph, labels, sets.members, position)
            prefetch(level.nodes, sets.members[min(position + 6, len(sets.members) - 1)])
            member = sets.members[position]
            add_part(nodes[row], level.nodes[member], 0.0, 1)
            n_seen = tally_neighbours(tally, n_seen, level.graph, labels, member)
        nodes[row]["inside"] += tally.sums[label] / 2
        row_start = used
        for position in range(n_seen):
            other = tally.seen[position]
            indices[used], weights[used] = other, tally.sums[other]
            tally.sums[other] = UNSEEN
            used += other != label
        degrees[row] = used - row_start
    return used
