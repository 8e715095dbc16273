"""Let a graph that is not in this process bring its own version of a step that reads arcs.

The searches then run on it unchanged. `_shards/steps.py` has the versions for a Dask cluster.
"""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

_Step = TypeVar("_Step", bound=Callable[..., Any])

_HOLDERS = "graph", "level", "subgraphs"
_versions: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}


def dispatch_on_graph(step: _Step) -> _Step:
    """Choose the version by the first argument that is a graph or has one. Pass it by position."""
    position = [name in _HOLDERS for name in signature(step).parameters].index(True)

    @wraps(step)
    def call(*args: Any, **options: Any) -> Any:
        graph = getattr(args[position], "graph", args[position])
        return versions.get(type(graph), step)(*args, **options)

    versions = _versions[call] = {}
    return cast(_Step, call)


def version_of(step: Callable[..., Any], kind: type) -> Callable[[_Step], _Step]:
    """Register the decorated function as the step's version for one kind of graph."""

    def register(version: _Step) -> _Step:
        _versions[step][kind] = version
        return version

    return register
