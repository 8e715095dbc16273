"""Define what a report is about: the graph, the caller's wishes, and the communities' past."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from .._calls.options import make_thread_pool
from .._convert.graphs.networks import apply_rules
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.node_order import NodeOrder
from .._convert.rules import RULES
from .._core.graph import Flags, SimpleNetwork
from .._core.runtime.threads import ThreadPool
from .._core.sets.profiles import Attribute
from .evidence import Evidence


class Request(NamedTuple):
    """Hold the arguments of `community_report` that its updates keep to. Nodes go by name."""

    weight: Hashable | None
    uses_own_weights: bool  # whatever a later graph has, in place of `weight`
    seed: int
    n_jobs: int | None
    limits: dict[str, int]  # the count and the sizes that were given
    together: list[list[Hashable]]
    apart: list[list[Hashable]]
    fixed: list[list[Hashable]]  # by their community
    attribute_names: list[Hashable] | None  # if the attributes are the graph's own


class Change(NamedTuple):
    """Describe a birth, a death, a merge or a split, by the ids of the communities."""

    kind: str
    community: Any
    others: tuple[Any, ...]


class Changes(NamedTuple):
    """Hold what an update has changed. A node that came or left has the id -1 on one side."""

    nodes: list[Hashable]
    before: list[Any]
    after: list[Any]
    events: list[Change]
    former_names: dict[Any, str]  # of the communities that have ended


class Identities(NamedTuple):
    """Hold what lasts of each community. One without a name or a colour is given a new one."""

    ids: Sequence[Any]  # by label
    names: dict[Any, str]  # by id
    colours: dict[Any, str]
    retired: list[Any]  # the ids of earlier communities, which are never used again
    changes: Changes | None = None  # if it comes from an update


class Halves(NamedTuple):
    """Hold the two sides of a bipartite graph."""

    names: tuple[Hashable, Hashable]
    is_second: Flags


@dataclass(frozen=True)
class Subject:
    """Hold the graph and the evidence, which the reports on all its scales share."""

    given: InputGraph  # with its direction and its negative weights
    weight: Hashable | None
    order: NodeOrder  # All arrays here have the nodes in this order.
    graph: InputGraph  # as it is read
    network: SimpleNetwork
    halves: Halves | None
    attributes: dict[Hashable, Attribute]
    request: Request
    evidence: Evidence
    identities: Identities  # of the partition that the call was about

    def thread_pool(self) -> ThreadPool:
        return make_thread_pool(self.network.links.n_arcs, self.request.n_jobs)

    def name_node(self, node: int) -> Hashable:
        return self._node_names[self.order.nodes[node]]

    @cached_property
    def _node_names(self) -> Sequence[Hashable]:
        return self.graph.index.own_names()


def read_in_order(
    given: InputGraph, weight: Hashable | None, order: NodeOrder
) -> tuple[InputGraph, SimpleNetwork]:
    """Return the graph as a report reads it, and its network with the nodes in some order."""
    graph, network = apply_rules(given, weight, RULES["community_report"])
    return graph, order.sort_network(network)
