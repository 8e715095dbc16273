"""Decide which calls the backend takes: those it can honour and, unasked, those it speeds up.

The answer depends on the arguments and the configuration alone, so that a seeded program repeats.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from inspect import signature
from itertools import accumulate
from typing import Any

from . import OWN_PREFIX
from .cache import forget_conversions
from .fidelity import find_obstacle
from .priority_flag import may_hand_back

# The searches, and the setting that says from what size. A score is never taken: it reads each
# edge once, and so does converting.
_SETTINGS = {
    "louvain_communities": "louvain_min_edges",
    "louvain_partitions": "louvain_min_edges",
    "leiden_communities": "leiden_min_edges",
    "leiden_partitions": "leiden_min_edges",
    "greedy_modularity_communities": "greedy_modularity_min_edges",
    "label_propagation_communities": "label_propagation_min_edges",
    "asyn_lpa_communities": "label_propagation_min_edges",
    "fast_label_propagation_communities": "label_propagation_min_edges",
    "girvan_newman": "betweenness_min_edges",
    "edge_betweenness_partition": "betweenness_min_edges",
    "k_clique_communities": "k_clique_min_edges",
    "asyn_fluidc": "fluid_min_edges",
    "kernighan_lin_bisection": "kernighan_lin_min_edges",
}

# Where `weight` stands among the arguments, and its default.
_WEIGHT: dict[str, tuple[int, str | None]] = {
    **dict.fromkeys(["louvain_communities", "louvain_partitions"], (1, "weight")),
    **dict.fromkeys(["leiden_communities", "leiden_partitions"], (1, "weight")),
    **dict.fromkeys(["greedy_modularity_communities", "asyn_lpa_communities"], (1, None)),
    **dict.fromkeys(["modularity", "overlapping_modularity"], (2, "weight")),
    "constant_potts_model": (2, "weight"),
    **dict.fromkeys(["cut_size", "conductance", "normalized_cut_size"], (3, None)),
    **dict.fromkeys(["edge_expansion", "mixing_expansion"], (3, None)),
    "volume": (2, None),
    "kernighan_lin_bisection": (3, "weight"),
}

_OTHER_LIBRARIES = {"igraph", "scipy", "numpy", "pandas", "polars", "dask"}


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    G, weight = _graph(args, kwargs), _weight(name, args, kwargs)
    may_hand_back.set(False)
    forget_conversions(G)
    if callable(weight):
        return "weight must name an edge attribute; a function cannot be compiled"
    if name == "girvan_newman" and _argument(args, kwargs, 1, "most_valuable_edge") is not None:
        return "most_valuable_edge is a function, which cannot be compiled"
    if name.startswith(OWN_PREFIX):  # they have a better message of their own
        return True
    libraries = {kind.__module__.partition(".")[0] for kind in type(G).__mro__}
    if not (hasattr(G, "__networkx_backend__") or libraries & _OTHER_LIBRARIES):
        return "G is no graph of NetworkX or igraph, nor a matrix or a frame"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if name.startswith(OWN_PREFIX) or not _networkx_implements(name):
        return True
    if "initial" in kwargs or "n_jobs" in kwargs:  # only we take these
        return _find_signature_mismatch(name, args, kwargs) or True
    G = _graph(args, kwargs)
    if name not in _SETTINGS or not _has_enough_edges(G, _SETTINGS[name]):
        return "NetworkX is done sooner"
    if _comes_from_networkx():
        return "it is a step of a call that NetworkX is running"
    obstacle = find_obstacle(name, G, _weight(name, args, kwargs))
    if reason := obstacle or _find_signature_mismatch(name, args, kwargs):
        return reason
    if sys.modules["numba"].config.DISABLE_JIT:
        return "Numba is switched off"
    may_hand_back.set(True)
    return True


def load(name: str) -> Callable[..., Any]:
    return import_module("nx_commscores._backend").FUNCTIONS[name]


def _graph(args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    return _argument(args, kwargs, 0, "G")


def _weight(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    position, default = _WEIGHT.get(name, (len(args), None))
    return _argument(args, kwargs, position, "weight", default)


def _argument(
    args: Sequence[Any], kwargs: Mapping[str, Any], position: int, name: str, default: Any = None
) -> Any:
    return args[position] if position < len(args) else kwargs.get(name, default)


def _networkx_implements(name: str) -> bool:
    """Return False for Leiden on NetworkX 3.5 and 3.6, which leave it to backends."""
    import networkx as nx

    return not name.startswith("leiden") or "networkx" in getattr(nx.community, name).backends


def _has_enough_edges(G: Any, setting: str) -> bool:
    import networkx as nx

    ends = 2 * nx.config.backends.commscores[setting]
    with suppress(Exception):  # a subclass may have another `degree`, and then is not for us
        totals = accumulate((degree for _, degree in G.degree), initial=0)
        return isinstance(G, nx.Graph) and any(total >= ends for total in totals)
    return False


def _comes_from_networkx() -> bool:
    """Return whether NetworkX itself makes the call. Its functions dispatch when they nest."""
    frame: Any = sys._getframe()
    while frame is not None:
        # The wrappers that NetworkX's decorators compile belong to no module.
        is_wrapper = frame.f_code.co_filename.startswith("<class 'networkx")
        module = str(frame.f_globals.get("__name__"))
        if not (is_wrapper or module.startswith(("_nx_commscores.", "networkx.utils."))):
            return module.startswith("networkx.")
        frame = frame.f_back
    return False


def _find_signature_mismatch(
    name: str, args: Sequence[Any], kwargs: Mapping[str, Any]
) -> str | None:
    try:
        signature(load(name)).bind(*args, **kwargs)
    except Exception as error:  # a broken Numba can raise anything
        return f"{type(error).__name__}: {error}"
    return None
