"""Look up NetworkX's own functions, and the arguments of calls to them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from inspect import signature
from typing import Any

import networkx as nx


def find_original(name: str) -> Any:
    """Return the function that NetworkX dispatches under a name, or None if there is none."""
    return nx.utils.backends._registered_algorithms.get(name)


def is_implemented(name: str) -> bool:
    """Return False if NetworkX leaves a function to backends, as 3.5 and 3.6 do with Leiden."""
    # Version 3.4 implements everything, and does not list itself.
    return nx.__version__.startswith("3.4.") or "networkx" in find_original(name).backends


def read_argument(name: str, parameter: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    """Return what a call gives a parameter, or its default, or None if there is no such one."""
    position, default = _locate(find_original(name), parameter)
    if position is not None and position < len(args):
        return args[position]
    return kwargs.get(parameter, default)


@cache
def _locate(function: Callable[..., Any] | None, parameter: str) -> tuple[int | None, Any]:
    for position, known in enumerate(signature(function).parameters.values() if function else ()):
        if known.name == parameter:
            return (None if known.kind == known.KEYWORD_ONLY else position), known.default
    return None, None
