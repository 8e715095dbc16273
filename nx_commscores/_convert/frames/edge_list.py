"""From a frame with a row for each edge to arrays."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arcs import check_size
from ..._core.graph import Flags, Indices
from ..direction import add_up_repeats
from ..nodes import as_range_if_possible
from ..snapshot import Snapshot, place_edges
from ..warn import warn
from ..weights import Weights
from .ids import settle_ids
from .tables import Places, Table, open_table
from .weights import check_cells, read_cells


class Ends(NamedTuple):
    """The columns that hold an edge's ends."""

    source: Hashable = "source"
    target: Hashable = "target"


USUAL_ENDS = Ends()


def read_edge_list(frame: Any, ends: Ends, weight: Hashable | None, directed: bool) -> Snapshot:
    table = open_table(frame)
    has_weights = check_columns(table, ends, weight)
    check_size(0, 2 * len(table.frame))
    places, ids = _number_ends(table, ends)
    cells = read_cells(table, weight) if has_weights else None
    is_edge = find_edges(table, ends, places, cells)
    weights = Weights() if cells is None else check_cells(table, weight, cells, is_edge)

    pairs, ids = _in_order_of_appearance(places if is_edge.all() else places[is_edge], ids)
    nodes = as_range_if_possible(ids)
    arcs, integers = place_edges(len(nodes), pairs, weights, directed)
    snapshot = Snapshot(table.library, arcs, nodes, False, weight, weights.report)
    snapshot = replace(snapshot, integers=integers, id_type=table.id_type(*ends))
    return add_up_repeats(snapshot, has_weights) if arcs.oddities[1] else snapshot


def check_columns(table: Table, ends: Ends, weight: Hashable | None) -> bool:
    """Say whether there are weights. Like a graph, a frame need not have the usual ones."""
    columns, needed = table.columns, list(ends)
    if weight is not None and (weight != "weight" or weight in columns):
        needed.append(weight)
    shown = f"{columns}" if len(columns) <= 12 else f"{columns[:12]} and {len(columns) - 12} more"
    for name in needed:
        if name not in columns:
            raise ValueError(
                f"The frame has no column {name!r}. Its columns are {shown}. "
                f"{_advise_on_column(table, name)}"
            )
        if columns.count(name) > 1:
            raise ValueError(f"The frame has more than one column {name!r}.")
        if needed.count(name) > 1:
            raise ValueError(f"source, target and weight must differ, but two are {name!r}.")
    for name in columns if weight == "weight" and weight not in needed else ():
        if name not in ends and str(name).strip().lower() in ("weight", "weights"):
            warn(
                f"Every edge weighs 1. To use the column {name!r}, pass weight={name!r} to every "
                "call, prepare included."
            )
    return len(needed) == 3


def _advise_on_column(table: Table, name: Hashable) -> str:
    columns, frame = table.columns, table.frame
    if table.library == "pandas" and name in frame.index.names:
        return "That is in its index, which reset_index() turns into columns."
    if any(isinstance(column, tuple) and name in column for column in columns):
        return "They have several levels. Give each a plain name."
    if len(columns) == 1:
        return "If it comes from a file, tell the reader its separator."
    advice = "Name them with nx_commscores.prepare(frame, source=..., target=..., weight=...)."
    if len(columns) - len(frame) in (0, 1):
        advice += (
            " As an adjacency matrix, pass a NumPy array, or a pandas frame with the same labels in"
            " its index as in its columns."
        )
    return advice


def _number_ends(table: Table, ends: Ends) -> tuple[Places, list[Any]]:
    """Each row's two ends, as places in a list of ids."""
    places, values = number_cells(table, ends)
    locate = partial(name_first_cell, table, ends, places)
    ids = settle_ids(values, locate, table.float_digits(*ends), one_type=table.library == "polars")
    if ids is values:
        return places, ids
    first: dict[Any, int] = {None: -1}
    return np.array([*map(first.setdefault, ids, range(len(ids))), -1], np.int32).take(places), ids


def number_cells(table: Table, ends: Ends) -> tuple[Places, list[Any]]:
    """Each row's two ends, as places in a list of the values as they stand."""
    try:
        return table.number(*ends)
    except (TypeError, NotImplementedError) as error:
        raise TypeError(_describe_unhashable(table, ends, error)) from None


def name_first_cell(table: Table, ends: Ends, places: Places, place: int) -> str:
    row, side = divmod(int(np.argmax(places == place)), 2)
    return table.name_cell(row, ends[side])


def _describe_unhashable(table: Table, ends: Ends, error: Exception) -> str:
    for name in ends:
        for row, value in enumerate(table.frame[name]):
            try:
                hash(value)
            except TypeError:
                return (
                    "A node must be a number, a string or the like, but there is a "
                    f"{type(value).__name__} in {table.name_cell(row, name)}. If it lists nodes, "
                    "explode the column."
                )
    return f"The columns {list(ends)} cannot serve as nodes: {error}."


def find_edges(table: Table, ends: Ends, places: Places, weights: NDArray[Any] | None) -> Flags:
    """Which rows hold an edge. The others must be empty."""
    has_source, has_target = (places >= 0).T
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


def _in_order_of_appearance(places: Places, ids: list[Any]) -> tuple[Indices, list[Any]]:
    """Each edge's ends, numbered as NetworkX would meet them, and the nodes."""
    met = places.ravel().view(np.uint32)
    highest = np.maximum.accumulate(met)
    n_records = np.count_nonzero(highest[1:] != highest[:-1]) + 1
    if len(met) and n_records == len(ids):
        return met.reshape(-1, 2), ids
    first = np.full(len(ids), len(met), np.uint32)
    np.minimum.at(first, met, np.arange(len(met), dtype=np.uint32))
    order = met.take(np.sort(first[first < len(met)]))
    first[order] = np.arange(len(order))
    return first.take(met).reshape(-1, 2), list(map(ids.__getitem__, order.tolist()))
