"""Read the table of time, node and community that `track_communities` gives."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..._core.change.events import Memberships
from ..communities.parsed import flag_noise
from ..frames.columns import list_columns
from ..frames.tables import as_table
from ..libraries import import_extra, is_frame, is_polars
from .times import read_times

_COLUMNS: list[Hashable] = ["time", "node", "community"]


class Tracked(NamedTuple):
    memberships: Memberships
    times: Any  # a pandas index, by step
    labels: Any  # a pandas index of the caller's label for each community


def read_tracked(tracked: Any) -> Tracked:
    """Read the table. Rows without a community, or with the label -1, are left out."""
    pandas = import_extra("pandas", "pandas")
    expected = "tracked must be a frame of time, node and community, as track_communities gives"
    if isinstance(tracked, dict | list):
        tracked = _tabulate_clusterings(tracked, pandas)
    if not is_frame(tracked):
        raise TypeError(f"{expected}, not a {type(tracked).__name__}.")
    if missing := [name for name in _COLUMNS if list_columns(tracked).count(name) != 1]:
        how_many = "more than one" if missing[0] in list_columns(tracked) else "no"
        raise ValueError(f"{expected}, but it has {how_many} column {missing[0]!r}.")
    table = as_table(tracked, _COLUMNS)
    steps, times = read_times(table, "time", "tracked")
    nodes, names = table.distinct("node")
    for name, codes in ("time", steps), ("node", nodes):
        if codes.min(initial=0) < 0:
            row = codes.argmin() if is_polars(tracked) else tracked.index[codes.argmin()]
            raise ValueError(f"Row {row} of tracked has no {name}.")
    if (is_repeat := pandas.Index(steps * len(nodes) + nodes).duplicated()).any():
        node, time = names.tolist()[nodes[is_repeat][0]], times[steps[is_repeat][0]]
        raise ValueError(f"tracked lists node {node!r} more than once at the time {time}.")
    communities, labels = table.distinct("community")
    is_label = ~flag_noise(labels.tolist())
    communities = np.append(np.where(is_label, np.cumsum(is_label) - 1, -1), -1).take(communities)
    columns = (column[communities >= 0] for column in (steps, nodes, communities))
    return Tracked(Memberships(*columns), times, labels[is_label])


def _tabulate_clusterings(tracked: Any, pandas: Any) -> Any:
    """Return the table for the result of tracking in igraph's spelling, or else the argument."""
    steps = list(tracked.values()) if isinstance(tracked, dict) else tracked
    if not (steps and all(hasattr(step, "_node_ids") for step in steps)):
        return tracked
    times = pandas.Index([step.time for step in steps], tupleize_cols=False)
    if not times.is_monotonic_increasing or times.inferred_type == "string":
        times = pandas.CategoricalIndex(times, times, ordered=True)  # They are in order already.
    columns = {
        "time": times.repeat([step.n for step in steps]),
        "node": [node for step in steps for node in step._node_ids],
        "community": [label for step in steps for label in step.membership],
    }
    return pandas.DataFrame(columns)
