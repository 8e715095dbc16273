"""The length of a description of a graph: first a partition, and then the edges given that.

In the model, each node sends a share mu of its edges anywhere and the rest into its community. It
is the ILFR of Prokhorenkova and Tikhonov. Lengths are in nats.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Floats, Graph, Indices, Records
from ..labels import count_labels
from ..runtime.threads import Team
from ..totals import Level, community_totals, make_level

# Real communities are not the model's, whose fit goes on improving as they are cut up. This is the
# one constant that was chosen on labelled graphs.
NAMING_WEIGHT = 1.25


class Length(NamedTuple):
    edges: float
    partition: float

    @property
    def total(self) -> float:
        return self.edges + NAMING_WEIGHT * self.partition


class Describer(NamedTuple):
    level: Level  # the size of a node is 1, or 0 if it is isolated and needs no describing
    unit: float  # the weight that counts as one edge

    def length(self, labels: Indices, team: Team) -> Length:
        return self.length_of(community_totals(self.level, labels, count_labels(labels), team))

    def length_of(self, totals: Records) -> Length:
        edges, partition = lengths_by_part(totals, np.zeros(len(totals), np.uint32), self.unit)
        return Length(float(edges.sum()), float(partition.sum()))


def make_describer(graph: Graph, unit: float | None = None) -> Describer:
    strengths = graph.strengths()
    level = make_level(graph, size=strengths > 0, volume=strengths)
    return Describer(level, edge_unit(graph) if unit is None else unit)


def edge_unit(graph: Graph) -> float:
    """The mean weight of a node's heaviest edge.

    In a smaller unit, a heavy edge would count as several and alone pay for naming a community.
    """
    if not graph.weights.size:
        return 1.0
    return float(np.maximum.reduceat(graph.weights, graph.indptr[:-1][graph.degrees() > 0]).mean())


def lengths_by_part(totals: Records, parts: Indices, unit: float) -> tuple[Floats, Floats]:
    """For graphs that lie side by side: the two lengths of each, given each community's graph."""
    from scipy.special import gammaln, xlogy

    n_parts, is_linked = count_labels(parts), totals["size"] > 0
    totals, parts = totals[is_linked], parts[is_linked]

    def add_up(values: Floats) -> Floats:
        return np.bincount(parts, values, n_parts).astype(np.float64)

    sizes, inside, volumes = totals["size"], totals["inside"] / unit, totals["volume"] / unit
    whole = add_up(volumes)
    between = np.maximum(whole / 2 - add_up(inside), 0)
    shares = np.maximum(volumes / whole[parts], 1e-300)
    # The best mu is the share of the edges that it expects to have gone anywhere. Bisect for it.
    low, high = np.zeros(n_parts), np.ones(n_parts)
    for _ in range(40):
        mu = (low + high) / 2
        by_chance = mu[parts] * shares
        expected = between + add_up(inside * by_chance / (1 - mu[parts] + by_chance))
        is_low = expected > mu * whole / 2
        low, high = np.where(is_low, mu, low), np.where(is_low, high, mu)
    mu = np.where(between > 0, high, low)
    fit = xlogy(between, mu) + add_up(xlogy(inside, (1 - mu[parts]) / shares + mu[parts]))

    n, count = np.maximum(add_up(sizes), 1), np.maximum(np.bincount(parts, minlength=n_parts), 1)
    choose_sizes = gammaln(n) - gammaln(count) - gammaln(n - count + 1)
    # Communities have no order, which saves ln B!. Without a limit, singletons would be free.
    unordered = gammaln(np.minimum(count, np.maximum(n / 3, 1)) + 1)
    naming = gammaln(n + 1) - add_up(gammaln(sizes + 1)) + choose_sizes - unordered
    return xlogy(whole / 2, whole) - fit, naming
