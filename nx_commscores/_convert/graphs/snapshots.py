"""Read a series of graphs, or an edge list with times, as snapshots over one list of nodes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..._core.change.series import Snapshot
from ..._core.graph import Counts, Flags
from ..._core.labels import group
from ...exceptions import NodeIdWarning, TimeWarning
from ..answers import as_pandas_index, index_of_nodes
from ..frames.columns import USUAL_ENDS, list_columns, match_columns
from ..frames.edge_list import EdgeRows, read_edge_rows
from ..frames.polars_values import to_values
from ..frames.tables import as_table
from ..frames.times import as_ordered, number_times, starts_with_year
from ..libraries import is_dask_frame, is_frame, is_igraph, is_polars, is_sparse
from ..prepared.graph import PreparedGraph
from ..prepared.input_graph import InputGraph
from ..prepared.vertices import VertexIndex
from ..warn import warn
from .networks import read_network, to_network
from .on_cluster import needs_whole_graph
from .weight_choice import warn_if_weights_are_absent

# With so many steps of so few edges, the times are those of single events.
_MANY_STEPS, _FEW_EDGES = 50, 3


class Snapshots(NamedTuple):
    steps: list[Snapshot]
    times: Any  # a pandas index, by step
    nodes: Any  # a pandas index of all the nodes


def read_snapshots(snapshots: Any, time: Hashable, weight: Hashable | None) -> Snapshots:
    """Return the snapshots in the order of time. Negative weights count as no edge."""
    if is_dask_frame(snapshots):
        raise needs_whole_graph()
    if is_frame(snapshots):
        return _read_timed_edges(snapshots, time, weight)
    times: list[Any] = []
    numbers: dict[Hashable, int] = {}
    steps = []
    for when, G in _pair_with_times(snapshots):
        try:
            graph, network, _ = read_network(
                G, weight, "symmetrise", drop_negative=True, may_be_absent=True
            )
            nodes = [numbers.setdefault(name, len(numbers)) for name in _lasting_names(graph)]
        except (TypeError, ValueError) as error:
            error.add_note(f"That is in the snapshot of the time {when!r}.")
            raise
        times.append(when)
        steps.append(Snapshot(np.array(nodes, np.uint32), network.links))
    _warn_about_two_spellings(numbers)
    order, ordered_times = _order_keys(times)
    nodes = as_pandas_index(list(numbers), "node")
    return Snapshots([steps[at] for at in order.tolist()], ordered_times, nodes)


def _pair_with_times(snapshots: Any) -> Iterator[tuple[Any, Any]]:
    is_one_graph = isinstance(snapshots, nx.Graph | PreparedGraph) or is_igraph(snapshots)
    is_matrix = is_sparse(snapshots) or (isinstance(snapshots, np.ndarray) and snapshots.ndim == 2)
    is_series = isinstance(snapshots, Iterable) and not isinstance(snapshots, str | bytes)
    if is_one_graph or is_matrix or not is_series:
        raise TypeError(
            "snapshots must be a list of graphs, a dict of graphs by time, or an edge list with a "
            f"column of times, not one {type(snapshots).__name__}. If a graph's edges carry "
            "times, pass its edge list, as nx.to_pandas_edgelist gives it."
        )
    has_keys = isinstance(snapshots, Mapping) or hasattr(snapshots, "iloc")
    for step, item in enumerate(snapshots.items() if has_keys else snapshots):
        yield item if isinstance(item, tuple) and len(item) == 2 else (step, item)


def _lasting_names(graph: InputGraph) -> Iterable[Hashable]:
    index = graph.index
    if isinstance(index, VertexIndex) and index.names and isinstance(index.own_names(), range):
        raise ValueError("Vertices are followed by name, so each must have a name of its own.")
    return index.own_names()


def _warn_about_two_spellings(nodes: Mapping[Hashable, int]) -> None:
    texts = {node for node in nodes if isinstance(node, str)}
    numbers = (node for node in nodes if isinstance(node, int | np.integer)) if texts else ()
    if (twin := next((node for node in numbers if str(node) in texts), None)) is not None:
        warn(
            f"The snapshots have both the number {twin} and the text '{twin}' as nodes, and these "
            "count as two. Give the nodes one type in all snapshots.",
            NodeIdWarning,
        )


def _order_keys(times: list[Any]) -> tuple[Counts, Any]:
    """Sort numbers and dates. Names keep the caller's order, as "week 1" may follow "week 52"."""
    keys = import_module("pandas").Series(as_pandas_index(times, "time"))
    if keys.isna().any() or not keys.is_unique:
        fault = keys[keys.isna() | keys.duplicated()].tolist()[0]
        raise ValueError(f"Each snapshot needs a time of its own, but one has {fault!r}.")
    # Names in alphabetical order come from a groupby, which puts "week 10" before "week 9".
    are_names = all(isinstance(time, str) and not starts_with_year(time) for time in times)
    with suppress(ValueError):
        steps, ordered = number_times(keys, "snapshots")
        if len(ordered) == len(times) and (not are_names or times == sorted(times)):
            return np.argsort(steps), ordered
    return np.arange(len(times)), as_ordered(times)


