"""Read a Dask edge list into shards. One pass finds the nodes, and one shuffles the arcs."""

from collections.abc import Hashable
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from dask.dataframe.utils import make_meta

from .._convert.frames.columns import Columns, EndColumns, find_columns
from .._convert.frames.edge_list import factorise_cells, find_edges, name_first_cell
from .._convert.frames.id_warnings import warn_about_suspect_ids
from .._convert.frames.tables import Codes, PandasTable, Table
from .._convert.frames.weights import check_cells, read_cells
from .._convert.payload import Payload
from .._convert.values import is_missing
from .._core.arcs import check_size
from .._core.graph import Floats
from ..exceptions import BadWeightError
from .cluster import Cluster
from .graph import ShardedGraph, shuffle
from .ids import Values, distinct, look_up, number_nodes
from .shard import ArcList

_FAN_IN = 4  # surveys that one task merges


class _Edges(NamedTuple):
    ends: Codes  # in the values
    values: Values
    weights: Floats | None


class _Scan(NamedTuple):
    lengths: list[int]  # of the partitions
    are_valid: list[bool]
    values: Values


def read_edge_list(
    cluster: Cluster, frame: Any, ends: EndColumns, weight: Hashable | None
) -> tuple[Any, ShardedGraph]:
    """Return the nodes, as a pandas index, and the graph."""
    header = PandasTable(make_meta(frame))
    columns = find_columns(header.frame, ends, weight)
    ends, partitions = columns.ends, frame[columns.names].to_delayed()
    scan = _scan_all(cluster, partitions, columns)
    placed = list(zip(partitions, accumulate(scan.lengths, initial=0), strict=False))
    if not all(scan.are_valid):  # now that the rows have positions, the error can name one
        cluster.compute([cluster.defer(_read, *placed[scan.are_valid.index(False)], columns)])

    def locate(place: int) -> str:
        sought = cluster.send(scan.values[place])
        cells = cluster.compute(cluster.defer(_name_cell, *at, ends, sought) for at in placed)
        return next(filter(None, cells))

    nodes, numbering = number_nodes(scan.values, locate, header.float_digits(*ends))
    check_size(len(nodes), 0)
    if nodes.dtype.kind not in "iu":
        warn_about_suspect_ids(nodes.tolist(), ends)
    payload = cluster.send(numbering)
    pieces = cluster.start(cluster.defer(_list_arcs, *at, columns, payload) for at in placed)
    is_weighted = columns.weight is not None
    return nodes, shuffle(cluster, pieces, len(nodes), 2 * sum(scan.lengths), is_weighted)


def _scan_all(cluster: Cluster, partitions: list[Any], columns: Columns) -> _Scan:
    scans = [cluster.defer(_scan, partition, columns) for partition in partitions]
    while len(scans) > 1:
        starts = range(0, len(scans), _FAN_IN)
        scans = [cluster.defer(_merge, *scans[start : start + _FAN_IN]) for start in starts]
    return cluster.compute(scans)[0]


def _scan(frame: Any, columns: Columns) -> _Scan:
    try:
        return _Scan([len(frame)], [True], distinct([_read(frame, 0, columns).values]))
    except (TypeError, ValueError):
        return _Scan([len(frame)], [False], [])


def _merge(*scans: _Scan) -> _Scan:
    lengths, are_valid, values = zip(*scans, strict=True)
    return _Scan(list(chain(*lengths)), list(chain(*are_valid)), distinct(values))


def _read(frame: Any, first_row: int, columns: Columns) -> _Edges:
    table, (ends, weight) = PandasTable(frame, first_row), columns
    codes, values = _factorise_ends(table, ends)
    cells = None if weight is None else read_cells(table, weight)
    is_edge = find_edges(table, ends, codes, cells)
    if cells is not None and (fault := check_cells(table, weight, cells, is_edge).report.fault):
        raise BadWeightError(fault)
    weights = None if cells is None else cells[is_edge].astype(float)
    return _Edges(codes.compress(is_edge, axis=0), values, weights)


def _factorise_ends(table: Table, ends: EndColumns) -> tuple[Codes, Values]:
    """Return a code for each row's ends, with -1 for a blank, and the codes' values."""
    if all(table.frame[name].dtype.kind in "iu" for name in ends):
        sides: list[Any] = [table.numbers(name) for name in ends]
        if np.result_type(*sides).kind in "iu":  # no cell is empty, and one type holds them all
            cells = np.column_stack(sides).ravel()
            return np.arange(len(cells), dtype=np.int32).reshape(-1, 2), cells
    codes, values = factorise_cells(table, ends)
    is_blank = [not value.strip() if type(value) is str else is_missing(value) for value in values]
    return np.where(np.array([*is_blank, True]).take(codes), np.int32(-1), codes), values


def _name_cell(frame: Any, first_row: int, ends: EndColumns, sought: Payload) -> str | None:
    """Return the first cell that holds a value."""
    table = PandasTable(frame, first_row)
    codes, values = factorise_cells(table, ends)
    if sought.content not in values:
        return None
    return name_first_cell(table, ends, codes, values.index(sought.content))


def _list_arcs(frame: Any, first_row: int, columns: Columns, numbering: Payload) -> ArcList:
    """Return each edge in both directions, and each loop once."""
    codes, values, weights = _read(frame, first_row, columns)
    ends = look_up(numbering.content, values).take(codes)
    if ends.min(initial=0) < 0:
        raise ValueError(
            "The frame gave other rows when it was read again. Its files must not change, and any "
            "random step in it needs a seed."
        )
    one, other = ends.astype(np.uint32).T
    back = one != other
    weights = None if weights is None else np.append(weights, weights[back])
    return ArcList(np.append(one, other[back]), np.append(other, one[back]), weights)
