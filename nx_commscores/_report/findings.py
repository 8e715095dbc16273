"""Compute what a report says of one partition, each part when it is first asked for."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._calls.options import make_thread_pool
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.node_order import NodeOrder
from .._core.graph import Counts, Floats, SimpleNetwork
from .._core.labels import group
from .._core.runtime.threads import ThreadPool
from .._core.scale.assessment import Assessment, Verdict, assess_scales, node_confidence
from .._core.scale.scales import Scales
from .._core.sets.cores import find_cores
from .._core.totals import LinkWeights, split_links

_NAMING_NODES = 2  # One may mislead, and three are too long for a picture.


@dataclass(frozen=True)
class Subject:
    """Hold the graph and the scales that were tried, which the reports on them share."""

    graph: InputGraph
    order: NodeOrder  # All arrays here have the nodes in this order.
    network: SimpleNetwork
    weight: Hashable | None
    notes: list[str]  # sentences on how the graph was read
    tried: Scales
    first: Assessment  # of the partition that the call was about
    first_names: Sequence[Any] | None  # the caller's labels for its communities, if it gave any
    n_jobs: int | None

    def thread_pool(self) -> ThreadPool:
        return make_thread_pool(self.network.links.n_arcs, self.n_jobs)

    def name_node(self, node: int) -> Hashable:
        return self._node_names[self.order.nodes[node]]

    @cached_property
    def _node_names(self) -> Sequence[Hashable]:
        return self.graph.index.own_names()

    @cached_property
    def scales(self) -> list[Assessment]:
        with self.thread_pool() as pool:
            return assess_scales(self.tried, self.first, pool)


@dataclass(frozen=True)
class Findings:
    """Hold the figures of one partition as arrays, so that they need no pandas."""

    subject: Subject
    assessment: Assessment
    verdict: Verdict

    @cached_property
    def sizes(self) -> Counts:
        return np.bincount(self.assessment.labels)

    @property
    def community_labels(self) -> Sequence[Any]:
        """Return the caller's label for each community, or else its number."""
        given = self.subject.first_names if self.assessment is self.subject.first else None
        return range(len(self.sizes)) if given is None else given

    @cached_property
    def confidence(self) -> Floats:
        with self.subject.thread_pool() as pool:
            return node_confidence(self.subject.tried, self.assessment, pool)

    @cached_property
    def conductance(self) -> Floats:
        inside, outside = (np.bincount(self.assessment.labels, side) for side in self._links)
        return np.divide(outside, inside + outside, out=np.zeros(len(inside)), where=outside > 0)

    @cached_property
    def core_nodes(self) -> list[list[Any]]:
        sets = group(self.assessment.labels)
        cores = find_cores(sets, self._links.inside.take(sets.members))
        return [list(map(self.subject.name_node, core)) for core in cores]

    @cached_property
    def names(self) -> list[str]:
        return [", ".join(map(str, core[:_NAMING_NODES])) for core in self.core_nodes]

    @property
    def row(self) -> int:
        """Return this partition's place among the subject's scales."""
        return [other is self.assessment for other in self.subject.scales].index(True)

    def largest(self, count: int) -> list[int]:
        return np.argsort(-self.sizes, kind="stable")[:count].tolist()

    def least_sure_nodes(self, count: int) -> list[int]:
        """Return the positions of the nodes of lowest confidence. An isolated node is not one."""
        linked = np.flatnonzero(self.subject.network.links.degrees())
        return linked[np.argsort(self.confidence[linked], kind="stable")[:count]].tolist()

    @cached_property
    def _links(self) -> LinkWeights:
        with self.subject.thread_pool() as pool:
            return split_links(self.subject.network.links, self.assessment.labels, pool)
