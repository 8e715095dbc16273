"""Keep communities' identities as a graph changes."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._calls.detector_arguments import read_call
from .._calls.detector_options import DetectorOptions
from .._calls.options import check_number
from .._calls.pipeline import run_call
from .._calls.tracking import track
from .._convert.answers import as_node_values
from .._convert.change.previous import read_previous
from .._convert.change.snapshots import read_snapshots
from .._convert.change.tracked import read_tracked
from .._convert.graphs.networks import read_graph
from .._convert.graphs.reading import check_weight_name
from .._convert.libraries import import_extra
from .._convert.rules import RULES
from .._core.change.events import find_events
from .._core.change.matching import label_nodes
from .._core.change.update import Update

if TYPE_CHECKING:
    from pandas import DataFrame


def update_communities(
    G: Any,
    previous: Any,
    *,
    weight: Hashable | None = "weight",
    resolution: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Bring communities up to date with a changed graph, and keep their labels.

    A node moves, and communities merge or split, only where that clearly raises modularity. When
    two communities merge, the larger one's label is kept. When one splits, the larger part keeps
    the label.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph as it is now. A directed graph is read as undirected.
    previous : communities
        The communities of an earlier graph. Nodes may since have come and gone. In a list of sets,
        a community's label is its position. The label -1 means no community. For a matrix or an
        igraph graph, a list of labels may be too short: the nodes beyond its end count as new.

        If `previous` is empty, all communities are found afresh. So is any community that is no
        better than chance on `G`.
    weight : hashable or None
        The edge attribute that holds weights. A negative weight counts as no edge.
    resolution : float, optional
        Modularity's resolution: higher values favour smaller communities. By default it is
        estimated from `previous`. If many nodes have come or gone and a fresh search does far
        better, that estimate is given up.

        Sometimes no resolution fits `previous`, as when it came from CEIL or weighted modularity.
        Then only single nodes move, and a community splits only if it falls into pieces.
    seed, n_jobs, progress
        As for `leiden_communities`.

    Returns
    -------
    a label for each node
        A dict for a NetworkX graph, a list for igraph, an array for a matrix, a Series by node for
        a pandas frame, and a frame of `node` and `community` for Polars. A new community gets the
        next free integer, converted to the type of the other labels, such as text. Communities are
        connected, except that a node without edges keeps its label.

    See Also
    --------
    track_communities : If you have all the snapshots at once, so that later ones can help too.
    find_communities : To start afresh, if the old labels do not matter.

    Examples
    --------
    >>> G = nx.barbell_graph(4, 0)
    >>> teams = {node: "red" if node < 4 else "blue" for node in G}
    >>> G.remove_node(0)
    >>> G.add_edges_from([("new", 6), ("new", 7)])
    >>> cs.update_communities(G, teams, seed=1)
    {1: 'red', 2: 'red', 3: 'red', 4: 'blue', 5: 'blue', 6: 'blue', 7: 'blue', 'new': 'blue'}
    """
    resolution = None if resolution is None else check_number("resolution", resolution, 0)
    rules = RULES["update_communities"]
    graph, _, weight = read_graph(G, weight, rules)
    earlier = read_previous(graph.index, previous)
    method = Update(previous=earlier.labels, n_left=earlier.n_left, resolution=resolution)
    options = DetectorOptions(seed, n_jobs=n_jobs, progress=progress)
    call = read_call(graph, weight, rules, method, options)
    found = run_call(call, options).labels
    labels = label_nodes(call.detection.network.links, found, [earlier.labels], len(earlier.names))
    return as_node_values(graph, earlier.name_communities(labels), "community")


