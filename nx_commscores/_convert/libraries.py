"""Recognise the objects of optional libraries without importing them, and say what is missing."""

import sys
from collections.abc import Hashable
from importlib import import_module
from typing import Any

import numpy as np

from ..exceptions import NeedsWholeGraphError

FOR_POINTS = (
    "If its rows are points, such as embeddings or measurements, cluster them with "
    "nx_commscores.sklearn.CommunityClustering."
)


def is_instance(value: object, module: str, class_name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), class_name, ()))


def is_igraph(value: object, class_name: str = "Graph") -> bool:
    return is_instance(value, "igraph", class_name)


def vertex_names(graph: Any, attribute: Hashable = "name") -> list[Any]:
    return graph.vs[attribute] if attribute in graph.vs.attributes() else []


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def is_pandas(value: object) -> bool:
    return is_instance(value, "pandas", "DataFrame")


def is_polars(value: object) -> bool:
    return any(is_instance(value, "polars", name) for name in ("DataFrame", "LazyFrame"))


def is_frame(value: object) -> bool:
    return is_pandas(value) or is_polars(value)


def is_dask_frame(value: object) -> bool:
    return is_instance(value, "dask.dataframe", "DataFrame")


def is_matrix_or_frame(value: object) -> bool:
    return (
        is_sparse(value) or isinstance(value, np.ndarray) or is_frame(value) or is_dask_frame(value)
    )


def import_extra(module: str, extra: str, package: str | None = None) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        name = module.partition(".")[0]
        package = package or name
        raise ImportError(
            f"This needs {package}. Install it with `pip install {package}`, or install "
            f"nx-commscores with its extra [{extra}].",
            name=name,
        ) from error


def needs_whole_graph(what: str = "This") -> NeedsWholeGraphError:
    return NeedsWholeGraphError(
        f"{what} needs the whole graph on one machine. If it fits, pass "
        "nx_commscores.prepare(frame.compute()). On a Dask cluster, a graph is undirected and "
        "takes find_communities, leiden_communities, louvain_communities, "
        "weighted_modularity_communities and ceil_communities, with seed, weight, resolution and "
        "progress; and the scores modularity, weighted_modularity and ceil_score."
    )


def is_on_cluster(value: object) -> bool:
    return is_dask_frame(value) or getattr(type(value), "_is_in_shards", False)
