"""Which calls the backend takes: those it can honour and, unasked, only those it speeds up."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence, Sized
from itertools import chain
from numbers import Real
from typing import Any

from . import OWN_PREFIX
from .startup import LOAD_SECONDS, is_running, startup_seconds

_CALL_SECONDS = 0.002  # what a call costs us however small the graph
_CONVERSION = 1.0  # microseconds an edge, as are the figures below

# NetworkX's time an edge, from the low end of what it takes on real graphs.
_NETWORKX = {
    "louvain_communities": 20.0,
    "louvain_partitions": 20.0,
    "leiden_communities": 40.0,
    "leiden_partitions": 40.0,
    "greedy_modularity_communities": 100.0,
    "label_propagation_communities": 5.0,
    "asyn_lpa_communities": 5.0,
    "fast_label_propagation_communities": 3.0,
    "modularity": 1.0,
    "overlapping_modularity": 1.0,
    "partition_quality": 0.3,
}
# These read only the edges of S. The rest read none, or are as fast as a look-up of the nodes.
_LOCAL = {"cut_size", "conductance", "normalized_cut_size", "edge_expansion", "mixing_expansion"}

# Where `weight` stands among the arguments, and its default.
_WEIGHT: dict[str, tuple[int, str | None]] = {
    **dict.fromkeys(["louvain_communities", "louvain_partitions"], (1, "weight")),
    **dict.fromkeys(["leiden_communities", "leiden_partitions"], (1, "weight")),
    **dict.fromkeys(["greedy_modularity_communities", "asyn_lpa_communities"], (1, None)),
    **dict.fromkeys(["modularity", "overlapping_modularity"], (2, "weight")),
    **dict.fromkeys(_LOCAL, (3, None)),
    "volume": (2, None),
}

_forgone: Counter[str] = Counter()  # microseconds that declined calls would have saved


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if callable(_weight(name, args, kwargs)):
        return "weight must name an edge attribute; a function cannot be compiled"
    G = args[0] if args else kwargs.get("G")
    libraries = {kind.__module__.partition(".")[0] for kind in type(G).__mro__}
    is_known = hasattr(G, "__networkx_backend__") or libraries & {"igraph", "scipy"}
    if not (is_known or name.startswith(OWN_PREFIX)):  # ours have a better message of their own
        return "G is no graph of NetworkX, igraph or SciPy"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if name.startswith(OWN_PREFIX) or "initial" in kwargs or "n_jobs" in kwargs:
        return True
    G, weight = args[0] if args else kwargs["G"], _weight(name, args, kwargs)
    cached = _cached_conversion(G, weight)
    saving = _saving(name, G, cached, args[1] if len(args) > 1 else kwargs.get("S"))
    if saving < _CALL_SECONDS:
        return "converting the graph would take longer than NetworkX does"
    if not is_running(name):
        # Many small calls earn the start too, once it is a small share of their time.
        _forgone[name] += int(saving * 1e6)
        budget = max(saving, _forgone[name] / 1e6 / 10)
        if (cached is None and budget < LOAD_SECONDS) or budget < startup_seconds(name):
            return "loading the compiled code would take longer than NetworkX does"
    if weight is not None and not _weights_are_usable(G, weight, cached):
        return "NetworkX may accept weights that are negative or not finite, and we do not"
    return True


def _weight(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    position, default = _WEIGHT.get(name, (len(args), None))
    return args[position] if position < len(args) else kwargs.get("weight", default)


def _cached_conversion(G: Any, weight: Hashable | None) -> Any:
    import networkx as nx

    cache = getattr(G, "__networkx_cache__", None) if nx.config.cache_converted_graphs else None
    for graph in (cache or {}).get("backends", {}).get("commscores", {}).values():
        if not isinstance(graph, str) and weight in (None, graph.weight):
            return graph
    return None


def _saving(name: str, G: Any, cached: Any, S: Any) -> float:
    """In seconds, and without a look at the graph where the answer is plainly none."""
    if name in _LOCAL and cached is not None and isinstance(S, Sized):
        return len(S) * cached.number_of_edges() / max(len(cached), 1) * 0.3e-6
    per_edge = _NETWORKX.get(name, 0.0) - (_CONVERSION if cached is None else 0.0)
    if per_edge <= 0:
        return 0.0
    return per_edge * 1e-6 * sum(map(len, G._adj.values())) / (1 if G.is_directed() else 2)


def _weights_are_usable(G: Any, weight: Hashable, cached: Any) -> bool:
    if cached is not None:
        return cached._snapshot.report.fault is None
    attributes = chain.from_iterable(row.values() for row in G._adj.values())
    if G.is_multigraph():
        attributes = chain.from_iterable(keyed.values() for keyed in attributes)
    values = (data.get(weight, 1) for data in filter(None, attributes))
    numbers: Any = (int, float, Real)  # the first two are quicker to check
    return all(isinstance(value, numbers) and 0 <= value < 1e308 for value in values)
