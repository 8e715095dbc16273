"""Divide the communities that are plainly several groups, which modularity merges for being small.

CEIL proposes the parts, as its value of a group does not depend on the size of the graph. A set's
*tightness* is CEIL's own product: its density, times the share of its weight that stays inside.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Flags, Floats, Indices
from ..labels import compact, connected_parts, find_parents
from ..methods.ceil import Ceil
from ..run import Run
from ..runtime.threads import ThreadPool
from ..sets.agreement import common_refinement
from ..totals import inside_links
from .random_copies import add_noise_to_copies, share_out_copies
from .stability import MIN_STABILITY, community_stability
from .subgraphs import Subgraphs, induce_subgraphs, replace_labels

_TIGHT = 0.5
_TIGHTER = 1.3  # Parts must also be so many times as tight as their community.
_FIRM = 0.9  # The tight parts of a chain of nearest neighbours are less stable than this.
_STANDS_OUT = 3  # One part leaves alone if it is so many times as tight as the usual one.
_MIN_LONE_SIZE = 4  # A smaller one may be tight by chance.


class _Sets(NamedTuple):
    """Hold the figures of each set of a partition, by ranked weights."""

    sizes: Counts
    volumes: Floats
    tightness: Floats
    inside: Floats  # by node


def divide_into_tight_groups(
    given: CSRGraph, ranked: Subgraphs, partitions: list[Indices], seed: int, pool: ThreadPool
) -> list[Indices]:
    """Return the first partition with its tight groups set free, and the others likewise.

    The others are those of the noisy copies. They get the parts that CEIL finds on their copies.
    A community gives way to all its parts if they are tight and stable on average.
    """
    labels = partitions[0]
    (proposed,) = _search_ceil((ranked, ranked.strengths, seed), range(1), pool)
    parts, _ = common_refinement(labels, proposed)
    parents, owners = find_parents(labels, parts), ranked.owners_of(parts)
    whole, part = (_measure(given, ranked, sets, pool) for sets in (labels, parts))

    def average(values: Floats) -> Floats:
        return (np.bincount(parents, values * part.sizes) / whole.sizes).take(parents)

    # One part may leave a loose community, if its links to the rest are no more than chance gives.
    by_chance = part.volumes * (whole.volumes[parents] - part.volumes) / ranked.volumes[owners]
    stands_out = part.tightness > np.maximum(_TIGHT, _STANDS_OUT * average(part.tightness))
    stands_out &= np.bincount(parts, whole.inside - part.inside) <= by_chance
    stands_out &= part.sizes >= _MIN_LONE_SIZE
    are_tight = average(part.tightness) > np.maximum(_TIGHT, _TIGHTER * whole.tightness[parents])

    def find_leaving(stability: Floats) -> Flags:
        all_leave = are_tight & (average(stability) >= _FIRM)
        return all_leave | (stands_out & (stability >= MIN_STABILITY))

    # Copies are searched only where a part would leave if it were wholly stable.
    stability = np.ones(len(parents))
    if not (is_tried := np.bincount(parents, find_leaving(stability)) > 0).any():
        return partitions
    nodes, tried = induce_subgraphs(ranked.graph, labels, is_tried)
    shared, numbers = (tried, ranked.strengths[nodes], seed), range(1, len(partitions))
    tasks, work = share_out_copies(numbers, tried.graph.n_arcs), len(numbers) * tried.graph.n_arcs
    runs = list(chain(*pool.run_tasks(_search_ceil, shared, tasks, work=work, unit="search")))
    stability[is_tried[parents]] = community_stability(compact(parts[nodes]), runs)
    leaves = find_leaving(stability).take(parts[nodes])
    pairs = zip(partitions, [parts[nodes], *runs], strict=True)
    labels, *runs = (replace_labels(old, nodes[leaves], new[leaves]) for old, new in pairs)
    return [connected_parts(given, labels), *runs]


def _search_ceil(
    shared: tuple[Subgraphs, Floats, int], numbers: range, pool: ThreadPool
) -> list[Indices]:
    """Return CEIL's partition of each copy, whose nodes have these strengths in the whole graph."""
    (subgraphs, strengths, seed), count = shared, len(numbers)
    rng = np.random.default_rng([seed, numbers.start])
    network = add_noise_to_copies(subgraphs.repeated(count), numbers, rng).network
    problem = Ceil().problem(network)
    problem.level.nodes["volume"] += np.tile(strengths - subgraphs.strengths, count)
    found = Ceil().search(Run(network, problem, rng, pool, max_attempts=1))
    return [compact(labels) for labels in found.reshape(count, -1)]


def _measure(given: CSRGraph, ranked: Subgraphs, labels: Indices, pool: ThreadPool) -> _Sets:
    """In a set's density, an edge counts as its given weight over that of its node's heaviest."""
    sizes = np.bincount(labels)
    volumes = np.bincount(labels, ranked.strengths).astype(np.float64)
    edges = inside = inside_links(ranked.graph, labels, pool)
    if given.weights.size:
        edges = inside_links(given, labels, pool) / given.reduce_rows(np.maximum)
    # A pair is always full, so it counts as two thirds.
    density = np.bincount(labels, edges) / np.maximum(sizes * (sizes - 1), 3)
    return _Sets(sizes, volumes, density * np.bincount(labels, inside) / volumes, inside)
