"""Give the core a version in shards of each step that reads arcs.

A step that makes a graph fetches it if it fits the client, where the core's own steps take over.
"""

from typing import Any, cast

import numpy as np

from .._core import labels as core_labels
from .._core import totals
from .._core.arcs import arcs_from_edges
from .._core.dispatch import version_of
from .._core.graph import CSRGraph, Flags, Floats, Indices, make_graph
from .._core.labels import NO_LABEL, NodeSets, count_labels, find_components, singletons
from .._core.limits import min_size
from .._core.limits.constraints import Limits
from .._core.runtime.random import draw_salt
from .._core.runtime.threads import ThreadPool
from .._core.scale import random_copies, ranks, stars
from .._core.scale.subgraphs import Subgraphs, side_by_side
from .._core.search import aggregation, multilevel, refinement
from .._core.search.move_options import MoveOptions
from .._core.search.multilevel import MoveResult, Optimiser
from .._core.sets import induced
from .._core.totals import (
    Level,
    LinkWeights,
    Objective,
    add_up_totals,
    community_totals,
    empty_totals,
    total_value,
)
from . import shard
from .graph import ShardedGraph
from .moves import Communities, commit, find_due_nodes, plan_sweep, propose

TOLERANCE = 2e-3  # of the score. Finer costs passes over all arcs, and coarser leaves cliques cut.
_MAX_SWEEPS = 12  # Each takes several passes over the cluster.
_REFINING = MoveOptions(tolerance=0.1)  # More sweeps would only find the communities again.


def _graph_of(holder: Level | Subgraphs) -> ShardedGraph:
    return cast(ShardedGraph, holder.graph)


@version_of(totals.inside_links, ShardedGraph)
def inside_links(graph: ShardedGraph, labels: Indices, pool: ThreadPool) -> Floats:
    return graph.by_node(shard.inside_links, 0.0, labels)


@version_of(core_labels.connected_parts, ShardedGraph)
def connected_parts(graph: ShardedGraph, labels: Indices) -> Indices:
    """Split communities into their connected parts, which at least double with each pass."""
    parts = singletons(graph.n_nodes)
    while count_labels(parts) > count_labels(labels):
        bridges = graph.by_node(shard.find_bridges, NO_LABEL, labels, parts)
        ends = np.column_stack([parts, bridges])[bridges != NO_LABEL]
        if not len(ends):
            break
        joins = arcs_from_edges(count_labels(parts), ends, None, directed=False)
        parts = find_components(make_graph(joins.indptr, joins.indices)).take(parts)
    return parts


@version_of(multilevel.move, ShardedGraph)
def move(optimiser: Optimiser, level: Level, start: Indices | None) -> MoveResult:
    (objective, options, rng, pool), graph = optimiser, _graph_of(level)

    def count(labels: Indices) -> tuple[Communities, Flags]:
        found = Communities(labels, empty_totals(count_labels(labels)))
        inside = inside_links(graph, labels, pool)
        add_up_totals(level.nodes, labels, inside, found.totals)
        links = LinkWeights(inside, graph.strengths() - inside)
        return found, find_due_nodes(objective, options, level.nodes, found, links)

    alone = Communities(singletons(graph.n_nodes), level.nodes), np.ones(graph.n_nodes, np.bool_)
    best, is_due = alone if start is None else count(start)
    scattered = graph.scatter_by_node(level.nodes)
    first = value = total_value(objective, best.totals)
    for sweep in range(_MAX_SWEEPS):
        found, salt = best, sweep if rng is None else draw_salt(rng)
        for visited in plan_sweep(is_due, salt):
            pool.checkpoint()
            proposals = graph.map(propose, objective, options, visited, found, scattered=scattered)
            found = commit(objective, level.nodes, found, proposals)
        if np.array_equal(found.labels, best.labels):
            break
        found, is_due = count(found.labels)
        gain = total_value(objective, found.totals) - value
        if gain > 0:  # moves that are made at once can undo each other
            best, value = found, value + gain
        if gain <= max(options.tolerance, TOLERANCE) * abs(value):
            break
    return MoveResult(best.labels, value - first, value)


@version_of(aggregation.aggregate, ShardedGraph)
def aggregate(level: Level, labels: Indices, pool: ThreadPool) -> Level:
    nodes = community_totals(level, labels, count_labels(labels), pool)
    coarse = _graph_of(level).shuffled(
        shard.contract, labels, merge=shard.merge_contracted, n_nodes=len(nodes)
    )
    return Level(coarse.fetch_if_small(), nodes)


@version_of(refinement.refine, ShardedGraph)
def refine(
    objective: Objective,
    level: Level,
    communities: Indices,
    order: Indices,
    temperature: float,
    salt: int,
    pool: ThreadPool,
) -> Indices:
    """Move nodes inside each community, from singletons, as Waltman and van Eck (2013) do.

    Leiden's own refinement would need all of a community's rows on one worker.
    """
    inside = cast(CSRGraph, _graph_of(level).derived(shard.keep_inside_arcs, communities))
    optimiser = Optimiser(objective, _REFINING, np.random.default_rng(salt), pool)
    return move(optimiser, Level(inside, level.nodes), None).labels


@version_of(induced.induced_union, ShardedGraph)
def induced_union(graph: ShardedGraph, sets: NodeSets) -> CSRGraph:
    """The sets must not overlap."""
    numbers, owners = np.full((2, graph.n_nodes), NO_LABEL)
    numbers[sets.members], owners[sets.members] = singletons(len(sets.members)), sets.owners()
    return graph.derived(shard.induce, numbers, owners, n_nodes=len(sets.members)).fetch_if_small()


@version_of(min_size.absorb_small, ShardedGraph)
def absorb_small(level: Level, labels: Indices, limits: Limits, *others: Any) -> Indices:
    """Fetch only the small communities' edges. What a merge costs modularity needs no others."""
    is_small = (np.bincount(labels, level.nodes["members"]) < limits.min_size).take(labels)
    around = _graph_of(level).derived(shard.keep_arcs_around, is_small).fetch()
    return min_size.absorb_small(Level(around, level.nodes), labels, limits, *others)


@version_of(ranks.rank_weights, ShardedGraph)
def rank_weights(subgraphs: Subgraphs, pool: ThreadPool) -> Subgraphs:
    if not (graph := _graph_of(subgraphs)).has_unequal_weights:
        return subgraphs.with_graph(cast(CSRGraph, graph.without_weights()))
    ranked = graph.shuffled(shard.rate_arcs, ranks.most_ranks(subgraphs), merge=shard.merge_ratings)
    return subgraphs.with_graph(ranked.fetch_if_small())


@version_of(random_copies.add_weight_noise, ShardedGraph)
def add_weight_noise(graph: ShardedGraph, rng: np.random.Generator) -> ShardedGraph:
    return graph.with_noise(random_copies.draw_noise(rng))


@version_of(random_copies.rewire, ShardedGraph)
def rewire(subgraphs: Subgraphs, rng: np.random.Generator) -> Subgraphs:
    """Rewire only a sample of each subgraph, which the client can hold."""
    each = np.split(subgraphs.graph.degrees(), subgraphs.first_nodes[1:])
    weights = subgraphs.graph.weights
    return side_by_side([random_copies.sample_graph(degrees, weights, rng) for degrees in each])


@version_of(stars.absorb_stars, ShardedGraph)
def absorb_stars(graph: ShardedGraph, labels: Indices, pool: ThreadPool) -> Indices:
    """A graph in shards is never read as having two sides."""
    return labels
