"""Give an edge list all its nodes, so that those without an edge are in the graph too."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..communities.parsed import is_collection, is_missing
from ..communities.recognise import as_row
from ..prepared.nodes import NodeIndex, as_range_if_possible
from .edge_list import EdgeRows
from .ids import normalise_ids
from .polars_values import can_hold


def with_nodes(rows: EdgeRows, nodes: Any) -> EdgeRows:
    """Return the edges among these nodes, which keep their order. A repeated one counts once."""
    if hasattr(nodes, "columns") or not is_collection(type(nodes)):
        raise TypeError(
            f"nodes must be a list or one column of nodes, not a {type(nodes).__name__}."
        )
    values = list(as_row(nodes))
    ids = normalise_ids(values, "position {} of nodes".format, 53, rows.library == "polars")
    if blanks := [place for place, node in enumerate(ids) if is_missing(node)]:
        raise ValueError(f"nodes has no value at position {blanks[0]}. Fill it in, or drop it.")
    ids = list(dict.fromkeys(ids))
    index = NodeIndex(as_range_if_possible(ids))
    places = index.find_all(list(rows.nodes))
    if len(lacking := np.flatnonzero(places < 0)):
        raise ValueError(
            f"nodes must hold every node of the edges, but it lacks {len(lacking):,}. "
            + index.describe_unknown(rows.nodes[lacking[0]]).replace("the graph", "nodes")
        )
    id_type = _choose_polars_type(ids, rows.id_type) if rows.library == "polars" else rows.id_type
    ends = places.astype(np.uint32).take(rows.ends)
    return replace(rows, nodes=index.labels, ends=ends, id_type=id_type)


def _choose_polars_type(nodes: list[Any], of_edges: Any) -> Any:
    """Keep the type of the edges' columns if it holds all the nodes, as a narrow one may not."""
    for dtype in of_edges, None:
        if can_hold(dtype, nodes):
            return dtype
    raise ValueError("No one column can hold all of nodes. Give them one type, such as String.")