def _read_timed_edges(frame: Any, time: Hashable, weight: Hashable | None) -> Snapshots:
    *_, column = (_find_column(frame, name) for name in (*USUAL_ENDS, time))
    frame = frame.collect() if is_polars(frame) and hasattr(frame, "collect") else frame
    rows = read_edge_rows(frame, USUAL_ENDS, weight)
    whole = rows.to_graph(directed=False)
    if weight is not None:
        warn_if_weights_are_absent(frame, whole, weight, may_be_absent=True)
    whole.check_weight(weight, signed_ok=True)
    steps, times = _read_times(frame, column, rows.is_edge)
    by_step = group(steps.astype(np.uint32))
    if by_step.n_sets >= _MANY_STEPS and np.median(by_step.sizes()) < _FEW_EDGES:
        warn(
            f"Each of the {by_step.n_sets:,} different times is a snapshot, and most hold under "
            f"{_FEW_EDGES} edges. Round the times first, as with frame[{column!r}].dt.floor('D').",
            TimeWarning,
        )
    parts = np.split(by_step.members, by_step.offsets[1:-1]) if by_step.n_sets else []
    snapshots = [_make_snapshot(rows, edges) for edges in parts]
    return Snapshots(snapshots, times, index_of_nodes(whole.index))


def _find_column(frame: Any, name: Hashable) -> Hashable:
    columns = list_columns(frame)
    if len(matches := match_columns(columns, name)) != 1:
        raise ValueError(
            f"An edge list of snapshots needs one column {name!r}, but its columns are "
            f"{columns[:12]}. Rename the ends to 'source' and 'target', and name the column of "
            "times with time=."
        )
    return matches[0]


def _read_times(frame: Any, column: Hashable, is_edge: Flags) -> tuple[Counts, Any]:
    """Return the step of each edge, and the time of each step."""
    table = as_table(frame, [column])
    cells = table.column(column)
    if is_polars(frame):
        cells = _as_pandas(cells)
    steps, times = number_times(cells[is_edge], f"the column {column!r}")
    if steps.min(initial=0) < 0:
        cell = table.name_cell(int(np.flatnonzero(is_edge)[steps.argmin()]), column)
        raise ValueError(f"The time in {cell} is missing. Fill it in, or drop the row.")
    return steps, times


def _as_pandas(column: Any) -> Any:
    """Convert a Polars column by way of its distinct values, which needs no pyarrow."""
    pandas, values = import_module("pandas"), column.unique().sort(nulls_last=True)
    if column.dtype == import_module("polars").Enum:
        distinct = pandas.Categorical(values.to_list(), column.dtype.categories.to_list(), True)
    else:
        distinct = pandas.Series(to_values(values)).array
    codes = column.rank("dense").fill_null(len(values)).to_numpy().astype(np.int64) - 1
    return pandas.Series(distinct.take(codes))


def _make_snapshot(rows: EdgeRows, edges: Any) -> Snapshot:
    nodes, ends = np.unique(rows.ends.take(edges, axis=0), return_inverse=True)
    floats = rows.weights.floats
    weights = rows.weights._replace(floats=None if floats is None else floats[edges], integers=None)
    part = replace(
        rows,
        nodes=range(len(nodes)),
        ends=ends.reshape(-1, 2).astype(np.uint32),
        weights=weights,
    )
    graph = part.to_graph(directed=False)
    return Snapshot(
        nodes, to_network(graph, rows.weight, "symmetrise", drop_negative=True)[1].links
    )
