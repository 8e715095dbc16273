"""Compute what a report says of one partition, each part when it is first asked for."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from .._core.graph import Counts, Floats, Indices
from .._core.labels import NO_LABEL, count_labels, group
from .._core.overlap.dense import is_dense
from .._core.scale.assessment import Assessment, Verdict
from .._core.scale.ranks import rank_weights
from .._core.scale.subgraphs import Subgraphs
from .._core.sets.cores import find_cores
from .._core.sets.profiles import Mark, find_marks
from .._core.sets.ties import CommunityLinks, find_runners_up, link_communities
from .._core.totals import LinkWeights, split_links
from .._draw.hues import list_hues
from .naming import name_communities
from .subject import Identities, Request, Subject


class ScaleRow(NamedTuple):
    """Hold a row of the table of scales. The fields are the columns of `report.scales`."""

    n_communities: int
    modularity: float
    stability: float
    chosen: bool


@dataclass(frozen=True)
class Findings:
    """Hold the figures of one partition as arrays, so that they need no pandas.

    What is by community goes by the labels of the assessment, and not by the ids.
    """

    subject: Subject
    assessment: Assessment
    identities: Identities

    @property
    def request(self) -> Request:
        """Return the caller's request. The other scales ignore its demands."""
        if self.assessment is self.subject.evidence.first:
            return self.subject.request
        return self.subject.request._replace(limits={}, together=[], apart=[], fixed=[])

    @property
    def labels(self) -> Indices:
        return self.assessment.labels

    @property
    def ids(self) -> Sequence[Any]:
        """Return the caller's label for each community, or else a number that lasts."""
        return self.identities.ids

    @cached_property
    def verdict(self) -> Verdict:
        return self.subject.evidence.verdict(self.assessment)

    @cached_property
    def sizes(self) -> Counts:
        return np.bincount(self.labels)

    @property
    def side_counts(self) -> dict[Hashable, Counts]:
        """Return each community's members on each side, if the graph has two."""
        if (halves := self.subject.halves) is None:
            return {}
        second = np.bincount(self.labels[halves.is_second], minlength=len(self.sizes))
        return dict(zip(halves.names, (self.sizes - second, second), strict=True))

    @cached_property
    def confidence(self) -> Floats:
        return self.subject.evidence.confidence(self.assessment)

    @cached_property
    def runners_up(self) -> Indices:
        graph = self.subject.network.links
        found = find_runners_up(graph, self.labels)
        if not (graph.weights.size and is_dense(graph)):
            return found
        # In a full matrix, the many faint weights would drown the few that tell.
        with self.subject.thread_pool() as pool:
            ranked = rank_weights(Subgraphs(graph, np.zeros_like(self.labels)), pool).graph
        by_rank = find_runners_up(ranked, self.labels)
        return np.where(by_rank == NO_LABEL, found, by_rank)

    @cached_property
    def conductance(self) -> Floats:
        inside, outside = (np.bincount(self.labels, side) for side in self._weights)
        return np.divide(outside, inside + outside, out=np.zeros(len(inside)), where=outside > 0)

    @cached_property
    def core_nodes(self) -> list[list[Any]]:
        sets = group(self.labels)
        cores = find_cores(sets, self._weights.inside.take(sets.members))
        return [list(map(self.subject.name_node, core)) for core in cores]

    @cached_property
    def marks(self) -> dict[int, list[Mark]]:
        """Return the values that set each community apart, if any do. The strongest come first."""
        found = find_marks(list(self.subject.attributes.items()), self.labels)
        return {label: list(marks) for label, marks in groupby(found, attrgetter("community"))}

    @cached_property
    def links(self) -> CommunityLinks:
        """Return the links between the communities, in the caller's unit of weight."""
        network = self.subject.network
        with self.subject.thread_pool() as pool:
            links = link_communities(network.links, self.labels, pool)
        return links._replace(weights=links.weights * network.unit)

    @cached_property
    def names(self) -> list[str]:
        kept = [self.identities.names.get(one) for one in self.ids]
        if None not in kept:
            return list(map(str, kept))
        return name_communities(self.subject, self.labels, self._weights, self.marks, kept)

    @cached_property
    def colours(self) -> list[str]:
        """Return each community's colour. The largest of those without one get the first free."""
        colours = [self.identities.colours.get(one, "") for one in self.ids]
        taken = set(colours)
        free = (hue for number, hue in enumerate(list_hues()) if hue not in taken or number > 500)
        for label in self.largest(len(colours)):
            colours[label] = colours[label] or next(free)
        return colours

    def title(self, label: int) -> str:
        """Return what a picture calls a community: the caller's label if that is a text."""
        return own if isinstance(own := self.ids[label], str) else self.names[label]

    @property
    def row(self) -> int:
        """Return this partition's place among the subject's scales."""
        return [other is self.assessment for other in self.subject.evidence.scales].index(True)

    @property
    def scale_rows(self) -> list[ScaleRow]:
        return [
            ScaleRow(
                count_labels(one.labels), one.modularity, one.stability, one is self.assessment
            )
            for one in self.subject.evidence.scales
        ]

    def largest(self, count: int) -> list[int]:
        return np.argsort(-self.sizes, kind="stable")[:count].tolist()

    def least_sure_nodes(self, count: int) -> list[int]:
        """Return the positions of the nodes of lowest confidence. An isolated node is not one."""
        linked = np.flatnonzero(self.subject.network.links.degrees())
        return linked[np.argsort(self.confidence[linked], kind="stable")[:count]].tolist()

    @cached_property
    def _weights(self) -> LinkWeights:
        with self.subject.thread_pool() as pool:
            return split_links(self.subject.network.links, self.labels, pool)
