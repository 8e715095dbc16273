"""Read a series of graphs, or an edge list with times, as snapshots over one list of nodes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..._core.change.series import Snapshot
from ..._core.graph import Counts, Flags
from ..._core.labels import group
from ...exceptions import NodeIdWarning, TimeWarning
from ..answers import as_pandas_index, index_of_nodes
from ..frames.columns import USUAL_ENDS, describe_columns, list_columns, match_columns
from ..frames.edge_list import EdgeRows, read_edge_rows
from ..frames.id_warnings import warn_about_lookalikes, warn_about_two_precisions
from ..frames.tables import as_table
from ..graphs.from_dense import find_time_axis
from ..graphs.networks import apply_rules, read_graph
from ..graphs.weight_choice import warn_if_weights_are_absent
from ..libraries import is_dask_frame, is_frame, is_igraph, is_polars, is_sparse, needs_whole_graph
from ..polars_values import to_column, to_pandas_index
from ..prepared.graph import PreparedGraph
from ..prepared.input_graph import InputGraph
from ..prepared.vertices import find_id_attribute, read_vertex_ids
from ..rules import RULES
from ..warn import warn
from .times import order_keys, read_times

_RULES = RULES["track_communities"]
# With so many steps of so few edges, the times are those of single events.
_MANY_STEPS, _FEW_EDGES = 50, 3


class Snapshots(NamedTuple):
    steps: list[Snapshot]
    times: Any  # a pandas index, by step
    nodes: Any  # a pandas index of all the nodes
    places: Sequence[int]  # of the steps among the caller's graphs


def read_snapshots(
    snapshots: Any, time: Hashable, weight: Hashable | None, node_id: Hashable | None = None
) -> Snapshots:
    """Return the snapshots in the order of time."""
    if is_dask_frame(snapshots):
        raise needs_whole_graph()
    if is_frame(snapshots):
        _refuse_node_id(node_id)
        return _read_timed_edges(snapshots, time, weight)
    times: list[Any] = []
    numbers: dict[Hashable, int] = {}
    steps, n_frames, attributes = [], 0, set[Any]()
    for when, G in pair_with_times(snapshots):
        try:
            graph, network, _ = read_graph(G, weight, _RULES)
            names = _lasting_names(graph, node_id, attributes)
            nodes = [numbers.setdefault(name, len(numbers)) for name in names]
        except (TypeError, ValueError) as error:
            error.add_note(f"That is in the snapshot of the time {when!r}.")
            raise
        times.append(when)
        steps.append(Snapshot(np.array(nodes, np.uint32), network.links))
        n_frames += graph.library in ("pandas", "polars")
    _warn_about_two_spellings(numbers)
    if n_frames > 1:
        warn_about_lookalikes([node for node in numbers if isinstance(node, str)], strip=True)
        warn_about_two_precisions(list(numbers), has_short_floats=False)
    order, ordered_times = order_keys(times, snapshots)
    is_numbered = node_id is None and attributes == {"id"} and _only_count(numbers, steps)
    nodes = as_pandas_index(list(numbers.values() if is_numbered else numbers), "node")
    return Snapshots([steps[at] for at in order], ordered_times, nodes, order.tolist())


def pair_with_times(snapshots: Any) -> Iterator[tuple[Any, Any]]:
    is_one_graph = isinstance(snapshots, nx.Graph | PreparedGraph) or is_igraph(snapshots)
    is_matrix = is_sparse(snapshots) or (isinstance(snapshots, np.ndarray) and snapshots.ndim == 2)
    is_series = isinstance(snapshots, Iterable) and not isinstance(snapshots, str | bytes)
    if is_one_graph or is_matrix or not is_series:
        raise TypeError(
            "snapshots must be a list of graphs, a dict of graphs by time, or an edge list with a "
            f"column of times, not one {type(snapshots).__name__}. If a graph's edges carry "
            "times, pass its edge list, as nx.to_pandas_edgelist gives it."
        )
    is_stack = isinstance(snapshots, np.ndarray) and snapshots.ndim == 3
    if is_stack and (axis := find_time_axis(snapshots)):
        raise ValueError(
            "An array of snapshots must have the shape (time, node, node), but in this one, of the "
            f"shape {snapshots.shape}, time seems to be axis {axis}. Pass "
            f"np.moveaxis(snapshots, {axis}, 0)."
        )
    has_keys = isinstance(snapshots, Mapping) or hasattr(snapshots, "iloc")
    for step, item in enumerate(snapshots.items() if has_keys else snapshots):
        yield item if isinstance(item, tuple) and len(item) == 2 else (step, item)


def _lasting_names(
    graph: InputGraph, node_id: Hashable | None, attributes: set[Hashable | None]
) -> Iterable[Hashable]:
    """Return the nodes' names. `attributes` gathers those that igraph's vertices are named by."""
    if not len(graph):
        return ()
    if graph.igraph is None:
        _refuse_node_id(node_id)
        return _index_of_nodes(graph) if _has_polars_times(graph) else graph.index.own_names()
    attributes.add(attribute := find_id_attribute(graph.igraph) if node_id is None else node_id)
    if "id" in attributes and len(attributes) > 1:
        raise ValueError(
            "The vertices of some snapshots are named by their attribute 'id', and those of others "
            "are not. Give all of them one attribute, and name it with node_id=."
        )
    return graph.nodes if attribute is None else read_vertex_ids(graph.igraph, attribute)


def _only_count(ids: Iterable[Hashable], steps: list[Snapshot]) -> bool:
    """Return whether the ids are the "n0", "n1" and so on that igraph writes to GraphML files."""
    are_in_order = all(np.array_equal(step.nodes, np.arange(len(step.nodes))) for step in steps)
    return are_in_order and all(name == f"n{vertex}" for vertex, name in enumerate(ids))


def _refuse_node_id(node_id: Hashable | None) -> None:
    if node_id is not None:
        raise ValueError(
            f"node_id={node_id!r} names an attribute of igraph's vertices, but this is no igraph "
            "graph. Leave it out."
        )


def _warn_about_two_spellings(nodes: Mapping[Hashable, int]) -> None:
    texts = {node for node in nodes if isinstance(node, str)}
    numbers = (node for node in nodes if isinstance(node, int | np.integer)) if texts else ()
    if (twin := next((node for node in numbers if str(node) in texts), None)) is not None:
        warn(
            f"The snapshots have both the number {twin} and the text '{twin}' as nodes, and these "
            "count as two. Give the nodes one type in all snapshots.",
            NodeIdWarning,
        )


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
    return Snapshots(snapshots, times, _index_of_nodes(whole), range(len(snapshots)))


def _find_column(frame: Any, name: Hashable) -> Hashable:
    if len(matches := match_columns(list_columns(frame), name)) != 1:
        raise ValueError(
            f"An edge list of snapshots needs one column {name!r}. {describe_columns(frame)} "
            "Rename the ends to 'source' and 'target', and name the column of times with time=."
        )
    return matches[0]


def _read_times(frame: Any, column: Hashable, is_edge: Flags) -> tuple[Counts, Any]:
    """Return the step of each edge, and the time of each step."""
    table = as_table(frame, [column])
    steps, times = read_times(table, column, f"the column {column!r}", is_edge)
    if steps.min(initial=0) < 0:
        cell = table.name_cell(int(np.flatnonzero(is_edge)[steps.argmin()]), column)
        raise ValueError(f"The time in {cell} is missing. Fill it in, or drop the row.")
    return steps, times


def _has_polars_times(graph: InputGraph) -> bool:
    return graph.library == "polars" and graph.id_type is not None and graph.id_type.is_temporal()


def _index_of_nodes(graph: InputGraph) -> Any:
    """Return a pandas index. Polars' times keep their zone and their nanoseconds."""
    if _has_polars_times(graph):
        return to_pandas_index(to_column(graph.nodes, graph.id_type)).rename("node")
    return index_of_nodes(graph.index)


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
    return Snapshot(nodes, apply_rules(graph, rows.weight, _RULES)[1].links)
