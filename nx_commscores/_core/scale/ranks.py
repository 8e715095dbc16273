"""Read weights by their rank among a node's edges.

One huge weight then counts for little, and a full matrix of similarities becomes a sparse graph of
near neighbours.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import Counts, CSRGraph, Floats, Indices, make_graph
from ..labels import offsets_from
from ..rows import arcs_of
from ..runtime.jit import helper, int64, kernel, pick, uint64
from ..runtime.threads import ThreadPool, spans
from .subgraphs import Subgraphs

# A node's rating of its edges falls by the factor e over this many ranks.
_RANKS_PER_ROOT_OF_DEGREE = 1.5
_MAX_RANKS = 20  # More were no more accurate, and make a large matrix slow.
_MAX_RANKS_PER_NODE = 1 / 6  # Among a dozen nodes, the ratings would otherwise hardly fall.

_LOWEST_RATING = 0.02  # Lower ones are dropped.
_ONE_SIDED = 0.25  # An edge weighs this if it is first at one end and dropped at the other.
_TIE = 1 + 4e-7  # Weights within this factor differ only by rounding, even in single precision.
_STRIDE = 16  # Reading a row in strides keeps insertion quick where its weights rise.


class _TopWeights(NamedTuple):
    """Hold the weights that each node rates, in falling order, as compressed rows."""

    offsets: Counts
    weights: Floats
    ratings: Floats
    floors: Floats  # by node: any lower weight is dropped
    decays: Floats  # by node: the logarithm of the rating falls by this much a rank


@dispatch_on_graph
def rank_weights(subgraphs: Subgraphs, pool: ThreadPool) -> Subgraphs:
    """Return the subgraphs with weights that depend only on the order of each node's edges.

    Each end rates an edge from 1 down. The edge weighs the geometric mean of the two ratings plus a
    quarter of their sum, so it counts most where both ends agree.
    """
    graph = subgraphs.graph
    if not graph.weights.size:
        return subgraphs
    heaviest, pieces = _allocate_lists(graph, most_ranks(subgraphs)), spans(graph.indptr)
    pool.map_spans(_list_heaviest, pieces, graph, heaviest)
    degrees = np.empty(graph.n_nodes, np.uint32)

    def rate(_: int, span: slice) -> tuple[Indices, Floats]:
        capacity = graph.indptr[span.stop] - graph.indptr[span.start]
        indices, weights = np.empty(capacity, np.uint32), np.empty(capacity)
        used = _rate_arcs(graph, heaviest, span.start, degrees[span], indices, weights)
        return indices[:used].copy(), weights[:used].copy()

    indices, weights = map(np.concatenate, zip(*pool.map(rate, pieces), strict=True))
    differ = weights.min() < weights.max()
    return subgraphs.with_graph(
        make_graph(offsets_from(degrees), indices, weights if differ else None)
    )


def most_ranks(subgraphs: Subgraphs) -> Floats:
    """Return for each node the most ranks over which its rating may fall by the factor e."""
    return np.minimum(_MAX_RANKS_PER_NODE * subgraphs.sizes, _MAX_RANKS).take(subgraphs.owners)


def rate_own_arcs(rows: CSRGraph, most: Floats) -> Floats:
    """Return each arc's rating by its own row. A shard does not have the row of its other end."""
    heaviest, ratings = _allocate_lists(rows, most), np.empty(rows.n_arcs)
    _list_heaviest(rows, heaviest, 0, rows.n_nodes)
    _rate_own_arcs(rows, heaviest, ratings)
    return ratings


@helper
def weigh_ratings(total: Any, product: Any) -> Any:
    """Return the weight of an edge, given the sum and the product of its two ends' ratings."""
    return np.sqrt(product) + _ONE_SIDED * total


