"""Convert a frame with a row for each edge to arrays."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from ..._core.arcs import check_size
from ..._core.graph import Flags, Indices
from ..polars_values import choose_type
from ..prepared.input_graph import InputGraph, add_up_repeats, place_edges
from ..prepared.nodes import NodeIndex, as_range_if_possible
from ..prepared.sides import Sides
from ..prepared.weights import Weights
from ..values import as_row, is_collection, is_missing
from .columns import EndColumns, find_columns, list_columns
from .id_warnings import warn_about_suspect_ids, warn_about_two_precisions
from .ids import normalise_ids
from .tables import Codes, Table, as_table
from .weights import check_cells, read_cells


@dataclass(frozen=True)
class EdgeRows:
    """EdgeRows hold the edges of a frame in its own order, with their repeats."""

    library: Literal["pandas", "polars"]
    nodes: Sequence[Hashable]
    id_type: Any
    ends: Indices  # a row for each edge
    weights: Weights
    weight: Hashable | None  # the name that was asked for
    has_weights: bool
    is_edge: Flags  # by row of the frame, as some may be empty
    sides: Sides | None = None

    def to_graph(self, directed: bool) -> InputGraph:
        arcs, integers = place_edges(len(self.nodes), self.ends, self.weights, directed)
        graph = InputGraph(self.library, arcs, self.nodes, False, self.weight, self.weights.report)
        graph = replace(graph, integers=integers, id_type=self.id_type, sides=self.sides)
        return add_up_repeats(graph, self.has_weights)


def read_edge_rows(
    frame: Any, ends: EndColumns, weight: Hashable | None, bipartite: bool = False
) -> EdgeRows:
    ends, column = columns = find_columns(frame, ends, weight)
    table = as_table(frame, columns.names)
    if not len(table.frame) and any("\r" in str(name).strip() for name in list_columns(frame)):
        raise ValueError(
            "The frame has no rows, and the names of its columns hold carriage returns. If the "
            "file's lines end in those, tell its reader so: in Polars, with eol_char='\\r'."
        )
    check_size(0, 2 * len(table.frame))
    # Each group of columns shares one set of ids.
    groups = [(ends.source,), (ends.target,)] if bipartite else [tuple(ends)]
    coded = [_factorise_ends(table, names) for names in groups]
    codes = np.hstack([codes for codes, _ in coded]) if bipartite else coded[0][0]
    cells = None if column is None else read_cells(table, column)
    is_edge = find_edges(table, ends, codes, cells)
    # A loop of infinite or NaN weight weighs 0, as in every other kind of graph.
    if cells is not None and not bipartite and not (is_finite := np.isfinite(cells)).all():
        cells = np.where(is_finite | (codes[:, 0] != codes[:, 1]), cells, 0)
    weights = Weights() if cells is None else check_cells(table, column, cells, is_edge)

    rows = slice(None) if is_edge.all() else is_edge
    numbered = [_in_order_of_appearance(columns[rows], ids) for columns, ids in coded]
    for _, ids in numbered:
        warn_about_suspect_ids(ids, ends)
    if bipartite:
        (sources, first), (targets, second) = numbered
        id_types = tuple(table.id_type(name, name, []) for name in ends)
        sides = Sides((ends.source, ends.target), (len(first), len(second)), cast(Any, id_types))
        nodes: Sequence[Hashable] = sides.name_nodes(first, second)
        pairs, id_type = np.hstack([sources, targets + np.uint32(len(first))]), None
    else:
        ((pairs, ids),), sides = numbered, None
        if table.column(ends.source).dtype != table.column(ends.target).dtype:
            warn_about_two_precisions(ids, table.float_digits(*ends) < 53)
        nodes, id_type = as_range_if_possible(ids), table.id_type(*ends, ids)
    has_weights = column is not None
    return EdgeRows(
        table.library, nodes, id_type, pairs, weights, weight, has_weights, is_edge, sides
    )


def _factorise_ends(table: Table, ends: Sequence[Hashable]) -> tuple[Codes, list[Any]]:
    """Return a code for each cell of the columns, and the node that each code stands for."""
    codes, values = factorise_cells(table, ends)
    locate = partial(name_first_cell, table, ends, codes)
    ids = normalise_ids(
        values, locate, table.float_digits(*ends), one_type=table.library == "polars"
    )
    if ids is values:
        return codes, ids
    first: dict[Any, int] = {None: -1}
    return np.array([*map(first.setdefault, ids, range(len(ids))), -1], np.int32).take(codes), ids


def factorise_cells(table: Table, ends: Sequence[Hashable]) -> tuple[Codes, list[Any]]:
    """Return a code for each cell of the columns, and the raw value that each code stands for."""
    try:
        return table.factorise(*ends)
    except (TypeError, NotImplementedError) as error:
        raise TypeError(_describe_unhashable(table, ends, error)) from None


def name_first_cell(table: Table, ends: Sequence[Hashable], codes: Codes, place: int) -> str:
    row, side = divmod(int(np.argmax(codes == place)), len(ends))
    return table.name_cell(row, ends[side])


def _describe_unhashable(table: Table, ends: Sequence[Hashable], error: Exception) -> str:
    for name in ends:
        for row, value in enumerate(table.column(name)):
            try:
                hash(value)
            except TypeError:
                return (
                    "A node must be a number, a string or the like, but there is a "
                    f"{type(value).__name__} in {table.name_cell(row, name)}. If it lists nodes, "
                    "explode the column."
                )
    return f"The columns {list(ends)} cannot serve as nodes: {error}."


def find_edges(table: Table, ends: EndColumns, codes: Codes, weights: NDArray[Any] | None) -> Flags:
    """Return which rows hold an edge. The others must be empty."""
    has_source, has_target = (codes >= 0).T
    is_edge, is_filled = has_source & has_target, has_source | has_target
    if weights is not None:
        is_filled |= ~np.isnan(weights)
    if (is_broken := is_filled & ~is_edge).any():
        row = int(is_broken.argmax())
        raise ValueError(
            f"The edge in {table.name_cell(row, ends[int(has_source[row])])} has no node. Fill it "
            "in, or drop the row. If a node is called 'NA' or 'null', the file's reader may have "
            "taken it for missing."
        )
    return is_edge


def _in_order_of_appearance(codes: Codes, ids: list[Any]) -> tuple[Indices, list[Any]]:
    """Return each edge's ends, numbered as NetworkX would meet them, and the nodes."""
    met = codes.ravel().view(np.uint32)
    highest = np.maximum.accumulate(met)
    n_records = np.count_nonzero(highest[1:] != highest[:-1]) + 1
    if len(met) and n_records == len(ids):
        return met.reshape(codes.shape), ids
    first = np.full(len(ids), len(met), np.uint32)
    np.minimum.at(first, met, np.arange(len(met), dtype=np.uint32))
    order = met.take(np.sort(first[first < len(met)]))
    first[order] = np.arange(len(order))
    return first.take(met).reshape(codes.shape), list(map(ids.__getitem__, order.tolist()))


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
    id_type = rows.id_type
    if rows.library == "polars":  # The type of the edges' columns may be too narrow.
        fault = "No one column can hold all of nodes. Give them one type, such as String."
        id_type = choose_type(ids, (id_type, None), fault)
    ends = places.astype(np.uint32).take(rows.ends)
    return replace(rows, nodes=index.labels, ends=ends, id_type=id_type)
