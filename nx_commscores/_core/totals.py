"""Define the totals that an objective knows of a community, and the problem of maximising it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .dispatch import dispatch_on_graph
from .graph import CSRGraph, Floats, Indices, Record, Records
from .labels import connected_parts, count_labels
from .rows import arcs_of, degree_of
from .runtime.jit import compile_method, helper, kernel, pick
from .runtime.threads import ThreadPool, spans

TOTALS = np.dtype(
    [
        ("size", "f8"),  # like the volume, a sum of whatever the method gave `make_level`
        ("inside", "f8"),  # the sum of edge weights within
        ("volume", "f8"),
        ("members", "i4"),  # original nodes
        ("pinned", "i4"),  # nodes that may not move
    ],
    align=True,
)
BARRIER = -(2.0**110)  # a link between nodes that must stay apart; no sum of weights comes near
_CACHE_LINE = 64
_CACHED_BYTES = 1 << 14  # within this, where a record lies makes no difference


class Objective(Protocol):
    """An Objective is a NamedTuple of constants, with a method that Numba can compile."""

    def community_value(self, size: float, inside: float, volume: float) -> float:
        """Return a community's part of the score. It must be 0 for an empty one."""


compile_method(Objective.community_value)


class Level(NamedTuple):
    """A Level is a graph whose nodes may each stand for a whole community, with their totals."""

    graph: CSRGraph
    nodes: Records


class LinkWeights(NamedTuple):
    """Hold the weight of each node's edges into its own community, and out of it."""

    inside: Floats
    outside: Floats


@dataclass(frozen=True)
class Problem:
    """A partition scores offset + scale * (the sum of its communities' values)."""

    objective: Objective
    level: Level
    scale: float
    offset: float = 0.0
    is_signed: bool = False  # Links may be negative, and communities need not be connected.

    def connected_parts(self, labels: Indices) -> Indices:
        """Split the communities that must be connected and are not. The labels must be compact."""
        return labels if self.is_signed else connected_parts(self.level.graph, labels)

    def score(self, labels: Indices, pool: ThreadPool) -> float:
        totals = community_totals(self.level, labels, count_labels(labels), pool)
        return self.offset + self.scale * total_value(self.objective, totals)


def empty_totals(count: int, allocate: Callable[..., Any] = np.zeros) -> Records:
    """Return zeroed records, placed so that none straddles two cache lines."""
    length = count * TOTALS.itemsize
    if length < _CACHED_BYTES:
        return allocate(count, TOTALS)
    memory = allocate(length + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + length].view(TOTALS)


def make_level(graph: CSRGraph, size: ArrayLike, volume: ArrayLike, inside: ArrayLike = 0) -> Level:
    """Return the level of the original nodes, given each one's totals."""
    nodes = empty_totals(graph.n_nodes)
    nodes["size"], nodes["inside"], nodes["volume"] = size, inside, volume
    nodes["members"] = 1
    return Level(graph, nodes)


def singleton_totals(level: Level) -> Records:
    totals = empty_totals(level.graph.n_nodes, np.empty)
    totals.view(np.float64)[:] = level.nodes.view(np.float64)  # faster than field by field
    return totals


def split_links(
    graph: CSRGraph, labels: Indices, pool: ThreadPool, own: Indices | None = None
) -> LinkWeights:
    """Return each node's weight inside and outside. A shard passes its rows' labels as `own`."""
    own = labels if own is None else own
    links = LinkWeights(np.empty(graph.n_nodes), np.empty(graph.n_nodes))
    pool.map_spans(_split_links, spans(graph.indptr), graph, labels, own, links)
    return links


@dispatch_on_graph
def inside_links(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> Floats:
    """Return the weight of each node's edges into its own community."""
    return split_links(graph, labels, pool).inside


def community_totals(level: Level, labels: Indices, n_labels: int, pool: ThreadPool) -> Records:
    """Return a record of `TOTALS` for each community."""
    totals = empty_totals(n_labels)
    add_up_totals(level.nodes, labels, inside_links(level.graph, labels, pool), totals)
    return totals


def values_of(objective: Objective, totals: Records) -> Floats:
    values = np.empty(len(totals))
    _fill_values(objective, totals, values)
    return values


def total_value(objective: Objective, totals: Records) -> float:
    return float(values_of(objective, totals).sum())  # pairwise, which keeps the last digits


@helper
def value_of(objective: Objective, totals: Record) -> float:
    return objective.community_value(totals["size"], totals["inside"], totals["volume"])


@helper
def value_joined(objective: Objective, one: Record, other: Record, link: float) -> float:
    """Return the value of the union of two groups, with edges of weight `link` between them."""
    return objective.community_value(
        one["size"] + other["size"],
        one["inside"] + other["inside"] + link,
        one["volume"] + other["volume"],
    )


@helper
def value_without(objective: Objective, whole: Record, part: Record, link: float) -> float:
    """Return the value that is left when a part goes, whose edges to the rest weigh `link`."""
    return objective.community_value(
        whole["size"] - part["size"],
        whole["inside"] - part["inside"] - link,
        whole["volume"] - part["volume"],
    )


@helper
def add_part(whole: Record, part: Record, link: float, sign: int) -> None:
    """Add a part to a community's totals, or take it out if `sign` is -1."""
    whole["size"] += sign * part["size"]
    whole["inside"] += sign * (part["inside"] + link)
    whole["volume"] += sign * part["volume"]
    whole["members"] += sign * part["members"]
    whole["pinned"] += sign * part["pinned"]


@helper
def merge_gain(objective: Objective, one: Record, other: Record, link: float) -> float:
    apart = value_of(objective, one) + value_of(objective, other)
    return value_joined(objective, one, other, link) - apart


@helper
def can_join(one: Record, other: Record, link: float, max_size: int) -> bool:
    is_barred = link < BARRIER / 2 or (one["pinned"] > 0 and other["pinned"] > 0)
    return one["members"] + other["members"] <= max_size and not is_barred


@kernel
def add_up_totals(nodes: Records, labels: Indices, links: Floats, totals: Records) -> None:
    for node in range(len(labels)):
        add_part(totals[labels[node]], nodes[node], links[node] / 2, 1)


@kernel
def _split_links(
    graph: CSRGraph, labels: Indices, own: Indices, links: LinkWeights, start: int, stop: int
) -> None:
    for node in range(start, stop):
        count, inside, outside = 0, 0.0, 0.0
        for arc in arcs_of(graph, node):
            is_inside = labels[graph.indices[arc]] == own[node]
            count += is_inside  # counting is twice as fast as adding ones
            if graph.weights.size:
                inside += pick(is_inside, graph.weights[arc], 0.0)
                outside += pick(not is_inside, graph.weights[arc], 0.0)
        links.inside[node] = inside if graph.weights.size else count
        links.outside[node] = outside if graph.weights.size else degree_of(graph, node) - count


@kernel
def _fill_values(objective: Objective, totals: Records, values: Floats) -> None:
    for label in range(len(totals)):
        values[label] = value_of(objective, totals[label])
