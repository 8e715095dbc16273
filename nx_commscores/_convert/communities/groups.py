"""Read the groups of nodes that `together` and `apart` name."""

from collections.abc import Mapping
from typing import Any

from ..._core.labels import NO_SETS, NodeSets
from ..frames.columns import USUAL_ENDS, match_columns
from ..prepared.node_order import NodeOrder
from ..prepared.nodes import NodeIndex
from ..values import as_row, is_collection
from .parsed import from_collections


def read_groups(index: NodeIndex, order: NodeOrder, groups: Any, name: str) -> NodeSets:
    """Return the groups by their nodes' places in the search, each sorted and without repeats.

    A frame or an array has a group in each row.
    """
    if groups is None:
        return NO_SETS
    if isinstance(groups, NodeSets):  # They have been read already, in this order.
        return groups
    expected = f"{name} must be groups of nodes, such as [(1, 2), (3, 4, 5)]"
    if hasattr(groups, "columns"):
        groups = zip(
            *(as_row(groups[column]) for column in _node_columns(groups, name)), strict=True
        )
    elif isinstance(groups, Mapping) and not hasattr(groups, "data"):  # NetworkX's edges have that
        raise TypeError(f"{expected}, not a mapping. Pass its items or its values.")
    elif not is_collection(type(groups)):
        raise TypeError(f"{expected}, not {groups!r}.")
    rows = []
    for row in groups:
        if not is_collection(type(row)):
            raise TypeError(
                f"{expected}, but it holds {row!r}. To give one group, put it in a list."
            )
        rows.append(as_row(row))
    parsed = from_collections(rows)
    places = order.places.take(index.require_all(parsed.members))
    return parsed.sets(places) if len(places) else NO_SETS


def _node_columns(frame: Any, name: str) -> list[Any]:
    columns = list(frame.columns)
    ends = [match for end in USUAL_ENDS for match in match_columns(columns, end)]
    if len(ends) != 2 != len(columns):
        raise ValueError(
            f"As a frame, {name} must have two columns of nodes, or the columns 'source' and "
            f"'target'. But it has {columns}."
        )
    return ends if len(ends) == 2 else columns
