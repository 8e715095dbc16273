"""Signed modularity is that of the positive edges, less that of the negative ones.

It is Gómez, Jensen and Arenas's, for undirected graphs.
"""

from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..graph import MAX_SIZE, CSRGraph, Floats, Indices, SimpleNetwork, make_graph
from ..labels import compact, isolate_nodes
from ..rows import arcs_of
from ..run import Run
from ..runtime.jit import int64, kernel, prefetch
from ..runtime.threads import spans
from ..totals import Problem, make_level
from .modularity import Leiden, limit_resolution

_VECTORS = 12  # They tell as many groups apart. Leiden finds more groups than that by itself.
_ITERATIONS = 30


class SignedModularityValue(NamedTuple):
    """A community's size is its positive strength, and its volume the negative one."""

    resolution: float  # A search for a count raises only this, as both together would cancel.
    positive_price: float
    negative_price: float  # with the resolution in it

    def community_value(self, size: float, inside: float, volume: float) -> float:
        positive_by_chance = self.resolution * self.positive_price * size * size
        return inside - positive_by_chance + self.negative_price * volume * volume


@dataclass(frozen=True, kw_only=True)
class SignedLeiden(Leiden):
    def problem(self, network: SimpleNetwork) -> Problem:
        links, loops = network.links, network.loop_weights()
        if min(links.weights.min(initial=0), loops.min(initial=0)) >= 0:
            return super().problem(network)
        positive, negative = (
            links._replace(weights=np.maximum(sign * links.weights, 0)).strengths()
            + 2 * np.maximum(sign * loops, 0)
            for sign in (1, -1)
        )
        volumes = float(positive.sum()), float(negative.sum())
        resolution, excess = limit_resolution(self.resolution)
        objective = SignedModularityValue(
            resolution, 0.5 / (volumes[0] or 1), 0.5 * resolution / volumes[1]
        )
        level = make_level(links, size=positive, volume=negative, inside=loops)
        return Problem(objective, level, scale=2 * excess / sum(volumes), is_signed=True)

    def search(self, run: Run) -> Indices:
        """Search from the eigenvectors too. Single moves often miss groups that enemies define."""
        found = super().search(run)
        is_free = run.start is None and not run.pins.n_pinned and run.limits.max_size == MAX_SIZE
        if not (run.problem.is_signed and is_free and len(found) > 2):
            return found
        return run.best([found, super().search(run._replace(start=_spectral_start(run)))])


def _spectral_start(run: Run) -> Indices:
    """Group the nodes by the eigenvectors that stand out from the rest.

    Pivoting picks a typical node of each group, as in Damle, Minden and Ying (2019).
    """
    from scipy.linalg import qr

    values, vectors = _leading_eigenvectors(run)
    gaps = -np.diff(np.maximum(values, 0))
    # The gap down to the values that are not positive says nothing about the groups.
    count = int(gaps[: max(np.count_nonzero(values > 0) - 1, 1)].argmax()) + 1
    points = np.column_stack([vectors[:, :count], np.full(len(vectors), len(vectors) ** -0.5)])
    typical = qr(points.T, mode="r", pivoting=True)[1][: count + 1]
    left, _, right = np.linalg.svd(points[typical].T)
    labels = compact((points @ left @ right).argmax(axis=1))
    return isolate_nodes(labels, run.level.graph.degrees() == 0)


def _leading_eigenvectors(run: Run) -> tuple[Floats, Floats]:
    """Return rough eigenvalues of the modularity matrix, falling, and their vectors.

    A fixed number of steps of subspace iteration always ends, where a solver may not converge.
    """
    from scipy.linalg import qr

    (graph, nodes), objective = run.level, cast(SignedModularityValue, run.problem.objective)
    strengths = np.column_stack([nodes["size"], nodes["volume"]])
    prices = np.array([-objective.resolution * objective.positive_price, objective.negative_price])
    totals = strengths.sum(axis=1)
    scales = (totals + totals.mean()) ** -0.5  # Otherwise each vector would belong to one hub.
    weights = graph.weights * scales.take(graph.indices) * np.repeat(scales, graph.degrees())
    scaled = make_graph(graph.indptr, graph.indices, weights)
    strengths *= scales[:, None]

    def multiply(vectors: Floats) -> Floats:
        product = (2 * prices * strengths) @ (strengths.T @ vectors)
        run.pool.map_spans(_add_product, spans(graph.indptr), scaled, vectors, product)
        return product

    basis = run.rng.normal(size=(graph.n_nodes, min(_VECTORS, graph.n_nodes)))
    for step in range(1, _ITERATIONS + 1):
        basis = multiply(basis)
        if step % 5:
            basis /= max(basis.max(), -basis.min()) or 1
        else:
            basis = np.ascontiguousarray(qr(basis, mode="economic", check_finite=False)[0])
    values, rotation = np.linalg.eigh(basis.T @ multiply(basis))
    return values[::-1], basis @ rotation[:, ::-1]


@kernel
def _add_product(graph: CSRGraph, vectors: Floats, product: Floats, start: int, stop: int) -> None:
    """SciPy's product would use one thread, and wait for memory at each arc of a large graph."""
    width = vectors.shape[1]
    for node in range(start, stop):
        for arc in arcs_of(graph, node):
            ahead = int64(graph.indices[min(int64(arc) + 16, len(graph.indices) - 1)]) * width
            prefetch(vectors, ahead)  # which counts the cells row by row
            prefetch(vectors, ahead + width - 1)
            other, weight = graph.indices[arc], graph.weights[arc]
            for column in range(width):
                product[node, column] += weight * vectors[other, column]