def track_communities(
    snapshots: Any,
    *,
    node_id: Hashable | None = None,
    time: Hashable = "time",
    weight: Hashable | None = "weight",
    memory: float = 0.5,
    resolution: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> "DataFrame":
    """Find communities in a series of snapshots, with labels that last from step to step.

    A snapshot is the graph at one step in time. Each is searched together with the edges that its
    nodes have in the steps before and after, which evens out noise. Within a snapshot, only the
    ranks of the weights count, as in `find_communities`. This function needs pandas.

    Parameters
    ----------
    snapshots : list of graphs, dict of graphs by time, or edge list
        A pandas or Polars edge list has the columns `source`, `target` and a time, and each
        distinct time is a snapshot. Nodes may come and go. They are followed by name, or by number
        in a matrix or in an igraph graph without names. A dict is sorted if its keys are numbers or
        dates. With keys such as "spring", it keeps its own order. An array has the shape (time,
        node, node).
    node_id : hashable, optional
        The attribute that names the vertices of igraph graphs. By default it is `name`, or else
        `id`. Each vertex must have a value of its own.
    time : hashable
        An edge list's column of times: numbers, dates or an ordered categorical. Text will do if
        its order is plain, as with "2024-03-01", "1 PM" or "week 9".
    weight : hashable or None
        The edge attribute that holds weights. A negative weight counts as no edge.
    memory : float
        From 0 to 1. The edges of a snapshot that is d steps away are multiplied by `memory ** d`,
        however long a step is. A higher value gives steadier communities but blurs faint changes,
        and 0 takes each snapshot alone. A clear change still shows at its own step, and equal
        snapshots get equal labels.
    resolution : float, optional
        Modularity's resolution: higher values favour smaller communities. By default one is chosen
        for all steps, by the rule of `find_communities`.
    seed, n_jobs, progress
        As for `leiden_communities`.

    Returns
    -------
    pandas.DataFrame
        The columns `time`, `node` and `community`, with a row for each node of each snapshot, in
        the order of time. A label is never given to another community.

    See Also
    --------
    update_communities : If snapshots arrive one by one, and earlier answers must not change.
    community_events : To list the births, deaths, merges and splits in the result.
    plot.draw_flows : To draw the result.

    Examples
    --------
    >>> apart, joined = nx.barbell_graph(4, 0), nx.complete_graph(8)
    >>> tracked = cs.track_communities([apart] * 3 + [joined] * 3, seed=1)
    >>> tracked.groupby("time")["community"].nunique().tolist()
    [2, 2, 2, 1, 1, 1]
    """
    pandas = import_extra("pandas", "pandas")
    check_weight_name(weight)
    steps, times, nodes, _ = series = read_snapshots(snapshots, time, weight, node_id)
    found = track(
        series, memory, resolution, DetectorOptions(seed, n_jobs=n_jobs, progress=progress)
    )
    no_rows = np.empty(0, np.int64)
    rows = np.concatenate([no_rows, *(step.nodes for step in steps)])
    columns = {
        "time": times.repeat([len(step.nodes) for step in steps]),
        "node": nodes.take(rows),
        "community": np.concatenate([no_rows, *found]),
    }
    return pandas.DataFrame(columns)


def community_events(tracked: Any) -> "DataFrame":
    """List when tracked communities begin, end, merge and split.

    When a community ends, it has either merged or died. It has merged if one other community takes
    most of its nodes that are seen again, and at least a third of all its nodes. The same rule,
    backwards in time, tells a split from a birth. There is no event for a lone node, or for a
    community whose nodes are only away for a while.

    Parameters
    ----------
    tracked : frame
        The columns `time`, `node` and `community`, as from `track_communities`. The labels may be
        your own, and -1 means none.

    Returns
    -------
    pandas.DataFrame
        A row for each event. `time` is the first step that shows it, and `event` is `"birth"`,
        `"death"`, `"merge"` or `"split"`. `community` is the one that is born, dies, takes others
        in or splits. `others` is a tuple of those that it took in, or that split from it.

    See Also
    --------
    track_communities : Makes the table that this function reads.
    plot.draw_flows : Shows the same changes as a picture.

    Examples
    --------
    >>> apart, joined = nx.barbell_graph(4, 0), nx.complete_graph(8)
    >>> cs.community_events(cs.track_communities([apart] * 3 + [joined] * 3, seed=1))
       time  event  community others
    0     3  merge          0   (1,)
    """
    pandas = import_extra("pandas", "pandas")
    memberships, times, labels = read_tracked(tracked)
    events, names = find_events(memberships), labels.tolist()
    others = [tuple(names[other] for other in event.others) for event in events]
    columns = {
        "time": times.take([event.step for event in events]),
        "event": pandas.Series([event.kind for event in events], dtype=str),
        "community": labels.take([event.community for event in events]),
        "others": pandas.Series(others, dtype=object),
    }
    return pandas.DataFrame(columns)
