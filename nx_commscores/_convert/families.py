"""Two lists of communities, read without a graph to tell what their nodes are."""

from numbers import Number
from typing import Any

import numpy as np

from .._core.labels import NodeSets, distinct_members
from .forms.clusterings import is_clustering, read_clustering
from .forms.reading import AmbiguousError, NotAPartition, Reading
from .forms.recognise import read_form
from .nodes import NodeIndex
from .vertices import VertexIndex


def read_families(found: Any, truth: Any) -> tuple[NodeSets, NodeSets, int]:
    """Both in one numbering of the nodes, and the number of those."""
    readings = _read_both(found, truth)
    graphs = [
        side.graph for side in (found, truth) if is_clustering(side) and hasattr(side, "graph")
    ]
    if graphs:
        index = VertexIndex(max(graphs, key=lambda graph: graph.vcount()))
        readings = [_by_vertex(index, *side) for side in zip((found, truth), readings, strict=True)]
    ours, theirs = (reading.members for reading in readings)
    if ours and theirs and set(ours).isdisjoint(theirs) and _are_named_otherwise(*readings):
        raise ValueError(
            f"found and truth share no node: one has nodes such as {ours[0]!r}, and the other such "
            f"as {theirs[0]!r}. A sequence of labels stands for the nodes 0, 1, 2... To tie it to "
            "others, pass dict(zip(nodes, labels))."
        )
    number = {node: at for at, node in enumerate(dict.fromkeys([*ours, *theirs]))}
    one, other = (
        distinct_members(np.array([number[node] for node in members], np.int64), offsets)
        for _, members, offsets, _ in readings
    )
    return one, other, len(number)


def _are_named_otherwise(one: Reading, other: Reading) -> bool:
    """If not, two sides without a common node simply do not match."""
    if one.by_position or other.by_position:
        return True
    ours, theirs = (
        {
            Number if issubclass(kind, Number) else str if issubclass(kind, str) else kind
            for kind in kinds
        }
        for kinds in (set(map(type, one.members)), set(map(type, other.members)))
    )
    return ours.isdisjoint(theirs)


def _read_both(found: Any, truth: Any) -> list[Reading]:
    """A side that has two readings may have one only, among the nodes of the other."""
    readings: list[Reading | AmbiguousError] = []
    for side in (found, truth):
        try:
            readings.append(read_form(side, None))
        except AmbiguousError as error:
            if hasattr(side, "__next__"):  # it cannot be read again
                raise
            readings.append(error)
    settled = []
    for side, reading, other in zip((found, truth), readings, readings[::-1], strict=True):
        if isinstance(reading, Reading):
            settled.append(reading)
        elif isinstance(other, Reading):
            settled.append(read_form(side, NodeIndex(list(dict.fromkeys(other.members)))))
        else:
            raise reading
    return settled


def _by_vertex(index: VertexIndex, side: Any, reading: Reading) -> Reading:
    """Vertex indices in place of names. Nodes that the graph lacks stay as they are."""
    if is_clustering(side):
        try:
            return read_clustering(side, index)
        except NotAPartition:  # of another size, with no names to go by
            return reading
    if reading.by_position:
        return reading
    index.check_meaning(reading.members)
    pairs = zip(index.find_all(reading.members).tolist(), reading.members, strict=True)
    return reading._replace(members=[node if vertex < 0 else vertex for vertex, node in pairs])
