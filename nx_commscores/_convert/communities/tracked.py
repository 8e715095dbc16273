"""Read the table of time, node and community that `track_communities` gives."""

from typing import Any, NamedTuple

from ..._core.change.events import Memberships
from ..frames.times import number_times
from ..libraries import import_extra, is_frame, is_polars

_COLUMNS = "time", "node", "community"


class Tracked(NamedTuple):
    memberships: Memberships
    times: Any  # a pandas index, by step
    labels: Any  # a pandas index of the caller's label for each community


def read_tracked(tracked: Any) -> Tracked:
    """Read the table. Rows without a community, or with the label -1, are left out."""
    pandas = import_extra("pandas", "pandas")
    expected = "tracked must be a frame of time, node and community, as track_communities gives"
    if not is_frame(tracked):
        raise TypeError(f"{expected}, not a {type(tracked).__name__}.")
    if is_polars(tracked):
        tracked = pandas.DataFrame(tracked.lazy().collect().to_dict(as_series=False))
    if missing := [name for name in _COLUMNS if name not in tracked.columns]:
        raise ValueError(f"{expected}, but it has no column {missing[0]!r}.")
    steps, times = number_times(tracked["time"], "tracked")
    nodes, _ = tracked["node"].factorize()
    for name, codes in ("time", steps), ("node", nodes):
        if codes.min(initial=0) < 0:
            raise ValueError(f"Row {tracked.index[codes.argmin()]} of tracked has no {name}.")
    if (is_repeat := pandas.Index(steps * len(nodes) + nodes).duplicated()).any():
        time, node = (tracked[name].iloc[is_repeat].tolist()[0] for name in _COLUMNS[:2])
        raise ValueError(f"tracked lists node {node!r} more than once at the time {time}.")
    communities, labels = tracked["community"].factorize()
    is_member = (communities >= 0) & ~tracked["community"].isin([-1]).to_numpy()
    columns = (column[is_member] for column in (steps, nodes, communities))
    return Tracked(Memberships(*columns), times, labels)
