"""Make random copies of a graph, with noise on the weights or with rewired edges."""

import numpy as np

from ..arcs import arcs_from_edges
from ..graph import CSRGraph, Floats, make_graph
from ..labels import offsets_from, rows_of
from ..rows import arcs_of, weight_of
from ..runtime.jit import kernel
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import spans
from .subgraphs import Subgraphs

_GAMMA_SHAPE = 4  # The factors have a mean of 1 and a standard deviation of a half.
_N_FACTORS = 1024  # Picking from a table is far quicker than drawing for each edge.
_SAMPLE_ARCS = 125_000


def add_weight_noise(graph: CSRGraph, rng: np.random.Generator) -> CSRGraph:
    """Return the graph with each edge's weight multiplied by a random factor."""
    factors, salt = rng.gamma(_GAMMA_SHAPE, 1 / _GAMMA_SHAPE, _N_FACTORS), draw_salt(rng)
    weights = np.empty(graph.n_arcs)
    for span in spans(graph.indptr):
        _multiply_weights(graph, factors, salt, weights, span.start, span.stop)
    return make_graph(graph.indptr, graph.indices, weights)


def make_copy(subgraphs: Subgraphs, number: int, rng: np.random.Generator) -> Subgraphs:
    """Return a copy with noise on its weights. The one with the number 0 is the graph itself."""
    return subgraphs.with_graph(add_weight_noise(subgraphs.graph, rng)) if number else subgraphs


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
    degrees = rng.choice(graph.degrees(), graph.n_nodes * _SAMPLE_ARCS // graph.n_arcs + 2)
    ends = rng.permutation(rows_of(offsets_from(degrees)))
    ends = ends[len(ends) % 2 :].reshape(-1, 2)
    weights = rng.choice(graph.weights, len(ends)) if graph.weights.size else None
    arcs = arcs_from_edges(len(degrees), ends, weights, directed=False)
    return Subgraphs(arcs.network("sum", with_loops=False).links, np.zeros_like(degrees))


@kernel
def _multiply_weights(
    graph: CSRGraph, factors: Floats, salt: int, weights: Floats, start: int, stop: int
) -> None:
    """Draw by the pair of nodes, so that the two arcs of an edge get the same factor."""
    for node in range(start, stop):
        for arc in arcs_of(graph, node):
            other = graph.indices[arc]
            draw = uniform(salt, min(node, other), max(node, other))
            weights[arc] = weight_of(graph, arc) * factors[int(draw * len(factors))]
