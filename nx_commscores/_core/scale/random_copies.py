"""Make random copies of a graph, with noise on the weights or with rewired edges."""

from typing import NamedTuple

import numpy as np

from ..arcs import arcs_from_edges
from ..dispatch import dispatch_on_graph
from ..graph import CSRGraph, Floats, Indices, as_indices, make_graph, read_only
from ..labels import offsets_from, rows_of, singletons
from ..rows import arcs_of, weight_of
from ..runtime.jit import kernel
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import spans
from .subgraphs import Subgraphs

_GAMMA_SHAPE = 4  # The factors have a mean of 1 and a standard deviation of a half.
_N_FACTORS = 1024  # Picking from a table is far quicker than drawing for each edge.
_SAMPLE_ARCS = 125_000
_ARCS_AT_ONCE = 80_000  # A search of fewer spends most of its time in Python.


class Noise(NamedTuple):
    """Hold a table of factors, and the salt by which each edge picks one."""

    factors: Floats
    salt: int


@dispatch_on_graph
def add_weight_noise(graph: CSRGraph, rng: np.random.Generator) -> CSRGraph:
    """Return the graph with each edge's weight multiplied by a random factor."""
    return apply_noise(graph, singletons(graph.n_nodes), draw_noise(rng))


def draw_noise(rng: np.random.Generator) -> Noise:
    return Noise(rng.gamma(_GAMMA_SHAPE, 1 / _GAMMA_SHAPE, _N_FACTORS), draw_salt(rng))


def apply_noise(rows: CSRGraph, nodes: Indices, noise: Noise) -> CSRGraph:
    """Multiply the weights in the rows of some nodes."""
    weights, nodes, factors = np.empty(rows.n_arcs), as_indices(nodes), read_only(noise.factors)
    for span in spans(rows.indptr):
        _multiply_weights(rows, nodes, factors, noise.salt, weights, span.start, span.stop)
    return make_graph(rows.indptr, rows.indices, weights)


def add_noise_to_copies(copies: Subgraphs, numbers: range, rng: np.random.Generator) -> Subgraphs:
    """Put noise on the weights of numbered copies. Number 0 stays the graph itself."""
    if numbers == range(1):
        return copies
    noisy = add_weight_noise(copies.graph, rng)
    if numbers.start == 0:
        weights, first = noisy.weights.copy(), np.arange(noisy.n_arcs // len(numbers))
        weights[first] = copies.graph.weights_at(first)
        noisy = make_graph(noisy.indptr, noisy.indices, weights)
    return copies.with_graph(noisy)


def share_out_copies(numbers: range, n_arcs: int) -> list[range]:
    """Return the copies of each task. Those of a small graph are searched as one graph."""
    if len(numbers) * n_arcs <= _ARCS_AT_ONCE:
        return [numbers]
    return [range(number, number + 1) for number in numbers]


@dispatch_on_graph
def rewire(subgraphs: Subgraphs, rng: np.random.Generator) -> Subgraphs:
    """Return subgraphs with about the same degrees and relative weights, but random edges.

    The ends of each subgraph's edges are paired at random. Repeated edges add up.
    """
    graph = subgraphs.graph
    sources = rows_of(graph.indptr)
    is_forward = sources < graph.indices
    weights = graph.weights[is_forward] if graph.weights.size else None
    ends = rng.permutation(sources)
    if subgraphs.count > 1:
        ends = ends[np.argsort(subgraphs.owners.take(ends), kind="stable")]
    ends = ends.reshape(-1, 2)
    # An edge stays where a loop was drawn for it, so that no subgraph is left without edges.
    is_loop = ends[:, 0] == ends[:, 1]
    kept = np.flatnonzero(is_forward)[is_loop]
    ends[is_loop] = np.column_stack([sources[kept], graph.indices[kept]])
    arcs = arcs_from_edges(graph.n_nodes, ends, weights, directed=False)
    return subgraphs.with_graph(arcs.network("sum", with_loops=False).links)


def rewire_sample(subgraphs: Subgraphs, rng: np.random.Generator) -> Subgraphs:
    """Do as `rewire` does, but for one large graph with only a sample of its degrees and weights.

    The modularity that chance gives depends on those, and hardly on the size.
    """
    graph = subgraphs.graph
    if subgraphs.count > 1 or graph.n_arcs <= 2 * _SAMPLE_ARCS:
        return rewire(subgraphs, rng)
    sample = sample_graph(graph.degrees(), graph.weights, rng)
    return Subgraphs(sample, np.zeros(sample.n_nodes, np.uint32))


def sample_graph(degrees: Indices, weights: Floats, rng: np.random.Generator) -> CSRGraph:
    """Return a random graph of a fixed size, whose degrees and weights are drawn from these."""
    degrees = rng.choice(
        degrees, len(degrees) * _SAMPLE_ARCS // int(degrees.sum(dtype=np.int64)) + 2
    )
    ends = rng.permutation(rows_of(offsets_from(degrees)))
    ends = ends[len(ends) % 2 :].reshape(-1, 2)
    drawn = rng.choice(weights, len(ends)) if weights.size else None
    arcs = arcs_from_edges(len(degrees), ends, drawn, directed=False)
    return arcs.network("sum", with_loops=False).links


@kernel
def _multiply_weights(
    graph: CSRGraph,
    nodes: Indices,
    factors: Floats,
    salt: int,
    weights: Floats,
    start: int,
    stop: int,
) -> None:
    """Draw by the pair of nodes, so that the two arcs of an edge get the same factor."""
    for row in range(start, stop):
        for arc in arcs_of(graph, row):
            node, other = nodes[row], graph.indices[arc]
            draw = uniform(salt, min(node, other), max(node, other))
            weights[arc] = weight_of(graph, arc) * factors[int(draw * len(factors))]