def _allocate_lists(graph: CSRGraph, most: Floats) -> _TopWeights:
    degrees = np.maximum(graph.degrees(), 1)
    ranks = np.minimum(_RANKS_PER_ROOT_OF_DEGREE * np.sqrt(degrees), most)
    offsets = offsets_from(np.minimum(degrees, (-log(_LOWEST_RATING) * ranks).astype(np.int64) + 1))
    weights, ratings = np.zeros((2, offsets[-1]))
    return _TopWeights(offsets, weights, ratings, np.empty(len(degrees)), 1 / ranks)


@kernel
def _list_heaviest(graph: CSRGraph, heaviest: _TopWeights, start: int, stop: int) -> None:
    """Sort each row's heaviest weights into its list, by insertion."""
    top = heaviest.weights
    for node in range(start, stop):
        first, last = heaviest.offsets[node], heaviest.offsets[node + 1] - 1
        row_start, row_stop = int64(graph.indptr[node]), int64(graph.indptr[node + 1])
        filled = first
        for offset in range(row_start, min(row_start + _STRIDE, row_stop)):
            for arc in range(offset, row_stop, _STRIDE):
                weight, place = graph.weights[arc], filled
                if weight > top[last]:
                    while place > first and top[place - 1] < weight:
                        top[place] = top[place - 1]
                        place -= 1
                    top[place], filled = weight, min(filled + 1, last)
        heaviest.floors[node] = top[last]
        _rate_list(graph, heaviest, node)


@helper
def _rate_list(graph: CSRGraph, heaviest: _TopWeights, node: int) -> None:
    """Rate each weight of the list, from 1 down. Tied edges share the mean of their ranks' ratings.

    With the best of those, the many equal weak entries of a matrix would outweigh a small block.
    """
    first, stop = heaviest.offsets[node], heaviest.offsets[node + 1]
    top, decay, n_rated = heaviest.weights, heaviest.decays[node], 0
    for arc in arcs_of(graph, node):  # The last tie may go on beyond the list.
        n_rated += graph.weights[arc] * _TIE >= heaviest.floors[node]
    end, highest = first, 1.0
    for place in range(first, stop):
        while end < stop and top[end] * _TIE >= top[place]:
            end += 1
        n_tied = (max(first + n_rated, stop) if end == stop else end) - place
        rating = np.exp((first - place) * decay) * (1 - np.exp(-n_tied * decay)) / n_tied
        if place == first:
            highest = rating
        heaviest.ratings[place] = rating / highest if rating >= _LOWEST_RATING * highest else 0.0


@helper
def _rating(heaviest: _TopWeights, node: int, weight: float) -> float:
    """Return the node's rating of one of its edges."""
    weight *= _TIE
    if weight < heaviest.floors[node]:
        return 0.0
    low, count = heaviest.offsets[node], heaviest.offsets[node + 1] - heaviest.offsets[node]
    while count > 1:  # a binary search, without branches on the weights
        half = count >> 1
        low += pick(heaviest.weights[uint64(low + half - 1)] > weight, half, 0)
        count -= half
    return heaviest.ratings[low]


@kernel
def _rate_own_arcs(rows: CSRGraph, heaviest: _TopWeights, ratings: Floats) -> None:
    for row in range(len(heaviest.floors)):
        for arc in arcs_of(rows, row):
            ratings[arc] = _rating(heaviest, row, rows.weights[arc])


@kernel
def _rate_arcs(
    graph: CSRGraph,
    heaviest: _TopWeights,
    first: int,
    degrees: Indices,
    indices: Indices,
    weights: Floats,
) -> int:
    """Write the rows of the nodes from `first` on, and return how many arcs they hold."""
    used = 0
    for row in range(len(degrees)):
        node, row_start = first + row, used
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            here = _rating(heaviest, node, graph.weights[arc])
            there = _rating(heaviest, other, graph.weights[arc])
            if here + there > 0:
                indices[used] = other
                weights[used] = weigh_ratings(here + there, here * there)
                used += 1
        degrees[row] = used - row_start
    return used
