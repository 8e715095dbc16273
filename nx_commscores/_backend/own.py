"""Add our detectors and quality functions to `nx.community`, where they take `backend=`."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from _nx_commscores import OWN_PREFIX

from .registry import FUNCTIONS


def publish(function: Callable[..., Any]) -> None:
    """Put one of our functions in `nx.community`, unless NetworkX has one of that name."""
    name = function.__name__
    FUNCTIONS[OWN_PREFIX + name] = function
    # The info is missing if the package is only on the path, and not installed.
    listed = nx.utils.backends.backend_info.get("commscores", {}).get("functions", {})
    listed[OWN_PREFIX + name] = {"additional_docs": "The same function."}
    if hasattr(nx.community, name):
        return
    # `_dispatchable` is private to NetworkX. Only `make_dispatchable` uses it too.
    dispatching = nx._dispatchable(function, name=OWN_PREFIX + name, preserve_all_attrs=True)
    # Pickle looks for it here, which makes a fresh worker process import the package.
    dispatching.__module__, globals()[name] = __name__, dispatching
    setattr(nx.community, name, dispatching)
