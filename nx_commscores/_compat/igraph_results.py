"""Give updates, tracking and overlap the results that igraph's users know."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._calls.detector_options import DetectorOptions
from .._calls.igraph_spelling import draw_igraph_seed, resolve_weights
from .._calls.tracking import track
from .._convert.answers import as_clustering
from .._convert.change.snapshots import pair_with_times, read_snapshots
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.libraries import import_extra, is_frame, is_igraph
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES

if TYPE_CHECKING:
    from igraph import VertexClustering, VertexCover


def as_cover(graph: InputGraph, _: Hashable | None, sets: list[set[int]]) -> "VertexCover":
    return import_extra("igraph", "igraph").VertexCover(graph.igraph, list(map(sorted, sets)))


def as_labelled_clustering(
    graph: InputGraph, weight: Hashable | None, labels: list[Any]
) -> "VertexClustering":
    """Return a clustering whose `labels` name its clusters. Integers from 0 stay the numbers."""
    names: Any = list(dict.fromkeys(labels))
    if all(isinstance(name, int | np.integer) and name >= 0 for name in names):
        names, numbers = range(max(names, default=-1) + 1), labels
    else:
        places = {name: place for place, name in enumerate(names)}
        numbers = [places[label] for label in labels]
    return as_clustering(graph, np.array(numbers, np.int64), weight, {"labels": names})


def track_communities(
    snapshots: Any,
    weights: Any = LEFT_OUT,
    *,
    node_id: Hashable | None = None,
    memory: float = 0.5,
    resolution: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> "list[VertexClustering] | dict[Any, VertexClustering]":
    """Find communities in a series of igraph graphs, with numbers that last from step to step.

    Parameters
    ----------
    snapshots : list of igraph.Graph, or a dict of them by time
        Vertices may come and go.
    weights : str, or a list of weights for each graph, optional
        The edge attribute that holds weights, or their values in the order of `snapshots`.
    node_id, memory, resolution, seed, n_jobs, progress
        As for `nx_commscores.track_communities`.

    Returns
    -------
    list of igraph.VertexClustering, or a dict of them by time
        In the order of time. A community keeps its number, so one that is absent at some step is
        an empty cluster there. `nx_commscores.community_events` takes the result.

    Examples
    --------
    >>> import igraph
    >>> apart, joined = igraph.Graph.Full(4) * 2, igraph.Graph.Full(8)
    >>> [step.sizes() for step in cs.igraph.track_communities([apart] * 3 + [joined] * 3, seed=1)]
    [[4, 4], [4, 4], [4, 4], [8], [8], [8]]
    """
    pairs = [(None, snapshots)] if is_frame(snapshots) else list(pair_with_times(snapshots))
    if not all(is_igraph(graph) for _, graph in pairs):
        raise TypeError(
            "Each snapshot must be an igraph.Graph. nx_commscores.track_communities takes any kind."
        )
    is_shared = weights is None or weights is LEFT_OUT or isinstance(weights, str)
    each = [weights] * len(pairs) if is_shared else list(weights)
    if len(each) != len(pairs) or not (is_shared or all(np.ndim(one) == 1 for one in each)):
        raise ValueError("weights must be an attribute's name, or a list of values for each graph.")
    times, rules = [time for time, _ in pairs], RULES["track_communities"]
    read = [resolve_weights(graph, one, rules) for (_, graph), one in zip(pairs, each, strict=True)]
    graphs, weight = [graph for graph, _ in read], read[0][1] if read else None
    series = read_snapshots(list(zip(times, graphs, strict=True)), "time", weight, node_id)
    seed = draw_igraph_seed() if seed is None else seed
    found = track(
        series, memory, resolution, DetectorOptions(seed, n_jobs=n_jobs, progress=progress)
    )
    by_time = {}
    for place, step, labels in zip(series.places, series.steps, found, strict=True):
        params = {"time": times[place], "_node_ids": series.nodes.take(step.nodes).tolist()}
        by_time[times[place]] = as_clustering(graphs[place], labels, weight, params)
    return by_time if isinstance(snapshots, Mapping) else list(by_time.values())
