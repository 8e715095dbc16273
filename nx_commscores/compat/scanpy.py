"""Stand in for `scanpy.tl.leiden`, and offer the package's default in the same shape.

Both read the neighbour graph of an `AnnData` and write a column of `obs`. Neither imports scanpy.
"""

from collections.abc import Callable, Sequence
from inspect import signature as _signature
from typing import Any

from .. import find_communities as _find_communities
from .._compat.annotated_data import Cells as _Cells
from .._compat.arguments import SIGNED_RULES as _SIGNED_RULES
from .._compat.leiden import PARTITION_TYPES as _PARTITION_TYPES
from .._compat.leiden import name_partition_type as _name_partition_type
from .._compat.leiden import run_as_igraph as _run_as_igraph
from .._compat.leiden import run_as_leidenalg as _run_as_leidenalg
from .._core.labels import renumber as _renumber

__all__ = ["find_communities", "leiden"]

_SEARCH_KEYWORDS = "initial_membership", "n_iterations", "max_comm_size"  # of find_partition itself
_LIMITS = "n_communities", "min_size", "max_size"


def leiden(
    adata: Any,
    resolution: float | None = 1,
    *,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    random_state: Any = 0,
    key_added: str = "leiden",
    adjacency: Any = None,
    directed: bool | None = None,
    use_weights: bool = True,
    n_iterations: int = -1,
    partition_type: type | None = None,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    copy: bool = False,
    flavor: str | None = "leidenalg",
    **clustering_args: Any,
) -> Any:
    """Cluster cells by the Leiden algorithm, in place of `scanpy.tl.leiden`.

    Parameters
    ----------
    adata : AnnData
        The cells, after `scanpy.pp.neighbors`.
    resolution : float or None
        Higher values give more clusters. Pass None for a partition type that has no resolution.
    restrict_to : (str, list of str), optional
        A column of `obs` and some of its categories. Only the cells in those are clustered, and
        they get labels such as `"3,0"`. The others keep their category.
    random_state : int, random generator or None
        The seed.
    key_added : str
        The name of the result in `obs` and in `uns`. With `restrict_to`, `"leiden"` becomes
        `"leiden_R"`.
    adjacency : matrix, optional
        The graph, in place of the stored one.
    directed : bool, optional
        Whether each entry of the matrix is an arc. That is the default for the flavor
        `"leidenalg"`. Otherwise the entries for both directions add up to one edge.
    use_weights : bool
        Whether the matrix's values are edge weights.
    n_iterations : int
        The number of passes. A negative number goes on until two in a row gain nothing.
    partition_type : class, optional
        One of the types that `nx_commscores.compat.leidenalg` has.
    neighbors_key, obsp : str, optional
        The `key_added` of `scanpy.pp.neighbors`, or else the graph's name in `obsp`.
    copy : bool
        Whether to write to a copy of `adata`, and return that.
    flavor : {"leidenalg", "igraph"}
        The library whose arguments `clustering_args` are, and whose way of numbering is followed.
        The search is the same.
    **clustering_args
        Further arguments of `leidenalg.find_partition` or of `igraph.Graph.community_leiden`.

    Returns
    -------
    AnnData or None
        The copy, if one was asked for. The clusters are a categorical column of `"0"`, `"1"` and
        so on, and `uns[key_added]["params"]` has the settings.
    """
    if flavor not in ("igraph", "leidenalg", None):
        raise ValueError(f"flavor must be 'igraph' or 'leidenalg', but it is {flavor!r}.")
    if flavor == "igraph" and directed:
        raise ValueError(
            "Cannot use igraph\N{RIGHT SINGLE QUOTATION MARK}s leiden flavor on a directed graph, "
            "as in scanpy. Leave out directed, or pass flavor='leidenalg'."
        )
    if flavor == "igraph" and partition_type is not None:
        raise ValueError(
            "Do not pass in partition_type with flavor='igraph'. Pass objective_function."
        )
    cells = _Cells.read(adata, restrict_to, adjacency, neighbors_key, obsp)
    options: dict[str, Any] = {"n_iterations": n_iterations, **clustering_args}
    if resolution is not None and "resolution_parameter" in options:
        raise TypeError("resolution and resolution_parameter are the same. Pass only resolution.")
    if flavor == "igraph":
        _check_keywords(options, _run_as_igraph, "flavor='igraph'")
        options |= {} if resolution is None else {"resolution": resolution}
        options.setdefault("objective_function", "modularity")
        given = cells.as_given(use_weights, False, _SIGNED_RULES)
        labels, _ = _run_as_igraph(given, random_state, **options)
    else:
        name = (
            _name_partition_type(partition_type)
            if partition_type
            else "RBConfigurationVertexPartition"
        )
        rules, make_method = _PARTITION_TYPES[name]
        given = cells.as_given(use_weights, directed is None or directed, rules)
        search = {key: options.pop(key) for key in _SEARCH_KEYWORDS if key in options}
        options |= {} if resolution is None else {"resolution_parameter": resolution}
        _check_keywords(options, make_method, name)
        labels = _run_as_leidenalg(
            given, make_method(given, **options), seed=random_state, **search
        )
    labels = _renumber(labels, largest_first=flavor != "igraph")
    key = "leiden_R" if restrict_to is not None and key_added == "leiden" else key_added
    settings = {
        "resolution": resolution,
        "random_state": random_state,
        "n_iterations": n_iterations,
    }
    return cells.write(labels, key, settings, copy)


def _check_keywords(options: dict[str, Any], function: Callable[..., Any], what: str) -> None:
    if unknown := sorted(options.keys() - (_signature(function).parameters.keys() - {"seed"})):
        advice = {"seed": " Pass random_state.", "resolution_parameter": " Pass resolution=None."}
        raise TypeError(f"With {what}, there is no {unknown[0]!r}.{advice.get(unknown[0], '')}")


def find_communities(
    adata: Any,
    key_added: str = "community",
    *,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    random_state: Any = 0,
    adjacency: Any = None,
    use_weights: bool = True,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    copy: bool = False,
    **options: Any,
) -> Any:
    """Cluster cells by `nx_commscores.find_communities`, which needs no resolution.

    Parameters
    ----------
    adata, restrict_to, random_state, adjacency, use_weights, neighbors_key, obsp, copy
        As for `leiden`.
    key_added : str
        The name of the result in `obs` and in `uns`. With `restrict_to`, `"community"` becomes
        `"community_R"`.
    **options
        Further keywords of `nx_commscores.find_communities`, such as `n_communities` and
        `min_size`. Those that name cells do so by position, and cannot go with `restrict_to`.

    Returns
    -------
    AnnData or None
        As for `leiden`. The largest cluster is `"0"`.
    """
    if restrict_to is not None and options.keys() & {"initial", "fixed", "together", "apart"}:
        raise ValueError(
            "initial, fixed, together and apart name cells by position, which restrict_to changes. "
            "Select the cells first, as in adata[chosen].copy()."
        )
    cells = _Cells.read(adata, restrict_to, adjacency, neighbors_key, obsp)
    weight = "weight" if use_weights else None
    labels = _find_communities(cells.matrix, weight=weight, seed=random_state, **options)
    key = "community_R" if restrict_to is not None and key_added == "community" else key_added
    limits = {name: options[name] for name in _LIMITS if options.get(name) is not None}
    return cells.write(labels, key, {"random_state": random_state, **limits}, copy)
