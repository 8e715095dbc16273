"""Find fluid communities (Parés et al.), each of which spreads one unit of mass evenly."""

from random import Random
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Floats, Indices
from ..labels import NO_LABEL, singletons
from ..rows import arcs_of, degree_of, prefetch_rows
from ..runtime.jit import helper, kernel
from ..runtime.python_random import RAN_OUT, PythonRandomStream, RandomBits, draw_below
from ..runtime.threads import SPAN_WORK
from ..tally import UNSEEN, Tally, add_to_tally, make_tally

_TIE = 1e-4  # NetworkX's


class _Fluids(NamedTuple):
    labels: Indices  # NO_LABEL until a fluid arrives
    sizes: Counts
    densities: Floats
    arrivals: Indices  # the nodes, in the order in which they got a label
    counters: Counts  # arrivals and moves
    tally: Tally


def spread_fluids(
    graph: CSRGraph, count: int, max_sweeps: float, generator: Random
) -> tuple[Indices, Indices]:
    """Return the nodes that were reached, in that order, and their labels. Loops are allowed.

    It draws as NetworkX does, and so has its result if the rows are in its order.
    """
    n = graph.n_nodes
    with PythonRandomStream(generator, n) as stream:
        labels, arrivals = np.full(n, NO_LABEL), stream.shuffled(n)
        labels[arrivals[:count]] = singletons(count)
        counters = np.array([count, 1], np.int64)
        sizes = np.ones(count, np.int64)
        fluids = _Fluids(labels, sizes, np.ones(count), arrivals, counters, make_tally(count))
        sweeps = 0
        while counters[1] and sweeps < max_sweeps:
            counters[1], sweeps = 0, sweeps + 1
            stream.run(_flow, n, graph, fluids, stream.shuffled(n))
    reached = arrivals[: counters[0]]
    return reached, labels.take(reached)


@kernel
def _flow(
    graph: CSRGraph, fluids: _Fluids, order: Indices, random_bits: RandomBits, done: int
) -> int:
    work = 0
    while done < len(order) and work < SPAN_WORK:
        prefetch_rows(graph, order, done)
        node = order[done]
        n_densest = _list_densest(graph, fluids, node)
        if n_densest:
            drawn = draw_below(random_bits, n_densest)
            if drawn == RAN_OUT:
                break
            _join(fluids, node, fluids.tally.seen[drawn])
        done, work = done + 1, work + degree_of(graph, node)
    return done


@helper
def _list_densest(graph: CSRGraph, fluids: _Fluids, node: int) -> int:
    """Put the densest fluids around the node first in the tally, unless its own is one of them."""
    tally, own, n_seen = fluids.tally, fluids.labels[node], 0
    if own != NO_LABEL:
        n_seen = add_to_tally(tally, n_seen, own, fluids.densities[own])
    for arc in arcs_of(graph, node):
        label = fluids.labels[graph.indices[arc]]
        if label != NO_LABEL:
            n_seen = add_to_tally(tally, n_seen, label, fluids.densities[label])
    highest, n_densest = 0.0, 0
    for position in range(n_seen):
        highest = max(highest, tally.sums[tally.seen[position]])
    for position in range(n_seen):
        label = tally.seen[n_densest] = tally.seen[position]
        n_densest += highest - tally.sums[label] < _TIE
        tally.sums[label] = UNSEEN
    return 0 if n_densest and tally.seen[0] == own else n_densest


@helper
def _join(fluids: _Fluids, node: int, target: int) -> None:
    own = fluids.labels[node]
    if own == NO_LABEL:
        fluids.arrivals[fluids.counters[0]] = node
        fluids.counters[0] += 1
    else:
        fluids.sizes[own] -= 1
        fluids.densities[own] = 1 / fluids.sizes[own]
    fluids.labels[node] = target
    fluids.sizes[target] += 1
    fluids.densities[target] = 1 / fluids.sizes[target]
    fluids.counters[1] += 1
