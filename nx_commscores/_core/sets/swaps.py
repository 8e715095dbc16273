"""Perturb a partition in the permanence paper's three ways. Each keeps the communities' sizes."""

import numpy as np

from ..graph import CSRGraph, Indices
from ..labels import NO_LABEL, NodeSets, group, places_in, rows_of
from ..runtime.jit import kernel
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import SPAN_WORK
from .perturbation import PERTURBATIONS, count_steps, perturb_sets


def swap_along_edges(
    graph: CSRGraph, labels: Indices, intensity: float, rng: np.random.Generator
) -> NodeSets:
    labels, sources = labels.copy(), rows_of(graph.indptr)
    if (labels[sources] != labels[graph.indices]).any():  # and a swap keeps its own edge so
        steps = int(count_steps(intensity * graph.n_arcs / 2, rng))
        while steps:
            steps = _swap_ends(graph, sources, labels, draw_salt(rng), steps)
    return group(labels)


def swap_at_random(
    graph: CSRGraph, labels: Indices, intensity: float, rng: np.random.Generator
) -> NodeSets:
    sets, n = group(labels), len(labels)
    if sets.n_sets > 1:
        # Draw the pairs outright: with one giant community, rejection would take for ever.
        sizes = sets.sizes()
        pairs = sizes * (n - sizes).astype(np.float64)
        steps = int(count_steps(intensity * n, rng))
        home = rng.choice(sets.n_sets, steps, p=pairs / pairs.sum())
        first = sets.offsets[home] + rng.integers(sizes[home])
        second = (sets.offsets[home + 1] + rng.integers(n - sizes[home])) % n
        # Swapping the nodes that start in these places is swapping the places in reverse order.
        nodes = sets.members.take(np.column_stack([first, second]))
        _swap_nodes(sets.members, places_in(sets.members), nodes)
    return sets


def swap_by_community(
    graph: CSRGraph, labels: Indices, intensity: float, rng: np.random.Generator
) -> NodeSets:
    sets = group(labels)
    places = places_in(sets.members)
    for index in range(sets.n_sets):
        one = sets.part(slice(index, index + 1))
        steps = perturb_sets(graph, one, PERTURBATIONS["node_swap"], intensity, rng).steps
        _swap_nodes(sets.members, places, steps[steps[:, 0] != NO_LABEL])
    return sets


SWAPS = {"edge": swap_along_edges, "random": swap_at_random, "community": swap_by_community}


@kernel
def _swap_nodes(members: Indices, places: Indices, pairs: Indices) -> None:
    for step in range(len(pairs)):
        one, other = pairs[step, 0], pairs[step, 1]
        members[places[one]], members[places[other]] = other, one
        places[one], places[other] = places[other], places[one]


@kernel
def _swap_ends(graph: CSRGraph, sources: Indices, labels: Indices, salt: int, steps: int) -> int:
    """Draw edges for a while, and return the number of swaps still to make."""
    draws = 0
    while steps and draws < SPAN_WORK:
        arc = int(uniform(salt, 0, draws) * len(sources))
        one, other = sources[arc], graph.indices[arc]
        steps -= labels[one] != labels[other]
        labels[one], labels[other] = labels[other], labels[one]
        draws += 1
    return steps
