"""Nested partitions: the one with the shortest description, groups of it, and parts of it."""

from collections.abc import Callable, Iterator

import numpy as np

from ..graph import Counts, Floats, Graph, Indices, Network, make_graph
from ..labels import compact, connected_parts, count_labels, find_components, offsets_from, rows_of
from ..limits.wishes import NO_LIMITS, Limits
from ..methods.weighted_modularity import WeightedModularity
from ..runtime.threads import Team
from ..search.aggregation import aggregate
from ..task import Run, Task
from ..totals import community_totals
from .choice import Contest
from .description import NAMING_WEIGHT, lengths_by_part, make_describer


def find_hierarchy(
    contest: Contest, max_size: int, find: Callable[[Contest], Indices], team: Team
) -> list[Indices]:
    """Coarsest first."""
    levels = [find(contest)]
    levels[:0] = reversed(list(_group(contest, levels[0], find, team)))
    rng = np.random.default_rng(contest.seed)
    while np.bincount(levels[-1]).max(initial=0) > max_size:
        levels.append(_split(contest, levels[-1], max_size, rng, team))
    return levels[1:] if len(levels) > 1 and count_labels(levels[0]) == 1 else levels


def _group(
    contest: Contest, labels: Indices, find: Callable[[Contest], Indices], team: Team
) -> Iterator[Indices]:
    """Communities of communities, for as long as the edges between them show any."""
    while contest.network.links.n_arcs:
        coarse = aggregate(contest.describer.level, labels, team).graph.to_scipy().sorted_indices()
        graph = make_graph(coarse.indptr, coarse.indices, coarse.data)
        groups = find(Contest(Network(graph, graph), contest.seed, contest.describer.unit))
        components = find_components(graph)
        if count_labels(groups) == graph.n_nodes:
            return
        # The components are a level only if they group the communities in more than one way.
        if count_labels(groups) == count_labels(components) and (np.bincount(groups) > 1).sum() < 2:
            return
        labels = groups.take(labels)
        yield labels


def _split(
    contest: Contest, labels: Indices, max_size: int, rng: np.random.Generator, team: Team
) -> Indices:
    """Divide each community that is too large, as a graph of its own.

    It takes the division with the shortest description. If none beats the whole, the community has
    no parts of its own, and is cut to size.
    """
    is_large = np.bincount(labels) > max_size
    nodes = np.flatnonzero(is_large.take(labels))
    parts = compact(labels[nodes])
    graph = _inside_only(contest.network.links, nodes, parts)
    level = make_describer(graph, 1.0).level

    def lengths(found: Indices) -> Floats:
        owners = np.empty(count_labels(found), np.uint32)
        owners[found] = parts
        totals = community_totals(level, found, len(owners), team)
        edges, naming = lengths_by_part(totals, owners, contest.describer.unit)
        return edges + NAMING_WEIGHT * naming

    # Parts may stand out against the whole graph, or only against the rest of their community.
    volumes = np.bincount(parts, graph.strengths())
    wide, narrow = np.ones(len(nodes)), np.sqrt(volumes.sum() / volumes).take(parts)
    divisions = [parts, *(_search(graph, scale, NO_LIMITS, rng, team) for scale in (wide, narrow))]
    choices = np.argmin([lengths(found) for found in divisions], axis=0)
    if (choices == 0).any():
        # Without volumes nothing holds a community back, so it grows as large as it may.
        divisions[0] = _search(graph, 0 * wide, Limits(max_size=max_size), rng, team)
    starts = offsets_from(list(map(count_labels, divisions))) + count_labels(labels)
    chosen, labels = choices.take(parts), labels.copy()
    labels[nodes] = np.choose(chosen, divisions) + starts.take(chosen)
    return compact(labels)


def _inside_only(graph: Graph, nodes: Counts, parts: Indices) -> Graph:
    """The nodes' subgraph, without the edges between their parts."""
    rows = graph.to_scipy()[nodes][:, nodes]
    sources = rows_of(rows.indptr)
    kept = parts.take(sources) == parts.take(rows.indices)
    indptr = offsets_from(np.bincount(sources[kept], minlength=len(nodes)))
    return make_graph(indptr, rows.indices[kept], rows.data[kept] if graph.weights.size else None)


def _search(
    graph: Graph, scale: Floats, limits: Limits, rng: np.random.Generator, team: Team
) -> Indices:
    """By weighted modularity, with each node's volume multiplied by its scale."""
    method, network = WeightedModularity(), Network(graph, graph)
    problem = method.problem(network)
    problem.level.nodes["volume"] *= scale
    run = Run(Task(network, problem, limits), None, None, rng, True, team)
    return connected_parts(graph, method.search(run))
