"""Recognise graphs that are on a Dask cluster, without importing anything that reads them."""

from ...exceptions import NeedsWholeGraphError
from ..libraries import is_dask_frame


def needs_whole_graph(what: str = "This") -> NeedsWholeGraphError:
    return NeedsWholeGraphError(
        f"{what} needs the whole graph on one machine. If it fits, pass "
        "nx_commscores.prepare(frame.compute()). On a Dask cluster, a graph is undirected and "
        "takes louvain_communities, weighted_modularity_communities and ceil_communities, with "
        "seed, weight, resolution and progress; and the scores weighted_modularity, ceil_score and "
        "nx.community.modularity."
    )


def is_on_cluster(value: object) -> bool:
    return is_dask_frame(value) or getattr(type(value), "_is_in_shards", False)
