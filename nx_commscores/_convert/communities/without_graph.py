"""Read two lists of communities without a graph to tell what their nodes are."""

from collections.abc import Iterator, Mapping
from numbers import Integral, Number
from typing import Any

from ...exceptions import AmbiguousError, NodeIdWarning, NotAPartition
from ..libraries import is_polars
from ..prepared.nodes import NodeIndex
from ..prepared.vertices import VertexIndex
from ..values import as_list, is_by_node
from ..warn import warn
from .clusterings import is_clustering, read_clustering
from .parsed import ParsedCommunities
from .recognise import parse_communities, unwrap_result


def parse_pair(found: Any, truth: Any) -> tuple[NodeIndex, ParsedCommunities, ParsedCommunities]:
    """Return an index of the nodes that either side has, and the two sides parsed."""
    found, truth = unwrap_result(found), unwrap_result(truth)
    sides = _name_vertices([found, truth], _read_both(found, truth))
    ours, theirs = (as_list(parsed.members) for parsed in sides)
    if ours and theirs and set(ours).isdisjoint(theirs) and _are_named_otherwise(*sides):
        raise ValueError(
            f"found and truth share no node: one has nodes such as {ours[0]!r}, and the other such "
            f"as {theirs[0]!r}. A sequence of labels stands for the nodes 0, 1, 2... To tie it to "
            "others, pass dict(zip(nodes, labels))."
        )
    for (one_side, other_side), given in ((sides, truth), (sides[::-1], found)):
        if one_side.by_position and not any(map(_has_graph, (found, truth))):
            _check_range(one_side, other_side, is_by_node(given) or is_polars(given))
    one, other = sides[0]._replace(members=ours), sides[1]._replace(members=theirs)
    return NodeIndex(list(dict.fromkeys([*ours, *theirs]))), one, other


def _has_graph(side: Any) -> bool:
    return is_clustering(side) and hasattr(side, "graph")


def _name_vertices(given: list[Any], sides: list[ParsedCommunities]) -> list[ParsedCommunities]:
    """Return the sides with one name for each vertex, if either is an igraph clustering."""
    indexes = [VertexIndex(side.graph) for side in given if _has_graph(side)]
    if not indexes:
        return sides
    names = [index.own_names() for index in indexes]
    are_named = len(names) == 2 and not any(isinstance(own, range) for own in names)
    if are_named and not set(names[0]).isdisjoint(names[1]):  # Vertices may have come and gone.
        return [
            parsed._replace(members=[own[vertex] for vertex in as_list(parsed.members)])
            for own, parsed in zip(names, sides, strict=True)
        ]
    return [_by_vertex(max(indexes, key=len), *side) for side in zip(given, sides, strict=True)]


def _are_named_otherwise(one: ParsedCommunities, other: ParsedCommunities) -> bool:
    """Return whether the two sides name nodes in different ways, such as by number and by text."""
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


def _read_both(found: Any, truth: Any) -> list[ParsedCommunities]:
    """Parse both sides. Each side's nodes stand in for the graph when the other is parsed."""
    alone: list[ParsedCommunities | AmbiguousError] = []
    for side in (found, truth):
        try:
            alone.append(parse_communities(side, None))
        except AmbiguousError as error:
            alone.append(error)
    sides = []
    for side, parsed, other in zip((found, truth), alone, alone[::-1], strict=True):
        if isinstance(other, ParsedCommunities) and _depends_on_the_graph(side):
            nodes = NodeIndex(list(dict.fromkeys(as_list(other.members))))
            try:
                parsed = parse_communities(side, nodes)
            except NotAPartition as error:
                parsed = error if isinstance(error, AmbiguousError) else parsed
        if not isinstance(parsed, ParsedCommunities):
            raise parsed
        sides.append(parsed)
    return sides


def _depends_on_the_graph(side: Any) -> bool:
    """Return whether knowing the nodes may change how a side is parsed, and it can be reread."""
    if is_clustering(side) or isinstance(side, Iterator):
        return False
    items = side.values() if isinstance(side, Mapping) else side
    return not any(issubclass(kind, Iterator) for kind in set(map(type, items)))


def _check_range(
    labelled: ParsedCommunities, other: ParsedCommunities, has_own_order: bool
) -> None:
    last, nodes = labelled.members.max(initial=0).item(), as_list(other.members)
    beyond = [node for node in nodes if isinstance(node, Integral) and int(node) > last]
    if beyond and not other.by_position:
        warn(
            f"A sequence of labels stands for the nodes 0, 1, 2..., so it has none for node "
            f"{beyond[0]}. To tie it to other nodes, pass dict(zip(nodes, labels)).",
            NodeIdWarning,
        )
    elif has_own_order and nodes != sorted(nodes, key=hash):
        warn(
            "A sequence of labels stands for the nodes 0, 1, 2..., but the other side lists its "
            "nodes in another order. To say which you mean, pass dict(zip(nodes, labels)).",
            NodeIdWarning,
        )


def _by_vertex(index: VertexIndex, side: Any, parsed: ParsedCommunities) -> ParsedCommunities:
    """Replace names with vertex indices. Nodes that the graph lacks stay as they are."""
    if is_clustering(side):
        try:
            return read_clustering(side, index)
        except NotAPartition:  # of another size, with no names to go by
            return parsed
    if parsed.by_position:
        return parsed
    index.check_meaning(parsed.members)
    pairs = zip(index.find_all(parsed.members).tolist(), parsed.members, strict=True)
    return parsed._replace(members=[node if vertex < 0 else vertex for vertex, node in pairs])
