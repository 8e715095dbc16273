"""Lay out a report's nodes, for its picture, its page and its graph alike."""

import numpy as np

from .._core.labels import group
from .._draw.discs import Points
from .._draw.layout import lay_out
from .._draw.scene import Scene, make_scene
from .findings import Findings

_ASPECT = 1.5


def make_report_scene(findings: Findings) -> Scene:
    """Return the scene, whose nodes are in the caller's order and whose names are the ids."""
    subject = findings.subject
    sets = group(subject.order.restore(findings.labels))
    return make_scene(subject.graph, subject.graph.network(subject.weight), sets, findings.ids)


def place_nodes(findings: Findings) -> Points:
    """Return each node's place, in the order of the search. Nodes are at least 1 apart."""
    if not len(findings.labels):
        return np.empty(0, complex)
    return findings.subject.order.sort(lay_out(make_report_scene(findings), 0, _ASPECT))
