"""Extend a report on the distinct points to all rows, with what only their distances show."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .._convert.prepared.node_order import given_order
from .._core.graph import Counts, Floats, Indices
from .._core.labels import find_parents, renumber
from .._core.scale.assessment import Assessment, Verdict
from .._report.evidence import Evidence
from .._report.making import read_weighted_graph
from .._report.subject import Subject, read_in_order
from .duplicates import Nodes
from .graph import add_edges
from .neighbours import Neighbours

_CLOSENESS_AT_FENCE = 0.25


@dataclass(frozen=True)
class RowEvidence:
    """Give each row what the evidence says of its node."""

    of_nodes: Evidence
    neighbours: Neighbours  # of the nodes
    nodes: Counts  # This and the rest go by row.
    labels: Indices
    remoteness: Floats

    @property
    def is_like_chance(self) -> bool:
        return self.of_nodes.is_like_chance

    @property
    def default_modularity(self) -> float:
        return self.of_nodes.default_modularity

    @cached_property
    def first(self) -> Assessment:
        return self._extend(self.of_nodes.first, self.labels)

    @cached_property
    def scales(self) -> list[Assessment]:
        return [
            self.first
            if one is self.of_nodes.first
            else self._extend(one, renumber(one.labels[self.nodes], largest_first=True))
            for one in self.of_nodes.scales
        ]

    def verdict(self, assessment: Assessment) -> Verdict:
        return self.of_nodes.verdict(self._find_origin(assessment))

    def confidence(self, assessment: Assessment) -> Floats:
        """Lower the confidence in a remote point, and in one with neighbours elsewhere."""
        origin = self._find_origin(assessment)
        labels, shares = origin.labels, _share_inside(self.neighbours, origin.labels)
        # Finer runs divide even a cluster that touches no other. Its members are sure anyway.
        isolation = np.bincount(labels, shares == 1) / np.bincount(labels)
        by_node = np.maximum(self.of_nodes.confidence(origin), isolation[labels]) * shares**2
        return by_node[self.nodes] * _CLOSENESS_AT_FENCE ** np.square(self.remoteness)

    def _extend(self, assessment: Assessment, labels: Indices) -> Assessment:
        earlier = find_parents(assessment.labels[self.nodes], labels)
        return assessment._replace(labels=labels, stabilities=assessment.stabilities[earlier])

    def _find_origin(self, assessment: Assessment) -> Assessment:
        if assessment is self.first:  # The other scales are costly, and may never be asked for.
            return self.of_nodes.first
        return self.of_nodes.scales[[one is assessment for one in self.scales].index(True)]


def _share_inside(neighbours: Neighbours, labels: Indices) -> Floats:
    """Return the share of neighbours in a node's cluster, of the nearest that could be there."""
    room = np.bincount(labels)[labels, None] - 1
    counted = np.isfinite(neighbours.distances) & (np.arange(neighbours.points.shape[1]) < room)
    inside = counted & (labels[neighbours.points] == labels[:, None])
    return inside.sum(axis=1) / counted.sum(axis=1).clip(1)


def extend_subject(subject: Subject, evidence: RowEvidence, graph: Any, nodes: Nodes) -> Subject:
    """Return the subject on all rows. A row that is no node gets one edge, to its first copy."""
    subject = replace(subject, evidence=evidence)
    if len(nodes.rows) == (n_rows := len(nodes.of_row)):
        return subject
    edges, firsts = graph.tocoo(), nodes.rows[nodes.of_row]
    places = nodes.rows[edges.row], nodes.rows[edges.col]
    copies = np.flatnonzero(firsts != np.arange(n_rows))
    whole = add_edges(csr_array((edges.data, places), (n_rows, n_rows)), copies, firsts[copies])
    (given, weight), order = read_weighted_graph(whole, "weight"), given_order(n_rows)
    read, network = read_in_order(given, weight, order)
    together = [nodes.rows[np.array(group)].tolist() for group in subject.request.together]
    request = subject.request._replace(together=together)
    return replace(subject, given=given, order=order, graph=read, network=network, request=request)
