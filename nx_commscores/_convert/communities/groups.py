"""Read the groups of nodes that `together` and `apart` name."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from ..._core.labels import NO_SETS, NodeSets, offsets_from
from ..frames.columns import USUAL_ENDS, match_columns
from ..prepared.node_order import NodeOrder
from ..prepared.nodes import NodeIndex
from ..values import as_row, is_collection


def read_groups(index: NodeIndex, order: NodeOrder, groups: Any, name: str) -> NodeSets:
    """Return the groups by their nodes' places in the search, each sorted and without repeats.

    A frame or an array has a group in each row.
    """
    if groups is None:
        return NO_SETS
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
        rows.append(list(as_row(row)))
    places = order.places.take(index.require_all(list(chain.from_iterable(rows))))
    owners = np.repeat(np.arange(len(rows), dtype=np.int64), list(map(len, rows)) or 0)
    owners, places = np.divmod(np.unique(owners << 32 | places), 1 << 32)
    return NodeSets(offsets_from(np.bincount(owners)), places.astype(np.uint32))


def _node_columns(frame: Any, name: str) -> list[Any]:
    columns = list(frame.columns)
    ends = [match for end in USUAL_ENDS for match in match_columns(columns, end)]
    if len(ends) != 2 != len(columns):
        raise ValueError(
            f"As a frame, {name} must have two columns of nodes, or the columns 'source' and "
            f"'target'. But it has {columns}."
        )
    return ends if len(ends) == 2 else columns
