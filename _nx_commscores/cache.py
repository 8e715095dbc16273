"""Keeping out of `G.__networkx_cache__`, which edits of attributes do not clear."""

from typing import Any


def forget_conversions(G: Any) -> None:
    """Take the backend's shelf out of the graph's cache, with whatever release 0.1.0 left on it.

    NetworkX fetches the shelf before it converts a graph. Taken out during the conversion, it
    receives the result and is dropped.
    """
    cache = getattr(G, "__networkx_cache__", None)
    shelves = cache.get("backends") if cache else None
    if cache and shelves is not None:
        shelves.pop("commscores", None)
        if not shelves:
            cache.pop("backends", None)
