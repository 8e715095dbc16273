"""Let calls reach the dispatcher where NetworkX's function would stop them before it."""

import sys
from collections.abc import Callable, Hashable
from functools import wraps
from inspect import signature
from typing import Any

import networkx as nx

from _nx_commscores.originals import find_original

from .._convert.graphs.reading import convert
from .._convert.libraries import is_igraph, is_matrix_or_frame
from .._convert.prepared.graph import PreparedGraph


def accept_matrices(name: str) -> None:
    """Wrap a function that starts by asking `G.is_directed()`, which a matrix cannot answer."""
    guarded: Callable[..., Any] | None = getattr(nx.community, name, None)
    if guarded is None:
        return

    @wraps(guarded)
    def call(G: Any, *args: Any, **kwargs: Any) -> Any:
        if (is_matrix_or_frame(G) or is_igraph(G)) and kwargs.get("backend") == "commscores":
            G = PreparedGraph(convert(G, _weight_in(guarded, G, *args, **kwargs)))
        return guarded(G, *args, **kwargs)

    call.__module__ = nx.community.__name__  # where pickle finds it, with us or without
    setattr(nx.community, name, call)


def make_dispatchable(name: str) -> None:
    """Give `backend=` to a function of NetworkX that lacks it. Other calls still run its code."""
    function = getattr(nx.community, name, None)
    if function is None or find_original(name) is not None:
        return
    dispatching = nx._dispatchable(function, name=name, preserve_all_attrs=True)
    for module in nx.community, sys.modules[function.__module__]:  # pickle looks in the second
        setattr(module, name, dispatching)


def _weight_in(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Hashable | None:
    return signature(function).bind(*args, **kwargs).arguments.get("weight", "weight")
